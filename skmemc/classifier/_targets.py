"""Which label belongs to which row of X. Whatever has names is matched by name."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from sklearn.utils import column_or_1d

from skmemc.classifier._inputs.conversions import as_graph
from skmemc.classifier._named import as_series, by_row, is_numbered, split, warn_if_names_are_unused
from skmemc.files._messages import warn
from skmemc.graph._labels import Labels, read_labels
from skmemc.graph._names import Names, key_array

_MOST_FIRST_ANSWERS_ALIKE = 20


def read_targets(X: Any, y: Any, graph: Any, missing_label: Any) -> tuple[Any, Labels]:
    """Return X and the labels of its rows. Labels by node id may come alone, in place of X."""
    if y is None and graph is not None and _holds_labels(X, graph):
        X, y = split(X)
    else:
        y = match_rows(X, y, graph, missing_label)
    labels = read_labels([] if y is None else y, missing_label)
    warn_if_minus_one_is_a_class(y, labels, graph)
    # Node ids come as a column, so with a graph a column of labels is no mistake.
    if graph is None and labels.n_rows:
        values = column_or_1d(np.asarray(y), warn=True)
        # scikit-learn requires this refusal of every classifier.
        if values.dtype.kind == "f" and np.isnan(values).all() and str(missing_label) != "nan":
            raise ValueError(
                "All of y is NaN. To fit with no label, leave y out or pass missing_label=np.nan."
            )
    return X, labels


def match_rows(X: Any, y: Any, graph: Any, missing_label: Any, what: str = "y") -> Any:
    """Return `y` with a value for each row of X: by name if it has names, and else as it is."""
    series = as_series(y)
    is_series, named = series is not None, y if series is None else series
    if not (is_series or isinstance(named, Mapping)):
        return y
    has_index = isinstance(X, pd.DataFrame | pd.Series)
    if is_series and has_index and X.index.equals(named.index):
        return y  # Columns of one table.
    if graph is not None:
        names = as_graph(graph)._names
        wanted = names.rows_of(X)
    elif is_series and (not has_index or is_numbered(named) or is_numbered(X)):
        warn_if_names_are_unused(named, what)
        return y
    else:
        keys = key_array(X.index.tolist()) if has_index else np.arange(np.shape(X)[0])
        names = Names(keys)
        wanted = names.find(keys)

    ids, values = split(named)
    found = names.find(ids)
    same_length = len(found) == len(wanted)
    if is_series and is_numbered(named):
        _warn_if_also_ids(values, found, wanted, what)
        return y
    if is_series and same_length and ((found == wanted) | (found < 0)).all():
        if (found < 0).all():
            warn_if_names_are_unused(named, what)
        return y  # The names agree with the order, or are not those of nodes.

    given = np.flatnonzero([not _is_gap(value, missing_label) for value in values])
    if graph is not None or not is_series or (found < 0).all():
        names.rows_of(ids[given])  # Refuses unknown ids.
    if is_series and same_length and not np.isin(found[given], wanted).all():
        warn(
            f"{what} is as long as X but names other nodes. It is matched by name, so those are "
            "left out. Cross-validation splits by position: first put it in the order of X, by "
            f"{what}.reindex(ids). To match by position pass {what}.to_numpy()."
        )
    value_of = by_row(ids[given], found[given], values[given], what)
    # Gaps stay as they were written, since -1 among them may have been meant as a class.
    value_of = dict(zip(found.tolist(), values, strict=True)) | value_of
    return np.fromiter(map(value_of.get, wanted.tolist()), object, len(wanted))


def _holds_labels(X: Any, graph: Any) -> bool:
    """Tell whether an X that comes without y maps node ids to labels."""
    if not isinstance(X, pd.Series):
        # A networkx view of nodes is a mapping too, to their attributes.
        return isinstance(X, Mapping) and not any(isinstance(v, Mapping) for v in X.values())
    names = as_graph(graph)._names
    ids, values = split(X)
    by_index, by_value = names.find(ids), names.find(values)
    if np.array_equal(by_index, by_value) and (by_value >= 0).all():
        return False
    # Ids with a slip among them are still ids, and are refused as such.
    are_no_ids = (by_value < 0).all() or ((by_value < 0).any() and X.duplicated().any())
    index_fits = bool((by_index >= 0).all())
    if not is_numbered(X):
        return index_fits or bool(are_no_ids)
    if index_fits and are_no_ids:
        return True
    if index_fits and (X.duplicated().any() or not X.index.equals(pd.RangeIndex(len(X)))):
        warn(
            "The values of this Series are read as node ids with no label, but it also fits as "
            "labels by node id. For that pass series.to_dict(), and else series.to_numpy()."
        )
    return False


def _is_gap(value: Any, missing_label: Any) -> bool:
    if pd.isna(value) is True or str(value) == "":
        return True
    return not pd.isna(missing_label) and (value == missing_label or value == str(missing_label))


def _warn_if_also_ids(values: np.ndarray, found: np.ndarray, wanted: np.ndarray, what: str) -> None:
    """Speak up if an index of integers names the nodes of X, and so gives them other values."""
    if len(found) != len(wanted):
        if len(found) and (found >= 0).all():
            raise ValueError(
                f"X and {what} have inconsistent numbers of samples: {len(wanted)} and "
                f"{len(found)}. An index of integers is read by position. If it holds node ids, "
                f"pass {what}.to_dict()."
            )
        return
    by_found, by_wanted = np.argsort(found, kind="stable"), np.argsort(wanted, kind="stable")
    codes, _ = pd.factorize(values)
    if (found[by_found] == wanted[by_wanted]).all() and (codes[by_found] != codes[by_wanted]).any():
        warn(
            f"{what} is matched to X by position, as its index holds integers. But these are also "
            f"the ids of X in another order. To match by id pass {what}.to_dict(), and to keep "
            f"the positions {what}.to_numpy()."
        )


def warn_if_minus_one_is_a_class(y: Any, labels: Labels, graph: Any) -> None:
    """Speak up if -1 looks like the other one of two classes, and not like the mark of a gap."""
    if [str(label) for label in labels.classes] not in (["1"], ["1.0"], ["+1"]):
        return
    values = np.ravel(y) if hasattr(y, "__array__") else y
    n_plus, n_minus = len(labels.rows), sum(str(value) in ("-1", "-1.0") for value in values)
    # An active loop starts so: its first few answers are all 1, and every other node has -1.
    are_few = n_plus <= min(_MOST_FIRST_ANSWERS_ALIKE, n_minus / 3)
    n_nodes = as_graph(graph).n_nodes if are_few and graph is not None else labels.n_rows
    if n_minus and not (are_few and n_plus + n_minus >= n_nodes):
        warn(
            "The labels are -1 and +1, but -1 marks a row with no label, which leaves one "
            "class. If -1 is a class, pass missing_label=None. If not, mark such rows by None."
        )
