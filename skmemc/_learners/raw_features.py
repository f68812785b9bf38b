"""Ridge regression on all raw features, with more prior variance for columns that stand out.

The embeddings compress the features before any label is seen, and can lose the one that matters.
"""

import numpy as np
from scipy import sparse
from scipy.special import expit
from sklearn.linear_model import ridge_regression

from skmemc._embedding.raw import RawBlock, raw_blocks, side_by_side
from skmemc._features.blocks import Block
from skmemc._learners.learner import FEW_LABELS, N_FOLDS, Learner, Training
from skmemc._learners.ridge import one_hot, ridge_logits

_MOST_FACTORED = 1000  # A larger sparse system is solved by conjugate gradients.


def raw_regression(training: Training) -> "RawRegression | None":
    """With few labels it adds nothing, unless one column says more than all embeddings."""
    labels, blocks = training.labels, raw_blocks(training.graph)
    if not blocks:
        return None
    rows, responses = _rows(blocks, labels.nodes), one_hot(labels.classes, training.n_classes)
    if len(labels) <= FEW_LABELS:
        log_odds = _screen(rows, responses, rows.shape[1])[1]
        if log_odds.max() <= max(training.ridge.evidence, 0):
            return None
    return RawRegression(training, rows, responses.astype(np.float32))


class RawRegression(Learner):
    """The mean of the regressions that each leave out one fold."""

    source = "features"

    def __init__(self, training: Training, rows: Block, responses: np.ndarray) -> None:
        self._blocks, self._tuning = raw_blocks(training.graph), training.tuning
        self._coefficients = np.zeros((rows.shape[1], training.n_classes), np.float32)
        self._intercept = np.zeros(training.n_classes, np.float32)
        used = np.flatnonzero(abs(rows).sum(axis=0))
        rows, held_out = rows[:, used], np.zeros(responses.shape)
        for fold in np.unique(training.folds) if len(used) else ():
            is_hidden = training.folds == fold
            seen, hidden = np.flatnonzero(~is_hidden), np.flatnonzero(is_hidden)
            coefficients, intercept = self._fit(rows[seen], responses[seen])
            held_out[hidden] = rows[hidden] @ coefficients + intercept
            self._coefficients[used] += coefficients / N_FOLDS
            self._intercept += intercept / N_FOLDS
        self.held_out = ridge_logits(held_out, self._tuning)

    def logits(self, nodes: np.ndarray) -> np.ndarray:
        scores = _rows(self._blocks, nodes) @ self._coefficients + self._intercept
        return ridge_logits(scores, self._tuning)

    def _fit(self, rows: Block, responses: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the coefficients and the intercept."""
        spreads, log_odds = _screen(rows, responses, len(self._coefficients))
        chances = expit(log_odds)
        # All columns together have a prior variance of 1, and so have those that stand out.
        variances = 1 / len(self._blocks) + chances / max(chances.sum(), 1) / spreads
        scales, mean = np.sqrt(variances, dtype=np.float32), responses.mean(axis=0)
        scaled, solver = rows * scales, "cholesky"
        if sparse.issparse(rows):
            scaled = sparse.csr_array(scaled)
            solver = "sparse_cg" if min(rows.shape) > _MOST_FACTORED else solver
        found = ridge_regression(
            scaled, responses - mean, 1, solver=solver, tol=1e-2, check_input=False
        )
        coefficients = (scales * found).T.astype(np.float32)
        return coefficients, mean - (rows @ coefficients).mean(axis=0)


def _rows(blocks: list[RawBlock], nodes: np.ndarray) -> Block:
    """Return rows in which each block has a length of about 1."""
    parts = [block[nodes] for block in blocks]
    for part in parts:
        if isinstance(part, sparse.csr_array):
            counts = np.diff(part.indptr)
            owners = np.repeat(np.arange(len(nodes)), counts)
            part.data /= np.sqrt(np.bincount(owners, np.square(part.data)) + 1e-12)[owners]
        else:
            part /= np.float32(part.shape[1] ** 0.5)
    return side_by_side(parts)


def _screen(rows: Block, responses: np.ndarray, n_columns: int) -> tuple[np.ndarray, np.ndarray]:
    """Return each column's variance, and the log odds that it stands out in telling the classes.

    That goes by the Bayesian information criterion, where one of `n_columns` is expected to.
    """
    (n_labels, k), members = responses.shape, (responses > 0).astype(np.float32)
    sums = np.ascontiguousarray(members.T @ rows, float)
    squares, of_mean = (rows**2).sum(axis=0), np.square(sums.sum(axis=0)) / n_labels
    between = (1 / np.maximum(members.sum(axis=0), 1)) @ np.square(sums) - of_mean
    # A word that only a label or two have must not seem to explain them wholly.
    total = squares - of_mean + squares.mean() / n_labels + 1e-12
    explained = np.clip(between / total, 0, 0.999)
    gains = -n_labels * np.log1p(-explained) - (k - 1) * np.log(n_labels)
    return total / n_labels, gains / 2 - np.log(n_columns)
