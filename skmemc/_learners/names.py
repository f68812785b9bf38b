"""The classes' names as a source of hints: each node votes for the names that its text is like."""

import numpy as np
from scipy import sparse
from scipy.special import softmax

from skmemc._learners.hints.votes import Hints, Votes
from skmemc._learners.problem import Descriptions
from skmemc._remember import remembered
from skmemc._tuning import Tuning
from skmemc.graph import Graph

_SHRINKAGE = 0.2  # Added to the diagonal of the names' correlations.


def hints_of_names(graph: Graph, names: Descriptions, tuning: Tuning) -> Hints:
    """Return a word for each class that has a description, in the order of those texts."""
    described = sorted((name, community) for community, name in enumerate(names) if name)
    texts, communities = zip(*described, strict=True)
    return Hints(_votes(graph, texts, tuning), np.array(communities), len(names))


@remembered
def _votes(graph: Graph, texts: tuple[str, ...], tuning: Tuning) -> Votes:
    scores = likeness(graph, texts)
    scores = scores - scores.mean(axis=1, keepdims=True)
    shares = softmax(tuning.hint_sharpness * scores / (scores.std() + 1e-12), axis=1)
    # Classes that share a description split its votes.
    _, columns, repeats = np.unique(texts, return_inverse=True, return_counts=True)
    matrix = sparse.csr_array(shares[:, columns] / repeats[columns], dtype=np.float32)
    return Votes(matrix, np.zeros(len(texts), int), "names")


def likeness(graph: Graph, names: Descriptions) -> np.ndarray:
    """Return how like each distinct name, in sorted order, each node's texts are."""
    return _likeness(graph, tuple(sorted({name for name in names if name is not None})))


@remembered
def _likeness(graph: Graph, texts: tuple[str, ...]) -> np.ndarray:
    total = np.zeros((graph.n_nodes, len(texts)), np.float32)
    for block, space in graph.features.text_blocks():
        total += _decorrelated(space.likeness(block, list(texts)))
    return total


def _decorrelated(scores: np.ndarray) -> np.ndarray:
    """Return standard scores without most of what they share, as those of related names do."""
    scores = (scores - scores.mean(axis=0)) / (scores.std(axis=0) + 1e-12)
    variances, axes = np.linalg.eigh(scores.T @ scores / len(scores))
    return scores @ (axes / np.sqrt(variances + _SHRINKAGE) @ axes.T)
