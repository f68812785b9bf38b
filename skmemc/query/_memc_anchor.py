"""Anchor: the search for communities that have no label yet."""

import numpy as np

from skmemc._kernels.products import multiply
from skmemc._model.model import CurrentModel
from skmemc.query._picking import top

_LANDMARKS = 256
_STEPS = 3


def is_searching(model: CurrentModel, ahead: int = 0) -> bool:
    """Tell whether to look for a new community with the next question, or one `ahead`.

    The search goes on while it succeeds, then takes every few questions, then ends: the number of
    communities may have been overstated.
    """
    if model.n_seen < 2:
        return True
    # A class that hints name needs no search: they show where it is, or else they mislead.
    hinted = model.problem.hints.meaning if model.problem.hints else np.zeros(0)
    if model.n_seen + len(np.unique(hinted[hinted >= model.n_seen])) == model.n_communities:
        return False
    n_labels, tuning = model.n_labels + ahead, model.tuning
    if n_labels <= tuning.anchor_patience * model.n_seen:
        return True
    return (
        n_labels % tuning.anchor_every == 0 and n_labels < tuning.anchor_last * model.n_communities
    )


def anchor_for(model: CurrentModel, nodes: np.ndarray) -> "Anchor | NamedAnchor":
    """Return the search by the classes' names, as long as one of those has no label."""
    return (NamedAnchor if model.n_classes > model.n_seen else Anchor)(model, nodes)


class NamedAnchor:
    """Scores the likeliest members of the classes that have a name but no label."""

    def __init__(self, model: CurrentModel, nodes: np.ndarray) -> None:
        self._chances = model.uncalibrated[nodes, model.n_seen : model.n_classes]

    def scores(self) -> np.ndarray:
        return self._chances.max(axis=1)

    def choose(self, count: int, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
        """Pick for one class after another, starting with the surest."""
        classes = np.resize(np.argsort(-self._chances.max(axis=0)), count)
        picks = np.empty(count, int)
        for turn, wanted in enumerate(classes):
            chances = self._chances[:, wanted].copy()
            chances[picks[:turn]] = -np.inf
            picks[turn] = top(chances, 1, rng)[0]
        return picks, np.minimum.accumulate(self._chances[picks, classes])


class Anchor:
    """Scores typical members of groups that are far from every label.

    Far means both in the embedding and by short walks: on a dense graph the embedding has too low
    a rank to show every community, and on a sparse one the walks reach few nodes.
    """

    def __init__(self, model: CurrentModel, nodes: np.ndarray) -> None:
        graph, program = model.graph, model.sdp.program
        self._graph, self._nodes, self._penalty = graph, nodes, model.tuning.anchor_penalty
        # The mean row of the neighbours: long in the core of a group, and not bent by a node's pin.
        self._places = multiply(program.coupling.edges, program.rows)
        self._places /= (graph.degrees + 2 * np.sqrt(graph.degrees) + 1)[:, None]
        self._lengths = np.linalg.norm(self._places, axis=1)
        sizes = np.bincount(graph.components)
        unseen = model.uncalibrated[:, model.n_seen :].sum(axis=1)
        unseen += model.tuning.anchor_chance
        self._worth = unseen * np.sqrt(sizes / sizes.max())[graph.components]
        # For each node: its best alignment with a label, and how often walks from labels end there.
        self._nearest, self._walks = np.zeros((2, graph.n_nodes), np.float32)
        self._visit(model.labels.nodes)

    def scores(self) -> np.ndarray:
        walks = self._walks / (self._walks[self._nodes].mean() or 1)
        novelty = np.maximum(self._lengths - self._nearest, 0) * np.exp(-self._penalty * walks)
        return (self._worth * novelty)[self._nodes]

    def choose(self, count: int, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
        """Pick one by one, each far from the earlier picks as well."""
        picks, picked_scores = np.empty(count, int), np.empty(count)
        for turn in range(count):
            if turn:
                self._visit(self._nodes[picks[turn - 1 : turn]])
            scores = self.scores()
            scores[picks[:turn]] = -np.inf
            picks[turn] = top(scores, 1, rng)[0]
            picked_scores[turn] = scores[picks[turn]]
        return picks, np.minimum.accumulate(picked_scores)

    def _visit(self, nodes: np.ndarray) -> None:
        for node in nodes[:: len(nodes) // _LANDMARKS + 1]:
            direction = self._places[node] / (self._lengths[node] + 1e-12)
            np.maximum(self._nearest, self._places @ direction, out=self._nearest)
        degrees = np.maximum(self._graph.degrees, 1e-6).astype(np.float32)
        density = np.zeros_like(degrees)
        density[nodes] = 1 / degrees[nodes]
        for _ in range(_STEPS):
            density = (self._graph.adjacency @ density) / degrees
        self._walks += density
