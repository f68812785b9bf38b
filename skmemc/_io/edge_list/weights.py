"""Which of an edge list's other columns holds the weights, and reading it."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np

from skmemc._io.edge_attributes import declares_weights, weight_choice, would_delete_edges
from skmemc._io.edge_list.layout import Layout
from skmemc._io.edge_table import EdgeTable
from skmemc._io.options import Options
from skmemc._messages import InputError, advice, warn
from skmemc._tables.cells import Column
from skmemc._tables.missing import MISSING
from skmemc._tables.numbers import is_date, is_number, read_numbers
from skmemc._tables.spelling import word
from skmemc._tables.words import ROW_NUMBER, TIME, UNNAMED, WEIGHT, is_named_like_an_id

_UNIX_TIME = re.compile(r"([89]\d{8}|1\d{9}(\d{3})?)(\.\d+)?")
_YEAR = re.compile(r"(1[89]|20)\d\d(\d{4})?(\.0)?")
_AMOUNT = re.compile(r"\d|^(?i:true|false)$")


def named_weight(names: list[Any], values: list[list[str]], others: list[int]) -> int | None:
    """Return the column among `others` that is called weight or the like, if just one is."""
    for pattern in (r"weight", r"(edge)?weights?", WEIGHT, r"combinedscore"):
        found = [at for at in others if re.fullmatch(pattern, word(names[at]))]
        if pattern is WEIGHT:  # A "value" may be words, or a flag.
            found = [at for at in found if mostly(_AMOUNT.search, values[at])]
            found = [at for at in found if values[at] and not _is_flag(values[at])]
        if len(found) == 1:
            return found[0]
    return None


def _is_flag(values: list[str]) -> bool:
    """Tell whether a column holds 0 and 1, and nothing else."""
    return {value.removesuffix(".0") for value in values} == {"0", "1"}


def guess_weight(
    names: list[Any], values: list[list[str]], others: list[int], ends: tuple[int, int]
) -> int | None:
    """Return the only numeric column among `others`, not counting times. Several are an error."""
    words = {at: word(names[at]) for at in others}
    numeric = [
        at
        for at, name in words.items()
        if not (UNNAMED.fullmatch(name) or ROW_NUMBER.fullmatch(name) or name in ("label", "type"))
        and not is_named_like_an_id(names[at])
        and (at > min(ends) or not is_sorted(values[at]))
        and any(is_number(value) and not is_date(value) for value in values[at])
        and mostly(is_number, values[at])
    ]
    times = [at for at in numeric if are_times(values[at])]
    found = [at for at in numeric if at not in times and not TIME.fullmatch(words[at])]
    if len(found) > 1:
        raise InputError(
            f"Any of the columns {[names[at] for at in found]} could be the weight.",
            *advice("Name one with {weight}, or pass {weight}.", ..., False),
            *advice("If one of them holds nodes, pass {columns}."),
        )
    if found:
        return found[0]
    for at in numeric:
        if not (TIME.fullmatch(words[at]) and at in times):
            what = "looks like years or Unix times" if at in times else "is taken for times"
            warn(f"The column {names[at]!r} {what} and is ignored.", *weight_choice(names[at]))
    return None


def keeps_weights(edges: EdgeTable, layout: Layout, options: Options, is_frame: bool) -> bool:
    """Tell whether to use the column that was read as weights, and warn if it was a guess.

    A guessed column is not used if its zeros would delete edges.
    """
    at, weights = layout.weight or 0, np.asarray(edges.weights)
    name = layout.names[at]
    is_declared = declares_weights(name) or layout.is_export and isinstance(name, int)
    if options.weight is not None or (is_declared and not layout.weight_is_guess):
        return True
    # A DataFrame without names is an array of triples, unless its numbers are a flag.
    are_triples = is_frame and isinstance(name, int) and not np.isin(weights, (0, 1)).all()
    if not are_triples and would_delete_edges(edges, name, weights):
        return False
    # An unnamed column after the ends is a weight by custom.
    if layout.weight_is_guess and not (word(name).isdecimal() and min(layout.wanted[:2]) < at):
        warn(f"The column {name!r} is taken for the edges' weights.", *weight_choice(name))
    return True


def read_weights(
    column: Column, place: Callable[[int], str], decimal: str | None, delimiter: str | None
) -> np.ndarray | None:
    """Return a column of numbers or texts as weights. `place` names a row, such as "line 7"."""
    codes, values = column
    if values.dtype != object:
        weights, lacking = values[codes].astype(float), np.isnan(values)[codes]
    else:
        used = np.bincount(codes, minlength=len(values)) > 0  # Not those of dropped rows.
        empty = np.fromiter(map(MISSING.__contains__, values), bool, len(values))
        texts = np.where(used & ~empty, values, "1")
        numbers = read_numbers(texts, lambda at: place((codes == at).argmax()), decimal, delimiter)
        weights, lacking = numbers[codes], empty[codes]
    if (faulty := ~(np.isfinite(weights) | lacking)).any():
        row = int(faulty.argmax())
        raise InputError(
            f"{place(row)} has the weight {str(values[codes[row]])!r}. Weights are finite numbers, "
            "with one decimal mark throughout.",
            *advice(
                "Correct it, or pass {weight} to make every row an edge of the same weight.", False
            ),
        )
    if lacking.all():
        return None
    if lacking.any():
        weights[lacking] = 1
        warn(
            f"The weight is missing in {lacking.sum():,} of {len(weights):,} rows, first in "
            f"{place(int(lacking.argmax()))}. Such an edge weighs 1, as in Gephi and networkx."
        )
    return weights


def are_times(values: list[str]) -> bool:
    return all(_UNIX_TIME.fullmatch(v) or _YEAR.fullmatch(v) or is_date(v) for v in values)


def is_sorted(values: list[str]) -> bool:
    """Tell whether a column holds whole numbers that rise, as times and the rows' numbers do."""
    numbers = [int(value) for value in values if value.isdecimal() and len(value) < 20]
    return len(numbers) == len(values) and numbers == sorted(numbers)


def mostly(test: Callable[[str], object], values: list[str]) -> bool:
    """Tell whether at least half of the values that are not missing pass the test."""
    present = [value for value in values if value not in MISSING]
    return 2 * sum(bool(test(value)) for value in present) >= len(present)
