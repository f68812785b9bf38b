"""The paper's bounds and estimates, each of which can be vacuous."""

import math
import warnings

from skmemc.theory._block_model import (
    check_between,
    critical_degree,
    differential_degree_law,
    minority_probability,
    snr,
)


class BoundWarning(UserWarning):
    """One of the paper's bounds is vacuous or wrong for the given numbers."""


def minority_bounds(a: float, b: float) -> tuple[float, float]:
    """Compute a lower and an upper bound on `minority_probability` (the paper's Lemma 3).

    Parameters
    ----------
    a, b : float
        With ``a > b``.

    Returns
    -------
    lower, upper : float
        Where the printed lower bound is negative, or above the exact tail, it is
        replaced by 0, with a `BoundWarning`.
    """
    upper = _minority(a, b, exact=False)
    degree = (a + b) / 2
    lower = upper / degree**2 - math.exp(-degree) / (a * b) * (1 / math.sqrt(2) + 1 / 2)
    exact = minority_probability(a, b)
    if lower < 0 or (lower > exact > 0):
        _warn(
            f"Lemma 3's lower bound is {'vacuous' if lower < 0 else 'wrong'} at a={a}, b={b}: "
            f"it is {lower:.3g}, and the probability is {exact:.3g}. Returning 0 for it."
        )
        lower = 0.0
    return lower, upper


def cascade_sizes(n: int, a: float, b: float, *, exact: bool = False) -> tuple[float, float]:
    """Estimate how many other nodes one answer corrects, on balance (the paper's Lemma 4).

    Parameters
    ----------
    n : int
        The number of nodes. A cascade runs for ``log n / log(mean degree)`` steps,
        rounded down.
    a, b : float
        With ``a > b``, and a mean degree ``(a + b) / 2`` above 1.
    exact : bool, default=False
        Use the exact probability of a minority node in place of Lemma 3's upper bound.

    Returns
    -------
    majority, minority : float
        Among majority and among minority nodes, the changes to the right label less those to
        the wrong one. The second is usually negative. A sum of 0 or less gives a `BoundWarning`.

    Examples
    --------
    >>> from skmemc.theory import cascade_sizes
    >>> [round(size, 2) for size in cascade_sizes(300, 5, 2, exact=True)]
    [0.18, -0.1]
    """
    majority, minority = _cascade_sizes(n, a, b, exact)
    if majority + minority <= 0:
        _warn(
            f"Lemma 4 is vacuous at a={a}, b={b}: with a minority probability of "
            f"{_minority(a, b, exact):.3g}, an answer puts {majority + minority:.3g} nodes right."
        )
    return majority, minority


def sample_complexity(
    n: int, a: float, b: float, type_1_errors: float, *, exact: bool = False
) -> float:
    """Estimate how many questions MEMC needs to get every label right.

    This is the paper's Theorem 3 above the detection threshold, and Theorem 4 otherwise.

    Parameters
    ----------
    n : int
        The number of nodes.
    a, b : float
        With ``a > b``.
    type_1_errors : float
        The errors of type 1 before the first question, as in :func:`~skmemc.metrics.error_types`.
    exact : bool, default=False
        Use the exact probability of a minority node in place of Lemma 3's upper bound.

    Returns
    -------
    float
        Between 0 and `n`. The theorems add up the questions of two or three phases. A negative
        phase counts as 0, and a void or larger total as `n`, each with a `BoundWarning`.

    Examples
    --------
    >>> from skmemc.theory import sample_complexity
    >>> round(sample_complexity(1000, 30, 6, type_1_errors=10))
    36
    """
    critical = critical_degree(n, a, b)
    check_between(0, n, closed=True, type_1_errors=type_1_errors)
    law = differential_degree_law(a, b)
    searched = _minority(a, b, exact) + max(law.cdf(-critical) - law.cdf(0), 0)
    if snr(a, b) > 1:
        theorem = "Theorem 3"
        phases = [type_1_errors, (n - type_1_errors) * searched]
    else:
        theorem = "Theorem 4"
        majority, minority = _cascade_sizes(n, a, b, exact)
        if majority + minority <= 0:
            _warn(f"{theorem} is void at a={a}, b={b}: Lemma 4 corrects no node. Returning n.")
            return float(n)
        cascades = n / (2 * (majority + minority))
        left = n - cascades * minority - type_1_errors
        phases = [cascades, type_1_errors - cascades * majority, left * searched]
    questions = float(sum(max(phase, 0) for phase in phases))
    if questions >= n:
        _warn(f"{theorem} is vacuous at a={a}, b={b}: it gives {questions:.0f} >= n. Returning n.")
    elif min(phases) < 0:
        _warn(f"{theorem} has a phase of {min(phases):.3g} questions at a={a}, b={b}. Using 0.")
    return min(questions, float(n))


def _minority(a: float, b: float, exact: bool) -> float:
    """Give the probability of a minority node, or Chernoff's bound on it."""
    check_between(0, math.inf, a=a, b=b)
    if a <= b:
        raise ValueError(f"The paper's bounds need a > b, got a={a} and b={b}.")
    if exact:
        return minority_probability(a, b)
    return math.exp(-((math.sqrt(a / 2) - math.sqrt(b / 2)) ** 2))


def _cascade_sizes(n: int, a: float, b: float, exact: bool) -> tuple[float, float]:
    minority = _minority(a, b, exact)
    degree = (a + b) / 2
    check_between(1, math.inf, n=n, mean_degree=degree)
    # A whole number of steps, since the minority's ratio is negative and has no real power.
    steps = math.floor(math.log(n, degree) + 1e-9)
    gain = degree * (a - b) / (4 * (a + b))

    def series(ratio: float) -> float:
        return float(steps) if ratio == 1 else ratio * (1 - ratio**steps) / (1 - ratio)

    return series((1 - 2 * minority) * gain), series(-minority * gain)


def _warn(message: str) -> None:
    warnings.warn(message, BoundWarning, stacklevel=3)
