"""Links from points to their nearest neighbours."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse

from skmemc._checks import check_count

_MOST_LINKS = 10_000_000  # They take about a gigabyte while the graph is built.
_ALWAYS_ALLOWED = 30  # Neighbours, however many rows there are.
_MOST_COPY_LINKS = 500_000  # Beyond this many, not all copies of two rows are linked.
# Exact search takes seconds beyond so many rows, but for the few dimensions that a tree handles.
_MOST_EXACT, _FEW_DIMENSIONS = 30_000, 6
_CELLS_SEARCHED = 24
_QUERIES_AT_ONCE = 25_000


def check_n_neighbors(n_neighbors: Any, n_rows: int) -> int:
    """Return it as an int, unless its links would not fit in memory."""
    count, most = check_count("n_neighbors", n_neighbors), _MOST_LINKS // max(n_rows, 1)
    if min(count, n_rows - 1) > (most := max(most, _ALWAYS_ALLOWED)):
        raise ValueError(
            f"n_neighbors can be at most {most:,} for {n_rows:,} rows, got {count:,}. Beyond "
            "about 30, more neighbours seldom help."
        )
    return count


class NeighbourSearch:
    """Finds the nearest of some points: exactly, or among many by an inverted file."""

    def __init__(self, points: np.ndarray) -> None:
        self.points = points
        is_large = len(points) > _MOST_EXACT and points.shape[1] > _FEW_DIMENSIONS
        self._search = (_approximate_search if is_large else _exact_search)(points)

    def nearest(self, queries: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
        """Return the distances and the rows of each query's nearest points, the nearest first."""
        from tqdm import tqdm

        found = []
        with tqdm(total=len(queries), desc="Finding similar rows", unit="row", delay=3) as bar:
            for start in range(0, len(queries), _QUERIES_AT_ONCE):
                found.append(self._search(queries[start : start + _QUERIES_AT_ONCE], count))
                bar.update(len(found[-1][0]))
        distances, rows = zip(*found, strict=True)
        return np.vstack(distances), np.vstack(rows)

    def nearest_others(self, own: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
        """Like `nearest`, for the points at the rows `own`, which do not find themselves."""
        distances, rows = self.nearest(self.points[own], count + 1)
        is_other = rows != own[:, None]
        is_other[is_other.all(axis=1), -1] = False
        return distances[is_other].reshape(-1, count), rows[is_other].reshape(-1, count)


def _exact_search(points: np.ndarray) -> Callable[[np.ndarray, int], Any]:
    from sklearn.neighbors import NearestNeighbors

    algorithm = "kd_tree" if points.shape[1] <= _FEW_DIMENSIONS else "brute"
    return NearestNeighbors(algorithm=algorithm).fit(points).kneighbors


def _approximate_search(points: np.ndarray) -> Callable[[np.ndarray, int], Any]:
    import faiss

    n_rows, width = points.shape
    index: Any = faiss.index_factory(width, f"IVF{int(2 * np.sqrt(n_rows))},Flat")
    index.cp.niter, index.cp.max_points_per_centroid = 6, 50
    index.train(points)
    index.add(points)
    index.nprobe = _CELLS_SEARCHED

    def search(queries: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
        # Queries of one cell in a row find its neighbouring cells still in the cache.
        order = np.argsort(index.quantizer.assign(queries, 1)[:, 0])
        squares, rows = (each[np.argsort(order)] for each in index.search(queries[order], count))
        if len(short := np.flatnonzero(rows[:, -1] < 0)):  # Their cells hold too few points.
            everywhere = faiss.SearchParametersIVF()
            everywhere.nprobe = index.nlist
            squares[short], rows[short] = index.search(queries[short], count, params=everywhere)
        return np.sqrt(squares), rows

    return search


def link_weights(distances: np.ndarray) -> np.ndarray:
    """Return weights that fall with distance, on each row's own scale, and have a mean of 1.

    They are the self-tuning Gaussian weights of Calder and others (2020).
    """
    weights = np.exp(-4 * np.square(distances / np.maximum(distances[:, -1:], 1e-30)))
    return weights / weights.mean(axis=1, keepdims=True)


def links_among(points: np.ndarray, n_neighbors: int) -> sparse.csr_array:
    """Link the points to each other so that neither their order nor their repeats matter.

    A point is linked to its own copies, and to the nearest distinct points. A link that both of
    its ends choose has both weights. A point that is NaN gets no link.
    """
    known = np.flatnonzero(~np.isnan(points[:, 0]))
    distinct, group = distinct_rows(points[known])
    n_distinct = len(distinct)
    count = min(n_neighbors, n_distinct - 1)
    if len(known) >= 2 * n_distinct:  # The usual number would link each of a few groups to all.
        count = min(count, max(1, n_distinct // 4))
    own = np.arange(n_distinct)
    first, second, weights = own[:0], own[:0], np.zeros(0)
    if count > 0:
        distances, nearest = NeighbourSearch(distinct).nearest_others(own, count)
        first, second, weights = own.repeat(count), nearest.ravel(), link_weights(distances).ravel()
    members = known[np.argsort(group, kind="stable")]
    if n_distinct < len(known):
        first, second, weights = _of_copies(first, second, weights, np.bincount(group), n_neighbors)
    links = sparse.csr_array((weights, (members[first], members[second])), (len(points),) * 2)
    return links + links.T


def _of_copies(
    first: np.ndarray, second: np.ndarray, weights: np.ndarray, sizes: np.ndarray, n_neighbors: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Turn links between groups of copies into links between their members, numbered by group.

    All copies of a neighbour share the weight of the link to it.
    """
    repeated = np.flatnonzero(sizes > 1)
    first, second = np.r_[first, repeated], np.r_[second, repeated]
    weights = np.r_[weights, np.minimum(sizes[repeated], n_neighbors)]
    larger, smaller = (pick(sizes[first], sizes[second]) for pick in (np.maximum, np.minimum))
    # Each copy in the larger group gets as many links into the smaller one.
    each = np.minimum(smaller, max(2, _MOST_COPY_LINKS // max(larger.sum(), 1)))
    counts = larger * each
    pair = np.repeat(np.arange(len(counts)), counts)
    turn, place = np.divmod(np.arange(len(pair)) - (counts.cumsum() - counts)[pair], larger[pair])
    # Shifts in sequence would arrange a group that is not joined completely in a ring.
    scattered = np.random.RandomState(0).randint(2**31 - 1, size=each.max(initial=0))[turn]
    shifted = place + np.where((each == smaller)[pair], turn, scattered)
    places = np.where((sizes[first] == larger)[pair], [place, shifted], [shifted, place])
    groups = np.array([first, second])[:, pair]
    ends = (sizes.cumsum() - sizes)[groups] + places % sizes[groups]
    return ends[0], ends[1], (weights * smaller / counts)[pair]


def distinct_rows(points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the distinct rows, sorted by their content, and each row's position among them."""
    points = np.ascontiguousarray(points + 0.0)  # Adding zero turns -0.0 into 0.0.
    keys = points.view(f"V{points.shape[1] * points.itemsize}")[:, 0]
    _, first, group = np.unique(keys, return_index=True, return_inverse=True)
    return points[first], group
