"""The linear opinion fitted again for the predictions, with what the unlabelled nodes show."""

import numpy as np

from skmemc._kernels.threads import one_blas_thread
from skmemc._model.linear import LinearOpinion
from skmemc._model.tuning import Tuning


@one_blas_thread
def second_fit(
    first: LinearOpinion, sample: np.ndarray, predicted: np.ndarray, tuning: Tuning
) -> LinearOpinion:
    """Favour the columns that separate the classes `predicted` for a sample, and small classes.

    A few labels say little about a single column, and many predicted ones say more. Least squares
    also lets large classes hide small ones, unless the labels of those count for more.
    """
    # Where the labels follow no table, both changes would only lose to the commonest class.
    evidence = max(first.evidence, 0)
    trust = evidence / (evidence + tuning.evidence_to_refit)
    weights = first.weights.copy()
    factors = separation(first.tables.values[sample, :-1], predicted, weights[:-1])
    weights[:-1] *= 1 + trust * tuning.separation * (factors - 1)
    classes = first.targets.argmax(axis=1)
    scarcity = 1 + tuning.scarce_labels / np.bincount(classes)[classes]
    precision = (scarcity * np.mean(1 / scarcity)) ** (trust / 2)
    return LinearOpinion.solve(first.tables, first.nodes, first.targets, weights, precision)


def separation(rows: np.ndarray, classes: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Return each column's share of variance between the classes, over that of the weighted rows.

    As factors on the weights, they keep the total variance. With one class they are all 1.
    """
    members = (classes == np.unique(classes)[:, None]).astype(np.float32)
    rows = rows - rows.mean(axis=0)
    total = np.einsum("ij,ij->j", rows, rows).astype(float)
    between = (1 / members.sum(axis=1, dtype=float)) @ np.square(members @ rows)
    if len(members) < 2 or not between @ weights:
        return np.ones(len(weights))
    return between / (total + 1e-30) * (total @ weights) / (between @ weights)
