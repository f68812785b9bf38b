"""Ask where a node's neighbours disagree with it most."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from skmemc._checks import RandomState
from skmemc._model.model import CurrentModel
from skmemc._storage.pickles.migrations import migrated_run
from skmemc.metrics import differential_degree
from skmemc.query._base import QueryStrategy


@dataclass(frozen=True)
class _Run:
    """A run's first scores, with the settings and labels by which a later call is matched to it."""

    setup: tuple
    labelled: np.ndarray
    labels: np.ndarray
    scores: np.ndarray

    def leads_to(self, setup: tuple, labels: np.ndarray) -> bool:
        if setup != self.setup:
            return False
        before, now = self.labels.tolist(), labels[self.labelled].tolist()
        # New labels can renumber the communities, but never merge or split them.
        pairs = set(zip(before, now, strict=True))
        return -1 not in now and len(pairs) == len(set(before)) == len(set(now))


class MinDegreeQueryStrategy(QueryStrategy):
    """Ask about the node of smallest differential degree: the paper's MinDeg.

    A node's differential degree is its number of neighbours in its own predicted community, less
    the number in others. The score is minus that. The paper credits the rule to Gadde and others.

    Parameters
    ----------
    update : bool, default=False
        If False, as in the paper, rank the nodes once, by the labelling at the first call of a
        run. A call starts a new run when the graph or the kind of model has changed, or when a
        label of the last call is gone. If True, rank afresh at every call.
    random_state : int, Generator, RandomState or None, default=None
        Breaks ties.

    Examples
    --------
    >>> from skmemc import MinDegreeQueryStrategy, SemiSupervisedSDPClassifier, datasets
    >>> adjacency, _ = datasets.make_sbm(100, 2, 12, 2, random_state=0)
    >>> model = SemiSupervisedSDPClassifier(adjacency)
    >>> positions, scores = MinDegreeQueryStrategy()(model, list(range(100)), n_instances=3)
    >>> len(positions)
    3
    """

    def __init__(self, update: bool = False, random_state: RandomState = None) -> None:
        super().__init__(random_state)
        self.update = update
        self._run: _Run | None = None

    def __getstate__(self) -> dict[str, Any]:
        return {**super().__getstate__(), "_run": self._run and dict(vars(self._run))}

    def __setstate__(self, state: dict[str, Any]) -> None:
        run = migrated_run(state["_run"])
        super().__setstate__({**state, "_run": run and _Run(**run)})

    def _score(
        self, model: CurrentModel, nodes: np.ndarray, rng: np.random.Generator
    ) -> np.ndarray:
        return (_current_scores(model) if self.update else self._first_scores(model))[nodes]

    def _first_scores(self, model: CurrentModel) -> np.ndarray:
        # The seed and the number of communities can change between the fits of one run.
        setup = (model.graph.fingerprint, vars(replace(model.settings, seed=0, n_communities=0)))
        run, labels = self._run, model.labels
        scores = (
            run.scores if run and run.leads_to(setup, labels.by_node) else _current_scores(model)
        )
        self._run = _Run(setup, labels.nodes, labels.classes, scores)
        return scores


def _current_scores(model: CurrentModel) -> np.ndarray:
    return -np.asarray(differential_degree(model.graph, model.communities), dtype=np.float64)
