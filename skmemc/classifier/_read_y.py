"""Match the labels in y to the rows of X: by name if they have names, and else by position."""

from collections.abc import Collection, Mapping, Set
from typing import Any

import numpy as np
import pandas as pd
from sklearn.utils import column_or_1d

from skmemc._answers.label_column import refuse_lists, warn_of_mark
from skmemc._answers.labels import Labels, is_missing_label, read_labels
from skmemc._answers.results import answers_among, find_results
from skmemc._messages import Option, warn
from skmemc._names.named import (
    as_series,
    by_row,
    counts_rows,
    is_numbered,
    rows_by_name,
    split,
    warn_if_names_are_unused,
    warn_if_order_is_in_doubt,
)
from skmemc._names.names import Names, key_array
from skmemc._tables.frames import as_array
from skmemc._tables.spelling import folded, word
from skmemc.classifier._inputs.node_ids import as_graph

_MOST_FIRST_ANSWERS_ALIKE = 20


def read_targets(
    X: Any, y: Any, graph: Any, missing_label: Any, keep: Collection = ()
) -> tuple[Any, Labels]:
    """Return X and the labels of its rows. Labels by node id may come alone, in place of X.

    `keep` are classes whatever they look like.
    """
    if y is None and graph is not None:
        X = _answers_if_results(X)
    named = X if as_series(X) is None else as_series(X)
    if y is None and graph is not None and _holds_labels(named, graph):
        X, y = split(named)
    else:
        y = match_rows(X, y, graph, missing_label)
    labels = read_labels([] if y is None else y, missing_label, keep)
    for text, count in labels.marks:
        warn_of_mark(text, "y", count, labels.n_rows)
    if missing_label is not None:
        refuse_lists([text for text in labels.classes.tolist() if isinstance(text, str)], "y", keep)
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
    series = as_series(y := _answers_if_results(y))
    is_series, named = series is not None, y if series is None else series
    if not (is_series or isinstance(named, Mapping)):
        if (
            graph is not None
            and y is not None
            and _are_all_nodes(X, names := as_graph(graph).names)
        ):
            warn_if_order_is_in_doubt(names, what)
        return as_array(y)
    has_index = isinstance(X, pd.DataFrame | pd.Series)
    if is_series and has_index and X.index.equals(named.index):
        return y  # Columns of one table.
    if graph is not None:
        names = as_graph(graph).names
        wanted = names.rows_of(X)
    elif is_series and (not has_index or is_numbered(named) or is_numbered(X)):
        warn_if_names_are_unused(named, what)
        return y
    else:
        keys = key_array(X.index.tolist()) if has_index else np.arange(np.shape(X)[0])
        names = Names(keys)
        wanted = names.find(keys)

    ids, values = split(named)
    found = rows_by_name(named, names, wanted, what, "positions") if is_series else names.find(ids)
    if found is None:
        return y
    same_length = len(found) == len(wanted)
    if is_series and same_length and ((found == wanted) | (found < 0)).all():
        return y  # modAL adds answers without names to a Series that has them.

    given = np.flatnonzero(pd.notna(values))
    given = given[[not is_missing_label(value, missing_label) for value in values[given]]]
    if graph is not None or not is_series or (found < 0).all():
        names.rows_of(ids[given])  # Refuses unknown ids.
    if is_series and same_length and not np.isin(found[given], wanted).all():
        warn(
            f"{what} is as long as X but names other nodes. It is matched by name, so those are "
            "left out. Cross-validation splits by position: first put it in the order of X, by "
            f"{what}.reindex(ids). To match by position pass {what}.to_numpy()."
        )
    by_row(ids[given], found[given], values[given], what)  # Refuses two values for a node.
    value_of = np.full(len(names.keys) + 1, None)  # Unknown ids, which are -1, go to the end.
    # Missing labels stay as they were written, since -1 may have been meant as a class.
    value_of[found] = values
    value_of[found[given]] = values[given]
    return value_of[wanted]


def _are_all_nodes(X: Any, names: Names) -> bool:
    """Tell whether X is ``graph.nodes`` itself, whose order its user may never have looked at."""
    is_as_long = isinstance(X, np.ndarray) and X.size == len(names.keys)
    return is_as_long and np.may_share_memory(X, names.keys)


def _answers_if_results(y: Any) -> Any:
    """Return the answers by node id in a table such as `to_frame` gives, and else `y` as it is."""
    if not isinstance(y, pd.DataFrame) or not (results := find_results(y)):
        return y
    table = y.set_index(next((name for name in y if word(name) == "node"), y.index))
    return table.loc[answers_among(table, results, "y").index, results.label].to_dict()


def _holds_labels(X: Any, graph: Any) -> bool:
    """Tell whether an X that comes without y maps node ids to labels."""
    if isinstance(X, Mapping) and any(isinstance(value, Mapping) for value in X.values()):
        if not isinstance(X, Set):  # networkx's view of the nodes is a set too.
            warn(
                "X maps its keys to dicts, so they are read as node ids with no label. For labels "
                "pass {node: label}, and else list(X)."
            )
        return False
    if not isinstance(X, pd.Series):
        return isinstance(X, Mapping)
    names = as_graph(graph).names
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
    if index_fits and (X.duplicated().any() or not counts_rows(X)):
        warn(
            "The values of this Series are read as node ids with no label, but it also fits as "
            "labels by node id. For that pass series.to_dict(), and else series.to_numpy()."
        )
    return False


def warn_of_other_spellings(labels: list[Any], classes: Collection, outcome: str) -> None:
    """Warn of a label that is no class, but would be one in another case, padding or type."""
    class_of = {folded(known): known for known in classes}
    for label in labels:
        if label not in classes and (text := folded(label)) in class_of:
            warn(f"The label {label!r} is not the class {class_of[text]!r}, and so {outcome}.")
            return


def warn_if_minus_one_is_a_class(y: Any, labels: Labels, graph: Any) -> None:
    """Warn if -1 looks like the other one of two classes, and not like a missing label."""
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
            "class. If -1 is a class, pass ",
            Option("missing_label", None),
            ". If not, mark such rows by None.",
        )
