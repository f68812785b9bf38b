"""Suggests known ids for a mistyped one."""

import difflib
import heapq
import re
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from skmemc._tables.spelling import folded

N_SHOWN = 3
# difflib takes about a second for fifty times as many.
MOST_COMPARED = 1000
_LONGEST = 200


def nearest_ids(node: Any, keys: np.ndarray) -> list[Any]:
    """Return a few keys that are close to `node`, the closest first, or none."""
    if keys.dtype != object and isinstance(node, Real) and abs(node) < 2**63:  # type: ignore[operator]
        distances = np.abs(keys - float(node))
        return keys[np.argsort(distances, kind="stable")[:N_SHOWN]].tolist()

    wanted = folded(node)[:_LONGEST]
    candidates = [(folded(key)[:_LONGEST], key) for key in keys.tolist()]
    if len(candidates) > MOST_COMPARED:
        # One slip of the hand leaves half of an id whole.
        start, end = wanted[: len(wanted) // 2], wanted[len(wanted) // 2 + 1 :]
        candidates = heapq.nsmallest(
            MOST_COMPARED,
            (pair for pair in candidates if pair[0].startswith(start) or pair[0].endswith(end)),
            key=lambda pair: (pair[0] != wanted, abs(len(pair[0]) - len(wanted))),
        )
    texts = dict.fromkeys(text for text, _ in candidates)
    closest = difflib.get_close_matches(wanted, texts, N_SHOWN, cutoff=0.5)
    return [key for match in closest for text, key in candidates if text == match][:N_SHOWN]


def whole_number(key: Any) -> int | None:
    """Return the integer that an id spells as 100000, 100000.0 or 1e+05, and else None."""
    if not re.fullmatch(r"-?(0|[1-9]\d{0,30})(\.0+|(\.\d{1,30})?[eE]\+\d\d?)?", str(key)):
        return None
    number = Decimal(str(key))
    return int(number) if number == int(number) else None
