import csv
import io
import shlex
from itertools import combinations
from types import SimpleNamespace

import pytest

from skmemc.cli import main

CLUBS = {
    "chess": ["=A1", "007", "7", "Zoë", "Lee, Ann", "SEPT2"],
    "choir": ["@bo", "cy", "TRUE", "dee", "eve", "\x1b[2Jflo"],
}


@pytest.fixture
def truth(tmp_path, tmp_path_factory, monkeypatch):
    """Two clubs in edges.csv, in a new working folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SKMEMC_CACHE", str(tmp_path_factory.mktemp("cache")))
    pairs = [pair for names in CLUBS.values() for pair in combinations(names, 2)]
    with open("edges.csv", "w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([("source", "target"), *pairs, ("7", "cy")])
    return {name: club for club, names in CLUBS.items() for name in names}


@pytest.fixture
def skmemc(truth, capsys, monkeypatch):
    """Run a command line in this process, which is much quicker than starting one."""

    def run(line, typed=""):
        monkeypatch.setattr("sys.stdin", io.StringIO(typed))
        try:
            status = main(shlex.split(line))
        except SystemExit as end:
            status = end.code
        out, err = capsys.readouterr()
        assert "\x1b" not in out + err
        return SimpleNamespace(status=status, out=out, err=err)

    return run
