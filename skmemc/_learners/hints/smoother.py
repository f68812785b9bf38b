"""Ridge regression of many nodes' values on the embeddings."""

import numpy as np

from skmemc._embedding import Embeddings
from skmemc._features.dense import sample
from skmemc._kernels.products import narrow_product


class Smoother:
    """Fitted on a sample of `nodes`. Its results are centred, and have a row for every node."""

    def __init__(self, embeddings: Embeddings, nodes: np.ndarray) -> None:
        self.nodes, self._values = sample(nodes), embeddings.values
        rows, root = self._values[self.nodes], np.sqrt(embeddings.prior, dtype=np.float32)
        self._centre = rows.mean(axis=0)
        rows = (rows - self._centre) * root
        squares, axes = np.linalg.eigh((rows.T @ rows).astype(float))
        self._squares = np.maximum(squares, 0).astype(np.float32)
        self._axes = root[:, None] * axes.astype(np.float32)
        self._rows = rows @ axes.astype(np.float32)

    def fitted(self, values: np.ndarray, penalty: float) -> np.ndarray:
        """Return the regression of `values`, which has a row for every node."""
        known = values[self.nodes]
        products = self._rows.T @ (known - known.mean(axis=0))
        coefficients = self._axes @ (products / (self._squares + np.float32(penalty))[:, None])
        return narrow_product(self._values, coefficients) - self._centre @ coefficients

    def held_out(self, values: np.ndarray, penalty: float) -> np.ndarray:
        """Return for each node the regression that did not see its own value."""
        scores, known = self.fitted(values, penalty), values[self.nodes]
        leverages = (np.square(self._rows) @ (1 / (self._squares + np.float32(penalty))))[:, None]
        own = leverages * (known - known.mean(axis=0))
        scores[self.nodes] = (scores[self.nodes] - own) / (1 - leverages)
        return scores
