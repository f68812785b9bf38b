"""A table with an edge in each row: CSV, and what SNAP, KONECT, STRING, Gephi and networkx save."""

from __future__ import annotations

import re
import unicodedata

import numpy as np
import pandas as pd

from skmemc.files._cells import Cells, Column, read_cells
from skmemc.files._edge_columns import EdgeColumns, edge_columns
from skmemc.files._edge_header import Top, find_top
from skmemc.files._edge_rows import EdgeRows
from skmemc.files._edge_strays import without_strays
from skmemc.files._edges import Edges, Options, kept_apart
from skmemc.files._messages import warn
from skmemc.files._numbers import MISSING, read_numbers
from skmemc.files._text import Text
from skmemc.files._words import names_the_ends

_KONECT = re.compile(r"\s*% (a?sym|bip)\b")
_ROUNDED = re.compile(r"\d([.,]\d+)?E\+\d\d")
_MOST_TYPED = 10_000  # more names than this were not typed by hand, so hold no slips


def recognise(text: Text, options: Options) -> bool:
    return True


def read(text: Text, options: Options) -> Edges:
    rows = EdgeRows(text, options)
    top = find_top(rows, options)
    konect = _KONECT.match(text.top)
    wanted = [at for at in _choose(top, options, bool(konect)) if at is not None]
    cells = read_cells(rows, top.first_line, len(top.sample[0]), wanted)
    cells = without_strays(cells, rows, top)

    two_mode = options.two_mode
    if two_mode is None:
        two_mode = bool(konect and konect[1] == "bip")
    sources, targets = cells.columns[:2]
    if not two_mode:
        sources, targets = _as_integers(sources, targets), _as_integers(targets, sources)
    names, ends = _number_nodes(sources, targets, two_mode)
    _refuse_repeated_header(names, ends, cells.lines, top.header)
    _warn_of_look_alikes(names)
    if b"E+" in text.utf8:
        _warn_of_rounding(names)
    weights = _weights(cells, options.decimal, rows.delimiter) if wanted[2:] else None
    return Edges(names, ends[:, 0], ends[:, 1], weights)


def _choose(top: Top, options: Options, konect: bool) -> EdgeColumns:
    sample = pd.DataFrame(top.sample, columns=top.header or None, dtype=object)
    weight = options.weight
    if konect and weight is None and not top.header and sample.shape[1] > 2 and any(sample[0]):
        weight = 2  # then comes a time
    if not top.header and weight is None and options.columns is None:
        _refuse_unexplained_words(sample)
    return edge_columns(sample, columns=options.columns, weight=weight)


def _refuse_unexplained_words(sample: pd.DataFrame) -> None:
    """Without a header, words in a third column may be the targets, as in "ann likes bob"."""
    used = [at for at in sample if any(sample[at])]
    for at in used[2:]:
        cells = [cell for cell in sample[at] if cell not in MISSING]
        words = [cell for cell in cells if not re.fullmatch(r"[-+.,]?\d[-+\d\s.,'eE]*", cell)]
        if 2 * len(words) > len(cells):
            raise ValueError(
                f"no header says what column {at} ({words[0]!r}, ...) holds, counting from 0. "
                "Pass columns= with the numbers of the two that hold nodes. Only if those are "
                f"{used[0]} and {used[1]} will weight=False do as well."
            )


def _as_integers(column: Column, other: Column) -> Column:
    """pandas writes 7.0 in a column that once had a gap, and 7 in the other."""
    if not column.texts[column.codes[0]].endswith(".0"):
        return column
    own, others = (texts[np.unique(codes)] for codes, texts in (column, other))
    bare = [text.removesuffix(".0") for text in own]
    are_floats = all(re.fullmatch(r"-?\d+\.0", text) for text in own)
    if not are_floats or set(others).isdisjoint(bare) or not set(others).isdisjoint(own):
        return column
    warn(f"One column writes its ids like {own[0]!r}. They are read like {bare[0]!r}.")
    return column._replace(texts=np.array([t.removesuffix(".0") for t in column.texts], object))


def _number_nodes(
    sources: Column, targets: Column, two_mode: bool
) -> tuple[np.ndarray, np.ndarray]:
    """The names in order of first appearance, and each edge as a pair of their positions."""
    sides = [sources.texts, targets.texts]
    if two_mode:
        apart = kept_apart(source=sides[0].tolist(), target=sides[1].tolist())
        sides = [np.array(names, dtype=object) for names in apart]
    merged, names = pd.factorize(np.concatenate(sides))
    ends = np.empty((len(sources.codes), 2), np.int32)
    ends[:, 0], ends[:, 1] = merged[sources.codes], merged[len(sides[0]) :][targets.codes]
    numbers, order = pd.factorize(ends.ravel())
    return names[order], numbers.reshape(-1, 2)


def _refuse_repeated_header(
    names: np.ndarray, ends: np.ndarray, lines: np.ndarray, header: list[str]
) -> None:
    """Files that were joined would otherwise gain an edge from "source" to "target"."""
    pair = [np.flatnonzero(names == header[at]) for at in names_the_ends(header)]
    if pair and all(map(len, pair)):
        touched = np.isin(ends, pair)
        if (touched[:, 0] == touched[:, 1]).all():
            raise ValueError(f"line {lines[touched[:, 0].argmax()]} repeats the header.")


def _warn_of_look_alikes(names: np.ndarray) -> None:
    if len(names) > _MOST_TYPED:
        return
    seen: dict[str, str] = {}
    for name in names:
        other = seen.setdefault(unicodedata.normalize("NFKC", name).casefold().rstrip("."), name)
        if other != name:
            warn(f"{other!r} and {name!r} are two nodes. If they are one, spell them alike.")
            return


def _warn_of_rounding(names: np.ndarray) -> None:
    if name := next(filter(_ROUNDED.fullmatch, names), None):
        warn(
            f"The id {name!r} looks like a long number that a spreadsheet has rounded, which "
            "makes one node of several. Export the ids again, as text."
        )


def _weights(cells: Cells, decimal: str | None, delimiter: str) -> np.ndarray | None:
    codes, texts = cells.columns[2]
    used = np.bincount(codes, minlength=len(texts)) > 0  # not those of dropped rows
    empty = np.fromiter(map(MISSING.__contains__, texts), bool, len(texts))
    weights = read_numbers(
        np.where(used & ~empty, texts, "1"),
        lambda code: f"line {cells.lines[(codes == code).argmax()]}",
        decimal,
        delimiter,
    )[codes]
    faulty = ~(np.isfinite(weights) & (weights >= 0))
    if faulty.any():
        row = faulty.argmax()
        raise ValueError(
            f"line {cells.lines[row]} has the weight {texts[codes[row]]!r}. Weights are finite "
            "numbers, not negative, with one decimal mark throughout (decimal=). Mend it, or pass "
            "weight=False to make every row an edge of the same weight."
        )
    lacking = empty[codes]
    if lacking.all():
        return None
    if lacking.any():
        warn(
            f"The weight is missing in {lacking.sum():,} of {len(weights):,} rows, first in line "
            f"{cells.lines[lacking.argmax()]}. Such an edge weighs 1, as in Gephi and networkx."
        )
    return weights
