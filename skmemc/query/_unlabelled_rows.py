"""Give a modAL learner's classifier the pool too, since `teach` passes on only labelled rows.

On feature rows the unlabelled ones make the graph, and most of the accuracy comes from them.
"""

import inspect
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse
from sklearn.pipeline import Pipeline
from sklearn.utils import get_tags

from skmemc._messages import warn
from skmemc._tables.frames import as_array
from skmemc.classifier._inputs.checksum import checksums_of_rows
from skmemc.query._unwrap import unwrap

# The attribute in which a learner keeps the rows of its pool, or None if it cannot use them.
POOL = "_unlabelled_rows"


def remember_pool(learner: Any, X_pool: Any) -> None:
    """Keep the pool. One that has only shrunk stays as it was, and so does its graph."""
    for member in vars(learner).get("learner_list", [learner]):
        try:
            classifier, steps = unwrap(member)
        except ValueError:
            continue
        if classifier.graph is not None or classifier.affinity != "knn" or not np.ndim(X_pool):
            continue
        estimator, known = member.estimator, vars(member).get(POOL)
        last = estimator.steps[-1][1] if isinstance(estimator, Pipeline) else estimator
        if last is not classifier or any(map(_needs_labels, steps)):
            if POOL not in vars(member):
                _tell_what_to_write()
            setattr(member, POOL, None)
        elif known is None or (_positions(X_pool, known) < 0).any():
            setattr(member, POOL, _copied(X_pool))


def rows_to_fit(learner: Any) -> tuple[Any, np.ndarray] | None:
    """Return the pool's rows and the taught ones, with None for no label, if there is a pool."""
    pool, X = vars(learner).get(POOL), learner.X_training
    if pool is None or np.shape(X)[1:] != pool.shape[1:]:
        return None
    positions = _positions(X, pool)
    others = np.flatnonzero(positions < 0)
    positions[others] = pool.shape[0] + np.arange(len(others))
    y = np.full(pool.shape[0] + len(others), None)
    y[positions] = np.asarray(learner.y_training, dtype=object).ravel()
    return _stacked(pool, X, others) if len(others) else pool, y


def _copied(X: Any) -> Any:
    return X.copy() if sparse.issparse(X) or isinstance(X, pd.DataFrame) else np.array(as_array(X))


def _needs_labels(step: Any) -> bool:
    """Tell whether a Pipeline's step may learn from y, which would then hold None."""
    inner = step.get_params().values() if hasattr(step, "get_params") else ()
    return any(map(_is_supervised, (step, *inner)))


def _is_supervised(step: Any) -> bool:
    if not hasattr(step, "fit"):
        return False
    y = inspect.signature(step.fit).parameters.get("y")
    is_tagged = hasattr(step, "__sklearn_tags__") and get_tags(step).target_tags.required
    # The selectors by a score take y=None for the few scores that need none.
    return hasattr(step, "score_func") or (y is not None and y.default is y.empty) or is_tagged


def _tell_what_to_write() -> None:
    warn(
        "modAL will fit this learner to the labelled rows alone, so its predictions miss what the "
        "pool could tell. Build graph = Graph.from_features(X) from all rows, pass it to the "
        "classifier, and use graph.nodes as the pool."
    )


def _positions(rows: Any, pool: Any) -> np.ndarray:
    """Return a position in the pool for each row, or -1. Equal rows get different ones."""
    wanted, known = (pd.Series(_hashes(each)) for each in (rows, pool))
    wanted, known = (
        pd.MultiIndex.from_arrays([keys, keys.groupby(keys).cumcount()]) for keys in (wanted, known)
    )
    return known.get_indexer(wanted)


def _hashes(rows: Any) -> np.ndarray:
    if sparse.issparse(rows) or np.asarray(rows).dtype.kind in "biuf":
        return checksums_of_rows(rows)
    return pd.util.hash_pandas_object(pd.DataFrame(rows).astype(str), index=False).to_numpy()


def _stacked(pool: Any, X: Any, rows: np.ndarray) -> Any:
    """Return the pool with these rows of X below it."""
    if sparse.issparse(pool):
        return sparse.vstack([pool, sparse.csr_array(X)[rows]], format="csr")
    if isinstance(pool, pd.DataFrame):
        more = pd.DataFrame(X, columns=pool.columns).iloc[rows]
        return pd.concat([pool, more], ignore_index=True)
    return np.concatenate([pool, np.asarray(X)[rows]])
