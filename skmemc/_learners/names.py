"""The classes' names as the ridge's prior mean, with a weight that the labels give."""

from dataclasses import replace

import numpy as np
from scipy.special import expit, softmax

from skmemc._embedding import Embeddings
from skmemc._features.dense import sample
from skmemc._kernels.threads import one_blas_thread
from skmemc._learners.labels import Labels
from skmemc._learners.problem import Descriptions
from skmemc._learners.ridge import Ridge, one_hot
from skmemc._remember import remembered
from skmemc._tuning import Tuning
from skmemc.graph import Graph

# The typical square of a target that the embeddings leave unexplained, worth this many labels.
_USUAL_RESIDUAL, _RESIDUAL_LABELS = 0.35, 2
_MOST_DISCOUNT = 0.75
_SHRINKAGE = 0.2  # Added to the diagonal of the names' correlations.


def likeness(graph: Graph, names: Descriptions) -> np.ndarray:
    """Return how like each distinct name, in sorted order, the texts of a sample of nodes are."""
    return _likeness(graph, _distinct(names))


@remembered
def _likeness(graph: Graph, texts: tuple[str, ...]) -> np.ndarray:
    total = np.zeros((len(sample(graph.degrees)), len(texts)), np.float32)
    for block, space in graph.features.text_blocks():
        total += _decorrelated(space.likeness(sample(block), list(texts)))
    return total


def _decorrelated(scores: np.ndarray) -> np.ndarray:
    """Return standard scores without most of what they share, as those of related names do."""
    scores = (scores - scores.mean(axis=0)) / (scores.std(axis=0) + 1e-12)
    variances, axes = np.linalg.eigh(scores.T @ scores / len(scores))
    return scores @ (axes / np.sqrt(variances + _SHRINKAGE) @ axes.T)


def first_guess(
    graph: Graph, embeddings: Embeddings, names: Descriptions, tuning: Tuning
) -> np.ndarray:
    """Return the ridge's coefficients for each community, from the names and texts alone."""
    texts = _distinct(names)
    # A class that was not declared has no guess, and those that share a description split theirs.
    owners = np.array([[text == name for name in names] for text in texts])
    guess = _guess_for_texts(graph, embeddings, texts, tuning)
    return guess @ (owners / owners.sum(axis=1, keepdims=True))


@remembered
@one_blas_thread
def _guess_for_texts(
    graph: Graph, embeddings: Embeddings, texts: tuple[str, ...], tuning: Tuning
) -> np.ndarray:
    """Give each node the class whose name its text is most like, and smooth that labelling.

    A ridge regression on the embeddings smooths it. It is sharpened and smoothed again a few times.
    """
    root = np.sqrt(embeddings.prior, dtype=np.float32)
    rows, scores = sample(embeddings.values) * root, likeness(graph, texts)
    moments, axes = np.linalg.eigh((rows.T @ rows).astype(float) / len(rows))
    for penalty in [tuning.name_smoothing] * tuning.name_rounds + [tuning.last_name_smoothing]:
        # One scale for all classes, so that a name which few texts are like stays rare.
        scores = scores - scores.mean(axis=1, keepdims=True)
        beliefs = softmax(tuning.name_sharpness * scores / (scores.std() + 1e-12), axis=1)
        # A class keeps only a part of its lead in size, or the largest would swallow the rest.
        sizes = beliefs.mean(axis=0)
        beliefs -= sizes - tuning.name_sizes * (sizes - sizes.mean())
        products = axes.T @ (rows.T @ beliefs) / len(rows)
        coefficients = axes @ (products / (moments + penalty)[:, None])
        scores = rows @ coefficients.astype(np.float32)
    return root[:, None] * coefficients * np.sqrt(len(texts) / (len(texts) - 1))


@one_blas_thread
def with_guess(
    plain: Ridge | None,
    embeddings: Embeddings,
    labels: Labels,
    guess: np.ndarray,
    tuning: Tuning,
) -> tuple[Ridge, np.ndarray, float]:
    """Return the opinion on all classes, the names' part of its coefficients, and a discount.

    `plain` is the opinion without names, which exists once two classes have a label. A few labels
    would blur a guess that they bear out, so whatever they say alone is discounted.
    """
    nodes = labels.nodes
    targets = one_hot(labels.classes, guess.shape[1])
    weights = plain.variances.copy() if plain else embeddings.prior / tuning.noise
    weights[-1] *= tuning.named_class_sizes
    if len(nodes) == 0:
        return Ridge(embeddings, nodes, targets, weights, guess, embeddings.values[:0]), guess, 1
    # The posterior mean is linear in the targets, so one solve serves every weight of the guess.
    both = np.hstack([targets, embeddings.values[nodes] @ guess])
    solved = Ridge.solve(embeddings, nodes, both, weights)
    opinion, named, credit = _weighed(solved, guess, tuning)
    discount = 1 - credit * np.clip(1 - len(nodes) / tuning.labels_to_overrule, 0, _MOST_DISCOUNT)
    if discount < 1:
        solved = Ridge.solve(embeddings, nodes, both, discount * weights)
        opinion, named, _ = _weighed(solved, guess, tuning)
    return opinion, named, float(discount)


def _weighed(solved: Ridge, guess: np.ndarray, tuning: Tuning) -> tuple[Ridge, np.ndarray, float]:
    """Return the opinion, its names' part, and the chance that the names are of any use.

    The targets of `solved` are the labels' and then the guess's.
    """
    k = guess.shape[1]
    residuals = solved.responses - solved.embeddings.values[solved.nodes] @ solved.coefficients
    products = solved.responses.T @ residuals
    # A name may pick out a real group that is another class, so any class may borrow its guess.
    borrowing = np.linalg.inv(np.eye(k) / tuning.name_borrowing + products[k:, k:])
    left = products - products[:, k:] @ borrowing @ products[k:]
    credit, weights = _name_weights(left, len(residuals), tuning)
    own = credit * weights[:, None] * (np.eye(k) - 1 / k)
    borrowed = borrowing @ (products[k:, :k] - products[k:, k:] @ own)
    unexplained = guess - solved.coefficients[:, k:]
    opinion = replace(
        solved,
        responses=solved.responses[:, :k],
        coefficients=solved.coefficients[:, :k] + unexplained @ (own + borrowed),
        more_variance=((residuals[:, k:] @ borrowing) * residuals[:, k:]).sum(axis=1),
    )
    return opinion, unexplained @ own, credit


def _name_weights(products: np.ndarray, n_labels: int, tuning: Tuning) -> tuple[float, np.ndarray]:
    """Return the chance that the names are of any use, and each one's weight if they are.

    `products` is ZᵀK⁻¹Z, where Z has the labelled nodes' targets and then their guesses, and K is
    the targets' covariance. Either all the weights are 0, or they are Gaussian and move together.
    """
    k = len(products) // 2
    residual = np.trace(products[:k, :k]) + _RESIDUAL_LABELS * _USUAL_RESIDUAL
    variance = residual / (n_labels + _RESIDUAL_LABELS) / (k - 1)
    curvature = products[k:, k:] * (np.eye(k) - 1 / k) / variance
    slope_at_zero, mean = np.diag(products[:k, k:]) / variance, np.full(k, tuning.name_weight)
    slope = slope_at_zero - curvature @ mean
    covariance = tuning.names_spread**2 + tuning.name_spread**2 * np.eye(k)
    system = np.eye(k) + covariance @ curvature
    shift = np.linalg.solve(system, covariance @ slope)
    evidence = (slope_at_zero + slope) @ mean + slope @ shift - np.linalg.slogdet(system)[1]
    return expit(evidence / 2 + np.log(tuning.name_odds)), np.maximum(mean + shift, 0)


def _distinct(names: Descriptions) -> tuple[str, ...]:
    return tuple(sorted({name for name in names if name is not None}))
