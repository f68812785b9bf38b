"""Label smoothing: no class is quite certain until it is given."""

import numpy as np

SMOOTHING = 0.001


def smoothed(probabilities: np.ndarray) -> np.ndarray:
    """Spread a little of each row evenly, in place; ties then go to the first column."""
    even = 1 - 1e-6 * np.arange(probabilities.shape[1])
    probabilities *= ((1 - SMOOTHING) / np.einsum("ij->i", probabilities))[:, None]
    probabilities += SMOOTHING * even / even.sum()
    return probabilities
