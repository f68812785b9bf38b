"""Each node's class from hints that err independently (Dawid and Skene, 1979), with no answer.

The graph gives each node a prior from the other nodes' hints. Where that prior is sure and a source
disagrees, the source errs, which is how even a single source shows its confusion matrix.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.special import log_softmax, softmax

from skmemc._learners.hints.smoother import Smoother
from skmemc._tuning import Tuning
from skmemc.graph import Graph

_FIRST_STEPS, _EM_STEPS = 5, 10
_USUAL_SKILL = 0.7  # Where EM starts.
_PRIOR_USES = 30  # Of a word, at which its own confusion counts half.
_PENALTY = 0.01  # The precision of the slopes' prior.
_SILENT_NEIGHBOURS = 3  # Added to every node's, so that one neighbour's hint counts for little.
_MOST_CELLS = 2**22  # Of the residuals by which sources are compared.


class LabelModel(NamedTuple):
    """The result for each node, and what the fit shows of the hints."""

    pooled: np.ndarray  # The sources' weighted vote, or the mean vote where all are silent.
    posterior: np.ndarray
    weights: np.ndarray  # Of each source's vote.
    # The logits per unit of vote smoothed through the embeddings, and per unit of the neighbours'
    # vote beside that, and without it.
    of_embeddings: float
    of_neighbours: float
    of_neighbours_alone: float
    graph_skill: float  # How well the prior tells the classes, from 0 for chance to 1.


def fit_label_model(
    graph: Graph,
    smoother: Smoother,
    words: sparse.csr_array,
    source: np.ndarray,
    named: np.ndarray,
    tuning: Tuning,
) -> LabelModel:
    """Fit it on the smoother's nodes. `named` has a one-hot row for each word: its class."""
    nodes, speaks = smoother.nodes, np.diff(words.indptr) > 0
    weights = novelty = np.ones(source.max() + 1)
    # Several sources are pooled again once their weights are known.
    for turn in range(min(len(weights), 2)):
        pooled = words @ (weights[source, None] * named).astype(np.float32)
        pooled /= np.maximum(pooled.sum(axis=1, keepdims=True), 1e-12)
        mean = pooled[nodes].mean(axis=0)
        pooled[~speaks] = mean
        smoothed = smoother.held_out(pooled, tuning.hint_smoothing)
        around = graph.adjacency @ (pooled - mean)
        around /= (graph.adjacency @ speaks + _SILENT_NEIGHBOURS)[:, None]
        if turn == 0:
            novelty = novelty_of(words[nodes], source, named, smoothed[nodes] + mean)
        terms = np.array([smoothed[nodes], around[nodes]], float)
        fit = _fit(terms, pooled[nodes], words[nodes], source, named, novelty)
        weights = novelty * fit.skill

    slopes = fit.slopes.astype(np.float32)
    logits = slopes[0] * smoothed + slopes[1] * around.astype(np.float32)
    logits += words @ fit.log_ratios.astype(np.float32) + fit.intercepts.astype(np.float32)
    alone = len(mean) * np.vdot(terms[1], pooled[nodes] - mean) / (np.square(terms[1]).sum() + 1)
    expected = (np.tensordot(fit.slopes, terms, 1) + fit.intercepts).argmax(axis=1)
    # Cohen's kappa with the hints, which agree with the classes only as far as their skill goes.
    chance = mean[expected].mean()
    kappa = (pooled[nodes, expected].mean() - chance) / (1 - chance + 1e-6)
    skill = np.average(fit.skill[source], weights=weights[source] * words.sum(axis=0))
    of_embeddings, of_neighbours = fit.slopes.tolist()
    posterior = softmax(logits, axis=1)
    return LabelModel(
        pooled, posterior, weights, of_embeddings, of_neighbours, alone, kappa / skill
    )


class _Fit(NamedTuple):
    slopes: np.ndarray
    intercepts: np.ndarray
    log_ratios: np.ndarray  # What each word adds to the logit of each class.
    skill: np.ndarray  # Each source's accuracy, from 0 for chance to 1.


def _fit(
    terms: np.ndarray,
    pooled: np.ndarray,
    words: sparse.csr_array,
    source: np.ndarray,
    named: np.ndarray,
    novelty: np.ndarray,
) -> _Fit:
    """Fit the prior softmax(slopes · terms + intercepts) and the confusion matrices, by EM."""
    k, counts = named.shape[1], words.sum(axis=0)[:, None]
    sizes = (counts[:, 0] @ named + 1) / (counts.sum() + k)
    skill = np.full(len(novelty), _USUAL_SKILL)
    slopes, intercepts = np.zeros(2), np.log(sizes)
    for _ in range(_FIRST_STEPS):
        slopes = _newton_step(terms, pooled, slopes, intercepts)
    # That predicts the hints, and the classes are the clearer the more the hints err. Where the
    # graph says little the likelihood cannot tell the two apart, so EM stays near this start.
    slopes /= _USUAL_SKILL**2
    agreed = np.zeros_like(named, float)
    for _ in range(_EM_STEPS):
        logits = np.tensordot(slopes, terms, 1) + intercepts
        # The chance of each class given a word, shrunk to errors that fall by the classes' sizes.
        usual = skill[source, None] * named + (1 - skill[source, None]) * sizes
        confusion = agreed + _PRIOR_USES * usual
        log_ratios = novelty[source, None] * np.log(confusion / confusion.sum(1)[:, None] / sizes)
        posterior = softmax(logits + words @ log_ratios, axis=1)

        sizes, agreed = (posterior.sum(axis=0) + 1) / (len(posterior) + k), words.T @ posterior
        gained = np.bincount(source, ((agreed - counts * sizes) * named).sum(axis=1), len(skill))
        most = np.bincount(source, (counts * (1 - sizes) * named).sum(axis=1), len(skill))
        skill = np.clip((gained + 2 * _USUAL_SKILL) / (most + 2), 0.01, 0.99)
        slopes = _newton_step(terms, posterior, slopes, intercepts)
        prior = softmax(np.tensordot(slopes, terms, 1) + intercepts, axis=1)
        intercepts += np.log(sizes * (len(prior) + k) / (prior.sum(axis=0) + 1))
    return _Fit(slopes, intercepts, log_ratios, skill)


def _newton_step(
    terms: np.ndarray, posterior: np.ndarray, slopes: np.ndarray, intercepts: np.ndarray
) -> np.ndarray:
    """Return better slopes, under a vague Gaussian prior that keeps them finite."""

    def at(slopes: np.ndarray) -> tuple[float, np.ndarray]:
        logs = log_softmax(np.tensordot(slopes, terms, 1) + intercepts, axis=1)
        return _PENALTY * slopes @ slopes / 2 - np.vdot(posterior, logs), logs

    loss, logs = at(slopes)
    prior = np.exp(logs)
    means = (terms * prior).sum(axis=2)
    curvature = np.tensordot(terms * prior, terms, ((1, 2), (1, 2))) - means @ means.T
    gradient = np.tensordot(terms, posterior - prior, 2) - _PENALTY * slopes
    step = np.linalg.solve(curvature + _PENALTY * np.eye(len(slopes)), gradient)
    while at(slopes + step)[0] > loss + 1e-6:
        step /= 2
    return slopes + step


def novelty_of(
    words: sparse.csr_array, source: np.ndarray, named: np.ndarray, expected: np.ndarray
) -> np.ndarray:
    """Return 1 for a source that repeats no other, and 1 / n for each of n that are the same.

    Sources repeat each other as far as they depart in the same way from what the graph expects.
    """
    n_sources, k = source.max() + 1, named.shape[1]
    step = words.nnz * k // _MOST_CELLS + 1
    votes, expected = words[::step].tocoo(), expected[::step]
    residuals = votes.data[:, None] * (named[votes.col] - expected[votes.row])
    cells = np.repeat(source[votes.col], k), (votes.row[:, None] * k + np.arange(k)).ravel()
    by_source = sparse.csr_array((residuals.ravel(), cells), shape=(n_sources, expected.size))
    products = by_source @ by_source.T
    scale = 1 / (products.diagonal() + 1e-12)
    return 1 / np.maximum(scale * (products.maximum(0).power(2) @ scale), 1)
