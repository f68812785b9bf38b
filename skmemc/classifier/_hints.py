"""The parameter ``hints``: a column of labels that may be wrong, for each source."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd
from scipy import sparse

from skmemc._answers.labels import read_labels
from skmemc._learners.hints.votes import Hints, Votes
from skmemc._messages import InputError, Option, parts_of, warn
from skmemc._names.names import Names
from skmemc._tables.missing import is_placeholder
from skmemc._tables.spelling import usual_spellings
from skmemc.classifier._declared import plain
from skmemc.classifier._settings import MAX_COMMUNITIES
from skmemc.graph import Graph

_OPTION = Option("hints")
_WANTED = " must be a Series or a dict by node id, or a DataFrame with a column for each source"
_FEWEST_IDS = 20  # So many nodes with a word each look like a column of ids.


@dataclass(frozen=True, eq=False)
class Sources:
    """The hints as read: the sources' names, and the word of each column of the votes."""

    names: list[Any]
    words: list[Any]
    votes: Votes

    def meaning(self, named: list[Any], classes: list[Any]) -> Hints:
        """Return the model's hints, from the class that each word names and each community's."""
        number = {label: community for community, label in enumerate(classes)}
        return Hints(self.votes, np.array([number.get(label, -1) for label in named]), len(classes))


class _Marks(NamedTuple):
    """What stands for no label, and the declared classes that only look so."""

    missing_label: Any
    kept: list[Any]


class _Reading(NamedTuple):
    table: pd.DataFrame
    as_dict: dict[Any, Any] | None
    ids: np.ndarray
    marks: str
    sources: Sources


# The model knows votes by their identity, so equal hints must give the same ones in every round.
_latest: WeakKeyDictionary[Graph, _Reading] = WeakKeyDictionary()


def read_hints(
    hints: Any,
    graph: Graph,
    names: Names,
    row_names: Names | None,
    missing_label: Any,
    declared: Collection,
) -> Sources:
    """Match the hints to the nodes' `names`, or to those of the rows of X if they have any.

    Cross-validation passes only some rows, so hints for other rows are no mistake.
    """
    last = _latest.get(graph)
    if last and row_names is None and _is_same_dict(hints, last.as_dict):
        table, by_id = last.table, True  # To compare a large dict is quicker than to convert it.
    else:
        table, by_id = _as_table(hints, graph.n_nodes)
    if not by_id:
        names = Names(np.arange(graph.n_nodes))
    elif row_names is not None and (is_row := row_names.find(table.index) >= 0).any():
        table, names = table[is_row], row_names
    kept = [label for label in declared if isinstance(label, float) or is_placeholder(str(label))]
    marks = _Marks(missing_label, kept)
    if (
        last is None
        or last.marks != repr(marks)
        or not (last.ids is names.keys or np.array_equal(last.ids, names.keys))
        or not (last.table is table or last.table.equals(table))
    ):
        sources = _read(table, names, marks)
        as_dict = dict(hints) if isinstance(hints, dict) and not _holds_sources(hints) else None
        last = _latest[graph] = _Reading(table.copy(), as_dict, names.keys, repr(marks), sources)
    return last.sources


def _is_same_dict(hints: Any, last: dict[Any, Any] | None) -> bool:
    try:
        return isinstance(hints, dict) and hints == last
    except (TypeError, ValueError):  # pandas' NA and arrays do not say whether they are equal.
        return False


def _holds_sources(hints: Mapping) -> bool:
    return isinstance(next(iter(hints.values()), None), Mapping | pd.Series)


def _as_table(hints: Any, n_nodes: int) -> tuple[pd.DataFrame, bool]:
    """Return a column for each source, and whether the index holds ids and not positions."""
    if isinstance(hints, Mapping):
        if _holds_sources(hints):
            return pd.DataFrame({name: _as_series(each) for name, each in hints.items()}), True
        hints = _as_series(hints)
    if isinstance(hints, pd.Series):
        return hints.to_frame("hints" if hints.name is None else hints.name), True
    if isinstance(hints, pd.DataFrame):
        return hints, True
    rows = np.asarray(hints) if hasattr(hints, "__array__") else np.array(hints, object)
    if rows.ndim not in (1, 2):
        raise InputError(_OPTION, f"{_WANTED}, got {hints!r:.80}.")
    if len(rows) != n_nodes:
        found = f"has {len(rows):,} rows and no ids, but there are {n_nodes:,} nodes"
        raise InputError(_OPTION, f" {found}. For some of the nodes, it{_WANTED}.")
    columns = ["hints"] if rows.ndim == 1 else getattr(hints, "columns", None)
    return pd.DataFrame(rows, columns=columns), False


def _as_series(by_id: Any) -> pd.Series:
    if not isinstance(by_id, Mapping):
        return by_id
    ids, values = (np.fromiter(each, object, len(by_id)) for each in (by_id, by_id.values()))
    return pd.Series(values, pd.Index(ids, object, tupleize_cols=False), object)


def _read(table: pd.DataFrame, names: Names, marks: _Marks) -> Sources:
    if not table.columns.is_unique:
        name = table.columns[table.columns.duplicated()][0]
        raise InputError(_OPTION, f" has two sources named {name!r}.")
    found, n_nodes = names.find(table.index), len(names.keys)
    words: list[Any] = []
    blocks = []
    for name, column in table.items():
        codes, own = _words_of(name, column, marks, n_nodes)
        spoken = np.flatnonzero(codes >= 0)
        if (found[spoken] < 0).any():
            _refuse_unknown(table, spoken, names)
        cells = found[spoken].astype(np.int32), codes[spoken].astype(np.int32)
        block = sparse.csr_array((np.ones(len(spoken), np.float32), cells), (n_nodes, len(own)))
        _check_one_each(name, block, names)
        block.data[:] = 1
        words += own
        blocks.append(block)
    if not words:
        raise InputError(_OPTION, " holds no hint: every source is silent on every node.")
    widths = [block.shape[1] for block in blocks]
    if silent := [name for name, width in zip(table, widths, strict=True) if width == 0]:
        warn(_OPTION, f" has sources that are silent on every node: {silent!r:.200}.")
    spellings = usual_spellings(word for word in words if isinstance(word, str))
    votes = Votes(sparse.hstack(blocks, format="csr"), np.repeat(np.arange(len(widths)), widths))
    return Sources(table.columns.tolist(), [spellings.get(word, word) for word in words], votes)


def _words_of(
    name: Any, column: pd.Series, marks: _Marks, n_nodes: int
) -> tuple[np.ndarray, list[Any]]:
    """Return each entry's position among the source's sorted words, or -1, and those words."""
    source = f"The source {name!r} in "
    try:
        codes, distinct = pd.factorize(column)
        values = np.fromiter(map(_as_word, distinct.tolist()), object)
        are_words = read_labels(values, marks.missing_label, marks.kept).rows
    except (TypeError, ValueError) as error:
        wanted = " must hold labels as y does: "
        raise InputError(source, _OPTION, wanted, *parts_of(error)) from None
    counts = np.bincount(codes + 1, minlength=len(values) + 1)[1:]
    texts = np.repeat(values[are_words], counts[are_words])
    spellings = usual_spellings(texts) if isinstance(next(iter(texts), None), str) else {}
    spelt = [spellings.get(word, word) for word in values[are_words]]
    words, places = sorted(set(spelt)), np.full(len(values) + 1, -1)
    if len(words) > MAX_COMMUNITIES or len(words) == n_nodes >= _FEWEST_IDS:
        raise InputError(
            source,
            _OPTION,
            f" has {len(words):,} distinct words, such as {words[0]!r:.80}. A source may have "
            f"{MAX_COMMUNITIES} at most, and not one for each node. Node ids belong in the index, "
            "and free text or measurements among the graph's features.",
        )
    places[are_words] = list(map(words.index, spelt))
    return places[codes], words


def _as_word(value: Any) -> Any:
    """Return the plain value. Missing values make floats of a column's integers."""
    value = plain(value)
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _refuse_unknown(table: pd.DataFrame, spoken: np.ndarray, names: Names) -> None:
    try:
        names.rows_of(table.index[spoken])
    except ValueError as error:
        is_default = isinstance(table.index, pd.RangeIndex) and not names.are_rows
        advice = " Its index only counts the rows: make the ids its index." if is_default else ""
        raise InputError(_OPTION, " must be by node id. ", *parts_of(error), advice) from None


def _check_one_each(name: Any, block: sparse.csr_array, names: Names) -> None:
    if len(twice := np.flatnonzero(np.diff(block.indptr) > 1)):
        raise InputError(
            f"The source {name!r} in ",
            _OPTION,
            f" has two different hints for node {names.keys[twice[:1]].tolist()[0]!r}. Give each "
            "worker or rule a column of its own, as DataFrame.pivot does.",
        )
