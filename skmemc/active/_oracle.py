"""Whoever answers: a function, a mapping or an array, as one function of a node's row."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np


def read_oracle(oracle: Any, ids: np.ndarray, by_id: bool) -> Callable[[int], Any]:
    """Return a function from a row of the graph to one answer.

    `by_id` says that nodes have ids of their own, which the index of a Series may hold.
    """
    if callable(oracle):
        return lambda row: _single(oracle(ids.item(row)))
    if by_id and hasattr(oracle, "to_dict") and np.ndim(oracle) == 1:
        by_index = oracle.to_dict()
        if any(node in by_index for node in ids):
            oracle = by_index
    if isinstance(oracle, Mapping):
        if not any(node in oracle for node in ids):
            raise ValueError(
                f"No key of the oracle is a node: it has keys such as {list(oracle)[:3]}, and the "
                f"nodes are such as {ids[:3].tolist()}."
            )
        return lambda row: _single(oracle.get(ids.item(row)))

    is_array = isinstance(oracle, np.ndarray)
    truth = oracle if is_array else np.asarray(oracle, dtype=object)
    if truth.shape not in ((len(ids),), (len(ids), 1)):
        raise ValueError(
            f"oracle must be a function, a mapping, or one label for each of the {len(ids)} "
            f"nodes, got a {type(oracle).__name__} of shape {truth.shape}."
        )
    return lambda row: _single(truth[row])


def _single(answer: Any) -> Any:
    """Take an answer out of a container of one, and read pandas' NA and a masked entry as None."""
    if answer is np.ma.masked or type(answer).__name__ == "NAType":
        return None
    if isinstance(answer, list) and len(answer) == 1:
        return _single(answer[0])
    if not isinstance(answer, np.generic) and getattr(answer, "size", None) == 1:
        return _single(np.asanyarray(answer).ravel()[0])
    return answer
