"""Reads a `y` of any type: which rows have a label, and of which class."""

from collections.abc import ValuesView
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from skmemc._messages import warn
from skmemc._tables.frames import as_array

# A few fractions may be the names of classes. More are measurements.
MOST_FRACTIONAL_CLASSES = 10


class Labels(NamedTuple):
    """The labelled rows of a `y`."""

    n_rows: int
    rows: np.ndarray
    classes: np.ndarray  # Sorted, and of the user's kind.
    codes: np.ndarray  # For each of `rows`, an index into `classes`.


def read_labels(y: Any, missing_label: Any) -> Labels:
    """Encode `y`, in which `missing_label`, None, NaN, pandas' NA and "" mean no label."""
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
        _check_discrete(classes)
    return Labels(len(values), rows, classes, codes)


def is_gap(value: Any, missing_label: Any) -> bool:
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
        y = y.astype(object)  # Or pandas makes floats of integers that have gaps.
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
        return _is_missing_text(values, markers)
    missing = np.isnan(values) if values.dtype.kind == "f" else np.zeros(len(values), bool)
    if isinstance(missing_label, Real):
        missing |= values == missing_label
    elif "-1" in markers:
        missing |= values == -1
    return missing


def _is_missing_text(values: np.ndarray, markers: set[str]) -> np.ndarray:
    """Find the unlabelled rows of a string array, where NumPy has made text of -1 and NaN."""
    kind = values.dtype.kind
    missing = np.isin(values, np.array([*markers, ""], dtype=kind)) | np.char.isspace(values)
    nan = values == np.array("nan", dtype=kind)
    if "-1" not in markers or not nan.any():
        return missing
    # An array that a float went into has room for 32 characters, however short its texts are.
    width = values.dtype.itemsize // np.dtype(f"{kind}1").itemsize
    held_floats = width == 32 > np.char.str_len(values).max()
    if held_floats and not missing.any():
        return nan
    if held_floats or not missing.any():
        warn(
            "The text 'nan' in y is read as a class. If it means no label, pass "
            "missing_label='nan'. If it is a class, give y as a list or with dtype=object."
        )
    return missing


def _known_objects(values: np.ndarray, missing_label: Any) -> tuple[np.ndarray, np.ndarray]:
    """Return the labelled rows and their labels, as numbers if that is what they are."""
    try:
        distinct = dict.fromkeys(values.tolist())
    except TypeError as error:
        raise ValueError(f"Unknown label type: y must hold one label a row ({error}).") from None
    classes = [value for value in distinct if not is_gap(value, missing_label)]
    for value in classes:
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


def _check_discrete(classes: np.ndarray) -> None:
    if np.isinf(classes).any():
        raise ValueError("y contains infinity, which is not a class.")
    fractions = classes[classes != np.floor(classes)]
    if len(fractions) > MOST_FRACTIONAL_CLASSES:
        raise ValueError(
            f"Unknown label type: continuous. y has {len(classes):,} distinct values, such as "
            f"{fractions[0]}: it looks like a regression target, and this is a classifier."
        )
