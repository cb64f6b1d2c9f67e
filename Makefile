PYTHON ?= python3
VENV ?= .venv
export PATH := $(abspath $(VENV))/bin:$(PATH)
PIP = $(VENV)/bin/python -m pip install --quiet

.PHONY: demo test lab docs bench lint export

demo: $(VENV)/.runtime
	lart demo

test: $(VENV)/.development
	nbdev-test
	pytest --numprocesses auto --maxprocesses 4 --dist loadfile

lab: $(VENV)/.development
	jupyter lab nbs

docs: $(VENV)/.development
	python nbs/_site/build.py

bench: $(VENV)/.development
	python benchmarks/run.py $(SUITES)

lint: $(VENV)/.development
	ruff check
	ruff format --check --exclude lart_nb
	mypy

export: $(VENV)/.development
	nbdev-clean
	nbdev-export

$(VENV)/.runtime: settings.ini setup.py pyproject.toml
	test -x $(VENV)/bin/python || $(PYTHON) -m venv $(VENV)
	$(PIP) --editable .
	touch $@

# uunet has wheels for some Pythons only, and what needs it is skipped without it.
$(VENV)/.development: $(VENV)/.runtime
	$(PIP) --editable ".[graphs,lab,study,dask,docs,dev]"
	$(PIP) --only-binary uunet --editable ".[datasets]" || echo "Going on without the datasets extra."
	touch $@
