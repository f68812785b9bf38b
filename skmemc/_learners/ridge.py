"""Bayesian ridge regression of the labels on the graph's embeddings."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.linalg import cholesky, solve_triangular

from skmemc._embedding import Embeddings
from skmemc._kernels.products import narrow_product
from skmemc._kernels.threads import one_blas_thread
from skmemc._learners.evidence import learn_variances, log_bayes_factor
from skmemc._learners.labels import Labels
from skmemc._tuning import Tuning

ALL = slice(None)
# The prior variances need no more, and their cost grows as the cube.
_ENOUGH_LABELS = 256


@dataclass(frozen=True)
class Ridge:
    """The posterior of the coefficients, with a noise of variance 1 / `precision` on each label.

    `variances` are those of the prior. The covariance is diag(variances) − explainedᵀ explained.
    """

    embeddings: Embeddings
    nodes: np.ndarray
    responses: np.ndarray
    variances: np.ndarray
    coefficients: np.ndarray
    explained: np.ndarray
    precision: np.ndarray | float = 1
    mean: np.ndarray | None = None  # The coefficients' prior mean, which hints give.
    more_variance: np.ndarray | float = 0  # Of the labelled nodes' scores, from the hints' weights.
    guessed: float = 0  # From 0 to 1, how far it rests on that mean, which few labels bear out.

    @classmethod
    @one_blas_thread
    def fit(
        cls, embeddings: Embeddings, labels: Labels, is_typical: np.ndarray, tuning: Tuning
    ) -> "Ridge":
        """Learn the prior variances from the typical labels, and the coefficients from all."""
        responses = one_hot(labels.classes, labels.n_classes)
        some = np.flatnonzero(is_typical)[enough_of(embeddings, labels.nodes[is_typical])]
        variances = learn_variances(embeddings, labels.nodes[some], responses[some], tuning)
        return cls.solve(embeddings, labels.nodes, responses, variances, labels.weights)

    @classmethod
    def solve(
        cls,
        embeddings: Embeddings,
        nodes: np.ndarray,
        responses: np.ndarray,
        variances: np.ndarray,
        precision: np.ndarray | float = 1,
        mean: np.ndarray | None = None,
    ) -> "Ridge":
        if mean is not None:
            residuals = responses - embeddings.values[nodes] @ mean
            ridge = cls.solve(embeddings, nodes, residuals, variances, precision)
            coefficients = ridge.coefficients + mean
            return replace(ridge, responses=responses, coefficients=coefficients, mean=mean)
        root = np.sqrt(precision, dtype=float).reshape(-1, 1)
        rows, values = root * embeddings.values[nodes], root * responses
        if len(rows) == 0:  # SciPy 1.12 cannot solve an empty system.
            return cls(embeddings, nodes, responses, variances, rows.T @ values, rows)
        if len(rows) > rows.shape[1]:
            # As many made-up labels as there are columns say all that these do.
            squares, axes = np.linalg.eigh(rows.T @ rows)
            lengths = np.sqrt(np.maximum(squares, 1e-9))[:, None]
            rows, values = lengths * axes.T, axes.T @ (rows.T @ values) / lengths
        weighted = rows * variances
        factor = cholesky(weighted @ rows.T + np.eye(len(rows)), lower=True, check_finite=False)
        explained = solve_triangular(factor, weighted, lower=True, check_finite=False)
        coefficients = explained.T @ solve_triangular(factor, values, lower=True)
        return cls(embeddings, nodes, responses, variances, coefficients, explained, precision)

    def scores_of(self, nodes: np.ndarray | slice) -> np.ndarray:
        """Return the posterior mean of these nodes' responses."""
        return narrow_product(self.embeddings.values[nodes], self.coefficients)

    @cached_property
    @one_blas_thread
    def held_out(self) -> np.ndarray:
        """The scores that each labelled node would have without its own label."""
        rows = self.embeddings.values[self.nodes].astype(float)
        own = np.square(rows) @ self.variances - np.square(rows @ self.explained.T).sum(axis=1)
        leverages = np.minimum((own + self.more_variance) * self.precision, 1 - 1e-9)[:, None]
        return self.responses - (self.responses - rows @ self.coefficients) / (1 - leverages)

    @one_blas_thread
    def out_of_fold(self, folds: np.ndarray) -> np.ndarray:
        """Return the scores that each labelled node would have without the labels of its fold."""
        rows = self.embeddings.values[self.nodes]
        errors = self.responses - rows @ self.coefficients
        precision = np.broadcast_to(self.precision, len(rows))
        for fold in np.unique(folds):
            seen, hidden = folds != fold, folds == fold
            others = Ridge.solve(
                self.embeddings,
                self.nodes[seen],
                self.responses[seen],
                self.variances,
                precision[seen],
            )
            pull = (precision[hidden] * errors[hidden].T).astype(np.float32) @ rows[hidden]
            errors[hidden] += rows[hidden] @ others.times_covariance(pull).T
        return self.responses - errors

    @cached_property
    def evidence(self) -> float:
        """`evidence_at` the learned variances."""
        return self.evidence_at(self.variances)

    @one_blas_thread
    def evidence_at(self, variances: np.ndarray) -> float:
        """Return the log Bayes factor for the embeddings, against labels that follow none."""
        some = enough_of(self.embeddings, self.nodes)
        rows = self.embeddings.values[self.nodes[some]]
        return log_bayes_factor(rows, self.responses[some], variances) if len(some) else 0.0

    @property
    def explained_variances(self) -> np.ndarray:
        """What each column but the constant adds to a label's variance, over the noise."""
        return (self.variances * self.embeddings.energy)[:-1]

    def times_covariance(self, rows: np.ndarray) -> np.ndarray:
        """Return rows of the embeddings times the posterior covariance."""
        explained = self.explained.astype(np.float32)
        return rows * self.variances.astype(np.float32) - (rows @ explained.T) @ explained


def ridge_logits(scores: np.ndarray, tuning: Tuning) -> np.ndarray:
    """Return the logits that a regression's scores stand for."""
    return np.float32(tuning.inverse_temperature * np.sqrt(scores.shape[1] - 1)) * scores


def enough_of(embeddings: Embeddings, nodes: np.ndarray) -> np.ndarray:
    """Return the positions of a random few labels, from which the variances can be learned."""
    return np.argsort(embeddings.keys[nodes])[:_ENOUGH_LABELS]


def one_hot(classes: np.ndarray, k: int) -> np.ndarray:
    """Return each class's vertex of a simplex of unit radius, in as many dimensions as classes."""
    return (np.eye(k)[classes] - 1 / k) * np.sqrt(k / (k - 1))
