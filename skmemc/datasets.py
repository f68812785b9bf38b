"""Graphs with known communities: the paper's block model and its Facebook networks."""

from collections.abc import Iterable
from itertools import pairwise
from numbers import Integral, Real
from os import PathLike, fspath

import numpy as np
from scipy import sparse
from sklearn.utils import check_random_state

__all__ = ["load_facebook100", "make_sbm"]

# The columns of `local_info` in the published files.
_ATTRIBUTES = ("status", "gender", "major", "minor", "dorm", "year", "high_school")


def make_sbm(
    n: int,
    r: int,
    a: float,
    b: float,
    *,
    random_state: int | np.random.RandomState | np.random.Generator | None = None,
) -> tuple[sparse.csr_array, np.ndarray]:
    """Draw a graph from the symmetric stochastic block model.

    Time and memory are linear in the nodes and edges.

    Parameters
    ----------
    n : int
        The number of nodes.
    r : int
        The number of communities. Their sizes differ by at most one.
    a, b : float
        Two nodes are joined with probability ``a / n`` inside a community, and ``b / n`` across.
    random_state : int, RandomState or Generator, optional
        Pass an int for the same graph every time.

    Returns
    -------
    adjacency : scipy.sparse.csr_array of shape (n, n)
        Symmetric, with ones for edges and a zero diagonal.
    labels : ndarray of shape (n,)
        Each node's community, from 0 to ``r - 1``. A node's number says nothing about it.

    Examples
    --------
    >>> import numpy as np
    >>> from skmemc.datasets import make_sbm
    >>> adjacency, labels = make_sbm(300, 3, 12, 2, random_state=0)
    >>> adjacency.shape, np.bincount(labels).tolist()
    ((300, 300), [100, 100, 100])
    """
    if not isinstance(n, Integral) or not 1 <= n < 2**31:
        raise ValueError(f"n must be a whole number of nodes from 1 to 2**31 - 1, got {n!r}.")
    if not isinstance(r, Integral) or not 1 <= r <= n:
        raise ValueError(f"r must be a whole number of communities from 1 to n={n}, got {r!r}.")
    for name, rate in (("a", a), ("b", b)):
        if not isinstance(rate, Real) or not 0 <= rate <= n:
            raise ValueError(f"{name} / n is a probability, so 0 <= {name} <= {n}; got {rate!r}.")
    n, r = int(n), int(r)  # a NumPy int32 would overflow when pairs are counted
    if random_state is None or isinstance(random_state, np.random.Generator):
        rng = np.random.default_rng(random_state)
    else:
        rng = np.random.default_rng(check_random_state(random_state).randint(2**31 - 1))

    nodes = rng.permutation(n).astype(np.int32)
    labels = np.empty(n, dtype=np.intp)
    edges = []
    for community, (start, stop) in enumerate(pairwise(n * k // r for k in range(r + 1))):
        members = nodes[start:stop]
        labels[members] = community
        inside = _draw_pairs(members, members, a / n, rng)
        edges.append(inside[:, inside[0] < inside[1]])  # each pair gets one chance, not two
        edges.append(_draw_pairs(members, nodes[stop:], b / n, rng))
    sources, targets = np.hstack(edges)
    del edges
    half = sparse.csr_array((np.ones(len(sources), np.int8), (sources, targets)), shape=(n, n))
    return (half + half.T).astype(np.float64), labels


def _draw_pairs(
    left: np.ndarray, right: np.ndarray, probability: float, rng: np.random.Generator
) -> np.ndarray:
    """Keep each pair of left x right with this probability, without visiting the others."""
    n_pairs = len(left) * len(right)
    kept = rng.choice(n_pairs, rng.binomial(n_pairs, probability), replace=False, shuffle=False)
    rows, columns = np.divmod(kept, len(right))
    return np.stack([left[rows], right[columns]])


def load_facebook100(
    path: str | PathLike[str],
    *,
    attribute: str = "year",
    years: int | Iterable[int] | None = None,
) -> tuple[sparse.csr_array, np.ndarray]:
    """Read one college of Facebook100 from its published ``.mat`` file.

    The data are from Traud, Mucha and Porter, *Social structure of Facebook networks*, 2012.
    Nothing is downloaded. People who did not give the attribute are left out, so that every node
    has a true label. The others keep the order of the file.

    Parameters
    ----------
    path : str or path-like
        A file such as ``Colgate88.mat``.
    attribute : {"year", "dorm", "major", "minor", "gender", "status", "high_school"}
        What to use as the label.
    years : int or iterable of int, optional
        Keep only these class years. The paper takes ``range(2006, 2010)`` at Colgate and
        ``range(2004, 2010)`` at Harvard.

    Returns
    -------
    adjacency : scipy.sparse.csr_array of shape (n, n)
        The friendships among the people who are kept.
    labels : ndarray of shape (n,)
        Their year, or the file's integer code for another attribute.
    """
    from scipy.io.matlab import MatReadError, loadmat

    if attribute not in _ATTRIBUTES:
        raise ValueError(f"attribute must be one of {_ATTRIBUTES}, got {attribute!r}.")
    with open(path, "rb") as file:
        try:
            content = loadmat(file)
        except (MatReadError, ValueError, IndexError, OSError) as error:
            raise ValueError(f"{fspath(path)} is not a readable .mat file: {error}") from error
    friendships, people = content.get("A"), content.get("local_info")
    if friendships is None or np.shape(people) != (friendships.shape[0], len(_ATTRIBUTES)):
        found = {name: value.shape for name, value in content.items() if name[:2] != "__"}
        raise ValueError(
            f"{fspath(path)} is not a Facebook100 file, which holds 'A' (n x n) and "
            f"'local_info' (n x 7). It holds {found}."
        )

    columns = dict(zip(_ATTRIBUTES, np.asarray(people, dtype=np.intp).T, strict=True))
    kept = columns[attribute] != 0
    if years is not None:
        kept &= np.isin(columns["year"], list(years) if isinstance(years, Iterable) else years)
    if not kept.any():
        raise ValueError(
            f"Nobody in {fspath(path)} has a known {attribute} with years={years!r}. "
            f"The file's years are {np.setdiff1d(columns['year'], 0).tolist()}."
        )
    return sparse.csr_array(friendships, dtype=np.float64)[kept][:, kept], columns[attribute][kept]
