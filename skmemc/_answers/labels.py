"""Reads a `y` of any type: which rows have a label, and of which class."""

from collections.abc import Collection, ValuesView
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from pandas.api.types import is_list_like
from scipy import sparse

from skmemc._answers.label_column import no_labels
from skmemc._messages import InputError, advice
from skmemc._tables.frames import as_array
from skmemc._tables.missing import is_placeholder


class Labels(NamedTuple):
    """The labelled rows of a `y`."""

    n_rows: int
    rows: np.ndarray
    classes: np.ndarray  # Sorted, and of the user's kind.
    codes: np.ndarray  # For each of `rows`, an index into `classes`.
    marks: tuple[tuple[str, int], ...] = ()  # Texts such as "?" that meant no label, and how often.


def read_labels(y: Any, missing_label: Any, keep: Any = None) -> Labels:
    """Encode `y`, in which `missing_label`, None, NaN, pandas' NA and "" mean no label.

    So do texts such as "?" and "Unknown", unless `missing_label` is None. `keep` are classes
    whatever they look like, as the estimator's ``classes`` are.
    """
    keep = list(keep) if isinstance(keep, Collection) else []
    values = _as_vector(y)
    if values.dtype == object:
        rows, known = _known_objects(values, missing_label)
        if not hasattr(y, "__array__") and known.dtype == object:
            # NumPy would make "Colour.RED" of an enum that equals "red".
            known = np.array([str.__str__(v) if isinstance(v, str) else v for v in known])
    else:
        rows = np.flatnonzero(~_is_missing(values, missing_label))
        known = values[rows]
    classes, codes = np.unique(known, return_inverse=True)
    if classes.dtype.kind == "f":
        _check_discrete(classes, keep)
    labels = Labels(len(values), rows, classes, codes)
    has_texts = len(classes) and isinstance(classes[0], str)
    return _without_marks(labels, keep) if has_texts and missing_label is not None else labels


def _without_marks(labels: Labels, keep: list[Any]) -> Labels:
    texts = labels.classes.tolist()
    marks = no_labels({*texts, *(text for text in keep if isinstance(text, str))}) - set(keep)
    is_class = np.array([text not in marks for text in texts])
    if is_class.all():
        return labels
    counts, stays = np.bincount(labels.codes).tolist(), is_class[labels.codes]
    return Labels(
        labels.n_rows,
        labels.rows[stays],
        labels.classes[is_class],
        (is_class.cumsum() - 1)[labels.codes[stays]],
        tuple(item for item in zip(texts, counts, strict=True) if item[0] in marks),
    )


def is_missing_label(value: Any, missing_label: Any) -> bool:
    """Tell whether one value means no label."""
    if isinstance(value, np.generic):
        value = value.item()
    if pd.isna(value) is True or (isinstance(value, str) and not value.strip()):
        return True
    is_marker = (
        isinstance(missing_label, Real) and isinstance(value, Real) and value == missing_label
    )
    return is_marker or str(value) in _spellings(missing_label)


def _spellings(missing_label: Any) -> set[str]:
    if isinstance(missing_label, Real):
        return {str(missing_label), str(float(missing_label))}
    return set() if missing_label is None else {str(missing_label)}


def _as_vector(y: Any) -> np.ndarray:
    y = as_array(y)
    if sparse.issparse(y):
        raise ValueError(f"y must hold one label a row, got a sparse matrix of shape {y.shape}.")
    if isinstance(y, np.ma.MaskedArray):
        y = y.tolist()
    elif isinstance(y, ValuesView):
        y = list(y)
    elif hasattr(y, "astype") and not isinstance(getattr(y, "dtype", None), np.dtype):
        y = y.astype(object)  # Or pandas makes floats of integers that have missing values.
    values = np.asarray(y) if hasattr(y, "__array__") else np.array(y, dtype=object)
    if values.shape[1:] == (1,):
        values = values[:, 0]
    if values.ndim != 1:
        found = f"shape {values.shape}" if values.ndim else f"{y!r:.80}"
        raise ValueError(f"y should be a 1d array with one label a row, got {found}.")
    if values.dtype.kind == "c":
        raise ValueError(f"Complex data not supported: y has dtype {values.dtype}.")
    if values.dtype.kind == "T":
        return values.astype(object)
    if values.dtype.kind not in "biufSUO":
        raise ValueError(f"Unknown label type: {values.dtype}. Use strings, numbers or booleans.")
    return values


def _is_missing(values: np.ndarray, missing_label: Any) -> np.ndarray:
    markers = _spellings(missing_label)
    if values.dtype.kind in "SU":
        blanks = np.array([*markers, ""], dtype=values.dtype.kind)  # NumPy has made text of -1.
        return np.isin(values, blanks) | np.char.isspace(values)
    missing = np.isnan(values) if values.dtype.kind == "f" else np.zeros(len(values), bool)
    if isinstance(missing_label, Real):
        missing |= values == missing_label
    elif "-1" in markers:
        missing |= values == -1
    return missing


def _known_objects(values: np.ndarray, missing_label: Any) -> tuple[np.ndarray, np.ndarray]:
    """Return the labelled rows and their labels, as numbers if that is what they are."""
    try:
        distinct = dict.fromkeys(values.tolist())
    except TypeError:
        raise _several(next((cell for cell in values if is_list_like(cell)), values[0])) from None
    classes = [value for value in distinct if not is_missing_label(value, missing_label)]
    if not all(isinstance(value, str) for value in classes):  # No text is a class among numbers.
        classes = [v for v in classes if not (isinstance(v, str) and is_placeholder(v))]
    for value in classes:
        if isinstance(value, tuple | frozenset):
            raise _several(value)
        if not isinstance(value, str | Real | np.bool_):
            raise ValueError(f"Unknown label type: {value!r}. Use strings, numbers or booleans.")
        if isinstance(value, str) != isinstance(classes[0], str):
            raise ValueError(
                f"y mixes strings and numbers, such as {classes[0]!r} and {value!r}. If one of "
                "them means no label, pass it as missing_label."
            )
    rows = np.flatnonzero(np.fromiter(map(set(classes).__contains__, values), bool, len(values)))
    if classes and isinstance(classes[0], str):
        return rows, values[rows]
    return rows, np.array(values[rows].tolist(), dtype=None if classes else int)


def _several(cell: Any) -> ValueError:
    return ValueError(
        f"Unknown label type: y must hold one label a row, but has {cell!r:.80}. A node has one "
        "class, so choose one, or fit a yes and no for each class."
    )


def _check_discrete(classes: np.ndarray, keep: list[Any]) -> None:
    if np.isinf(classes).any():
        raise ValueError("y contains infinity, which is not a class.")
    declared = np.array([label for label in keep if isinstance(label, Real)], float)
    fractions = np.setdiff1d(classes[classes != np.floor(classes)], declared)
    if len(fractions):
        raise InputError(
            f"Unknown label type: continuous. y has fractions, such as {fractions[0]}: it looks "
            "like a regression target, and this is a classifier.",
            *advice("If they are classes, name them with {classes}."),
        )
