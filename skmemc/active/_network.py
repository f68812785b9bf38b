"""A network as the command and the page show it: names, cells, guesses and their reasons."""

from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from skmemc._io import NETWORK_SUFFIXES
from skmemc._tables.frames import as_text
from skmemc.active._loop import Loop
from skmemc.active._results import (
    search_probabilities,
    search_result,
    write_as_network,
    write_as_sheet,
)
from skmemc.classifier._declared import name_to_search

_NAME_COLUMNS = ("drawn name", "name", "title", "label")
_MOST_CHANCES = 3


class Network:
    """A loop together with the nodes' names and table, for display. Nodes are rows of the graph.

    Parameters
    ----------
    loop : Loop
    table : DataFrame
        The columns to show, by id.
    unwritten : DataFrame
        The columns to add when the network is written, since its own file lacks them.
    sources : dict
        For each node that was labelled or skipped before the loop, the place that says so.
    """

    def __init__(
        self, loop: Loop, table: pd.DataFrame, unwritten: pd.DataFrame, sources: dict[int, str]
    ) -> None:
        self.loop, self.graph, self.ids = loop, loop.estimator.graph_, loop.ids
        self.table, self.sources = table, sources
        self._unwritten = unwritten
        if captions := self.graph.captions:
            name = "name" if "name" not in table else "drawn name"
            drawn = pd.Series(list(captions.values()), self.ids[list(captions)], name=name)
            self.table = pd.concat([drawn, table], axis=1)

    @property
    def can_guess(self) -> bool:
        """Whether predictions mean anything: there is an answer, or texts fit the class names."""
        return self.loop.estimator.model_.n_classes > 0

    @property
    def can_rank(self) -> bool:
        """Whether this is a search with a known or hinted member, or a name that fits the texts."""
        if (target := self.loop.target) is None:
            return False
        estimator = self.loop.estimator
        is_found = target in self.loop.fitted_labels.values()
        return (
            is_found
            or name_to_search(estimator, target) is not None
            or bool(estimator.hints_.isin([target]).any(axis=None))
        )

    def row_of(self, node: str) -> int:
        return int(self.graph.index_of([node])[0])

    def cells(self, row: int) -> dict[Any, str]:
        """Return the node's cells of the table."""
        node = self.ids[row]
        if node not in self.table.index:
            return dict.fromkeys(self.table, "")
        return {name: as_text(column[node]) for name, column in self.table.items()}

    @cached_property
    def captions(self) -> np.ndarray:
        """Each node's name or title in the table, or else its text, or else its id."""
        return self._first_of(self.wordy_columns)

    @property
    def wordy_columns(self) -> list[str]:
        """The table's columns of names, and then those of text."""
        kinds = self.graph.feature_columns["read_as"]
        texts = [column for column in self.table if kinds.get(column) == "text"]
        return list(dict.fromkeys([*self._name_columns(), *texts]))

    @cached_property
    def names(self) -> np.ndarray:
        """What to call each node: its id, or its name in the table if the id is only a number."""
        is_number = pd.Series(self.ids).str.fullmatch(r"n?\d+").to_numpy(bool)
        return np.where(is_number, self._first_of(self._name_columns()), self.ids)

    def _name_columns(self) -> list[str]:
        """Return columns such as "Title" or "page_name", unless many nodes share each value."""
        columns = [column for column in self.table if column.lower().endswith(_NAME_COLUMNS)]
        columns.sort(key=lambda column: column.lower() not in _NAME_COLUMNS)
        cells = {column: self.table[column].dropna().head(1000).map(as_text) for column in columns}
        return [column for column, texts in cells.items() if texts.nunique() > len(texts) / 2]

    def _first_of(self, columns: list[str]) -> np.ndarray:
        """Return the first of these columns in node order, with the id where it is empty."""
        if not columns:
            return self.ids
        cells = self.table[columns[0]].map(as_text).reindex(self.ids).fillna("").to_numpy(object)
        return np.where(cells != "", cells, self.ids)

    def chances(self, row: int) -> list[tuple[Any, float]]:
        """Return the node's likeliest classes, each with its probability."""
        if not ((self.can_guess or self.can_rank) and self.loop.is_target[row]):
            return []
        model = self.loop.estimator
        chances = pd.Series(model.predict_proba([self.ids[row]])[0], model.classes_)
        if self.can_rank and row not in self.loop.fitted_labels:
            chances = search_probabilities(self.loop, self.ids[[row]]).iloc[0]
        return list(chances.nlargest(_MOST_CHANCES).items())

    def reasons(self, row: int, count: int) -> list[tuple[int, Any, float]]:
        """Return the answers that most moved the node's guess: their row, label and influence."""
        if not self.loop.is_target[row]:
            return []
        reasons = self.loop.estimator.explain(self.ids[row], count)
        rows = self.graph.index_of(reasons.index).tolist()
        found = zip(rows, reasons["label"], reasons["influence"], strict=True)
        return [reason for reason in found if reason[0] != row]  # Its own answer or hint is none.

    def hints(self, row: int) -> list[tuple[str, Any]]:
        """Return each source that speaks on the node, with the class that it is taken to mean."""
        if not self.loop.is_target[row] or (hints := self.loop.estimator.hints_).empty:
            return []
        return [(str(name), hint) for name, hint in hints.loc[self.ids[row]].dropna().items()]

    def result_by_row(self) -> pd.DataFrame:
        """Return `result` unrounded, with the targets in the order of the graph."""
        if self.loop.target is None:
            return self.loop.estimator.to_frame()
        return search_result(self.loop, self.can_rank)

    def result(self) -> pd.DataFrame:
        """Return every node's label. A search adds the chance of membership, and sorts by it."""
        result = self.result_by_row()
        if "chance" in result:
            result = result.iloc[np.lexsort((~result["given"], -result["chance"]))]
        return result.round({"probability": 4, "chance": 4})

    def write_labels(self, path: Path, with_names: bool = False) -> None:
        """Write `result` as a sheet or a network. `with_names` adds a sheet's column ``name``."""
        result = self.result()
        if path.name.lower().endswith(NETWORK_SUFFIXES):
            write_as_network(result, path, self.graph, self._unwritten)
            return
        if self.graph.captions or (with_names and (self.names != self.ids).any()):
            result["name"] = pd.Series(self.names, self.ids)
        write_as_sheet(result, path, self._unwritten)
