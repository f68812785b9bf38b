import csv
import errno
import os
import shutil
import subprocess

import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from skmemc._answers.sheet_reader import read_sheet
from skmemc._tables.sheet_text import marked, unmarked
from skmemc._tables.sheet_writer import write_sheet

CHANGED = ["007", "1.10", "1E5", "123456789012", "SEPT2", "Marc1", "2-Dec", "3/4", "1:30", "5 PM"]
CHANGED += ["TRUE", "#N/A", "=1+1", "+44", "-x", "@bo", "'007", "'=x", "2310009E13", "50%"]
KEPT = [
    "7",
    "0",
    "s01",
    "TP53",
    "Zoë",
    "'t Hooft",
    "March",
    "Lee, Ann",
    "a;=1",
    "two\nlines",
    "<r>a & b</r>",
    "_x0041_",
    "a\x1bb",
]
IDS = CHANGED + KEPT


def questions(path, labels=None):
    table = pd.DataFrame({"node": IDS, "label": labels, "=note": "=2+2"})
    write_sheet(table, path, comes_back=True)
    return path


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_ids_and_labels_come_back_as_they_were(tmp_path, suffix):
    path = questions(tmp_path / f"round{suffix}", ["-1", "=x", "007"] + ["red"] * (len(IDS) - 3))
    entries = read_sheet(path, IDS, keep=["-1"])
    assert [entry.node for entry in entries] == IDS
    assert [entry.label for entry in entries[:4]] == ["-1", "=x", "007", "red"]


def test_a_csv_file_guards_just_what_a_spreadsheet_would_change(tmp_path):
    with questions(tmp_path / "round.csv").open(encoding="utf-8-sig", newline="") as file:
        header, *rows = csv.reader(file)
    assert header == ["node", "label", "'=note"]
    assert rows == [[f"'{node}" if node in CHANGED else node, "", "'=2+2"] for node in IDS]


def test_results_keep_signed_labels_and_guard_formulas(tmp_path):
    labels = ["-1", "+1", "-0.5", "-", "-1+1", "'-1"]
    write_sheet(pd.DataFrame({"node": list("abcdef"), "label": labels}), path := tmp_path / "a.csv")
    assert pd.read_csv(path)["label"].tolist() == [*labels[:4], "'-1+1", "''-1"]
    assert [entry.label for entry in read_sheet(path, (), keep=labels)] == labels


def test_a_workbook_holds_only_text(tmp_path):
    page = openpyxl.load_workbook(questions(tmp_path / "round.xlsx")).active
    cells = [cell for row in page.iter_rows() for cell in row]
    assert {cell.number_format for cell in cells} == {"@"}
    assert {cell.data_type for cell in cells if cell.value} == {"s"}
    assert [cell.value for cell in page["A"][1:-1]] == IDS[:-1]


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.text("'=-0 17.eMar"))
def test_the_mark_can_always_be_taken_off(text):
    assert unmarked(marked(text)) == text


@pytest.mark.parametrize("encoding", ["cp1252", "utf-16", "utf-8-sig"])
def test_a_sheet_that_came_back_changed(tmp_path, encoding):
    path = tmp_path / "round.csv"
    text = (
        "Round 1;;\r\n\r\nnote;Label ;NODE\r\nx;café ;Zoë\r\n;;bo\r\n;Skip;cy\r\n;NA;'007\r\n;;\r\n"
    )
    path.write_bytes(text.encode(encoding))
    entries = [entry[:3] for entry in read_sheet(path, ["007"], keep=["NA"])]
    assert entries == [(4, "Zoë", "café"), (6, "cy", None), (7, "007", "NA")]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("node,answer\nann,red\n", "called 'label'.*'answer'"),
        ("node,label,Label\nann,red,blue\n", "one column called 'label'"),
        ("node,label\nann,red\n,blue\n", "line 3.*no node"),
        ("node,label\nann,#NAME?\n", "line 2.*error"),
    ],
)
def test_faults_are_named(tmp_path, text, message):
    (tmp_path / "round.csv").write_text(text)
    with pytest.raises(ValueError, match=f"round.csv.*{message}"):
        read_sheet(tmp_path / "round.csv", [])


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_a_full_disk_leaves_the_old_file_and_nothing_else(tmp_path, suffix, monkeypatch):
    def fail(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    path = tmp_path / f"round{suffix}"
    path.write_text("old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(OSError, match=f"No space.*round{suffix}"):
        questions(path)
    assert list(tmp_path.iterdir()) == [path] and path.read_text() == "old"


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_libreoffice_opens_a_workbook_with_every_text_as_it_was(tmp_path):
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    convert = ["--convert-to", "csv:Text - txt - csv (StarCalc):44,34,76", "--outdir", tmp_path]
    path = questions(tmp_path / "round.xlsx", IDS)
    subprocess.run(["soffice", profile, "--headless", *convert, path], check=True)
    with path.with_suffix(".csv").open(encoding="utf-8", newline="") as file:
        assert list(csv.reader(file))[1:] == [[node, node, "=2+2"] for node in IDS]
