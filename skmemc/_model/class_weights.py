"""Probabilities as they would be if each node counted as much as its class's weight."""

import numpy as np

from skmemc._learners.problem import Problem


def class_weights(problem: Problem, probabilities: np.ndarray) -> np.ndarray:
    """Return a weight for each column, given the probabilities of the targets or of a sample.

    Balanced weights are one over the classes' shares. The labels cannot tell those, since the
    nodes that were asked about are no random sample.
    """
    weights, k = np.ones(probabilities.shape[1]), problem.n_classes
    if isinstance(problem.class_weight, np.ndarray):
        weights[:k] = problem.class_weight[:k]
    elif problem.class_weight == "balanced":
        weights[:k] = 1 / (k * probabilities[:, :k].mean(axis=0) + 1e-9)
        # A class that no label has shown may not exist, and must not claim nodes by being rare.
        if n_seen := problem.labels.n_classes:
            weights[n_seen:k] = np.minimum(weights[n_seen:k], max(weights[:n_seen].max(), 1))
    return weights.astype(probabilities.dtype)


def reweighted(probabilities: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Return the probabilities times the weights, scaled to add up to 1."""
    # A certain class stays so, whatever its weight.
    products = probabilities * np.maximum(weights, 1e-12)
    return products / products.sum(axis=1, keepdims=True)
