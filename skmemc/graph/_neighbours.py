"""Links from feature rows to their nearest neighbours."""

from numbers import Integral
from typing import Any

import numpy as np
from scipy import sparse

_FAR = 1e5  # In units of the widest column's range.
_MOST_LINKS = 500_000  # Beyond this many, copies of a row are not linked to all copies of another.


def neighbour_links(
    features: Any, n_neighbors: int, rows: Any = None, most: int | None = None
) -> sparse.csr_array:
    """Link each of `rows`, by default the features themselves, to its nearest `features`."""
    from sklearn.neighbors import NearestNeighbors

    if not isinstance(n_neighbors, Integral) or n_neighbors < 1:
        raise ValueError(f"n_neighbors must be an integer of at least 1, got {n_neighbors!r}.")
    available = features.shape[0] - (rows is None)
    if available == 0:
        return sparse.csr_array((1, 1))
    if not sparse.issparse(features):
        # scikit-learn expands squared distances, which loses them in rows that lie far from zero.
        low = features.min(axis=0)
        if np.abs(low).max() > _FAR * (features.max(axis=0) - low).max():
            features, rows = features - low, None if rows is None else rows - low
    search = NearestNeighbors(n_neighbors=min(n_neighbors, available, most or available)).fit(
        features
    )
    return sparse.csr_array(search.kneighbors_graph(rows))


def links_among(features: Any, n_neighbors: int) -> sparse.csr_array:
    """Link the rows to each other so that neither their order nor their repeats matter.

    A row is linked to its own copies, and to its nearest distinct rows. All copies of a neighbour
    share the weight of that link. Without repeats or ties this is `neighbour_links`.
    """
    distinct, group = distinct_rows(features)
    sizes = np.bincount(group)
    # Among few distinct rows with many copies, the usual number would link each to all.
    most = max(1, len(sizes) // 4) if sizes.mean() >= 2 else None
    pairs = neighbour_links(distinct, n_neighbors, most=most).tocoo()
    repeated = np.flatnonzero(sizes > 1)
    first, second = np.r_[pairs.row, repeated], np.r_[pairs.col, repeated]
    larger, smaller = (pick(sizes[first], sizes[second]) for pick in (np.maximum, np.minimum))
    # Each copy in the larger group gets as many links into the smaller one.
    each = np.minimum(smaller, max(2, _MOST_LINKS // max(larger.sum(), 1)))
    counts = larger * each
    pair = np.repeat(np.arange(len(counts)), counts)
    turn, place = np.divmod(np.arange(len(pair)) - (counts.cumsum() - counts)[pair], larger[pair])
    # Shifts in sequence would arrange a group that is not joined completely in a ring.
    scattered = np.random.RandomState(0).randint(2**31 - 1, size=each.max(initial=0))[turn]
    shifted = place + np.where((each == smaller)[pair], turn, scattered)
    places = np.where((sizes[first] == larger)[pair], [place, shifted], [shifted, place])
    groups = np.array([first, second])[:, pair]
    members, starts = np.argsort(group, kind="stable"), sizes.cumsum() - sizes
    ends = members[starts[groups] + places % sizes[groups]]
    weights = np.where(first == second, np.minimum(larger, n_neighbors), 1) * smaller / counts
    return sparse.csr_array((weights[pair], tuple(ends)), shape=(len(group), len(group)))


def distinct_rows(features: Any) -> tuple[Any, np.ndarray]:
    """Return the distinct rows, sorted by their content, and each row's position among them."""
    if sparse.issparse(features):
        rows = sparse.csr_array(features, copy=True)
        rows.eliminate_zeros()
        entries = np.column_stack([rows.indices, rows.data])
        keys = [part.tobytes() for part in np.split(entries, rows.indptr[1:-1])]
    else:
        keys = [row.tobytes() for row in features + 0.0]  # Adding zero turns -0.0 into 0.0.
    _, first, group = np.unique(np.array(keys, object), return_index=True, return_inverse=True)
    return features[first], group
