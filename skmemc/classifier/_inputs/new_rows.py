"""Probabilities of rows that are no nodes, from their links to the fitted nodes.

The rule reads only what a pickle keeps, so it is part of the stored format: estimators that are
stored already must go on predicting by this one.
"""

import numpy as np
from scipy import sparse

from skmemc._model.softmax import exact_softmax
from skmemc._solvers import FittedModel

_SHARPNESS = 1.1
_TEMPERING = 0.35
_SIZE_WEIGHT = 0.9
_SIZE_SMOOTHING = 5
_SLIP = 0.001


def new_probabilities(model: FittedModel, links: sparse.csr_array) -> np.ndarray:
    """Return Φ for new nodes: in paper mode by Lemma 1, and else by their neighbours' vote."""
    if not model.settings.refine:
        return model.extend(links)
    # Only the classes seen are voted on, unless a pickle tells of more.
    n_voted = getattr(model, "results", {}).get("n_voted", max(model.n_seen, 2))
    beliefs = model.probabilities[:, :n_voted]
    beliefs = beliefs / beliefs.sum(axis=1, keepdims=True)
    counts = np.bincount(model.labels[model.labels >= 0], minlength=n_voted)
    logits = _SIZE_WEIGHT * np.log(counts + _SIZE_SMOOTHING)
    logits = logits + _gains(links, n_voted)[:, None] * _surplus(model, links, beliefs)
    even = 1 - 1e-6 * np.arange(n_voted)  # Ties go to the first.
    voted = (1 - _SLIP) * exact_softmax(logits) + _SLIP * even / even.sum()
    return np.pad(voted, ((0, 0), (0, model.n_communities - n_voted)))


def _surplus(model: FittedModel, links: sparse.csr_array, beliefs: np.ndarray) -> np.ndarray:
    """Return the links to each class beyond chance, negated where classes link to others."""
    coupling = model.program.coupling
    shares = coupling.mass @ beliefs / len(beliefs)
    by_chance = coupling.mass_of(links.sum(axis=1)) * model.graph.degrees.mean()
    return np.sign(coupling.pull) * (links @ beliefs - np.outer(by_chance, shares))


def _gains(links: sparse.csr_array, n_classes: int) -> np.ndarray:
    """Return what a unit of weight counts for. Friends share friends, so many count less."""
    degrees, squares = links.sum(axis=1), links.power(2).sum(axis=1)
    neighbours = degrees**2 / np.where(squares > 0, squares, 1)
    return _SHARPNESS * n_classes**0.5 * neighbours ** (1 - _TEMPERING) / np.maximum(degrees, 1e-6)
