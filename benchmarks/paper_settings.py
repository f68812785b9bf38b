"""The graphs of the paper's experiments, and how far each curve goes on them."""

import math
from dataclasses import dataclass

import numpy as np

from skmemc import theory

DEFAULTS, EXACT = "Defaults", "Exact MEMC"
ERROR_CURVES = "MEMC", "Random", "MinDeg"
ACCURACY_CURVES = *ERROR_CURVES, "Entropy", "MI", "LAAL", DEFAULTS


@dataclass(frozen=True)
class Setting:
    """A block model with the rates (a, b), or without them a graph of the data folder.

    With `by_type`, the runs of `ERROR_CURVES` go on to the last node and count errors by type.
    """

    n_nodes: int
    n_communities: int
    n_questions: int
    rates: tuple[float, float] | None = None
    by_type: bool = False
    strategies: tuple[str, ...] = ACCURACY_CURVES
    n_seeds: int = 10
    batch_size: int = 1
    n_candidates: int = 8
    gibbs: tuple[int, int] = (10, 40)

    def checkpoints(self, to_the_end: bool) -> np.ndarray:
        """Return the numbers of labels at which a curve is kept."""
        last = self.n_nodes if to_the_end else self.n_questions
        return np.arange(0, last + 1, self.n_questions // 20).clip(self.n_communities)


def logarithmic(snr: float) -> tuple[float, float]:
    """Return the rates that give 200 nodes this SNR and a mean degree of 3 ln n."""
    degree = 3 * math.log(200)
    gap = math.sqrt(snr) * theory.detection_threshold(degree)
    return degree + gap / 2, degree - gap / 2


COLLEGE = {"batch_size": 10, "n_candidates": 16, "gibbs": (5, 20)}
SETTINGS = {
    "sparse-above": Setting(200, 2, 100, (10, 4), by_type=True),
    "log-above": Setting(200, 2, 100, logarithmic(1.3), by_type=True, strategies=ERROR_CURVES),
    "sparse-below": Setting(200, 2, 100, (5, 2), by_type=True),
    "log-below": Setting(200, 2, 100, logarithmic(0.6), by_type=True, strategies=ERROR_CURVES),
    "six": Setting(240, 6, 120, (9, 1)),
    "colgate": Setting(2428, 4, 240, n_seeds=5, **COLLEGE),
    "harvard": Setting(9787, 6, 200, n_seeds=3, **COLLEGE),
}
