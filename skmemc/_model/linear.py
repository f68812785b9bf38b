"""The linear opinion: Bayesian regression of the labels on the graph's tables."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import cholesky, solve_triangular

from skmemc._kernels.products import narrow_product
from skmemc._kernels.threads import one_blas_thread
from skmemc._model.evidence import learn_weights, log_bayes_factor
from skmemc._model.tables import Tables
from skmemc._model.tuning import Tuning

ALL = slice(None)
# The weights need no more, and their cost grows as the cube.
_ENOUGH_LABELS = 256


@dataclass(frozen=True)
class LinearOpinion:
    """The posterior of the coefficients, with a noise of variance 1 / `precision` on each label.

    Its covariance is diag(weights) − explainedᵀ explained.
    """

    tables: Tables
    nodes: np.ndarray
    targets: np.ndarray
    weights: np.ndarray
    coefficients: np.ndarray
    explained: np.ndarray
    precision: np.ndarray | float = 1
    more_variance: np.ndarray | float = 0  # Of the labelled nodes' scores, from the names' weights.

    @classmethod
    @one_blas_thread
    def fit(
        cls, tables: Tables, labels: np.ndarray, is_typical: np.ndarray, tuning: Tuning
    ) -> "LinearOpinion":
        """Learn the weights from the typical labels, and the coefficients from all."""
        nodes = np.flatnonzero(labels >= 0)
        targets = one_hot(labels[nodes], labels.max() + 1)
        some = np.flatnonzero(is_typical)[enough_of(is_typical.sum())]
        weights = learn_weights(tables, nodes[some], targets[some], tuning)
        return cls.solve(tables, nodes, targets, weights)

    @classmethod
    def solve(
        cls,
        tables: Tables,
        nodes: np.ndarray,
        targets: np.ndarray,
        weights: np.ndarray,
        precision: np.ndarray | float = 1,
    ) -> "LinearOpinion":
        root = np.sqrt(precision, dtype=float).reshape(-1, 1)
        rows, values = root * tables.values[nodes], root * targets
        if len(rows) == 0:  # SciPy 1.12 cannot solve an empty system.
            return cls(tables, nodes, targets, weights, rows.T @ values, rows)
        if len(rows) > rows.shape[1]:
            # As many made-up labels as there are columns say all that these do.
            squares, axes = np.linalg.eigh(rows.T @ rows)
            lengths = np.sqrt(np.maximum(squares, 1e-9))[:, None]
            rows, values = lengths * axes.T, axes.T @ (rows.T @ values) / lengths
        weighted = rows * weights
        factor = cholesky(weighted @ rows.T + np.eye(len(rows)), lower=True, check_finite=False)
        explained = solve_triangular(factor, weighted, lower=True, check_finite=False)
        coefficients = explained.T @ solve_triangular(factor, values, lower=True)
        return cls(tables, nodes, targets, weights, coefficients, explained, precision)

    def scores_of(self, nodes: np.ndarray | slice) -> np.ndarray:
        """Return the posterior mean of these nodes' targets."""
        return narrow_product(self.tables.values[nodes], self.coefficients)

    @cached_property
    @one_blas_thread
    def held_out(self) -> np.ndarray:
        """The scores that each labelled node would have without its own label."""
        rows = self.tables.values[self.nodes].astype(float)
        variances = np.square(rows) @ self.weights - np.square(rows @ self.explained.T).sum(axis=1)
        leverages = np.minimum((variances + self.more_variance) * self.precision, 1 - 1e-9)[:, None]
        return self.targets - (self.targets - rows @ self.coefficients) / (1 - leverages)

    @cached_property
    def evidence(self) -> float:
        """`evidence_at` the learned weights."""
        return self.evidence_at(self.weights)

    @one_blas_thread
    def evidence_at(self, weights: np.ndarray) -> float:
        """Return the log Bayes factor for the tables, against labels that follow no table."""
        some = enough_of(len(self.nodes))
        rows = self.tables.values[self.nodes[some]]
        return log_bayes_factor(rows, self.targets[some], weights) if len(some) else 0.0

    def conviction(self, tuning: Tuning) -> float:
        """Return from 0 to 1 how clearly the labels show that the tables beat chance."""
        odds = max(self.evidence / tuning.convincing_evidence, 0) ** 2
        return odds / (odds + 1)

    @property
    def variances(self) -> np.ndarray:
        """What each column but the constant adds to a label's variance, over the noise."""
        return (self.weights * self.tables.energy)[:-1]

    def times_covariance(self, rows: np.ndarray) -> np.ndarray:
        """Return rows of the tables times the posterior covariance."""
        explained = self.explained.astype(np.float32)
        return rows * self.weights.astype(np.float32) - (rows @ explained.T) @ explained


def enough_of(n_labels: int) -> np.ndarray:
    """Return the positions of a random few labels, from which the weights can be learned."""
    return np.random.default_rng(0).permutation(n_labels)[:_ENOUGH_LABELS]


def one_hot(classes: np.ndarray, k: int) -> np.ndarray:
    """Return each class's vertex of a simplex of unit radius, in as many dimensions as classes."""
    return (np.eye(k)[classes] - 1 / k) * np.sqrt(k / (k - 1))
