"""Which node each row of a table of features belongs to."""

from typing import Any

import numpy as np
import pandas as pd

from skmemc.files._messages import warn
from skmemc.graph._features.columns import is_named_like_an_id
from skmemc.graph._names import Names, key_array
from skmemc.graph._nearest import folded, nearest_ids

SAMPLE = 1000


def match_rows(table: pd.DataFrame, names: Names) -> tuple[np.ndarray, Names]:
    """Return each row's node, and the names with those added that only the table has."""
    ids = key_array(table.index.tolist())
    if not isinstance(table.index, pd.MultiIndex) and table.index.hasnans:
        raise ValueError(f"Row {table.index.isna().argmax()} of features has no id in the index.")
    nodes = names.find(ids) if len(names.keys) else np.full(len(ids), -1)
    _check_distinct(ids, np.where(nodes < 0, -1 - pd.factorize(ids)[0], nodes))
    if len(names.keys):
        _check_index(table, names, nodes)

    new = nodes < 0
    if new.any():
        _warn_of_near_misses(ids[new], np.delete(names.keys, nodes[~new]))
        nodes[new] = len(names.keys) + np.arange(new.sum())
        names = names.joined(ids[new].tolist())
        _check_distinct(ids, pd.factorize(names.keys)[0][nodes])
    return nodes, names


def id_column(table: pd.DataFrame, names: Names) -> tuple[int, np.ndarray] | None:
    """Return the position of the column that holds node ids, if any, and each row's node."""
    found = []
    for position, (name, dtype) in enumerate(table.dtypes.items()):
        is_named, is_text = is_named_like_an_id(name), dtype.kind == "O"
        if not (is_text or (dtype.kind in "iuf" and (is_named or position == 0))):
            continue
        values = table.iloc[:, position].to_numpy(dtype=object)
        sample = values[:: 1 + len(values) // SAMPLE]
        if not len(sample) or type(sample[0]) not in (str, int, float):
            continue
        # With no edge, there is only the name to go by.
        if is_named and not len(names.keys) and table.iloc[:, position].is_unique:
            return position, np.full(len(table), -1)
        if names.find(sample).max() < 0:
            continue
        nodes = names.find(values)
        n_found = len(np.unique(nodes[nodes >= 0]))
        # Amounts such as ages can be node ids by chance, so they must be all of them.
        needed = (
            min(len(table), len(names.keys)) / 2 if is_named or is_text else len(names.keys) - 1
        )
        if n_found > max(needed, np.count_nonzero(nodes >= 0) / 2):
            found.append((-n_found, not is_named, position, nodes))
    return min(found)[2:] if found else None


def _check_distinct(ids: np.ndarray, nodes: np.ndarray) -> None:
    repeated = pd.Index(nodes).duplicated()
    if repeated.any():
        second = int(repeated.argmax())
        raise ValueError(
            f"features must have one row for each node, but the id {_plain(ids, second)!r} is "
            f"repeated, in rows {np.argmax(nodes == nodes[second])} and {second}. Repeats in all: "
            f"{repeated.sum():,}."
        )


def _check_index(table: pd.DataFrame, names: Names, nodes: np.ndarray) -> None:
    """Refuse an index that is not the ids, as when they were left in a column."""
    n_found, n_nodes = np.count_nonzero(nodes >= 0), len(names.keys)
    # What pandas gives a table that was never given an index, also after rows are filtered out.
    is_unset = table.index.name is None and table.index.dtype.kind == "i"
    column = id_column(table, names) if is_unset or not n_found else None
    advice = "If its rows are in the order of the nodes, pass features.set_axis(graph.nodes[:, 0])."
    if column:
        name, by_column = table.columns[column[0]], column[1]
        advice = f"If the ids are in column {name!r}, pass features.set_index({name!r})."

    if not n_found:
        message = f"The index of features matches no node: it holds {table.index[:3].tolist()}"
        message += f", and the graph's nodes are {names.describe()}."
        if len(table) and not is_unset and (near := nearest_ids(table.index[0], names.keys)):
            message += f" Nearest to the first: {near[0]!r}."
        raise ValueError(f"{message} {advice}" if column or len(table) == n_nodes else message)
    if not is_unset:
        return

    advice += " If the index does hold the ids, name it: features.rename_axis('node')."
    is_count = table.index.equals(pd.RangeIndex(n_nodes))
    is_filtered = len(table) == n_nodes and table.index.is_monotonic_increasing
    is_left_over = is_filtered or table.index.equals(pd.RangeIndex(len(table)))
    if column and not np.array_equal(by_column, nodes):
        message = f"Both the index of features and its column {name!r} could hold the node ids."
        if len(np.unique(by_column[by_column >= 0])) > n_found:
            raise ValueError(f"{message} {advice}")
        if np.count_nonzero(by_column >= 0) == n_found and table.iloc[:, column[0]].is_unique:
            warn(f"{message} The index is used. {advice}")
    elif not column and is_count and n_found < n_nodes:
        raise ValueError(
            f"The index of features only counts its rows, and {n_nodes - n_found:,} of these "
            f"numbers are not among the graph's nodes, {names.describe()}. {advice}"
        )
    elif not column and is_left_over and n_found < min(n_nodes, len(table)):
        warn(
            f"The index of features is read as node ids, by which {n_nodes - n_found:,} nodes have "
            f"no row and {len(table) - n_found:,} rows become new nodes. {advice}"
        )


def _warn_of_near_misses(new: np.ndarray, lacking: np.ndarray) -> None:
    """Speak up if a row that found no node is spelt almost like a node that found no row."""
    node_of = {folded(key): key for key in lacking.tolist()}
    if misses := [key for key in new.tolist() if folded(key) in node_of]:
        warn(
            f"The id {misses[0]!r} in features becomes a new node, while the node "
            f"{node_of[folded(misses[0])]!r} has no row. If they are one, spell them alike. Such "
            f"ids in all: {len(misses):,}."
        )


def _plain(ids: np.ndarray, position: int) -> Any:
    return ids[position : position + 1].tolist()[0]
