"""The embeddings with the hints' columns, and the predictions that those columns give."""

from dataclasses import dataclass
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd
from sklearn.utils.extmath import randomized_svd

from skmemc._embedding import Embeddings, width_for
from skmemc._embedding.embedding import Embedding, page_rank
from skmemc._features.dense import sample, unit_rows
from skmemc._kernels.threads import one_blas_thread
from skmemc._learners.hints.guess import Guesses, guesses
from skmemc._learners.hints.smoother import Smoother
from skmemc._learners.hints.votes import Votes
from skmemc._learners.names import hints_of_names
from skmemc._learners.problem import Problem
from skmemc._learners.rough_sdp import RoughSDP
from skmemc._tuning import Tuning
from skmemc.graph import Graph

_MOST_SOURCES = 16  # With a weight of their own. The others' are those of the label model.


class Predictors(NamedTuple):
    """Predictions of the classes that are linear in the hints' columns and the constant.

    The ridge's prior mean is their weighted sum. With `odds` to 1 the weights have a Gaussian
    prior, and else they are all 0.
    """

    coefficients: np.ndarray  # Predictors x columns x classes.
    mean: np.ndarray
    covariance: np.ndarray
    odds: float


@dataclass(frozen=True, eq=False)
class Hinted:
    """`embeddings` has the hints' columns from `first` on, up to the constant."""

    embeddings: Embeddings
    first: int
    predictors: Predictors | None  # None if no word names a class.

    def guess_of(self, community: int) -> np.ndarray:
        """Return the coefficients of all columns that give a class's probability with no answer."""
        coefficients = np.zeros(len(self.embeddings.prior))
        if self.predictors and community < self.predictors.coefficients.shape[2]:
            of_class = self.predictors.coefficients[:, :, community]
            coefficients[self.first :] = self.predictors.mean @ of_class
        return coefficients


# Only a graph's latest hints are kept, as their columns come with a copy of the embeddings.
_latest: WeakKeyDictionary[Embeddings, tuple[tuple, Hinted]] = WeakKeyDictionary()


def hinted(problem: Problem, sdp: RoughSDP) -> Hinted | None:
    """Add any hints' columns. The work is done once, however the answers number the classes."""
    hints, tuning, k = [problem.hints] if problem.hints else [], problem.tuning, problem.n_classes
    if problem.names:
        hints.append(hints_of_names(problem.graph, problem.names, tuning))
    if not hints:
        return None
    graph, embeddings = sdp.coupling.graph, sdp.embeddings
    meaning = np.concatenate([each.meaning for each in hints])
    groups = np.full(len(meaning), -1)
    groups[meaning >= 0], communities = pd.factorize(meaning[meaning >= 0])
    votes = tuple(each.votes for each in hints)
    key, (known, found) = (votes, groups.tobytes()), _latest.get(embeddings, ((), None))
    if found is None or known != key:
        found = _hinted(graph, embeddings, votes, groups, tuning)
        _latest[embeddings] = key, found
    if found.predictors is None:
        return found
    owners = np.eye(k)[communities]
    if len(owners) == 1:  # Then the guesses' second column is for all other classes.
        owners = np.vstack([owners, (1 - owners) / max(k - 1, 1)])
    predictors = found.predictors._replace(coefficients=found.predictors.coefficients @ owners)
    return Hinted(found.embeddings, found.first, predictors)


@one_blas_thread
def _hinted(
    graph: Graph,
    embeddings: Embeddings,
    votes: tuple[Votes, ...],
    meaning: np.ndarray,
    tuning: Tuning,
) -> Hinted:
    smoother, first = Smoother(embeddings, np.arange(graph.n_nodes)), len(embeddings.prior) - 1
    axes = [_axes(each, width_for(graph)) for each in votes]
    made = []
    for each, of_each in zip(votes, axes, strict=True):
        made += _word_embeddings(graph, smoother, each, of_each, tuning)
    if (meaning < 0).all():
        return Hinted(embeddings.extended(made), first, None)

    found = guesses(graph, embeddings, smoother, votes, meaning, tuning)
    meanings = np.split(meaning, np.cumsum([len(each.source) for each in votes])[:-1])
    kind = next(each.kind for each, of in zip(votes, meanings, strict=True) if (of >= 0).any())
    made += [Embedding(name, kind, tuning.own_hints, rows) for name, rows in found.beliefs.items()]
    predictors = _predictors(made, votes, axes, meanings, found, tuning)
    return Hinted(embeddings.extended(made), first, predictors)


def _axes(votes: Votes, width: int) -> np.ndarray:
    """Return the words themselves, or if many sources have too many, their leading axes."""
    width = max(width, np.bincount(votes.source).max())
    if len(votes.source) <= width:
        return np.eye(len(votes.source), dtype=np.float32)
    return randomized_svd(sample(votes.matrix), width, random_state=0)[2].T


def _word_embeddings(
    graph: Graph, smoother: Smoother, votes: Votes, axes: np.ndarray, tuning: Tuning
) -> list[Embedding]:
    """Return a node's own words, and the words around it. Neither needs to know their meaning."""
    own = votes.matrix @ axes
    own -= own.mean(axis=0, dtype=float).astype(np.float32)
    around = unit_rows(smoother.held_out(own, tuning.hint_smoothing))
    around += unit_rows(page_rank(graph, own, tuning.restart))
    around = unit_rows(around) * np.sqrt(np.square(sample(own)).sum(axis=1).mean())
    return [
        Embedding(f"own {votes.kind}", votes.kind, tuning.own_hints, own),
        Embedding(f"smoothed {votes.kind}", votes.kind, tuning.smoothed_hints, around),
    ]


def _predictors(
    made: list[Embedding],
    votes: tuple[Votes, ...],
    axes: list[np.ndarray],
    meanings: list[np.ndarray],
    found: Guesses,
    tuning: Tuning,
) -> Predictors:
    """Return the guesses, and then each source's own vote, whose weight starts at 0."""
    starts, k = np.cumsum([0] + [each.values.shape[1] for each in made]), made[-1].values.shape[1]
    n_columns, n_nodes, weights = starts[-1] + 1, len(made[0].values), found.weights
    coefficients = [np.eye(n_columns, k, -start) for start in starts[-len(weights) - 1 : -1]]
    coverages = [1.0] * len(weights)
    for each, of_each, meaning, start in zip(votes, axes, meanings, starts[::2], strict=False):
        shares = each.counts / n_nodes * (meaning >= 0)
        coverage = np.bincount(each.source, shares)
        for source in np.argsort(-coverage, kind="stable")[:_MOST_SOURCES]:
            named = (meaning[:, None] == np.arange(k)) & (each.source == source)[:, None]
            vote = np.zeros((n_columns, k))
            vote[start : start + of_each.shape[1]], vote[-1] = of_each.T @ named, shares @ named
            coefficients.append(vote)
            coverages.append(coverage[source])
    mean = np.pad(weights, (0, len(coefficients) - len(weights)))
    # What one predictor gains, the others lose, and all grow or shrink together.
    trades = np.eye(len(mean)) - np.outer(mean, coverages)
    covariance = tuning.guess_spread**2 * (np.outer(mean, mean) + trades @ trades.T)
    return Predictors(np.array(coefficients), mean, covariance, found.odds)
