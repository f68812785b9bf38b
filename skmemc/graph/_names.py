"""From the ids that users give their nodes to row numbers.

An id finds the node that equals it. If there is none, a number finds the node whose id is its
text, and the other way round. So 7 finds "7", and neither finds "007".
"""

from collections.abc import Iterable
from contextlib import suppress
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np
from scipy import sparse

from skmemc.files._stable_repr import stable_repr
from skmemc.graph._nearest import nearest_ids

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
        rows = self.find(ids)
        if (rows < 0).any():
            raise self._unknown(ids, np.flatnonzero(rows < 0))
        return rows

    def find(self, X: Any) -> np.ndarray:
        """Return the row number of each id in X, or -1 where it is no node."""
        ids = _ids(X)
        if self.are_rows:
            return self._find_rows(ids)
        ids = ids.tolist() if isinstance(ids, np.ndarray) else ids
        try:
            return np.fromiter(map(self._row_of.__getitem__, ids), np.intp, len(ids))
        except (KeyError, TypeError):
            return np.fromiter(map(self._find_one, ids), np.intp, len(ids))

    def joined(self, ids: list[Any]) -> "Names":
        """Return these names and then new ones, as text or as integers if these all are."""
        keys = self.keys.tolist()
        if keys and all(isinstance(key, str) for key in keys):
            ids = [str(key) if type(key) is int else key for key in ids]
        elif keys and self.keys.dtype != object:
            ids = [_as_number(key) if _is_integer_text(key) else key for key in ids]
        return Names(key_array(keys + ids))

    def as_text(self) -> str:
        """Return all keys as text that is the same in every process."""
        return "\n".join(map(stable_repr, self.keys.tolist()))

    @cached_property
    def _row_of(self) -> dict[Any, int]:
        return {key: row for row, key in enumerate(self.keys.tolist())}

    @cached_property
    def _row_of_text(self) -> dict[Any, int]:
        """Rows by the keys as text, for keys that have been written down or stacked."""
        # A journal of format 1 names a tuple by its repr.
        rows = {stable_repr(key): row for key, row in self._row_of.items() if type(key) is tuple}
        if any(map(_holds_text, self._row_of)):  # NumPy makes text of the numbers beside it.
            rows |= {_as_text(key): row for key, row in self._row_of.items()}
        return rows

    def _find_one(self, node: Any) -> int:
        """Look up an id that may have been through an array, which takes tuples apart."""
        key = _as_key(node)
        forms = [key, (key,)]
        if isinstance(key, tuple) and len(key) == 1:
            forms = [key, key[0]] if isinstance(node, tuple) else [key[0], key]
        with suppress(TypeError):  # What has no hash is no key.
            for form in forms:
                if form in self._row_of:
                    return self._row_of[form]
            for form in forms:
                for other in _other_spellings(form):
                    if other in self._row_of:
                        return self._row_of[other]
            for form in forms:
                if form in self._row_of_text:
                    return self._row_of_text[form]
        return -1

    def _find_rows(self, ids: Any) -> np.ndarray:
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
            numbers = np.fromiter(map(_as_row_number, numbers.tolist()), np.float64, len(numbers))
        known = (numbers >= 0) & (numbers < len(self.keys))
        if numbers.dtype.kind == "f":
            known &= numbers == np.floor(numbers)
        rows = np.where(known, numbers, 0).astype(np.intp, copy=False)
        rows[~known] = -1
        return rows

    def describe(self) -> str:
        """Say what the ids are like, for a message."""
        if self.are_rows:
            return f"the row numbers 0 to {len(self.keys) - 1}"
        return f"keys such as {self.keys[:3].tolist()}"

    def _unknown(self, ids: Any, positions: np.ndarray) -> ValueError:
        node = _as_key(ids[positions[0]])
        if isinstance(node, tuple) and len(node) == 1:
            node = node[0]
        shown = "NaN" if isinstance(node, float) and np.isnan(node) else f"{node!r:.80}"
        message = f"Unknown node {shown}: the graph's nodes are {self.describe()}."
        if nearest := nearest_ids(node, self.keys):
            message += f" Nearest to it: {', '.join(f'{key!r:.80}' for key in nearest)}."
        verb = "is" if len(positions) == 1 else "are"
        message += f" {len(positions):,} of the {len(ids):,} ids given {verb} unknown."
        if not isinstance(node, str | int):  # It may be a row of features.
            message += f" {WHICH_WAY}"
        return ValueError(message)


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
    if isinstance(node, np.ndarray | np.number | np.str_):
        node = node.tolist()
    return tuple(map(_as_key, node)) if isinstance(node, list | tuple) else node


def _other_spellings(key: Any) -> tuple[Any, ...]:
    """Return the texts of a number, or the number of a text."""
    if isinstance(key, str):
        number = _as_number(key)
        return () if number is None else (number,)
    if type(key) is float and key.is_integer() and abs(key) <= 2**53:
        return str(key), str(int(key))  # A gap in a column makes floats of its integers.
    return (str(key),) if type(key) in (int, float) else ()


def _as_number(text: str) -> int | float | None:
    """Return the number that Python writes exactly so, if there is one."""
    for kind in int, float:
        with suppress(ValueError):
            if str(kind(text)) == text:
                return kind(text)
    return None


def _is_integer_text(key: Any) -> bool:
    return isinstance(key, str) and isinstance(_as_number(key), int)


def _as_row_number(node: Any) -> Any:
    number: Any = _as_number(node) if isinstance(node, str) else node
    return number if isinstance(number, Real) and not abs(number) > 2**63 else -1  # type: ignore[operator]


def _as_text(key: Any) -> Any:
    return tuple(map(_as_text, key)) if isinstance(key, tuple) else str(key)


def _holds_text(key: Any) -> bool:
    return any(map(_holds_text, key)) if isinstance(key, tuple) else isinstance(key, str)
