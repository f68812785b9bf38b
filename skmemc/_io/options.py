"""The user's arguments on how to read a network."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from skmemc._messages import InputError, Option
from skmemc._tables.delimiter import check_delimiter


@dataclass(frozen=True)
class Options:
    """The arguments of `Graph.read_edges`. None means: detect it from the source."""

    weight: Any = None  # A column or attribute, True for "there is one", or False for "none".
    kind: Any = None  # Likewise.
    directed: bool | None = None  # Readers ignore it, and report what the source declares.
    columns: Sequence[str | int] | None = None
    two_mode: bool | None = None
    header: bool | None = None
    delimiter: str | None = None
    decimal: str | None = None
    missing_id: Any = None
    id_separator: str | Literal[False] | None = None
    integer_ids: bool | None = None
    encoding: str | None = None
    sheet: str | None = None
    format: str | None = None

    def __post_init__(self) -> None:
        # Not 0 or 1: pandas' header=0 means that there is one.
        if not isinstance(self.header, bool | np.bool_ | None):
            raise ValueError(f"header must be True, False or None, got {self.header!r}.")
        check_delimiter(self.delimiter)
        if self.decimal not in (None, ".", ","):
            raise ValueError(f"decimal must be '.' or ',', got {self.decimal!r}.")
        for name in "directed", "two_mode", "integer_ids":
            if (value := getattr(self, name)) not in (None, True, False):
                raise InputError(Option(name), f" must be True, False or None, got {value!r}.")
        if self.id_separator and not isinstance(self.id_separator, str):
            raise InputError(Option("id_separator", self.id_separator), " must be text or False.")
        if hasattr(self.kind, "__len__") and not isinstance(self.kind, str | tuple):
            raise InputError(
                Option("kind"),
                f" names a column or an attribute of the edges, got a {type(self.kind).__name__}.",
            )

    @property
    def choose_columns(self) -> bool:
        """Whether any option names a column, which a matrix or an adjacency list cannot have."""
        named = (not isinstance(column, bool | None) for column in (self.weight, self.kind))
        return self.columns is not None or any(named)

    @property
    def named_columns(self) -> list[str]:
        """The columns that the user gave by name. The row that holds them is the header."""
        pair = self.columns if isinstance(self.columns, list | tuple) else ()
        return [name for name in (*pair, self.weight, self.kind) if isinstance(name, str)]
