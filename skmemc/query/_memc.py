"""Maximal expected model change."""

import numpy as np

from skmemc._checks import RandomState, check_count
from skmemc._model.model import CurrentModel
from skmemc.query._base import QueryStrategy
from skmemc.query._change.estimate import ChangeEstimate, estimate_change
from skmemc.query._memc_anchor import anchor_for, is_searching
from skmemc.query._memc_exact import expected_changes
from skmemc.query._picking import top

_AUTO_CANDIDATES = 16
# Candidates x communities x (nodes + edges) that "auto" may spend: some tens of milliseconds.
_AUTO_WORK = 40_000
_UNLIKELY = 0.01


class MEMCQueryStrategy(QueryStrategy):
    """Ask about the node whose answer is expected to change the model most.

    A node's expected model change (EMC) is the total variation between the probabilities of all
    nodes before and after solving again with its label, averaged over the labels it may have. A
    quick estimate of it ranks the nodes: with the classifier's defaults, the closed form of its
    ridge. Close calls are then preferred only once the labels show that the model beats
    chance, and some questions are random while many labels are those of hubs or the graph says
    next to nothing. With ``refine=False`` the best few are really solved for, on small graphs.

    While a community has no label, Anchor asks about typical members of groups that are unlike
    every labelled node, or, where the classes' names say something, about the likeliest member of
    such a class. In a batch, each pick lowers the scores of the nodes that it would settle.

    Parameters
    ----------
    n_candidates : int, "auto" or "all", default="auto"
        How many nodes to solve for. "all" is the paper's exact rule, and 0 trusts the estimate.
        "auto" is 0, but up to 16 with ``refine=False`` on graphs of a few hundred nodes.
    n_jobs : int, optional
        How many joblib workers share those solves. It pays for many candidates only.
    random_state : int, Generator or RandomState, optional
        Breaks ties, and on graphs of more than 300 nodes draws those that the estimate looks at.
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

    def _score(
        self, model: CurrentModel, nodes: np.ndarray, rng: np.random.Generator
    ) -> np.ndarray:
        n_candidates = self._count_candidates(model, len(nodes))
        if is_searching(model):
            return anchor_for(model, nodes).scores()
        estimate = estimate_change(model, nodes, 1, rng)
        scores = self._changes(model, estimate, nodes, n_candidates, rng)
        if model.settings.refine and (unseen := scores == 0).any():
            # Nodes that the estimate did not look at come last, the doubtful ones first.
            least = scores.min(where=~unseen, initial=1)
            scores[unseen] = least * (1 - model.uncalibrated[nodes[unseen]].max(axis=1))
        return scores

    def _choose(
        self, model: CurrentModel, nodes: np.ndarray, count: int, rng: np.random.Generator
    ) -> tuple[np.ndarray, np.ndarray]:
        n_candidates = self._count_candidates(model, len(nodes))
        if model.n_classes < 2 or (count == 1 and is_searching(model)):
            return anchor_for(model, nodes).choose(count, rng)

        estimate = estimate_change(model, nodes, count, rng)
        scores = self._changes(model, estimate, nodes, n_candidates, rng)
        if count == 1:
            best = top(scores, 1, rng)
            return best, scores[best]
        picks, scores = estimate.batch(scores, count, rng)
        n_anchors = sum(is_searching(model, turn) for turn in range(count))
        if model.n_classes > model.n_seen:  # A second guess for one class would be a twin.
            n_anchors = min(n_anchors, model.n_classes - model.n_seen)
        if n_anchors:
            # The search gets as many of the questions as it would if they came one at a time.
            anchors, anchor_scores = anchor_for(model, nodes).choose(n_anchors, rng)
            rest = np.flatnonzero(~np.isin(picks, anchors))[: count - n_anchors]
            picks = np.concatenate([anchors, picks[rest]])
            scores = np.concatenate([anchor_scores + scores[0], scores[rest]])
        return picks, scores

    def _changes(
        self,
        model: CurrentModel,
        estimate: ChangeEstimate,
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

    def _count_candidates(self, model: CurrentModel, n_nodes: int) -> int:
        if self.n_candidates == "all":
            return n_nodes
        if self.n_candidates == "auto":
            if model.settings.refine or model.settings.solver != "lowrank":
                return 0
            size = model.n_communities * (model.graph.n_nodes + model.graph.n_edges)
            affordable = min(_AUTO_WORK // size, _AUTO_CANDIDATES)
            return affordable if affordable >= _AUTO_CANDIDATES // 2 else 0
        if isinstance(self.n_candidates, str):
            raise ValueError(
                f'n_candidates must be "auto", "all" or a number, got {self.n_candidates!r}.'
            )
        return check_count("n_candidates", self.n_candidates, minimum=0)
