"""Read an edge list as people save one. What cannot be told is an error, never a guess."""

from __future__ import annotations

import io
import os
from array import array
from collections import defaultdict
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np

from skmemc.files._layout import Layout, find_layout
from skmemc.files._old_text import Text
from skmemc.files._old_weights import read_weights
from skmemc.files._rows import Rows, names_the_ends, tidy, trim


def read_edge_file(
    path: Any,
    *,
    header: bool | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    weight: str | int | bool | None = None,
    decimal: str | None = None,
    **others: Any,
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray | None]:
    """The names in order of first appearance, then each edge's source, target and weight."""
    if any(value is not None for value in others.values()):
        raise NotImplementedError(f"{list(others)} cannot be passed yet.")
    # Not 0 or 1: pandas' header=0 means that there is one.
    if header is not None and not isinstance(header, bool | np.bool_):
        raise ValueError(f"header must be True, False or None, got {header!r}.")
    if delimiter is not None and (len(delimiter) != 1 or delimiter in '"\r\n'):
        raise ValueError(
            f"delimiter must be one character (' ' for any blanks), got {delimiter!r}."
        )
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal must be '.' or ',', got {decimal!r}.")
    try:
        text = Text(Path(path).expanduser().read_bytes(), encoding)
        rows = Rows(text, delimiter)
        layout = find_layout(text, rows, header, weight)
        if numbered := _read_numbered_edges(text, rows.delimiter, layout):
            return numbered
        names, edges, fields, lines = _read_edges(rows, layout)
        _refuse_repeated_header(names, edges, lines, layout.header)
        weights = read_weights(fields, lines, decimal, rows.delimiter) if fields else None
    except ValueError as error:
        raise ValueError(f"Cannot read {os.fspath(path)}: {error}") from None
    return np.array(names, dtype=object), edges[:, 0], edges[:, 1], weights


def _read_numbered_edges(
    text: Text, delimiter: str, layout: Layout
) -> tuple[np.ndarray, np.ndarray, np.ndarray, None] | None:
    """A quick way for pairs of plain whole numbers, which most huge files are. Otherwise None."""
    body = text.from_line(layout.first_line)
    separators = body.translate(None, b"0123456789")
    blanks = delimiter == " "
    if (layout.width, layout.ends) != (2, [0, 1]) or separators.strip(
        b"\n" + (b" \t" if blanks else delimiter.encode())
    ):
        return None
    try:
        edges = np.loadtxt(io.BytesIO(body), np.int64, delimiter=None if blanks else delimiter)
    except ValueError:
        return None
    ids, first, ends, counts = np.unique(
        edges.ravel(), return_index=True, return_inverse=True, return_counts=True
    )
    names = ids.astype(str)
    lost_zeros = np.char.str_len(names) @ counts != len(body) - len(separators)  # 007 is not 7
    if lost_zeros or edges.shape[1:] != (2,):
        return None
    order = first.argsort()
    edges = order.argsort()[ends].reshape(-1, 2)
    return names[order].astype(object), edges[:, 0], edges[:, 1], None


def _read_edges(rows: Rows, layout: Layout) -> tuple[list[str], np.ndarray, list[str], array[int]]:
    """The names, the edges as pairs of their numbers, and each edge's weight field and line."""
    first_line, width, weight = layout.first_line, layout.width, layout.weight
    source, target = layout.ends
    numbers: dict[str, int] = defaultdict(count().__next__)
    ends, lines, fields = array("q"), array("q"), []
    for line, row in rows:
        if line < first_line:
            continue
        if len(row) != width or not (row[source].strip() and row[target].strip()):
            if not (filled := trim(row)):
                continue
            if len(row) < width or len(filled) > width:
                raise ValueError(
                    f"line {line} ({filled}) does not have {width} columns like the rest. Mend it, "
                    f"or pass delimiter= if {rows.delimiter!r} is not what separates them."
                )
        ends.append(numbers[row[source]])
        ends.append(numbers[row[target]])
        lines.append(line)
        if weight is not None:
            fields.append(row[weight])

    # Tidied once a name, not once a row.
    merged: dict[str, int] = defaultdict(count().__next__)
    renumbered = np.array([merged[tidy(name)] for name in numbers])
    edges = renumbered[np.asarray(ends)].reshape(-1, 2)
    for name, number in merged.items():
        if not name or "\n" in name:
            line = lines[(edges == number).any(axis=1).argmax()]
            fault = "a quoted name that runs on into the next line" if name else "an empty name"
            raise ValueError(f"line {line} has {fault}.")
    return list(merged), edges, fields, lines


def _refuse_repeated_header(
    names: list[str], edges: np.ndarray, lines: array[int], header: list[str]
) -> None:
    """Files that were joined would otherwise gain an edge from "source" to "target"."""
    pair = [header[column] for column in names_the_ends(header)]
    if pair and all(name in names for name in pair):
        touched = np.isin(edges, [names.index(name) for name in pair])
        if (touched[:, 0] == touched[:, 1]).all():
            raise ValueError(f"line {lines[touched[:, 0].argmax()]} repeats the header.")
