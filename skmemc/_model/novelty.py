"""How likely each node is to belong to no class seen."""

import numpy as np
from scipy.special import expit

from skmemc._embedding import Embeddings
from skmemc._learners.problem import Problem

_LANDMARKS = 256
_ROWS_AT_ONCE = 20_000


def novelty(embeddings: Embeddings, variances: np.ndarray, problem: Problem) -> np.ndarray:
    """Return a probability for each node, from its likeness to the labelled ones.

    Likeness is the cosine in the weighted embeddings: half to the nearest class's centre, and half
    to the two nearest labelled nodes, since a class may have several centres.
    """
    known, is_open = problem.labels.nodes, problem.is_open
    values = embeddings.values
    mean = values[:: len(values) // _ROWS_AT_ONCE + 1].mean(axis=0)
    scale = np.sqrt(variances).astype(np.float32)

    def directions(rows: np.ndarray) -> np.ndarray:
        return _unit((rows - mean) * scale)

    members, classes = directions(values[known]), problem.labels.classes
    centres = _unit(np.eye(classes.max() + 1, dtype=np.float32)[classes].T @ members)
    landmarks = members[:: len(known) // _LANDMARKS + 1]
    likeness = np.empty(len(values))
    for start in range(0, len(values), _ROWS_AT_ONCE):
        rows = directions(values[start : start + _ROWS_AT_ONCE])
        nearest = np.sort(rows @ landmarks.T, axis=1)[:, -2:].mean(axis=1)
        likeness[start : start + _ROWS_AT_ONCE] = ((rows @ centres.T).max(axis=1) + nearest) / 2

    others = likeness[is_open] if is_open.any() else likeness
    distances = (np.median(others) - likeness) / (others.std() + 1e-6)
    # Before its likeness is seen, a node is as likely to be new as a label was to be the only one.
    prior = (np.count_nonzero(np.bincount(classes) == 1) + 1) / (len(known) + 4)
    shift = problem.tuning.novel_distance
    chances = expit(np.log(prior / (1 - prior)) + shift * (distances - shift / 2))
    return np.where(is_open, chances, 0)


def _unit(rows: np.ndarray) -> np.ndarray:
    return rows / (np.linalg.norm(rows, axis=1, keepdims=True) + 1e-12)
