"""Ridge regression on all raw features, with more prior variance for columns that stand out.

The embeddings compress the features before any label is seen, and can lose the one that matters.
"""

import numpy as np
from scipy import sparse
from scipy.special import expit
from sklearn.linear_model import ridge_regression

from skmemc._embedding.raw import raw_blocks, side_by_side
from skmemc._features.blocks import Block
from skmemc._features.reduction import as_dense
from skmemc._learners.learner import FEW_LABELS, N_FOLDS, Learner, Training
from skmemc._learners.ridge import one_hot, ridge_logits

_MOST_COLUMNS = 2048  # The labels pick these from all, since the cost grows as their square.


def raw_regression(training: Training) -> "RawRegression | None":
    """With few labels it says no more than the embeddings, unless a column stands out."""
    labels, blocks = training.labels, raw_blocks(training.graph)
    if not blocks:
        return None
    rows, responses = _rows(blocks, labels.nodes), one_hot(labels.classes, training.n_classes)
    if len(labels) <= FEW_LABELS and _screen(rows, responses, rows.shape[1])[1].max() < 0.5:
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
        rows = as_dense(rows[:, used]) if len(used) <= _MOST_COLUMNS else rows[:, used]
        held_out = np.zeros(responses.shape)
        for fold in np.unique(training.folds) if len(used) else ():
            is_hidden = training.folds == fold
            seen, hidden = np.flatnonzero(~is_hidden), np.flatnonzero(is_hidden)
            best, coefficients, intercept = self._fit(rows[seen], responses[seen])
            held_out[hidden] = rows[hidden][:, best] @ coefficients + intercept
            self._coefficients[used[best]] += coefficients / N_FOLDS
            self._intercept += intercept / N_FOLDS
        self.held_out = ridge_logits(held_out, self._tuning)

    def logits(self, nodes: np.ndarray) -> np.ndarray:
        scores = _rows(self._blocks, nodes) @ self._coefficients + self._intercept
        return ridge_logits(scores, self._tuning)

    def _fit(self, rows: Block, responses: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return the columns that the regression uses, their coefficients, and its intercept."""
        explained, chances = _screen(rows, responses, len(self._coefficients))
        best = np.sort(np.argsort(-explained, kind="stable")[:_MOST_COLUMNS])
        rows = as_dense(rows[:, best])
        centre, mean = rows.mean(axis=0), responses.mean(axis=0)
        # All columns together have a prior variance of 1, and so have those that stand out.
        standing = chances[best] / max(chances.sum(), 1) / (rows.var(axis=0) + 1e-6)
        scales = np.sqrt(1 / len(self._blocks) + standing, dtype=np.float32)
        found = ridge_regression(
            (rows - centre) * scales, responses - mean, 1, solver="cholesky", check_input=False
        )
        coefficients = scales[:, None] * found.T
        return best, coefficients, mean - centre @ coefficients


def _rows(blocks: list[Block], nodes: np.ndarray) -> Block:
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
    """Return the share of each column's variance between the classes, and its chance to stand out.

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
    return explained, expit(gains / 2 - np.log(n_columns))
