"""Agreement between two labellings, whatever their communities are called."""

import pandas as pd
from numpy.typing import ArrayLike
from scipy.optimize import linear_sum_assignment
from sklearn.metrics.cluster import contingency_matrix

from skmemc._names.named import in_node_order, names_of_rows
from skmemc.metrics._labellings import read_labelling


def matched_accuracy(y_true: ArrayLike, y_pred: ArrayLike) -> float:
    """Compute the accuracy under the best one-to-one renaming of the predicted communities.

    Parameters
    ----------
    y_true, y_pred : array-like of shape (n_nodes,)
        They need not use the same names, nor the same number of them.

    Examples
    --------
    >>> from skmemc.metrics import matched_accuracy
    >>> matched_accuracy(["a", "a", "b", "b"], [1, 1, 0, 1])
    0.75
    """
    true, _ = read_labelling(y_true, "y_true").factorize()
    are_indexed = all(isinstance(y, pd.Series | pd.DataFrame) for y in (y_true, y_pred))
    if are_indexed and (names := names_of_rows(y_true)):
        y_pred = in_node_order(y_pred, names, "y_pred")
    predicted, _ = read_labelling(y_pred, "y_pred", len(true)).factorize()
    counts = contingency_matrix(true, predicted)
    return float(counts[linear_sum_assignment(counts, maximize=True)].sum() / len(true))


def overlap(y_true: ArrayLike, y_pred: ArrayLike) -> float:
    """Compute `matched_accuracy`, rescaled so that always predicting the largest class scores 0.

    Parameters
    ----------
    y_true, y_pred : array-like of shape (n_nodes,)

    Returns
    -------
    float
        1 for the true communities, under any names.

    Examples
    --------
    >>> from skmemc.metrics import overlap
    >>> overlap(["a", "a", "b", "b"], [1, 1, 0, 1])
    0.5
    """
    chance = read_labelling(y_true, "y_true").value_counts(normalize=True).max()
    if chance == 1:
        raise ValueError("The overlap needs at least 2 classes in y_true, but it has 1.")
    return float((matched_accuracy(y_true, y_pred) - chance) / (1 - chance))
