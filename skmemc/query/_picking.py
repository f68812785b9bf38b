"""Choosing indices by their scores."""

import numpy as np


def top(scores: np.ndarray, count: int, rng: np.random.Generator) -> np.ndarray:
    """Return the indices of the `count` highest scores, best first, with ties in random order."""
    count = min(count, len(scores))
    if count == 0:
        return np.empty(0, dtype=np.intp)
    cutoff = scores.max() if count == 1 else np.partition(scores, -count)[-count]
    better = rng.permutation(np.flatnonzero(scores > cutoff))
    better = better[np.argsort(scores[better], kind="stable")[::-1]]
    tied = rng.choice(np.flatnonzero(scores == cutoff), count - len(better), replace=False)
    return np.concatenate([better, tied])


def draw(odds: np.ndarray, count: int, rng: np.random.Generator) -> np.ndarray:
    """Return `count` distinct indices by their odds (Efraimidis and Spirakis, 2006)."""
    if count >= len(odds):
        return np.flatnonzero(odds)
    keys = odds / (rng.standard_exponential(len(odds), np.float32) + 1e-12)
    drawn = np.argpartition(keys, -count)[-count:]
    return np.sort(drawn[odds[drawn] > 0])
