"""Which of an edge table's other columns holds the weights."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any

from skmemc.files._messages import warn
from skmemc.files._numbers import MISSING, is_number
from skmemc.files._words import ROW_NUMBER, TIME, UNNAMED, WEIGHT, word

_UNIX_TIME = re.compile(r"([89]\d{8}|1\d{9}(\d{3})?)(\.\d+)?")
_YEAR = re.compile(r"(1[89]|20)\d\d(\d{4})?(\.0)?")
_DATE = re.compile(r"\d{1,4}([-/.])\d\d?\1\d{1,4}([ T].*)?")
_AMOUNT = re.compile(r"\d|^(?i:true|false)$")
KINDS = ("label", "type")


def find_weight(names: list[Any], values: list[list[str]], others: list[int]) -> int | None:
    """Of the positions ``others``, by the columns' names and first values."""
    words = {at: word(names[at]) for at in others if not UNNAMED.fullmatch(word(names[at]))}
    # The last is STRING's, which sums up its other scores.
    for pattern in (r"weight", r"(edge)?weights?", WEIGHT, r"combinedscore"):
        found = [at for at, name in words.items() if re.fullmatch(pattern, name)]
        if pattern is WEIGHT:  # a "value" may be words
            found = [at for at in found if values[at] and mostly(_AMOUNT.search, values[at])]
        if len(found) == 1:
            return found[0]

    numeric = [
        at
        for at, name in words.items()
        if not (ROW_NUMBER.fullmatch(name) or name in KINDS)
        and any(is_number(value) and not _DATE.fullmatch(value) for value in values[at])
        and mostly(is_number, values[at])
    ]
    found = [at for at in numeric if not TIME.fullmatch(words[at])]
    if len(found) > 1:
        raise ValueError(
            f"Any of the columns {[names[at] for at in found]} could be the weight. Name one "
            "with weight=, or pass weight=False. If one of them holds nodes, pass columns=."
        )
    for at in found or numeric:
        name = names[at]
        choice = f"Pass weight={name!r} to read it as weights, or weight=False to ignore it."
        if not found:
            if not are_times(values[at]):
                warn(f"The column {name!r} is taken for times and ignored. {choice}")
        elif all(map(_UNIX_TIME.fullmatch, values[at])):
            warn(f"The column {name!r} looks like Unix times and is ignored. {choice}")
        else:
            if not words[at].isdecimal():  # the third of unnamed columns is a weight by custom
                warn(f"The column {name!r} is taken for the edges' weights. {choice}")
            return at
    return None


def are_times(values: list[str]) -> bool:
    return all(any(form.fullmatch(v) for form in (_UNIX_TIME, _YEAR, _DATE)) for v in values)


def mostly(test: Callable[[str], object], values: list[str]) -> bool:
    """Whether half of the values pass, so that a slip does not hide what a column is."""
    present = [value for value in values if value not in MISSING]
    return 2 * sum(bool(test(value)) for value in present) >= len(present)
