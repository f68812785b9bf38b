"""Standard scores of a column: of its values, or of its ranks if it has a long tail."""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

# A column has a long tail beyond this skew, or this many standard deviations.
_MOST_SKEW = 1
FARTHEST = 6
_MOST_KNOTS = 2000


class RankScores(NamedTuple):
    """Standard scores that keep the order of the values, but are normally distributed."""

    knots: np.ndarray  # Rising values, between which the scores are interpolated.
    scores: np.ndarray

    @classmethod
    def fit(cls, values: np.ndarray) -> "RankScores":
        knots, counts = np.unique(values, return_counts=True)
        scores = ndtri((counts.cumsum() - counts / 2) / len(values))
        scores -= np.average(scores, weights=counts)
        scores /= np.sqrt(np.average(scores**2, weights=counts))
        if len(knots) > _MOST_KNOTS:
            after = np.searchsorted(scores, np.linspace(scores[0], scores[-1], _MOST_KNOTS // 2))
            kept = np.unique(np.r_[after, after - 1].clip(0, len(knots) - 1))
            knots, scores = knots[kept], scores[kept]
        return cls(knots, scores)

    def transform(self, values: np.ndarray) -> np.ndarray:
        return np.interp(values, self.knots, self.scores)


def has_long_tail(scores: np.ndarray) -> np.ndarray:
    """Tell for each column of standard scores whether it is skewed or has far outliers."""
    cubes = np.einsum("i...,i...,i...->...", scores, scores, scores, dtype=float)
    return (abs(cubes) > _MOST_SKEW * len(scores)) | (abs(scores).max(axis=0) > FARTHEST)
