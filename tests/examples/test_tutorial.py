"""The tutorial's commands, run as they are written. `.ci/snippets.py` runs its Python."""

import io
import re
import shlex
import shutil
from pathlib import Path

import pandas as pd

from skmemc.cli import main

ROOT = Path(__file__).parents[2]


def test_the_commands_lead_to_a_checked_result(tmp_path, monkeypatch, capsys):
    page = (ROOT / "docs" / "tutorial.md").read_text("utf-8")
    monkeypatch.chdir(shutil.copytree(ROOT / "examples" / "karate", tmp_path / "karate"))
    sides = pd.read_csv("sides.csv", dtype=str).set_index("node")["side"]
    shown = []

    class Reader(io.StringIO):
        def readline(self):
            shown.append(capsys.readouterr().out)
            return "1\n" if sides[re.search("Node: (.*)", shown[-1])[1]] == "instructor" else "2\n"

    monkeypatch.setattr("sys.stdin", Reader())
    for line in re.findall("^skmemc ((?!serve).*)", page, re.MULTILINE):
        assert main(shlex.split(line)) == 0
    out, err = capsys.readouterr()
    assert len(shown) == 16 and not err
    assert shown[0].startswith(re.search("```text\n(.*?)```", page, re.DOTALL)[1])

    labels = pd.read_csv("labels.csv", dtype=str).set_index("node")["label"]
    percent_right = 100 * (labels == sides[labels.index]).mean()
    low, high = re.search(r"labels are right: between (\d+)% and (\d+)%", out).groups()
    assert percent_right > 85 and int(low) <= percent_right <= int(high)
