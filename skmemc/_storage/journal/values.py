"""Answers and node ids as JSON, tagged with their type where JSON has none."""

import json
import math
from collections import Counter
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from skmemc._names.stable_repr import stable_repr


def encode_answer(value: Any) -> Any:
    """Return an answer as JSON. It never fails, so that no answer is lost."""
    if isinstance(value, np.generic) and value.dtype.kind in "biufUS":
        plain = float(value) if isinstance(value, np.floating) else value.item()
        return {"numpy": np.dtype(type(value)).name, "value": encode_answer(plain)}
    if isinstance(value, float) and not math.isfinite(value):
        return {"float": repr(value)}
    if value is None or isinstance(value, bool | int | float | str):
        return value
    if isinstance(value, tuple):
        return {"tuple": [encode_answer(item) for item in value]}
    if isinstance(value, bytes):
        return {"bytes": value.hex()}
    return {"repr": repr(value)}


def decode_answer(value: Any) -> Any:
    match value:
        case None | bool() | int() | float() | str():
            return value
        case {"numpy": str(name), "value": plain}:
            return np.dtype(name).type(decode_answer(plain))
        case {"float": str(text)}:
            return float(text)
        case {"tuple": list(items)}:
            return tuple(map(decode_answer, items))
        case {"bytes": str(digits)}:
            return bytes.fromhex(digits)
    raise ValueError(
        f"A journal holds strings, numbers, booleans and tuples of them, but the answer is {value}."
    )


def encode_node(node: Any) -> Any:
    """Return an id as JSON that is the same for equal ids, in every version of Python."""
    if isinstance(node, np.generic):
        node = node.item()
    if isinstance(node, float) and node.is_integer():
        return int(node)
    if isinstance(node, tuple):
        return {"tuple": [encode_node(item) for item in node]}
    if isinstance(node, frozenset):
        return {"frozenset": sorted(map(encode_node, node), key=json.dumps)}
    if isinstance(node, int | float | str | bytes):
        return encode_answer(node)
    return {"repr": stable_repr(node)}


def decode_node(value: Any) -> Any:
    """Return the id, or text that stands for an id of a type that JSON cannot hold."""
    match value:
        case {"tuple": list(items)}:
            return tuple(map(decode_node, items))
        case {"frozenset": list(items)}:
            return frozenset(map(decode_node, items))
        case {"repr": str(text)}:
            return text
    return decode_answer(value)


class NodeNames:
    """What a journal calls each node of one graph.

    Attributes
    ----------
    written : list
        Each node's id as JSON.
    keys : list of str
        A distinct text for each node: the same for 7 and "7", unless the graph has both.
    """

    def __init__(self, ids: np.ndarray) -> None:
        self.written = [
            node if type(node) in (str, int) else encode_node(node) for node in ids.tolist()
        ]
        self._key: Callable[[Any], str] = _as_text
        self.keys = list(map(_as_text, self.written))
        if len(set(self.keys)) < len(ids):
            self._key = json.dumps
            counts = Counter(map(json.dumps, self.written))
            # Objects that all print alike can be told apart by their place only.
            self.written = [
                name if counts[json.dumps(name)] == 1 else {"repr": f"{decode_node(name)} {row}"}
                for row, name in enumerate(self.written)
            ]
            self.keys = list(map(json.dumps, self.written))

    def row_of(self, name: Any) -> int | None:
        return self._rows.get(self._key(name))

    @cached_property
    def _rows(self) -> dict[str, int]:
        return {key: row for row, key in enumerate(self.keys)}


def _as_text(name: Any) -> str:
    if isinstance(name, str):
        return name
    return str(name) if type(name) is int else json.dumps(name)
