"""Tell whether a column of a table holds amounts, dates, categories, text, vectors or ids."""

import datetime
import re
from numbers import Number
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from skmemc._tables.column_types import typed
from skmemc._tables.frames import as_text
from skmemc._tables.words import is_named_like_an_id

# Up to this many distinct values are taken for the levels of a category.
FEW_LEVELS = 32
# Fewer values than this can be distinct, or consecutive, by chance.
FEW_VALUES = 10
CODE = re.compile(r"[\w.:#+=-]*\d[\w.:#+=-]*", re.ASCII)
_MEASURE = re.compile(r"([-+−]?[\d.,]*\d) ?((?:[^\W\d]|[°/]){1,10}?)s?")  # 70.5kg, 3 years
_CLOCK = re.compile(r"(\d\d?):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")


class FeatureColumn(NamedTuple):
    """A column without its gaps."""

    kind: str
    rows: np.ndarray  # The rows of the table that have a value.
    values: np.ndarray  # Numbers, but strings for a category or a text, and rows for vectors.


def read_column(name: Any, column: pd.Series, *, has_encoder: bool) -> FeatureColumn:
    """Tell a column's kind from its type, its values and, for ids, its name."""
    if isinstance(column.dtype, pd.SparseDtype):
        column = column.sparse.to_dense()
    column = column.reset_index(drop=True)
    kind, values = _kind_and_values(name, column.dropna(), has_encoder)
    rows = values.index.to_numpy()
    if len(values) == 0:
        return FeatureColumn("empty", rows, rows)
    if kind == "vector":
        return FeatureColumn(kind, rows, _stacked(name, values))
    array = values.to_numpy()
    if (array == array[0]).all() and not (kind == "amount" and np.isinf(array[0])):
        if len(values) == len(column):
            return FeatureColumn("constant", rows, array)
        # A mark in some rows, and nothing in the others.
        marks = column.index.isin(rows).astype(float)
        return FeatureColumn("boolean", np.arange(len(column)), marks)
    return FeatureColumn(kind, rows, array)


def _kind_and_values(name: Any, values: pd.Series, has_encoder: bool) -> tuple[str, pd.Series]:
    if isinstance(values.dtype, pd.CategoricalDtype):
        if len(values) < FEW_VALUES or not values.is_unique:
            return "category", values.astype(object).map(str)
        values = values.astype(object)
    if isinstance(values.dtype, pd.PeriodDtype):
        values = values.dt.to_timestamp()
    if values.dtype.kind not in "biufcmM":
        values = values.astype(object).infer_objects()

    if values.dtype.kind == "c":
        raise ValueError(f"features must be real numbers, but column {name!r} is complex.")
    if values.dtype.kind == "b":
        return "boolean", values.astype(float)
    if values.dtype.kind in "iuf":
        return _of_numbers(name, values)
    if values.dtype.kind == "m":
        return "amount", (values / pd.Timedelta(seconds=1)).astype(float)
    if values.dtype.kind == "M":
        return "date", _seconds(values)
    return _of_objects(name, values.astype(object), has_encoder)


def _of_numbers(name: Any, values: pd.Series) -> tuple[str, pd.Series]:
    amounts = values.astype(float).dropna()
    numbers = amounts.to_numpy()
    if len(numbers) == 0 or not (np.isfinite(numbers) & (numbers == np.floor(numbers))).all():
        return "amount", amounts
    if ((numbers == 0) | (numbers == 1)).all():
        return "boolean", amounts
    if is_named_like_an_id(name):
        return "id" if values.is_unique else "category", values.astype(object).map(str)
    is_counter = len(numbers) >= FEW_VALUES and np.ptp(numbers) == len(numbers) - 1
    if is_counter and values.is_unique and "rank" not in str(name).lower():
        return "id", amounts
    return "amount", amounts


def _of_objects(name: Any, values: pd.Series, has_encoder: bool) -> tuple[str, pd.Series]:
    classes = set(map(type, values))
    if any(issubclass(kind, list | tuple | set | frozenset | np.ndarray) for kind in classes):
        if all(map(_is_vector, values)) and _are_vectors(values):
            return "vector", values
        values = values.map(_joined)
        return "text", values[values != ""]
    if classes and all(issubclass(kind, datetime.date) for kind in classes):
        return "date", _seconds(values.map(pd.Timestamp))

    texts = values.map(_as_text).astype(object)
    texts = texts[texts != ""]
    if len(texts) == 0:
        return "empty", texts
    if (vectors := _spelt_vectors(texts)) is not None:
        return "vector", vectors
    spelt = pd.Series(typed(_as_bare_numbers(texts), lossy=True), texts.index).dropna()
    if len(spelt) and spelt.dtype.kind != "O":
        return _kind_and_values(name, spelt, has_encoder)
    return _of_texts(name, texts, has_encoder), texts


def _as_bare_numbers(texts: pd.Series) -> pd.Series:
    """Take off a unit that all values share, and write clock times as seconds."""
    with_digits = (text for text in texts if re.search(r"\d", text))
    first = next(with_digits, "")
    if _CLOCK.fullmatch(first) and all(map(_CLOCK.fullmatch, with_digits)):
        return texts.str.replace(_CLOCK, _clock_seconds, regex=True)
    if measure := _MEASURE.fullmatch(first):
        others = map(_MEASURE.fullmatch, with_digits)
        if all(other and other[2] == measure[2] for other in others):
            return texts.map(lambda text: found[1] if (found := _MEASURE.fullmatch(text)) else text)
    return texts


def _clock_seconds(clock: re.Match) -> str:
    return str(3600 * int(clock[1]) + 60 * int(clock[2]) + float(clock[3] or 0))


def _of_texts(name: Any, texts: pd.Series, has_encoder: bool) -> str:
    distinct = texts.unique()
    sample = distinct[:: 1 + len(distinct) // 1000]
    n_words = np.mean([_count_words(text) for text in sample])
    are_codes = np.mean([CODE.fullmatch(text) is not None for text in sample]) >= 0.9
    if are_codes or (is_named_like_an_id(name) and n_words < 2):
        return "id" if len(distinct) >= 0.9 * len(texts) else "category"
    if n_words > 3 or (has_encoder and n_words >= 2):
        return "text"
    if len(distinct) <= FEW_LEVELS:
        repeats = len(distinct) <= len(texts) / 2 or (len(distinct) < len(texts) and n_words < 1.5)
        return "category" if repeats else "text"
    return "category" if len(distinct) <= len(texts) / 2 and n_words < 1.5 else "text"


def _count_words(text: str) -> float:
    # Thai, Chinese and Japanese have no spaces, and about three characters a word.
    unspaced = len(re.findall("[\u0e00-\u0eff\u3040-\u9fff]", text))
    return max(len(text.split()), unspaced / 3)


def _seconds(dates: pd.Series) -> pd.Series:
    dates = pd.to_datetime(dates, utc=True, errors="coerce").dropna().dt.tz_localize(None)
    return pd.Series(dates.to_numpy().astype("datetime64[ms]").astype(float) / 1e3, dates.index)


def _as_text(value: Any) -> str:
    return as_text(value).strip()


def _is_vector(value: Any) -> bool:
    if isinstance(value, np.ndarray):
        if value.dtype != object:
            return value.ndim == 1 and value.dtype.kind in "biuf"
    elif not isinstance(value, list | tuple):
        return False
    return all(isinstance(item, Number | None) for item in value)


def _are_vectors(lists: pd.Series) -> bool:
    """Tell vectors from lists of integer tags, which differ in length."""
    lengths = set(map(len, lists))
    return 0 not in lengths and (
        len(lengths) == 1 or any(isinstance(item, float | np.floating) for item in lists.iloc[0])
    )


def _spelt_vectors(texts: pd.Series) -> pd.Series | None:
    """Read texts such as "[0.5, 2]" or "[0.5 2. ]", which is what a CSV file makes of vectors."""
    if not all(text[0] + text[-1] == "[]" for text in texts):
        return None
    try:
        vectors = texts.map(lambda text: np.array(text[1:-1].replace(",", " ").split(), float))
    except ValueError:
        return None
    lengths = set(map(len, vectors))
    return vectors if len(lengths) == 1 and min(lengths) > 1 else None


def _stacked(name: Any, vectors: pd.Series) -> np.ndarray:
    lengths = sorted(set(map(len, vectors)))
    if len(lengths) > 1:
        raise ValueError(
            f"The vectors in column {name!r} of features differ in length: from {lengths[0]} to "
            f"{lengths[-1]}."
        )
    return np.array(vectors.tolist(), dtype=float)


def _joined(value: Any) -> str:
    """Return a list of tags as one text."""
    if isinstance(value, list | tuple | set | frozenset | np.ndarray):
        return ", ".join(sorted(map(_as_text, value)))
    return _as_text(value)
