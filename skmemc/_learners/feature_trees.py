"""A random forest on a node's own raw features, which finds thresholds, bands and pairs."""

import numpy as np
from sklearn.tree import DecisionTreeClassifier

from skmemc._embedding.raw import raw_blocks, side_by_side
from skmemc._features.blocks import Block
from skmemc._learners.forest import Forest, count_trees
from skmemc._learners.learner import Training

# The best split is slow to find, so these bound the trees, and a split's columns and cells.
_MOST_TREES, _MOST_TRIED, _MOST_CELLS = 32, 64, 2**16


def feature_trees(training: Training) -> "FeatureTrees | None":
    n_trees = count_trees(training, _MOST_TREES)
    return FeatureTrees(training, n_trees) if n_trees and raw_blocks(training.graph) else None


class FeatureTrees(Forest):
    """It sees nothing of the graph, whose many columns would hide such a rule."""

    source = "features"

    def __init__(self, training: Training, n_trees: int) -> None:
        self._blocks = raw_blocks(training.graph)
        rows = self.rows(training.labels.nodes)
        n_tried = min(rows.shape[1], _MOST_TRIED)
        trees = [
            DecisionTreeClassifier(
                criterion="entropy", max_features=n_tried, min_samples_leaf=4, random_state=seed
            )
            for seed in range(n_trees)
        ]
        super().__init__(training, rows, trees, _MOST_CELLS // n_tried)

    def rows(self, nodes: np.ndarray) -> Block:
        return side_by_side([block[nodes] for block in self._blocks])
