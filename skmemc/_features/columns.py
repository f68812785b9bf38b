"""Tell whether a column of a table holds numbers, dates, categories, text, vectors or ids."""

import datetime
import re
from collections.abc import Sequence
from numbers import Number
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from skmemc._tables.column_types import typed
from skmemc._tables.frames import as_text
from skmemc._tables.missing import is_placeholder
from skmemc._tables.spelling import usual_spellings
from skmemc._tables.words import is_named_like_an_id

# Up to this many distinct values are taken for the levels of a category.
FEW_LEVELS = 32
# Fewer values than this can be distinct, or consecutive, by chance.
FEW_VALUES = 10
# A longer run of consecutive numbers is a counter wherever it starts.
_LONGEST_RUN = 500
_N_EXAMPLES = 30
CODE = re.compile(r"[\w.:#+=-]*\d[\w.:#+=-]*", re.ASCII)
_MEASURE = re.compile(r"([-+−]?[\d.,]*\d) ?((?:[^\W\d]|[°/]){1,10}?)s?")  # 70.5kg, 3 years
_CLOCK = re.compile(r"(\d\d?):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")


class FeatureColumn(NamedTuple):
    """A column without its missing values."""

    kind: str
    rows: np.ndarray  # The rows of the table that have a value.
    values: np.ndarray  # Numbers, but strings for a category or a text, and rows for vectors.
    form: dict[str, Any] | None = None  # What `read_column_as` needs besides the kind.


def read_column(name: Any, column: pd.Series, *, has_encoder: bool) -> FeatureColumn:
    """Tell a column's kind from its type, its values and, for ids, its name."""
    given = _filled(column)
    kind, values = _kind_and_values(name, given, has_encoder)
    rows = values.index.to_numpy()
    if len(values) == 0:
        return FeatureColumn("empty", rows, rows)
    if kind == "vector":
        return FeatureColumn(kind, rows, _stacked(name, values))
    array = _in_usual_spelling(values) if kind == "category" else values.to_numpy()
    if (array == array[0]).all() and not (kind == "amount" and np.isinf(array[0])):
        if len(values) == len(column):
            return FeatureColumn("constant", rows, array)
        return _marks(rows, len(column))
    if array.dtype.kind == "f" and isinstance(given.loc[rows[0]], str):
        examples = given.loc[rows[:: len(rows) // _N_EXAMPLES + 1]].map(_as_text).tolist()
        return FeatureColumn(kind, rows, array, {"examples": examples})
    return FeatureColumn(kind, rows, array)


def read_column_as(
    name: Any, column: pd.Series, kind: str, is_mark: bool = False, examples: Sequence[str] = ()
) -> FeatureColumn:
    """Read more rows of a column whose kind is known, however few they are.

    Numbers and dates in text are read beside `examples` of the first rows, which settle the
    decimal mark, the unit, and whether the day comes first.
    """
    given = _filled(column)
    if is_mark or kind in ("category", "text"):
        texts = given.astype(object).map(_joined).astype(object)
        texts = texts[texts != ""]
        rows = texts.index.to_numpy()
        return _marks(rows, len(column)) if is_mark else FeatureColumn(kind, rows, texts.to_numpy())
    values = given
    if given.dtype.kind == "O":
        given = given.astype(object)
        given = given[[not (isinstance(v, str) and is_placeholder(v.strip())) for v in given]]
        has_text = any(isinstance(value, str) for value in given)
        first = pd.Series(examples, range(-len(examples), 0), object)
        values = pd.concat([first, given]) if has_text else given
    if len(given) == 0:
        return FeatureColumn(kind, np.arange(0), np.zeros(0))
    found, values = _kind_and_values("", values, has_encoder=False)
    values = values[values.index >= 0]
    if kind in ("date", "vector") or found in ("date", "vector"):
        fits = found == kind
    else:
        fits = values.dtype.kind == "f"
    if not fits or len(values) <= len(given) / 2:
        raise ValueError(
            f"The column {name!r} was read as {kind}, but the new rows have values such as "
            f"{given.drop(values.index if fits else []).iloc[:3].tolist()!r:.200}."
        )
    array = _stacked(name, values) if kind == "vector" else values.to_numpy()
    return FeatureColumn(kind, values.index.to_numpy(), array)


def _filled(column: pd.Series) -> pd.Series:
    """Return the cells that have a value, by their row numbers."""
    if isinstance(column.dtype, pd.SparseDtype):
        column = column.sparse.to_dense()
    return column.reset_index(drop=True).dropna()


def _marks(rows: np.ndarray, n_rows: int) -> FeatureColumn:
    """Return a column that has one mark in some rows, and nothing in the others."""
    every = np.arange(n_rows)
    return FeatureColumn("boolean", every, np.isin(every, rows).astype(float), {"is_mark": True})


def _in_usual_spelling(texts: pd.Series) -> np.ndarray:
    return texts.map(usual_spellings(texts.tolist())).to_numpy(object)


def _kind_and_values(name: Any, values: pd.Series, has_encoder: bool) -> tuple[str, pd.Series]:
    if isinstance(values.dtype, pd.CategoricalDtype):
        if len(values) < FEW_VALUES or not values.is_unique:
            return "category", values.astype(object).map(_as_text)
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
    floats = values.astype(float).dropna()
    numbers = floats.to_numpy()
    if len(numbers) == 0 or not (np.isfinite(numbers) & (numbers == np.floor(numbers))).all():
        return "amount", floats
    if ((numbers == 0) | (numbers == 1)).all():
        return "boolean", floats
    if is_named_like_an_id(name):
        return "id" if values.is_unique else "category", values.astype(object).map(str)
    if _is_counter(numbers) and values.is_unique and "rank" not in str(name).lower():
        return "id", floats
    return "amount", floats


def _is_counter(numbers: np.ndarray) -> bool:
    """Tell whether whole numbers count rows, as from 1 or 1001. Years and ages start elsewhere."""
    if len(numbers) < FEW_VALUES or np.ptp(numbers) != len(numbers) - 1:
        return False
    starts = 0, 1, 2, *(10**power + more for power in range(2, 16) for more in (0, 1))
    return numbers.min() in starts or len(numbers) > _LONGEST_RUN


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
    n_levels = len(set(usual_spellings(distinct).values()))
    if n_levels <= FEW_LEVELS:
        repeats = n_levels <= len(texts) / 2 or (n_levels < len(texts) and n_words < 1.5)
        return "category" if repeats else "text"
    return "category" if n_levels <= len(texts) / 2 and n_words < 1.5 else "text"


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
