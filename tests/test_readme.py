"""The README's snippets run, and its links lead somewhere."""

import re
import shlex
from pathlib import Path

import pandas as pd
import pytest

from lart_nb.cli import main

ROOT = Path(__file__).parents[1]
README = (ROOT / "README.md").read_text(encoding="utf-8")


def blocks(language):
    found = re.findall(rf"^```{language}\n(.*?)^```", README, flags=re.S | re.M)
    assert found
    return found


def commands(program):
    lines = [shlex.split(line, comments=True) for block in blocks("sh") for line in block.splitlines()]
    return [words[1:] for words in lines if words[0] == program]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    (tmp_path / "edges.csv").write_text(blocks("csv")[0])
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_the_command_and_the_python_snippet_give_the_same_table(folder):
    names = {}
    for block in blocks("python"):
        exec(block, names)
    assert [main(arguments) for arguments in commands("lart")] == [0]
    pd.testing.assert_frame_equal(pd.read_csv("communities.csv"), names["table"], check_dtype=False)
    assert (folder / "overview.png").read_bytes().startswith(b"\x89PNG")


def test_the_make_targets_exist():
    targets = re.findall(r"^(\w+):", (ROOT / "Makefile").read_text(), flags=re.M)
    assert {"demo", "test"} <= {arguments[0] for arguments in commands("make")} <= set(targets)


def test_the_links_lead_to_files():
    assert [link for link in re.findall(r"\]\(([^)#]+)", README) if not (ROOT / link).exists()] == []
