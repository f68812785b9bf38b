"""Points out a value that is unlike all the others in its column of ids."""

import re
from collections.abc import Sequence

import numpy as np

from skmemc._messages import warn

_FEWEST = 7  # ids that must agree, for their form to be a rule


def warn_of_odd_ids(ids: Sequence[str] | np.ndarray, where: str) -> None:
    """Warn of a word or a fraction among whole numbers, or of a phrase among codes such as n17.

    Such a value is often a stray heading, a remark or a shifted cell.
    """
    if len(ids) <= _FEWEST:
        return
    stem = re.sub(r"\d+$", "", ids[len(ids) // 2])
    if stem == ids[len(ids) // 2]:  # The middle one may be the odd one.
        stem = re.sub(r"\d+$", "", ids[len(ids) // 2 + 1])
    usual = re.compile(rf"(?m)^{re.escape(stem)}-?\d+(\.0)?$\n?")
    if sum(not usual.match(name) for name in ids[:50]) > 2:
        return
    odd = list(filter(None, usual.sub("", "\n".join(ids)).split("\n")))
    if 0 < len(odd) <= max(1, len(ids) // 100):
        example = next(name for name in ids if usual.match(name))
        warn(
            f"The id {odd[0]!r:.80} in {where} is unlike the others, such as {example!r}. It is "
            "read as a node."
        )
