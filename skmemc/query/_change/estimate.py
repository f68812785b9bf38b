"""The estimate of change that suits a model."""

from typing import Protocol

import numpy as np

from skmemc._embedding.degrees import evenness, top_tenth
from skmemc._learners.ridge import Ridge
from skmemc._model.class_weights import class_weights, reweighted
from skmemc._model.default import DefaultModel
from skmemc._model.model import CurrentModel, over_classes_seen
from skmemc.query._change.random_share import WithRandomShare, hub_worth, random_share
from skmemc.query._change.ridge_change import RidgeChange
from skmemc.query._change.screen import Screen, reach, uncertainties
from skmemc.query._change.view import View

_FAINT = 1e-3
_LEAST_POWER = 0.05  # A smaller one is not worth the passes over the edges.


class ChangeEstimate(Protocol):
    """A quick estimate of the expected model change of some candidate nodes."""

    scores: np.ndarray

    def batch(
        self, scores: np.ndarray, count: int, rng: np.random.Generator
    ) -> tuple[np.ndarray, np.ndarray]:
        """Return the positions and scores of `count` candidates whose answers overlap little."""


def estimate_change(
    model: CurrentModel, nodes: np.ndarray, count: int, rng: np.random.Generator
) -> ChangeEstimate:
    """Estimate the expected change from an answer at each of `nodes`, to pick `count`."""
    if not isinstance(model, DefaultModel):
        beliefs = over_classes_seen(model.uncalibrated, model.n_seen)
        return Screen(model.graph, beliefs, nodes, model.tuning)
    hubs, ensemble, tuning = model.hubs, model.ensemble, model.tuning
    if hubs is None:
        worth = np.ones(model.graph.n_nodes, np.float32)
        estimate = _ridge_change(model, ensemble.ridge, worth, nodes, count, rng)
        share = random_share(ensemble)
        return WithRandomShare(estimate, np.arange(len(nodes)), share, count, rng)
    # Hubs are asked about only while they have far less than their share of the labels.
    about_hubs = hubs.is_labelled_hub.mean() < tuning.hub_questions * hubs.is_hub.mean()
    ridge = hubs.ridge if about_hubs else ensemble.ridge
    worth = np.where(hubs.is_hub == about_hubs, 1, _FAINT)
    estimate = _ridge_change(model, ridge, worth, nodes, count, rng)
    # Only answers from between the two sides can show where the hubs begin.
    degrees = ensemble.sdp.coupling.graph.degrees[nodes]
    between = np.flatnonzero((degrees > hubs.cut[0]) & (degrees < hubs.cut[1]))
    share = min(tuning.cut_questions * len(between) / len(nodes), 0.5)
    return WithRandomShare(estimate, between, share, count, rng)


def _ridge_change(
    model: DefaultModel,
    ridge: Ridge,
    worth: np.ndarray,
    nodes: np.ndarray,
    count: int,
    rng: np.random.Generator,
) -> RidgeChange:
    """Estimate the change in `ridge` where the ensemble doubts. A node counts as its `worth`."""
    problem, ensemble, tuning = model.problem, model.ensemble, model.tuning
    graph, view = ensemble.sdp.coupling.graph, View.of(model.graph, nodes, count, rng)
    beliefs, worth = model.uncalibrated_of(view.nodes), worth[view.nodes]
    is_open = problem.is_open[view.nodes]
    if problem.class_weight is not None:
        beliefs = reweighted(beliefs, class_weights(problem, beliefs[is_open]))
    impurity, nearness = uncertainties(beliefs)
    # An answer at a tie fits any model, so it cannot expose one that rests on a few lucky
    # labels. Ties are preferred only as far as the labels have shown that it beats chance.
    odds = worth * nearness ** (tuning.margin_power * ensemble.conviction) + 1e-12
    odds[top_tenth(graph)[view.nodes]] *= hub_worth(model.graph, model.n_labels, tuning)
    # The block model gains most from well-connected nodes. But the more degrees vary beyond
    # chance, the less typical those nodes are, and then their reach must not count.
    power = min(tuning.block_reach * ensemble.quick_block_weight, 1) * evenness(model.graph)
    if power > _LEAST_POWER:
        odds *= reach(graph, impurity * ~model.labels.is_given, tuning) ** power
    stakes = (worth * nearness**tuning.stake_power + 1e-12) * is_open
    return RidgeChange(ridge, view, odds, stakes, count, rng, tuning)
