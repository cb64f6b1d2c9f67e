"""nbdev-test runs the tutorials as they are; this runs the one that has a second path."""

import json
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import pytest


def test_the_aucs_tutorial_says_so_and_runs_without_uunet(monkeypatch, capsys):
    pytest.importorskip("sklearn")
    monkeypatch.setitem(sys.modules, "uunet", None)
    notebook = Path(__file__).parents[1] / "nbs" / "tutorials" / "3_aucs.ipynb"
    cells = json.loads(notebook.read_text(encoding="utf-8"))["cells"]
    with plt.rc_context():
        exec("\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"), {})
    plt.close("all")
    printed = capsys.readouterr().out
    assert 'pip install ".[datasets]"' in printed and "SIMULATED stand-in" in printed
