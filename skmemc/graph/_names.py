"""From the ids that users give their nodes to row numbers."""

from collections.abc import Iterable
from contextlib import suppress
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np
from scipy import sparse

from skmemc.files._stable_repr import stable_repr

WHICH_WAY = (
    "With graph=, X holds node ids, one a row, such as graph.nodes. For feature rows leave graph "
    "out and use affinity='knn', and for an adjacency matrix as X use affinity='precomputed'."
)


class Names:
    """The keys of a graph's nodes, in row order."""

    def __init__(self, keys: np.ndarray) -> None:
        keys.flags.writeable = False
        self.keys = keys
        self.are_rows = keys.dtype != object and np.array_equal(keys, np.arange(len(keys)))

    def rows_of(self, X: Any) -> np.ndarray:
        """Return the row number of each id in X."""
        ids = _ids(X)
        if self.are_rows:
            return self._checked_rows(ids)
        ids = ids.tolist() if isinstance(ids, np.ndarray) else ids
        try:
            return np.fromiter(map(self._row_of.__getitem__, ids), np.intp, len(ids))
        except (KeyError, TypeError):
            return np.fromiter(map(self._find, ids), np.intp, len(ids))

    def as_text(self) -> str:
        """Return all keys as text that is the same in every process."""
        return "\n".join(map(stable_repr, self.keys.tolist()))

    @cached_property
    def _row_of(self) -> dict[Any, int]:
        return {key: row for row, key in enumerate(self.keys.tolist())}

    @cached_property
    def _row_of_text(self) -> dict[Any, int]:
        """Rows by the keys as NumPy rewrites them when it stacks numbers with strings."""
        if not any(_holds_text(key) for key in self._row_of):
            return {}
        return {_as_text(key): row for key, row in self._row_of.items()}

    def _find(self, node: Any) -> int:
        """Look up an id that may have been through an array, which takes tuples apart."""
        key = _as_key(node)
        forms = [key, (key,)]
        if isinstance(key, tuple) and len(key) == 1:
            forms = [key, key[0]] if isinstance(node, tuple) else [key[0], key]
        with suppress(TypeError):  # What has no hash is no key.
            for table in (self._row_of, self._row_of_text):
                for form in forms:
                    if form in table:
                        return table[form]
        raise self._unknown(node)

    def _checked_rows(self, ids: Any) -> np.ndarray:
        try:
            numbers = np.asarray(ids)
        except ValueError:
            raise ValueError(f"The rows of X differ in length. {WHICH_WAY}") from None
        if numbers.shape[1:] == (1,):
            numbers = numbers[:, 0]
        if numbers.ndim != 1:
            raise ValueError(f"X has shape {numbers.shape}. {WHICH_WAY}")
        if numbers.dtype == bool:
            raise ValueError("X holds booleans, not node ids. For a mask use graph.nodes[mask].")
        if numbers.dtype.kind not in "iuf":
            for node in numbers.tolist():
                if not isinstance(node, Real):
                    raise self._unknown(node)
            numbers = numbers.astype(np.float64)
        known = (numbers >= 0) & (numbers < len(self.keys))
        if numbers.dtype.kind == "f":
            known &= numbers == np.floor(numbers)
        if not known.all():
            raise self._unknown(numbers[np.argmin(known)].item())
        return numbers.astype(np.intp)

    def _unknown(self, node: Any) -> ValueError:
        if self.are_rows:
            known = f"the row numbers 0 to {len(self.keys) - 1}"
        else:
            known = f"keys such as {self.keys[:3].tolist()}"
        shown = "NaN" if isinstance(node, float) and np.isnan(node) else f"{node!r:.80}"
        return ValueError(f"Unknown node {shown}: the graph's nodes are {known}. {WHICH_WAY}")


def key_array(keys: Iterable[Any]) -> np.ndarray:
    """Return a new 1-D array: of integers if all keys are whole numbers, else of the keys."""
    if isinstance(keys, np.ndarray):
        if keys.dtype.kind == "i":
            return keys.astype(np.int64)
        keys = keys.tolist()
    plain: list[Any] = [key.item() if isinstance(key, np.number | np.str_) else key for key in keys]
    if all(type(key) in (int, float) and abs(key) < 2**63 and key == int(key) for key in plain):
        return np.fromiter(map(int, plain), np.int64, len(plain))
    return np.fromiter(plain, object, len(plain))


def _ids(X: Any) -> np.ndarray | list:
    """Return X as a sequence with one id an item."""
    if sparse.issparse(X):
        if X.shape[1:] not in ((), (1,)):
            raise ValueError(f"X is a sparse matrix of shape {X.shape}. {WHICH_WAY}")
        X = X.toarray()
    if hasattr(X, "__array__"):
        X = np.asarray(X)
        if X.ndim > 0:
            return X[:, 0] if X.shape[1:] == (1,) else X
    elif isinstance(X, Iterable) and not isinstance(X, str | bytes):
        return list(X)
    raise ValueError(f"X must be a sequence of node ids, got {X!r}.")


def _as_key(node: Any) -> Any:
    if isinstance(node, np.ndarray):
        node = node.tolist()
    return tuple(map(_as_key, node)) if isinstance(node, list | tuple) else node


def _as_text(key: Any) -> Any:
    return tuple(map(_as_text, key)) if isinstance(key, tuple) else str(key)


def _holds_text(key: Any) -> bool:
    return any(map(_holds_text, key)) if isinstance(key, tuple) else isinstance(key, str)
