"""A logistic regression on soft targets, which scikit-learn's does not take."""

import numpy as np
from scipy.optimize import minimize
from scipy.special import log_softmax


def fit_softmax(design: np.ndarray, targets: np.ndarray, prior: np.ndarray) -> np.ndarray:
    """Fit a softmax to soft targets, with a standard normal prior around `prior`."""

    def loss_and_gradient(flat: np.ndarray) -> tuple[float, np.ndarray]:
        shift = flat.reshape(prior.shape)
        logs = log_softmax(design @ (prior + shift), axis=1)
        gradient = design.T @ (np.exp(logs) - targets) + shift
        return flat @ flat / 2 - np.vdot(targets, logs), gradient.ravel()

    start, options = np.zeros(prior.size), {"maxiter": 200, "ftol": 1e-13}
    found = minimize(loss_and_gradient, start, method="L-BFGS-B", jac=True, options=options)
    return prior + found.x.reshape(prior.shape)
