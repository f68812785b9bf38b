"""How far the model's estimate of its accuracy may be off."""

import numpy as np
from scipy.special import betaincinv

from skmemc._tuning import Tuning

_TAILS = np.array([0.05, 0.95])


def accuracy_interval(accuracy: float, n_labels: int, n_open: int, tuning: Tuning) -> np.ndarray:
    """Return bounds on the share of the unlabelled targets that is right, from its estimate.

    The estimate counts as a sample of as many nodes as have a label. However many those are, it
    keeps an error of its own, and the targets too are only a sample of what the model expects.
    """
    if n_labels == 0 or n_open == 0:
        return np.array([0.0, 1.0])
    size = 1 / (1 / n_labels + 1 / tuning.labels_of_estimate + 1 / n_open)
    low, high = betaincinv(size * accuracy + 0.5, size * (1 - accuracy) + 0.5, _TAILS)
    return np.array([min(low, accuracy), max(high, accuracy)])
