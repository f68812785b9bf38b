"""Which columns of an edge list hold the ends, the weights and the kinds."""

import re
from typing import Any

import numpy as np
import pandas as pd

from skmemc._io.edge_list.declared import declared_layout
from skmemc._io.edge_list.ends import find_ends
from skmemc._io.edge_list.layout import Layout
from skmemc._io.edge_list.weights import guess_weight, named_weight
from skmemc._io.options import Options
from skmemc._messages import InputError, Option, advice, warn
from skmemc._tables.missing import MISSING
from skmemc._tables.spelling import folded
from skmemc._tables.words import annotated, paired_columns

_AMOUNT = re.compile(r"[-+.,]?\d[-+\d\s.,'eE]*")


def choose_columns(
    names: list[Any], values: list[list[str]], options: Options, top: str | None
) -> Layout:
    """Give the columns their roles: by the options, by what the table declares, or by a guess.

    `values` are each column's first cells that are not empty, and `top` is the start of the file,
    or None for a DataFrame.
    """
    if len(names) < 2:
        raise ValueError(f"A table of edges needs two columns of nodes, got {names}.")
    layout = declared_layout(names, values, top or "")
    if options.columns is not None:
        ends = _given_ends(options.columns, names)
    elif layout.ends:
        ends = layout.ends
    else:
        given = [options.kind, options.weight if isinstance(options.weight, str) else None]
        taken = [at for column in given for at in _positions(column, names)]
        ends = find_ends(names, values, taken)
        _warn_of_more_targets(names, ends, is_file=top is not None)
    others = [at for at in range(len(names)) if at not in ends]
    kind = _other_column("kind", options.kind, layout.kind, names, others[::-1])
    others = [at for at in others if at != kind]
    weight = _other_column("weight", options.weight, layout.weight, names, others)
    two_mode = layout.two_mode if options.two_mode is None else options.two_mode
    layout = layout._replace(ends=ends, kind=kind, weight=weight, two_mode=two_mode)
    if weight is not None or options.weight is False:
        return layout

    if top is not None and options.columns is None and names == list(range(len(names))):
        _refuse_unexplained_words(values, ends, others)
    weight = named_weight(list(map(_bare, names)), values, others)
    if weight is not None or layout.is_export:
        return layout._replace(weight=weight)
    # A pair of columns describes the two ends, and not the edge.
    others = sorted(set(others).difference(*paired_columns(names)))
    return layout._replace(weight=guess_weight(names, values, others, ends), weight_is_guess=True)


def _positions(column: Any, names: list[Any]) -> list[int]:
    """Return the columns of this name, or else the one with this number."""
    if column is None or isinstance(column, bool):
        return []
    named = [at for at, name in enumerate(names) if name == column]
    named = named or [at for at, name in enumerate(names) if _bare(name) == _bare(column)]
    named = named or [at for at in range(len(names)) if at == column]
    # On a command line, a name such as 2020 cannot be told from a number.
    texts = ((at, name) for at, name in enumerate(names) if isinstance(name, str))
    return named or [at for at, name in texts if folded(name) == folded(column)]


def _bare(name: Any) -> Any:
    """Strip the mark from "#node1", and the type from "since:int"."""
    return annotated(name).name.lstrip("#%") if isinstance(name, str) else name


def _given_ends(columns: Any, names: list[Any]) -> tuple[int, int]:
    pair = list(columns) if isinstance(columns, list | tuple | np.ndarray | pd.Index) else []
    ends = [at for column in pair for at in _positions(column, names)]
    if not len(pair) == len(ends) == len(set(ends)) == 2:
        raise InputError(
            Option("columns", columns), f" must be two of {names}, by name or by number from 0."
        )
    return ends[0], ends[1]


def _other_column(
    option: str, given: Any, declared: int | None, names: list[Any], others: list[int]
) -> int | None:
    """Return the column that an option chooses among `others`. True is the first of those."""
    if given is None or given is False:
        return declared if given is None and declared in others else None
    found = others[:1] if given is True else _positions(given, names)
    if len(found) != 1 or found[0] not in others:
        raise InputError(
            Option(option, given),
            " is none of the columns beside the nodes, which are "
            f"{[names[at] for at in sorted(others)]}.",
        )
    return found[0]


def _warn_of_more_targets(names: list[Any], ends: tuple[int, int], is_file: bool) -> None:
    """Warn of a table such as "name, friend1, friend2", which has several edges in a row."""
    if ends == (0, 1) and (1, 2) in paired_columns(names):
        as_list = advice("pass {format} with {header}.", "adjlist", True)
        warn(
            f"The column {names[2]!r} is not used. If it holds more neighbours, like {names[1]!r},",
            *(as_list if is_file else [" give each edge a row with DataFrame.melt."]),
            *advice("If not, pass {columns} or {columns}.", tuple(names[1:3]), tuple(names[:2])),
        )


def _refuse_unexplained_words(
    values: list[list[str]], ends: tuple[int, int], others: list[int]
) -> None:
    """Raise if an unnamed third column holds words: in "ann likes bob" they are the targets."""
    for at in others:
        cells = [cell for cell in values[at] if cell not in MISSING]
        words = [cell for cell in cells if not _AMOUNT.fullmatch(cell)]
        if 2 * len(words) > len(cells):
            raise InputError(
                f"no header says what column {at} ({words[0]!r}, ...) holds, counting from 0.",
                *advice("Pass {columns} with the numbers of the two that hold nodes."),
                f" If those are {ends[0]} and {ends[1]},",
                *advice("{kind} reads it as the edges' kinds, and {weight} ignores it.", at, False),
            )
