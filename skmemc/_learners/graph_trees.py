"""Extremely randomised trees on a node and its neighbourhood (Geurts, Ernst and Wehenkel, 2006)."""

import numpy as np
from scipy.special import log_softmax
from sklearn.tree import ExtraTreeClassifier

from skmemc._embedding import Embeddings
from skmemc._embedding.embedding import is_large
from skmemc._embedding.layers import Layer
from skmemc._embedding.raw import narrow_columns
from skmemc._learners.forest import Forest, count_trees
from skmemc._learners.learner import FIRST_STAGE, Training
from skmemc._learners.ridge import ridge_logits
from skmemc._learners.walks import Walks, long_walks
from skmemc._remember import remembered
from skmemc.graph import Graph

_MOST_TREES, _MOST_DRAWN = 192, 10_000
_SHARE_TRIED = 0.2  # Of the columns, at each split.
_NODES_FOR_A_LABEL = 1000  # Sparser labels do not pay for the passes over a large graph.
_LEADING = 32  # The trees get so many of the features' principal components.


def graph_trees(training: Training) -> "GraphTrees | None":
    n_trees = count_trees(training, _MOST_TREES)
    n_nodes = training.graph.n_nodes
    is_sparse = is_large(training.graph) and n_nodes > _NODES_FOR_A_LABEL * len(training.labels)
    return GraphTrees(training, n_trees) if n_trees and not is_sparse else None


class GraphTrees(Forest):
    """What it sees of the labels comes from other folds than a labelled node's own.

    Leaving out only the node would not do: among nodes that are alike, its label would then show.
    """

    def __init__(self, training: Training, n_trees: int) -> None:
        self._training, ridge = training, training.ridge
        self._fixed = _fixed_columns(training.graph, training.embeddings)
        self._walks = [Walks(training, range(steps, steps + 1)) for steps in (1, 2)]
        self._walks.append(long_walks(training))
        counts = [walks.held_out(np.empty(0, int))[0] for walks in self._walks]
        parts = self._parts(training.labels.nodes, ridge.out_of_fold(training.folds), counts)
        self._sources = np.concatenate([[source] * part.shape[1] for source, part in parts])
        trees = [
            ExtraTreeClassifier(
                criterion="entropy",
                max_features=_SHARE_TRIED,
                min_samples_leaf=2,
                random_state=seed,
            )
            for seed in range(n_trees)
        ]
        super().__init__(training, _joined(parts), trees, _MOST_DRAWN)

    def rows(self, nodes: np.ndarray) -> np.ndarray:
        counts = [walks.counts(nodes) for walks in self._walks]
        return _joined(self._parts(nodes, self._training.ridge.scores_of(nodes), counts))

    def shares(self, nodes: np.ndarray) -> dict[str, float]:
        """Go by how far the logits move when a source's columns are shuffled among the nodes."""
        rows, moved = self.rows(nodes), {}
        logits, shuffled = self.logits_of_rows(rows), np.random.default_rng(0).permutation(rows)
        for source in dict.fromkeys(self._sources.tolist()):
            changed = self.logits_of_rows(np.where(self._sources == source, shuffled, rows))
            moved[source] = float(np.square(changed - logits).sum())
        return {source: part / (sum(moved.values()) or 1) for source, part in moved.items()}

    def _parts(
        self, nodes: np.ndarray, scores: np.ndarray, counts: list[np.ndarray]
    ) -> list[tuple[str, np.ndarray]]:
        return [
            *((source, columns[nodes]) for source, columns in self._fixed),
            *(("links", each / (each.sum(axis=1, keepdims=True) + 1e-12)) for each in counts),
            (FIRST_STAGE, log_softmax(ridge_logits(scores, self._training.tuning), axis=1)),
        ]


def _joined(parts: list[tuple[str, np.ndarray]]) -> np.ndarray:
    return np.hstack([columns for _, columns in parts], dtype=np.float32)


@remembered
def _fixed_columns(graph: Graph, embeddings: Embeddings) -> list[tuple[str, np.ndarray]]:
    """Return the columns that no label changes, each group with its source."""
    own = np.hstack([narrow_columns(graph), embeddings.values_of("components")[:, :_LEADING]])
    groups = []
    if own.shape[1]:
        links = Layer.whole(graph)
        near = links.means(own)
        groups += [("features", own), ("features", near), ("features", links.means(near))]
    of_graph = embeddings.columns_of(
        ("degree", "layer's degree", "coarse blocks", "layer's coarse blocks")
    )
    for number, source in enumerate(embeddings.sources):
        if (is_kept := of_graph & (embeddings.source == number)).any():
            groups.append((source, embeddings.values[:, is_kept]))
    return groups
