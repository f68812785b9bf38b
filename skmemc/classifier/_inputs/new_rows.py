"""Classify rows that are not in the fitted graph, from their links to its nodes.

The rule is a logistic regression, trained to reproduce the fitted nodes' probabilities from their
own links. So it follows any pattern of blocks: alike, opposite, or a core and its periphery.
"""

from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.special import softmax

from skmemc._learners.smoothing import smoothed
from skmemc._model.model import Model, over_classes_seen
from skmemc._remember import remembered
from skmemc.classifier._inputs.softmax_regression import fit_softmax

_MOST_EXAMPLES = 4000
_MOST_WEIGHT = 10  # Times the usual one: no single link may decide the average neighbour.
_TEMPERING = 0.35  # Neighbours are not independent: m of them count as m ** (1 - this).


def new_probabilities(
    model: Model,
    links: sparse.csr_array,
    links_of: Callable[[np.ndarray], sparse.csr_array],
) -> np.ndarray:
    """Return the probabilities of new rows that have these `links` to the fitted nodes.

    `links_of` gives the links of some fitted nodes, in the same form and unit. Paper mode has
    its own rule, the paper's Lemma 1.
    """
    if not model.settings.refine:
        return by_lemma_1(model, links)
    return of_all_communities(model, _rule_of(model, links_of=links_of).probabilities(links))


def by_lemma_1(model: Model, links: sparse.csr_array) -> np.ndarray:
    return softmax(model.sdp.program.logits(abs(links)).astype(float), axis=1)


def class_probabilities(model: Model) -> np.ndarray:
    """Return the fitted nodes' probabilities without the communities that have no label.

    So too many communities cost a new row nothing.
    """
    return over_classes_seen(model.probabilities, max(model.n_classes, 2))


def of_all_communities(model: Model, probabilities: np.ndarray) -> np.ndarray:
    """Undo `class_probabilities`, and smooth the result so that no class is ruled out."""
    n_spare = model.n_communities - probabilities.shape[1]
    return np.pad(smoothed(probabilities), ((0, 0), (0, n_spare)))


class _Rule:
    """A regression on the classes of a row's neighbours, and on its log degree."""

    def __init__(
        self, probabilities: np.ndarray, nodes: np.ndarray, links: sparse.csr_array
    ) -> None:
        heaviest = abs(links).max(axis=1).data
        self._usual_weight = np.median(heaviest) if len(heaviest) else 1.0
        # Relative to the average neighbour's, so that links say nothing by their number alone.
        shares = abs(links).minimum(_MOST_WEIGHT * self._usual_weight).sum(axis=0) + 1e-30
        self._centred = probabilities - np.average(probabilities, axis=0, weights=shares)
        evidence = self._evidence(links)
        self._mean_log_degree = evidence[:, -1].mean()
        # Too few nodes lie below this degree to learn what it means.
        self._least_log_degree = np.quantile(evidence[:, -1], 0.05)
        # With few examples, the rule stays near a plain vote of the neighbours.
        n_classes = probabilities.shape[1]
        vote = np.sqrt(n_classes) * np.eye(evidence.shape[1] + 1, n_classes)
        self._coefficients = fit_softmax(self._design(evidence), probabilities[nodes], vote)

    def probabilities(self, links: sparse.csr_array) -> np.ndarray:
        return softmax(self._design(self._evidence(links)) @ self._coefficients, axis=1)

    def _evidence(self, links: sparse.csr_array) -> np.ndarray:
        """Return each class's votes along positive links, then negative ones; and log degrees."""
        weights = links.data.astype(float) / self._usual_weight
        votes, degrees = [], np.zeros(links.shape[0])
        for sizes in weights.clip(min=0), -weights.clip(max=0):
            # Beyond the usual weight only the logarithm counts, so no link drowns the others.
            damped = np.minimum(sizes, 1) + np.log(np.maximum(sizes, 1))
            part = sparse.csr_array((damped, links.indices, links.indptr), shape=links.shape)
            votes.append(_gains(part)[:, None] * (part @ self._centred))
            degrees += part.sum(axis=1)
        return np.column_stack([*votes, np.log1p(degrees)])

    def _design(self, evidence: np.ndarray) -> np.ndarray:
        degrees = np.maximum(evidence[:, -1], self._least_log_degree) - self._mean_log_degree
        return np.column_stack([evidence[:, :-1], degrees, np.ones(len(evidence))])


@remembered
def _rule_of(model: Model, *, links_of: Callable) -> _Rule:
    nodes = np.random.RandomState(0).permutation(model.graph.n_nodes)
    is_linked = model.graph.degrees[nodes] > 0  # Many isolated nodes would drown the others.
    nodes = (nodes[is_linked] if is_linked.any() else nodes)[:_MOST_EXAMPLES]
    return _Rule(class_probabilities(model), nodes, links_of(nodes))


def _gains(links: sparse.csr_array) -> np.ndarray:
    """Return each row's scale: its tempered effective number of neighbours, over its degree."""
    degrees, squares = links.sum(axis=1), links.power(2).sum(axis=1)
    neighbours = degrees**2 / np.where(squares > 0, squares, 1)
    return neighbours ** (1 - _TEMPERING) / np.maximum(degrees, 1e-6)
