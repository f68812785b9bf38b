"""The answers in a sheet that a person has filled in, or in a file of our results."""

import re
from collections.abc import Collection
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from skmemc._answers.label_column import known_labels
from skmemc._answers.moved_rows import ROW, follow_rows
from skmemc._answers.results import answers_among, find_results
from skmemc._io import NETWORK_SUFFIXES
from skmemc._io.nodes import read_nodes
from skmemc._messages import naming
from skmemc._tables.frames import as_texts
from skmemc._tables.missing import SPREADSHEET_ERRORS
from skmemc._tables.sheet_text import unmarked
from skmemc._tables.spelling import word
from skmemc._tables.table import read_table
from skmemc._tables.words import NODE_ID

SKIP = ("skip", "?")


class Entry(NamedTuple):
    line: int
    node: str
    label: str | None  # None for a skipped node.
    is_correction: bool = False  # Whether a person put it in place of one of our results.


def read_sheet(
    path: Path,
    nodes: Collection[str],
    keep: Collection[str] = (),
    rows: pd.DataFrame | None = None,
    **options: Any,
) -> list[Entry]:
    """Return the rows whose label is filled in. Their ids may be other than `nodes`.

    `keep` are classes even if they look like a skip or no label. `rows` is the node table.
    """
    table = _read_cells(path, **options)
    with naming(path):
        ids = table[_column(table, "node", NODE_ID)]
        is_network = "classlabel" in map(word, table.columns)
        name = _column(table, "class_label" if is_network else "label")
        labels, corrections = table[name].map(unmarked).astype(object), set()
        if results := find_results(table, name):
            is_changed = answers_among(table, results, str(path))
            labels = table.loc[is_changed.index, results.label].map(unmarked).astype(object)
            keep, corrections = {*keep, *labels[~is_changed]}, set(labels.index[is_changed])
        for line, label in labels[labels != ""].items():
            if not ids[line]:
                raise ValueError(f"line {line} has the label {label!r} but no node.")
            if label in SPREADSHEET_ERRORS:
                raise ValueError(f"line {line} has a spreadsheet's error as its label: {label}.")
        if rows is not None and rows.index.name == ROW:
            ids = follow_rows(ids[labels.index[labels != ""]], table, rows, str(path))
    skips = labels.str.lower().isin(SKIP) & ~labels.isin(set(keep))
    known = known_labels(labels[~skips], str(path), keep, is_partial=len(labels) < len(nodes))
    is_guarded = path.suffix.lower() != ".xlsx" and not results  # Or else only formulas are.
    return [
        Entry(line, _find_id(ids[line], nodes, is_guarded), known.get(line), line in corrections)
        for line in labels.index[skips | labels.index.isin(known.index)]
    ]


def _read_cells(path: Path, **options: Any) -> pd.DataFrame:
    """Return the table as text, indexed by line, or by row where a format has no lines."""
    if not path.name.lower().endswith((*NETWORK_SUFFIXES, ".parquet")):
        return read_table(path, expected=("node", "label"), as_shown=["label"], **options)
    table = read_nodes(path).rename_axis("node").reset_index(allow_duplicates=True)
    return table.set_axis(range(1, len(table) + 1)).apply(as_texts)


def _column(table: pd.DataFrame, name: str, alike: re.Pattern[str] | None = None) -> str:
    found = [other for other in table.columns if word(other) == word(name)]
    if not found and alike:
        found = [other for other in table.columns if alike.fullmatch(word(other))]
    if len(found) != 1:
        raise ValueError(
            f"it needs one column called {name!r}, but has {table.columns.tolist()!s:.200}."
        )
    return found[0]


def _find_id(cell: str, nodes: Collection[str], is_guarded: bool) -> str:
    """Return a cell's id without the apostrophe that guards it in a CSV file."""
    spellings = [unmarked(cell), cell] if is_guarded else [cell, unmarked(cell)]
    return next((spelling for spelling in spellings if spelling in nodes), unmarked(cell))
