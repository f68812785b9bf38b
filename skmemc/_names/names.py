"""Maps node ids to row numbers.

An id finds the node that equals it. If there is none, a number finds the node whose id is its
text, and the other way round. So 7 finds "7", and neither finds "007". And "Ann" finds
"Ann ", if no other node differs from it only by padding or by how its accents are encoded.
"""

from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from decimal import Decimal
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from skmemc._names.nearest import nearest_ids
from skmemc._names.stable_repr import stable_repr
from skmemc._tables.frames import as_array, as_number
from skmemc._tables.spelling import tidy
from skmemc._tables.tensors import untensored

WHICH_WAY = (
    "With graph=, X holds node ids, one a row, such as graph.nodes. For feature rows leave graph "
    "out and use affinity='knn', and for an adjacency matrix as X use affinity='precomputed'."
)
_WRAPPED = np.number, np.str_, Decimal


class Names:
    """The keys of a graph's nodes, in row order."""

    def __init__(self, keys: np.ndarray) -> None:
        keys.flags.writeable = False
        self.keys = keys
        self.are_rows = keys.dtype != object and np.array_equal(keys, np.arange(len(keys)))

    def rows_of(self, X: Any) -> np.ndarray:
        """Return the row number of each id in X."""
        ids = _ids(X)
        # The usual X is graph.nodes, which is a view of the keys.
        if getattr(ids, "__array_interface__", None) == self.keys.__array_interface__:
            return np.arange(len(ids))
        if len(ids) and self.keys.dtype != object and np.asarray(ids[0]).dtype == bool:
            raise ValueError("X holds booleans, not node ids. For a mask use graph.nodes[mask].")
        rows = self.find(ids)
        if (rows < 0).any():
            raise self._unknown(ids, np.flatnonzero(rows < 0))
        return rows

    def rows_in_files(self, ids: list[str], sources: list[str]) -> np.ndarray:
        """Like `rows_of`, for ids read from files. `sources` says where each one stands."""
        rows = self.find(ids)
        if unknown := np.flatnonzero(rows < 0).tolist():
            node, others = ids[unknown[0]], ", ".join(repr(ids[at]) for at in unknown[1:6])
            raise ValueError(
                f"{node!r} in {sources[unknown[0]]} is no node of the network. Did a spreadsheet "
                f"change it?{self.nearest_to(node)}"
                + (f" {len(unknown):,} ids are unknown, such as {others}." if others else "")
            )
        return rows

    def find(self, X: Any) -> np.ndarray:
        """Return the row number of each id in X, or -1 where it is no node."""
        ids = _ids(X)
        if self.are_rows:
            return self._find_rows(ids)
        if isinstance(ids, np.ndarray):
            if ids.ndim == 1 and ids.dtype == self.keys.dtype == np.int64 and self._index.is_unique:
                return self._index.get_indexer(ids)
            ids = ids.tolist()
        try:
            return np.fromiter(map(self._row_of.__getitem__, ids), np.intp, len(ids))
        except (KeyError, TypeError):
            return np.fromiter(map(self._find_one, ids), np.intp, len(ids))

    def joined(self, ids: list[Any]) -> "Names":
        """Append new ids."""
        return Names(key_array(self.keys.tolist() + self.spelt_alike(ids))) if ids else self

    def spelt_alike(self, ids: list[Any]) -> list[Any]:
        """Return other ids as text if all of ours are, or as integers if all of ours are."""
        if len(self.keys) and self.keys.dtype != object:
            return [_number_spelt(key) if _is_integer_text(key) else key for key in ids]
        if len(self.keys) and all(isinstance(key, str) for key in self.keys):
            return [str(key) if type(key) is int else key for key in ids]
        return ids

    def as_text(self) -> str:
        """Return all keys as text that is the same in every process."""
        return "\n".join(map(stable_repr, self.keys.tolist()))

    @cached_property
    def counting_numbers(self) -> np.ndarray | None:
        """The ids as integers, if they are consecutive in some order, also as text."""
        numbers = self.keys
        if numbers.dtype == object:
            if not all(map(_is_integer_text, numbers)):
                return None
            numbers = key_array(map(int, numbers))
        is_run = len(numbers) and numbers.dtype != object and np.ptp(numbers) == len(numbers) - 1
        return numbers if is_run else None

    @cached_property
    def _index(self) -> pd.Index:
        return pd.Index(self.keys)

    @cached_property
    def _row_of(self) -> dict[Any, int]:
        return {key: row for row, key in enumerate(self.keys.tolist())}

    @cached_property
    def _row_of_text(self) -> dict[Any, int]:
        """Rows by the text form of each id, as it comes back from a file or a string array."""
        # A journal of format 1 names a tuple by its repr.
        rows = {stable_repr(key): row for key, row in self._row_of.items() if type(key) is tuple}
        if any(map(_holds_text, self._row_of)):  # NumPy makes text of the numbers beside it.
            rows |= {_as_text(key): row for key, row in self._row_of.items()}
        # Tables are read without padding and with accents composed, but other sources are not.
        untidy = [key for key in self._row_of if isinstance(key, str) and tidy(key) != key]
        counts = Counter(map(tidy, untidy))
        return rows | {tidy(key): self._row_of[key] for key in untidy if counts[tidy(key)] == 1}

    def _find_one(self, node: Any) -> int:
        """Look up one id: as it is, as a tuple that NumPy made a row of, or in another form."""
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
        if numbers.dtype.kind not in "iuf":
            numbers = np.fromiter(map(_as_row_number, numbers.tolist()), np.float64, len(numbers))
        known = (numbers >= 0) & (numbers < len(self.keys))
        if numbers.dtype.kind == "f":
            known &= numbers == np.floor(numbers)
        return np.where(known, numbers, np.intp(-1)).astype(np.intp, copy=False)

    def describe(self) -> str:
        """Say what the ids are like, for a message."""
        if self.are_rows:
            return f"the row numbers 0 to {len(self.keys) - 1}"
        return f"keys such as {self.keys[:3].tolist()}"

    def nearest_to(self, node: Any, called: str = "it") -> str:
        """Return a sentence that suggests ids close to an unknown one, or ""."""
        nearest = ", ".join(f"{key!r:.80}" for key in nearest_ids(node, self.keys))
        return f" Nearest to {called}: {nearest}." if nearest else ""

    def _unknown(self, ids: Any, positions: np.ndarray) -> ValueError:
        node = _as_key(ids[positions[0]])
        if isinstance(node, tuple) and len(node) == 1:
            node = node[0]
        shown = "NaN" if isinstance(node, float) and np.isnan(node) else f"{node!r:.80}"
        message = f"Unknown node {shown}: the graph's nodes are {self.describe()}."
        message += self.nearest_to(node)
        verb = "is" if len(positions) == 1 else "are"
        message += f" {len(positions):,} of the {len(ids):,} ids given {verb} unknown."
        if not isinstance(node, str | int):  # It may be a row of features.
            message += f" {WHICH_WAY}"
        return ValueError(message)


def key_array(keys: Iterable[Any]) -> np.ndarray:
    """Return a new 1-D array: of integers if all keys are whole numbers, else of the keys."""
    keys = untensored(keys)
    if isinstance(keys, np.ndarray):
        if keys.dtype.kind == "i":
            return keys.astype(np.int64)
        keys = keys.tolist()
    plain: list[Any] = [_plain(key) if isinstance(key, _WRAPPED) else key for key in keys]
    if all(type(key) in (int, float) and abs(key) < 2**63 and key == int(key) for key in plain):
        return np.fromiter(map(int, plain), np.int64, len(plain))
    return np.fromiter(plain, object, len(plain))


def _ids(X: Any) -> np.ndarray | list:
    """Return X as a sequence with one id an item."""
    X = untensored(X)
    if sparse.issparse(X):
        if X.shape[1:] not in ((), (1,)):
            raise ValueError(f"X is a sparse matrix of shape {X.shape}. {WHICH_WAY}")
        X = X.toarray()
    X = as_array(X)
    if hasattr(X, "__array__"):
        X = np.asarray(X)
        if X.ndim > 0:
            return X[:, 0] if X.shape[1:] == (1,) else X
    elif isinstance(X, Iterable) and not isinstance(X, str | bytes):
        return list(X)
    raise ValueError(f"X must be a sequence of node ids, got {X!r}.")


def _plain(key: Any) -> Any:
    return as_number(key) if isinstance(key, Decimal) else key.tolist()


def _as_key(node: Any) -> Any:
    if isinstance(node, (np.ndarray, *_WRAPPED)):
        node = _plain(node)
    return tuple(map(_as_key, node)) if isinstance(node, list | tuple) else node


def _other_spellings(key: Any) -> tuple[Any, ...]:
    """Return the texts of a number, or the number of a text."""
    if isinstance(key, str):
        number = _number_spelt(key)
        return () if number is None else (number,)
    if type(key) is float and key.is_integer() and abs(key) <= 2**53:
        return str(key), str(int(key))  # A NaN in a column makes floats of its integers.
    return (str(key),) if type(key) in (int, float) else ()


def _number_spelt(text: str) -> int | float | None:
    """Return the number that Python writes exactly so, if there is one."""
    for kind in int, float:
        with suppress(ValueError):
            if str(kind(text)) == text:
                return kind(text)
    return None


def _is_integer_text(key: Any) -> bool:
    return isinstance(key, str) and isinstance(_number_spelt(key), int)


def _as_row_number(node: Any) -> Any:
    number: Any = _number_spelt(node) if isinstance(node, str) else _as_key(node)
    return number if isinstance(number, Real) and not abs(number) > 2**63 else -1  # type: ignore[operator]


def _as_text(key: Any) -> Any:
    return tuple(map(_as_text, key)) if isinstance(key, tuple) else str(key)


def _holds_text(key: Any) -> bool:
    return any(map(_holds_text, key)) if isinstance(key, tuple) else isinstance(key, str)
