"""The answers in a sheet that a person has filled in."""

import re
from collections.abc import Collection
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from skmemc._answers.label_column import known_labels
from skmemc._messages import naming, warn
from skmemc._tables.numbers import SPREADSHEET_ERRORS
from skmemc._tables.sheet_text import unmarked
from skmemc._tables.table import read_table
from skmemc._tables.words import NODE_ID, word

SKIP = ("skip", "?")


class Entry(NamedTuple):
    line: int
    node: str
    label: str | None  # None for a skipped node.


def read_sheet(
    path: Path, nodes: Collection[str], keep: Collection[str] = (), **options: Any
) -> list[Entry]:
    """Return the rows whose label is filled in. Their ids may be other than `nodes`.

    `keep` are classes even if they look like a skip or a gap.
    """
    table = read_table(path, expected=("node", "label"), as_shown=["label"], **options)
    with naming(path):
        ids, labels = _column(table, "node", NODE_ID), _column(table, "label", re.compile("label"))
        if (flags := _given_flags(table)) is not None:
            warn(
                f"{path} holds predictions. Only its rows marked as {flags.name} count as answers."
            )
            is_given = flags.str.lower().isin(["true", "1", "wahr", "vrai", "verdadero"])
            # A node that was asked about and skipped has a label that is not certain.
            labels = labels[is_given & table.iloc[:, 2].str.startswith("1")]
        for line, label in labels[labels != ""].items():
            if not ids[line]:
                raise ValueError(f"line {line} has the label {label!r} but no node.")
            if label in SPREADSHEET_ERRORS:
                raise ValueError(f"line {line} has a spreadsheet's error as its label: {label}.")
        labels = labels.map(unmarked).astype(object)
        skips = labels.str.lower().isin(SKIP) & ~labels.isin(set(keep))
        # A sheet with a row for every node and no empty cell was saved by a program.
        is_typed = not 0 < len(nodes) <= len(labels) or (labels == "").any()
        known = known_labels(labels[~skips], str(path), keep, is_typed=is_typed)
        entries = []
        for line in labels.index[skips | labels.index.isin(known.index)]:
            node = _find_id(ids[line], nodes, is_workbook=path.suffix.lower() == ".xlsx")
            entries.append(Entry(line, node, known.get(line)))
    return entries


def has_answers(path: Path) -> bool:
    """Whether this is a sheet with labels that are not predictions."""
    try:
        table = read_table(path, expected=("node", "label"))
        return _given_flags(table) is None and bool(read_sheet(path, ()))
    except (OSError, ValueError):
        return False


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


def _find_id(cell: str, nodes: Collection[str], is_workbook: bool) -> str:
    """Return a cell's id without the apostrophe that guards it in a CSV file."""
    spellings = [cell, unmarked(cell)] if is_workbook else [unmarked(cell), cell]
    return next((spelling for spelling in spellings if spelling in nodes), unmarked(cell))
