"""Ids and labels go through a spreadsheet and come back as they were."""

import csv
import errno
import os
import random
import shutil
import subprocess
from itertools import pairwise
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

CHANGED = ["007", "1.10", "1E5", "123456789012", "SEPT2", "Marc1", "2-Dec", "3/4", "1:30", "5 PM"]
CHANGED += ["TRUE", "=1+1", "+44", "-x", "@bo", "'007", "'=x", "2310009E13", "50%"]
KEPT = ["7", "0", "s01", "TP53", "Zoë", "'t Hooft", "March", "Lee, Ann", "a;=1", "two\nlines"]
KEPT += ["<r>a & b</r>", "_x0041_", "a\x1bb"]
IDS = CHANGED + KEPT
NETWORK = "path.csv --no-integer-ids --no-id-separator"


def rows_of(name):
    with open(name, encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def write(name, rows):
    with open(name, "w", encoding="utf-8", newline="") as file:
        csv.writer(file, quoting=csv.QUOTE_ALL).writerows(rows)


@pytest.fixture
def ask(skmemc):
    """Write a question about each of these ids."""

    def ask(name, ids=IDS, flags=""):
        write("path.csv", [("source", "target"), *pairwise(ids)])
        done = skmemc(f"ask {NETWORK} -n 999 -o {name} {flags}")
        assert done.status == 0, done.err

    return ask


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_ids_and_labels_come_back_as_they_were(skmemc, ask, suffix):
    ask(f"q.{suffix}")
    labels = ["-1", "=x", "007"] + ["red"] * (len(IDS) - 3)
    if suffix == "csv":
        ids = [row[0] for row in rows_of("q.csv")[1:]]
        write("q.csv", [("node", "label"), *zip(ids, labels, strict=True)])
    else:
        book = openpyxl.load_workbook("q.xlsx")
        for cell, label in zip(book.active["B"][1:], labels, strict=True):
            cell.value, cell.data_type = label, "s"
        book.save("q.xlsx")
    expected = {f"red ({len(IDS) - 3})", "-1 (1)", "=x (1)", "007 (1)"}
    for flags in f"--answers q.{suffix} -o out.{suffix}", f"--answers out.{suffix}":
        out = skmemc(f"predict {NETWORK} --classes=-1 {flags}").out
        assert set(out.split("Labels: ")[1].split(".\n")[0].split(", ")) == expected


def test_the_guard_can_always_be_taken_off(skmemc, ask):
    rng = random.Random(0)
    ids = {"".join(rng.choices("'=-017.eMar", k=rng.randint(1, 5))) for _ in range(300)}
    ask("q.csv", sorted(ids), "--no-missing-id")
    write("q.csv", [("node", "label"), *((row[0], "red") for row in rows_of("q.csv")[1:])])
    assert f"red ({len(ids)})" in skmemc(f"predict {NETWORK} --no-missing-id --answers q.csv").out


def test_a_csv_file_guards_just_what_a_spreadsheet_would_change(ask):
    write("nodes.csv", [("id", "=note"), *((node, "=2+2") for node in IDS)])
    ask("q.csv", flags="--nodes nodes.csv")
    header, *rows = (row[:3] for row in rows_of("q.csv"))
    assert header == ["node", "label", "'=note"]
    assert sorted(rows) == sorted([f"'{id}" if id in CHANGED else id, "", "'=2+2"] for id in IDS)


def test_results_keep_signed_labels_and_guard_formulas(skmemc):
    labels = {"dee": "-2", "eve": "+1", "cy": "-0.5", "Zoë": "-1+1"}
    write("a.csv", [("node", "label"), *labels.items()])
    skmemc("predict edges.csv --answers a.csv -o out.csv")
    written = pd.read_csv("out.csv", dtype=str).set_index("node")["label"]
    assert written[list(labels)].tolist() == ["-2", "+1", "-0.5", "'-1+1"]


def test_a_workbook_holds_only_text(ask):
    ask("q.xlsx")
    ids, labels = openpyxl.load_workbook("q.xlsx").active["A:B"]
    assert {cell.number_format for cell in ids + labels} == {"@"}
    assert {cell.data_type for cell in ids} == {"s"}
    assert {cell.value for cell in ids} > set(IDS[:-2])  # openpyxl leaves the last two escaped.


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_libreoffice_opens_a_workbook_with_every_text_as_it_was(ask, tmp_path):
    ask("q.xlsx")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    to_csv = "--convert-to", "csv:Text - txt - csv (StarCalc):44,34,76"
    subprocess.run(["soffice", profile, "--headless", *to_csv, "q.xlsx"], check=True)
    assert sorted(row[0] for row in rows_of("q.csv")[1:]) == sorted(IDS)


@pytest.mark.parametrize("encoding", ["cp1252", "utf-16", "utf-8-sig"])
def test_a_sheet_that_came_back_changed(skmemc, encoding):
    lines = (
        "Round 1;;",
        "",
        "note;Label ;NODE",
        "x;café ;Zoë",
        ";;eve",
        ";Skip;cy",
        ";tea;'007",
        ";;",
    )
    Path("a.csv").write_bytes("\r\n".join(lines).encode(encoding))
    out = skmemc("predict edges.csv --answers a.csv").out
    assert "Labels: café (1), tea (1). Skipped: 1 node." in out


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("node,answer\ndee,red\n", "called 'label', but has ['node', 'answer']"),
        ("node,label,Label\ndee,red,blue\n", "one column called 'label'"),
        ("node,label\ndee,red\n,blue\n", "line 3 has the label 'blue' but no node"),
        ("node,label\ndee,#NAME?\n", "line 2 has a spreadsheet's error"),
        ("node,label,probability,given\ndee,red,1,ИСТИНА\n", "must be TRUE for an answer"),
    ],
)
def test_faults_are_named(skmemc, text, message):
    Path("a.csv").write_text(text, "utf-8")
    error = skmemc("predict edges.csv --answers a.csv").err
    assert "Cannot read a.csv: " in error and message in error


@pytest.mark.parametrize("name", ["q.csv", "q.xlsx"])
def test_a_full_disk_leaves_the_old_file_and_nothing_else(skmemc, name, monkeypatch):
    def fail(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    Path(name).write_text("old")
    monkeypatch.setattr(os, "fsync", fail)
    assert f"{name}: No space" in skmemc(f"ask edges.csv -o {name} --force").err
    assert sorted(os.listdir()) == ["edges.csv", name] and Path(name).read_text() == "old"
