"""Match the rows of a table of features to the nodes, and report ids that look wrong."""

from numbers import Number
from typing import Any

import numpy as np
import pandas as pd

from skmemc._messages import InputError, Option, advice, warn
from skmemc._names.named import counts_rows, has_unset_index
from skmemc._names.names import Names, key_array
from skmemc._names.nearest import whole_number
from skmemc._tables.spelling import folded
from skmemc._tables.words import is_named_like_an_id

SAMPLE = 1000
# With fewer edges than this, the two ends can share no node by chance.
FEW = 4


def match_rows(table: pd.DataFrame, names: Names) -> tuple[np.ndarray, Names]:
    """Return each row's node, and the names with those added that only the table has."""
    ids, nodes = _find_rows(table, names)
    if len(names.keys):
        _check_index(table, names, nodes)
    return _with_new_nodes(ids, nodes, names)


def join_rows(table: pd.DataFrame, names: Names) -> tuple[np.ndarray, Names]:
    """Like `match_rows`, for rows that come later, and so may all be new."""
    return _with_new_nodes(*_find_rows(table, names), names)


def _find_rows(table: pd.DataFrame, names: Names) -> tuple[np.ndarray, np.ndarray]:
    index = table.index
    if not isinstance(index, pd.MultiIndex) and index.hasnans:
        raise ValueError(f"Row {index.isna().argmax()} of features has no id.")
    ids = key_array(index.to_numpy() if index.dtype == np.int64 else index.tolist())
    nodes = names.find(ids) if len(names.keys) else np.full(len(ids), -1)
    _check_distinct(ids, np.where(nodes < 0, -1 - pd.factorize(ids)[0], nodes))
    return ids, nodes


def _with_new_nodes(ids: np.ndarray, nodes: np.ndarray, names: Names) -> tuple[np.ndarray, Names]:
    if not len(names.keys):
        return np.arange(len(ids)), Names(ids)
    new = nodes < 0
    if new.any():
        _check_near_misses(ids[new], np.delete(names.keys, nodes[~new]))
        nodes[new] = len(names.keys) + np.arange(new.sum())
        names = names.joined(ids[new].tolist())
        _check_distinct(ids, pd.factorize(names.keys)[0][nodes])
    return nodes, names


def warn_if_one_sided(nodes: np.ndarray, ends: tuple[np.ndarray, np.ndarray], names: Names) -> None:
    """Warn if the edges' two ends share no node, and the table's `nodes` are all at one end."""
    sides = np.zeros((2, len(names.keys)), bool)
    sides[0, ends[0]] = sides[1, ends[1]] = True
    has_rows = sides[:, nodes[nodes < len(names.keys)]].any(axis=1)
    if has_rows.sum() == 1 and len(ends[0]) >= FEW and not sides.all(axis=0).any():
        other = int(has_rows.argmin())
        warn(
            f"No id is at both ends of the edges, and the table of nodes has no row for any "
            f"{('first', 'second')[other]} end, such as {names.keys[sides[other]][:3].tolist()}. "
            "That is right for a network of two kinds of node.",
            *advice("If these are no nodes, name the columns of the ends with {columns}."),
        )


def id_column(table: pd.DataFrame, names: Names) -> tuple[int, np.ndarray] | None:
    """Return the position of the column that holds node ids, if any, and each row's node."""
    found = []
    for position, (name, dtype) in enumerate(table.dtypes.items()):
        is_named, is_text = is_named_like_an_id(name), dtype.kind == "O"
        if not (is_text or (dtype.kind in "iuf" and (is_named or position == 0))):
            continue
        values = table.iloc[:, position].to_numpy(dtype=object)
        sample = values[pd.notna(values)][:: 1 + len(values) // SAMPLE]
        if not len(sample) or not isinstance(sample[0], str | Number) or type(sample[0]) is bool:
            continue
        # With no edge, there is only the name to go by.
        if is_named and not len(names.keys) and table.iloc[:, position].is_unique:
            return position, np.full(len(table), -1)
        if names.find(sample).max() < 0:
            continue
        nodes = names.find(values)
        n_found = len(np.unique(nodes[nodes >= 0]))
        # Numbers such as ages can be node ids by chance, so they must be all of them.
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
            f"features must have one row for each node, but the id {ids.item(second)!r} is "
            f"repeated, in rows {np.argmax(nodes == nodes[second])} and {second}. Repeats in all: "
            f"{repeated.sum():,}."
        )


def _check_index(table: pd.DataFrame, names: Names, nodes: np.ndarray) -> None:
    """Refuse an index that is not the ids, as when they were left in a column."""
    n_found, n_nodes = np.count_nonzero(nodes >= 0), len(names.keys)
    is_unset = has_unset_index(table)
    are_few = not n_found or 3 * n_found < min(len(table), n_nodes)
    column = id_column(table, names) if is_unset or are_few else None
    hint = "If its rows are in the order of the nodes, pass features.set_axis(graph.nodes[:, 0])."
    if column:
        name, by_column = table.columns[column[0]], column[1]
        hint = f"If the ids are in column {name!r}, pass features.set_index({name!r})."

    if are_few and not (n_found and is_unset):
        missed = table.index[nodes < 0][:3].tolist()
        share = f"only {n_found:,} of the {n_nodes:,} nodes" if n_found else "no node"
        message = f"The table of nodes matches {share}: it has ids such as {missed}, and the "
        message += f"graph's nodes are {names.describe()}."
        if missed and not is_unset:
            message += names.nearest_to(missed[0], "the first")
        parts: list[Any] = [message]
        if column and table.index.dtype.kind == "O":  # As it is when read from a file.
            parts += [f" If the ids are in column {name!r}, read the table with "]
            parts += [Option("id_column", name), "."]
        elif column or (len(table) == n_nodes and table.index.dtype.kind != "O"):
            parts += [f" {hint}"]
        if not n_found:
            raise InputError(*parts)
        warn(*parts)
    if not is_unset:
        return

    hint += " If the index does hold the ids, name it: features.rename_axis('node')."
    is_count = table.index.equals(pd.RangeIndex(n_nodes))
    is_filtered = len(table) == n_nodes and table.index.is_monotonic_increasing
    is_left_over = is_filtered or counts_rows(table)
    if column and not np.array_equal(by_column, nodes):
        message = f"Both the index of features and its column {name!r} could hold the node ids."
        if len(np.unique(by_column[by_column >= 0])) > n_found:
            raise ValueError(f"{message} {hint}")
        if np.count_nonzero(by_column >= 0) == n_found and table.iloc[:, column[0]].is_unique:
            warn(f"{message} The index is used. {hint}")
    elif not column and is_count and n_found < n_nodes:
        raise ValueError(
            f"The index of features only counts its rows, and {n_nodes - n_found:,} of these "
            f"numbers are not among the graph's nodes, {names.describe()}. {hint}"
        )
    elif not column and is_left_over and n_found < min(n_nodes, len(table)):
        warn(
            f"The index of features is read as node ids, by which {n_nodes - n_found:,} nodes have "
            f"no row and {len(table) - n_found:,} rows become new nodes. {hint}"
        )


def _check_near_misses(new: np.ndarray, lacking: np.ndarray) -> None:
    """Look for a row that found no node and is spelt almost like a node that found no row."""
    by_number = {whole_number(key): key for key in lacking.tolist()}
    by_number.pop(None, None)
    for key in new.tolist() if by_number else ():
        if (number := whole_number(key)) in by_number:
            remedy = advice("Or read the edges with {integer_ids}.", True)
            raise InputError(
                f"The id {key!r} in the table of nodes and the node {by_number[number]!r} are one "
                "number in two spellings, which would make two nodes. Spell them alike.",
                *(remedy if str(key) == str(number) else ()),
            )
    node_of = {folded(key): key for key in lacking.tolist()}
    if misses := [key for key in new.tolist() if folded(key) in node_of]:
        warn(
            f"The id {misses[0]!r} in the table becomes a new node, while the node "
            f"{node_of[folded(misses[0])]!r} has no row. If they are one, spell them alike. Such "
            f"ids in all: {len(misses):,}."
        )
