"""Turn an oracle (a function, a mapping or an array) into a function of a node's row."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from skmemc._answers.label_column import no_labels
from skmemc._names.named import (
    as_series,
    by_row,
    rows_by_name,
    split,
    warn_if_names_are_unused,
    warn_if_order_is_in_doubt,
)
from skmemc._names.names import Names, key_array
from skmemc._tables.frames import as_array


def read_oracle(
    oracle: Any, names: Names, by_id: bool, row_names: Names | None = None, argument: str = "oracle"
) -> Callable[[int], Any]:
    """Return a function from a row of the graph to one answer.

    `by_id` says that nodes have ids of their own. If not, they are the rows of an X, which may
    have `row_names`.
    """
    ids = names.keys
    if callable(oracle):
        return lambda row: single(oracle(ids.item(row)))
    if isinstance(oracle, Mapping):
        return _read_mapping(oracle, [names, row_names or names], argument)
    series = as_series(oracle)
    if series is not None and (by_id or row_names):
        return _read_series(series, row_names or names, by_id, argument)
    if series is not None:
        warn_if_names_are_unused(series, argument)

    truth = as_array(oracle)
    truth = truth if isinstance(truth, np.ndarray) else np.asarray(truth, dtype=object)
    if truth.shape not in ((len(ids),), (len(ids), 1)):
        raise ValueError(
            f"{argument} must be a function, a mapping, a table's column, or one label for each "
            f"of the {len(ids)} nodes, got a {type(oracle).__name__} of shape {truth.shape}."
        )
    if by_id:
        warn_if_order_is_in_doubt(names, argument)
    return lambda row: single(truth[row])


def classes_in(oracle: Any) -> list[str]:
    """Return the texts that are classes in an oracle of data, as "-" is if "+" is there too."""
    if callable(oracle) or (isinstance(oracle, Mapping) and not isinstance(oracle, dict)):
        return []  # Reading these may be costly.
    values = oracle.values() if isinstance(oracle, dict) else np.ravel(as_array(oracle)).tolist()
    texts = {value for value in values if isinstance(value, str)}
    return list(texts - no_labels(texts))


def single(answer: Any) -> Any:
    """Take an answer out of a container of one, and read pandas' NA and a masked entry as None."""
    if answer is np.ma.masked or type(answer).__name__ == "NAType":
        return None
    if isinstance(answer, list) and len(answer) == 1:
        return single(answer[0])
    if not isinstance(answer, np.generic) and getattr(answer, "size", None) == 1:
        return single(np.asanyarray(answer).ravel()[0])
    return answer


def _read_mapping(oracle: Mapping, namings: list[Names], argument: str) -> Callable[[int], Any]:
    keys = list(oracle)
    for names in namings:
        key_of = dict(zip(names.find(key_array(keys)).tolist(), keys, strict=True))
        if key_of.keys() - {-1} or any(node in oracle for node in names.keys):
            break
    else:
        raise _no_node(keys, names, argument)

    def ask(row: int) -> Any:
        # Looked up when asked, since a mapping may be costly to read, or grow during the run.
        node = names.keys.item(row)
        return single(oracle.get(node if node in oracle else key_of.get(row, node)))

    return ask


def _read_series(series: Any, names: Names, by_id: bool, argument: str) -> Callable[[int], Any]:
    every = np.arange(len(names.keys))
    rows = rows_by_name(series, names, every, argument, "ids" if by_id else "either")
    rows = every if rows is None else rows
    if not (rows >= 0).any():
        raise _no_node(series.index[:3].tolist(), names, argument)
    (ids, values), given = split(series), series.notna().to_numpy()
    answers = by_row(ids[given], rows[given], values[given], argument)
    return lambda row: single(answers.get(row))


def _no_node(keys: list[Any], names: Names, argument: str) -> ValueError:
    return ValueError(
        f"No key of the {argument} is a node: it has keys such as {keys[:3]}, and the nodes are "
        f"{names.describe()}."
    )
