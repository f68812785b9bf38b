"""The answers in a sheet that a person has filled in."""

from __future__ import annotations

import re
from collections.abc import Container
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from skmemc.files._messages import naming, warn
from skmemc.files._numbers import MISSING
from skmemc.files._sheet_text import unmarked
from skmemc.files._table import read_table
from skmemc.files._words import NODE_ID, word

SKIP = ("skip", "?")
_SPREADSHEET_ERROR = re.compile(r"#(N/A|NAME\?|(REF|VALUE|DIV/0|NUM|NULL)!)")


class Entry(NamedTuple):
    line: int
    node: str
    label: str | None  # None for a skipped node.


def read_sheet(path: Path, nodes: Container[str], **options: Any) -> list[Entry]:
    """Return the rows whose label is filled in. Their ids may be other than `nodes`."""
    table = read_table(path, expected=("node", "label"), **options)
    with naming(path):
        ids, labels = _column(table, "node", NODE_ID), _column(table, "label", re.compile("label"))
        if (flags := _given_flags(table)) is not None:
            warn(
                f"{path} holds predictions. Only its rows marked as {flags.name} count as answers."
            )
            is_given = flags.str.lower().isin(["true", "1", "wahr", "vrai", "verdadero"])
            # A node that was asked about and skipped has a label that is not certain.
            labels = labels[is_given & table.iloc[:, 2].str.startswith("1")]
        labels = _without_gaps(labels, path)
        entries = []
        for line, label in labels[labels != ""].items():
            if not ids[line]:
                raise ValueError(f"line {line} has the label {label!r} but no node.")
            if _SPREADSHEET_ERROR.fullmatch(label):
                raise ValueError(f"line {line} has a spreadsheet's error as its label: {label}.")
            node = _find_id(ids[line], nodes, is_workbook=path.suffix.lower() == ".xlsx")
            entries.append(Entry(line, node, None if label.lower() in SKIP else unmarked(label)))
    return entries


def has_answers(path: Path) -> bool:
    """Whether this is a sheet with labels that are not predictions."""
    try:
        table = read_table(path, expected=("node", "label"))
        return _given_flags(table) is None and bool(read_sheet(path, ()))
    except (OSError, ValueError):
        return False


def _without_gaps(labels: pd.Series, path: Path) -> pd.Series:
    """R and databases write NA or NULL for an empty cell. Beside one that is empty it was typed."""
    gaps = labels.isin(MISSING - {"#N/A"})
    if not gaps.any() or (labels == "").any():
        return labels
    if not gaps.all() and labels.str.fullmatch("[A-Z]{2}").all():  # Namibia, or North America
        return labels
    warn(f"The label {labels[gaps].iloc[0]!r} in {path} is taken for an empty cell.")
    return labels[~gaps]


def _column(table: pd.DataFrame, name: str, alike: re.Pattern[str]) -> pd.Series:
    words = list(map(word, table.columns))
    found = [at for at, other in enumerate(words) if other == name] or [
        at for at, other in enumerate(words) if alike.fullmatch(other)
    ]
    if len(found) != 1:
        raise ValueError(
            f"it needs one column called {name!r}, but has {table.columns.tolist()!s:.200}."
        )
    return table.iloc[:, found[0]]


def _given_flags(table: pd.DataFrame) -> pd.Series | None:
    """Return the column that tells answers from predictions, in a file of results."""
    for columns in (["probability", "given"], ["confidence", "asked"]):
        if table.columns[2:4].tolist() == columns:
            return table.iloc[:, 3]
    return None


def _find_id(cell: str, nodes: Container[str], is_workbook: bool) -> str:
    """Take off our apostrophe. A workbook has one only if it was a CSV file before."""
    spellings = [cell, unmarked(cell)] if is_workbook else [unmarked(cell), cell]
    return next((spelling for spelling in spellings if spelling in nodes), unmarked(cell))
