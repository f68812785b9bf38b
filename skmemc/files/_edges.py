"""What every reader of a graph is given, and what it returns."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from skmemc.files._numbers import check_decimal
from skmemc.files._rows import check_layout


class Edges(NamedTuple):
    """A graph as read, before repeats, loops and direction are dealt with."""

    names: np.ndarray  # of objects: every node once, those without an edge too
    sources: np.ndarray  # positions in names
    targets: np.ndarray
    weights: np.ndarray | None  # None where the edges have none


@dataclass(frozen=True)
class Options:
    """The user's arguments, as `Graph.read_edges` describes them. None leaves it to the file."""

    header: bool | None = None
    delimiter: str | None = None
    weight: str | int | bool | None = None
    decimal: str | None = None
    columns: Sequence[str | int] | None = None
    two_mode: bool | None = None

    def __post_init__(self) -> None:
        check_layout(self.header, self.delimiter)
        check_decimal(self.decimal)
        if self.two_mode not in (None, True, False):
            raise ValueError(f"two_mode must be True, False or None, got {self.two_mode!r}.")

    @property
    def choose_columns(self) -> bool:
        """Whether they point at columns, which only an edge list has."""
        return self.columns is not None or not isinstance(self.weight, bool | None)

    def named_in(self, row: list[str]) -> bool:
        """Whether a row holds the columns that the user named, and so is the header."""
        pair = self.columns if isinstance(self.columns, list | tuple) else ()
        names = {name.lstrip("#%") for name in (*pair, self.weight) if isinstance(name, str)}
        return bool(names) and names <= {field.lstrip("#%") for field in row}


def kept_apart(**sides: list[Any]) -> list[list[Any]]:
    """The names of a two-mode graph's sides, as "side:name" if any name is on both."""
    one, other = sides.values()
    if set(map(str, one)).isdisjoint(map(str, other)):
        return [one, other]
    return [[f"{side}:{name}" for name in names] for side, names in sides.items()]
