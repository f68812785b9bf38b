"""From the counts of a stratified sample to bounds on the count in the whole population."""

import math

import numpy as np
from scipy.optimize import brentq
from scipy.special import betainc

# The p-value is P(more than observed) + this × P(as observed). At 1 that gives Clopper and
# Pearson's interval. At a half it is mid-p, which can cover less than 93% for 95%.
_WEIGHT_OF_A_TIE = 0.75
_FEWEST_ANSWERS_PER_STRATUM = 8
_FARTHEST_TILT = 40.0


def estimate(hits: np.ndarray, asked: np.ndarray, sizes: np.ndarray) -> float:
    """Estimate the population's number of hits, from each stratum's hits, sample size and size."""
    hits, asked, sizes = _pooled_if_few(_FEWEST_ANSWERS_PER_STRATUM, hits, asked, sizes)
    return float(sizes @ (hits / asked))


def lower_bound(
    hits: np.ndarray,
    asked: np.ndarray,
    sizes: np.ndarray,
    risk: float,
    fewest: int = _FEWEST_ANSWERS_PER_STRATUM,
) -> int:
    """Return a lower confidence bound on the population's number of hits, at level 1 - `risk`.

    It is the least total that a one-sided score test does not reject. To test a share θ, find the
    likeliest shares p_h of the strata that have Σ W_h p_h = θ, where W_h = N_h / N. There the
    estimate has the variance V = Σ W_h² (1 − n_h / N_h) p_h (1 − p_h) / n_h, as has a binomial
    share of m = θ (1 − θ) / V trials. That binomial's tail is the p-value. The strata are
    pooled if one has fewer than `fewest` answers.
    """
    seen = int(hits.sum())
    if seen == 0 or asked.sum() == sizes.sum():
        return seen
    hits, asked, sizes = _pooled_if_few(fewest, hits, asked, sizes)
    weights, total = sizes / sizes.sum(), asked.sum()
    observed = weights @ (hits / asked)
    # A share fitted to its own stratum understates p (1 − p), by more than one fitted to all.
    per_answer = (1 - asked / sizes) / asked
    if len(sizes) > 1:
        per_answer *= asked / np.maximum(asked - 1, 1) * (total - 1) / total

    def likeliest_shares(log_tilt: float) -> np.ndarray:
        # The root of x_h / p_h − (n_h − x_h) / (1 − p_h) = λ W_h, where λ = exp(log_tilt).
        pull = math.exp(log_tilt) * weights
        return 2 * hits / (asked + pull + np.sqrt((asked - pull) ** 2 + 4 * pull * (asked - hits)))

    def p_value_over_risk(log_tilt: float) -> float:
        shares = likeliest_shares(log_tilt).clip(0, 1)
        share, variance = weights @ shares, weights**2 @ (per_answer * shares * (1 - shares))
        if share > observed - 1e-9 or variance <= 0:  # What was seen is never rejected.
            return 1.0
        trials = share * (1 - share) / variance
        count = trials * observed
        at_least = betainc(count, trials - count + 1, share)
        beyond = betainc(count + 1, trials - count, share) if count < trials else 0.0
        return _WEIGHT_OF_A_TIE * at_least + (1 - _WEIGHT_OF_A_TIE) * beyond - risk

    if p_value_over_risk(_FARTHEST_TILT) >= 0:
        return seen
    log_tilt = brentq(p_value_over_risk, -_FARTHEST_TILT, _FARTHEST_TILT, xtol=1e-6)
    return max(seen, math.floor(sizes @ likeliest_shares(log_tilt)))


def _pooled_if_few(fewest: int, *counts: np.ndarray) -> tuple[np.ndarray, ...]:
    """Join the strata while one has fewer answers than `fewest`."""
    if counts[1].min() >= fewest:
        return counts
    return tuple(count.sum(keepdims=True) for count in counts)
