"""Maximal expected model change."""

import numpy as np

from skmemc._checks import RandomState, check_count
from skmemc._opinions.blended import BlendedModel
from skmemc._solvers import FittedModel
from skmemc.query._base import QueryStrategy, top
from skmemc.query._memc_anchor import Anchor, is_searching
from skmemc.query._memc_exact import expected_changes, over_classes_seen
from skmemc.query._memc_linear import LinearChange
from skmemc.query._memc_screen import Screen

_AUTO_CANDIDATES = 16
# Candidates x communities x (nodes + edges) that "auto" may spend: some tens of milliseconds.
_AUTO_WORK = 40_000
_UNLIKELY = 0.01


class MEMCQueryStrategy(QueryStrategy):
    """Ask about the node whose answer is expected to change the model most.

    A node's expected model change (EMC) is the total variation between the probabilities of all
    nodes before and after solving again with its label, averaged over the labels it may have. A
    quick estimate of it ranks the nodes, and on small graphs the best few are then really solved
    for. With the classifier's defaults, that estimate is the closed form of its linear opinion.

    While a community has no label, Anchor asks about typical members of groups that are unlike
    every labelled node. In a batch, each pick lowers the scores of the nodes that it would settle.

    Parameters
    ----------
    n_candidates : int, "auto" or "all", default="auto"
        How many nodes to solve for. "all" is the paper's exact rule, and 0 trusts the estimate.
        "auto" takes up to 16 on graphs of a few hundred nodes, and none on larger ones or with
        a conic solver.
    n_jobs : int, optional
        How many joblib workers share those solves. It pays for many candidates only.
    random_state : int, Generator or RandomState, optional
        Breaks ties, and on graphs of more than 500 nodes draws those that the estimate looks at.
    verbose : bool, default=False
        Whether to show the progress of the solves.

    Examples
    --------
    >>> from skmemc import Graph, MEMCQueryStrategy, SemiSupervisedSDPClassifier
    >>> graph = Graph.from_edges([tuple(ends) for ends in "ab bc ca cd de ef fg ge".split()])
    >>> classifier = SemiSupervisedSDPClassifier(graph, random_state=0)
    >>> classifier = classifier.fit(list("abfg"), ["left", "left", "right", "right"])
    >>> positions, scores = MEMCQueryStrategy()(classifier, graph.nodes)
    >>> graph.nodes[positions].item()
    'd'
    """

    def __init__(
        self,
        n_candidates: int | str = "auto",
        n_jobs: int | None = None,
        random_state: RandomState = None,
        verbose: bool = False,
    ) -> None:
        super().__init__(random_state)
        self.n_candidates = n_candidates
        self.n_jobs = n_jobs
        self.verbose = verbose

    def _score(self, model: FittedModel, nodes: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        n_candidates = self._count_candidates(model, len(nodes))
        if is_searching(model):
            return Anchor(model, nodes).scores()
        return self._changes(model, _estimate(model, nodes, 1, rng), nodes, n_candidates, rng)

    def _choose(
        self, model: FittedModel, nodes: np.ndarray, count: int, rng: np.random.Generator
    ) -> tuple[np.ndarray, np.ndarray]:
        n_candidates = self._count_candidates(model, len(nodes))
        if model.n_seen < 2 or (count == 1 and is_searching(model)):
            return Anchor(model, nodes).choose(count, rng)

        estimate = _estimate(model, nodes, count, rng)
        scores = self._changes(model, estimate, nodes, n_candidates, rng)
        if count == 1:
            best = top(scores, 1, rng)
            return best, scores[best]
        picks, scores = estimate.batch(scores, count, rng)
        n_anchors = sum(is_searching(model, turn) for turn in range(count))
        if n_anchors:
            # The search gets as many of the questions as it would if they came one at a time.
            anchors, anchor_scores = Anchor(model, nodes).choose(n_anchors, rng)
            rest = np.flatnonzero(~np.isin(picks, anchors))[: count - n_anchors]
            picks = np.concatenate([anchors, picks[rest]])
            scores = np.concatenate([anchor_scores + scores[0], scores[rest]])
        return picks, scores

    def _changes(
        self,
        model: FittedModel,
        estimate: LinearChange | Screen,
        nodes: np.ndarray,
        n_candidates: int,
        rng: np.random.Generator,
    ) -> np.ndarray:
        if self.n_candidates == "all":
            return expected_changes(model, nodes, 0, self.n_jobs, self.verbose)
        scores = estimate.scores.copy()
        if n_candidates:
            short = top(scores, n_candidates, rng)
            exact = expected_changes(model, nodes[short], _UNLIKELY, self.n_jobs, self.verbose)
            # The others keep their order, below every node that was solved for.
            scores *= 0.99 * exact.min() / (scores[short].min() or 1)
            scores[short] = exact
        return scores

    def _count_candidates(self, model: FittedModel, n_nodes: int) -> int:
        if self.n_candidates == "all":
            return n_nodes
        if self.n_candidates == "auto":
            size = model.n_communities * (model.graph.n_nodes + model.graph.n_edges)
            affordable = min(_AUTO_WORK // size, _AUTO_CANDIDATES)
            is_quick = model.settings.solver == "lowrank" and affordable >= _AUTO_CANDIDATES // 2
            return affordable if is_quick else 0
        if isinstance(self.n_candidates, str):
            raise ValueError(
                f'n_candidates must be "auto", "all" or a number, got {self.n_candidates!r}.'
            )
        return check_count("n_candidates", self.n_candidates, minimum=0)


def _estimate(
    model: FittedModel, nodes: np.ndarray, count: int, rng: np.random.Generator
) -> LinearChange | Screen:
    if isinstance(model, BlendedModel):
        return LinearChange(model, nodes, count, rng)
    return Screen(model.graph, over_classes_seen(model, model.draft), nodes)
