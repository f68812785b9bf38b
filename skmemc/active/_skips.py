"""Keeping the questions away from nodes like those that were skipped."""

from typing import Any

import numpy as np
from sklearn.preprocessing import normalize

# With a share s of skips, at least (1 - s) to this power of the pool is kept, so that a few skips
# hide few nodes.
_POWER = 3
_PRIOR_WEIGHT = 0.1  # That of the overall share, where an asked node just like this one has 1.
# A node that is no likelier than this to be skipped always stays. With a third, a run could end
# much less accurate.
_BEARABLE = 0.45
_MOST_COMPARED, _CHUNK = 256, 20_000


def answerable(
    model: Any, pool: np.ndarray, skipped: list[int], answered: list[int], count: int
) -> np.ndarray:
    """Return the pool without the nodes that are likeliest to be skipped, but `count` at least.

    That chance is a kernel estimate from the latest skips and answers, with the squared cosine
    of the model's coordinates as the kernel.
    """
    if not skipped or len(pool) <= count:
        return pool
    share = len(skipped) / (len(skipped) + len(answered) + 1)
    latest = [rows[-_MOST_COMPARED:] for rows in (skipped, answered)]
    weights = np.zeros((sum(map(len, latest)), 2), np.float32)
    weights[: len(latest[0]), 0] = len(skipped) / len(latest[0])
    weights[len(latest[0]) :, 1] = len(answered) / max(len(latest[1]), 1)

    centre = model.coordinates(pool[:: len(pool) // _CHUNK + 1]).mean(axis=0)
    if not len(centre):
        return pool
    asked = normalize(model.coordinates(np.array(latest[0] + latest[1])) - centre)

    def chances(rows: np.ndarray) -> np.ndarray:
        cosines = normalize(model.coordinates(rows) - centre, copy=False) @ asked.T
        skips, answers = (np.square(cosines.clip(0)) @ weights).T
        return (skips + _PRIOR_WEIGHT * share) / (skips + answers + _PRIOR_WEIGHT)

    risks = np.concatenate([chances(pool[at : at + _CHUNK]) for at in range(0, len(pool), _CHUNK)])
    n_kept = max(count, int(len(pool) * (1 - share) ** _POWER), 1)
    return pool[risks <= max(np.partition(risks, n_kept - 1)[n_kept - 1], _BEARABLE)]
