"""Cross-validation for data of which only some rows have a label."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from sklearn.model_selection import StratifiedKFold
from sklearn.utils import check_consistent_length

from skmemc._answers.labels import read_labels

__all__ = ["SemiSupervisedStratifiedKFold"]


class SemiSupervisedStratifiedKFold(StratifiedKFold):
    """Stratified folds that test on labelled rows, and always train on the unlabelled ones.

    Each labelled row is tested once. Unlabelled rows never are, so any scorer works, but
    ``cross_val_predict`` does not: it needs every row in a test fold.

    Parameters
    ----------
    n_splits : int, default=5
        The number of folds, at least 2.
    shuffle : bool, default=False
        Whether to shuffle the rows of each class before they are split.
    random_state : int or RandomState, optional
        The seed of the shuffle.
    missing_label : scalar, default=-1
        What marks an unlabelled row, as in the classifier.

    Examples
    --------
    >>> from skmemc.model_selection import SemiSupervisedStratifiedKFold
    >>> y = ["a", None, "a", "b", None, "b"]
    >>> for train, test in SemiSupervisedStratifiedKFold(2).split(range(6), y):
    ...     print(train, test)
    [1 2 4 5] [0 3]
    [0 1 3 4] [2 5]
    """

    def __init__(
        self,
        n_splits: int = 5,
        *,
        shuffle: bool = False,
        random_state: int | np.random.RandomState | None = None,
        missing_label: Any = -1,
    ) -> None:
        super().__init__(n_splits, shuffle=shuffle, random_state=random_state)
        self.missing_label = missing_label

    def split(self, X: Any, y: Any, groups: Any = None) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """Generate the folds.

        Parameters
        ----------
        X : array-like or sparse matrix
            Only its length is used.
        y : array-like of shape (m,)
            The labels, with `missing_label` where there is none.
        groups : object, optional
            Ignored.

        Yields
        ------
        train, test : ndarray of int
            Positions in `X`.
        """
        labels = read_labels(y, self.missing_label)
        check_consistent_length(X, range(labels.n_rows))
        if len(labels.rows) < self.n_splits:
            raise ValueError(
                f"n_splits={self.n_splits} needs as many labelled rows, got {len(labels.rows)}."
            )
        for _, held_out in super().split(labels.rows, labels.codes, groups):
            test = labels.rows[held_out]
            yield np.delete(np.arange(labels.n_rows), test), test
