"""Infers whether a column of text holds numbers, dates or booleans, and converts it."""

import re
from collections.abc import Callable, Collection
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from skmemc._messages import warn
from skmemc._tables.missing import missing_among, placeholders_in
from skmemc._tables.numbers import read_numbers
from skmemc._tables.rows import SAMPLE

_MOST_STRAYS = 0.05
_CODE = re.compile(r"^[-+]?(0\d+|\d{16,})$|\d_", re.MULTILINE)  # 007, and what a float may round
_AMOUNT = re.compile(r"(-?)([$€£¥]?)\s?([-+−]?[\d.,][\d.,'’ \u202f]*?)\s?([$€£¥%]?)")
_DATE_FORMS = {
    r"\d{4}-\d\d-\d\d([ T]\d\d:\d\d.*)?": ["ISO8601"],
    r"\d{4}/\d\d?/\d\d?": ["%Y/%m/%d"],
    r"\d\d?\.\d\d?\.\d{4}": ["%d.%m.%Y"],
    r"\d\d?/\d\d?/\d{4}": ["%d/%m/%Y", "%m/%d/%Y"],
    r"(\d\d?[- ][A-Za-z]{3,9}[- ]|[A-Za-z]{3,9} \d\d?, )\d{4}": ["mixed"],
}
_ANY_DATE = re.compile(
    r"(\d{4}[-/.]\d\d?[-/.]\d\d?|\d{4}-\d\d|\d\d?([-/.])\d\d?\2\d{4}|\d\d?/\d\d?/\d\d"
    r"|\d\d?[ -][a-z]{3,9}[ -]\d{4}|[a-z]{3,9}\.? (\d\d?,? )?\d{4})([ T]\d\d?:\d\d.{0,20})?",
    re.IGNORECASE,
)


def typed(
    column: pd.Series, decimal: str | None = None, delimiter: str = ",", *, lossy: bool = False
) -> Any:
    """Return the column as an array of its inferred type, with pandas' missing values.

    The index holds line numbers, for messages. One cell that does not convert keeps the column
    text, and an ambiguity is an error or a warning. With `lossy`, for features, a few such cells
    become missing, and ambiguous numbers and dates are read the American way.
    """
    codes, texts = pd.factorize(column.to_numpy())
    missing = _among(texts, missing_among(texts))
    if missing.all():
        return np.full(len(codes), np.nan)
    texts = np.where(missing, "", texts)
    no_value = _among(texts, placeholders_in(texts))  # Among words they may be values.
    counts = np.bincount(codes) * ~no_value

    def place(code: int) -> str:
        return f"line {column.index[(codes == code).argmax()]}, column {column.name!r},"

    values = _truths(texts)
    if values is None and counts.any():
        filled = np.where(no_value, "", texts)
        values = _dates(filled, column.name, lossy)
        if values is None:
            values = _numbers(filled, place, decimal, delimiter, lossy)
        if values is not None:
            strays = pd.isna(values) & ~no_value
            share = counts[strays].sum() / counts.sum()
            if 0 < share < 0.5 and not lossy:
                at = int(strays.argmax())
                warn(f"{texts[at]!r} in {place(at)} is no number, so the whole column stays text.")
            if share > _MOST_STRAYS * lossy or (
                not lossy and _are_codes(filled, values, column.name)
            ):
                values = None
    return (np.where(missing, np.nan, texts) if values is None else values)[codes]


def _among(texts: np.ndarray, some: Collection[str]) -> np.ndarray:
    return np.fromiter(map(some.__contains__, texts), bool, len(texts))


def _truths(texts: np.ndarray) -> Any:
    if not all(text.lower() in ("true", "false", "") for text in texts):
        return None
    truths = np.array([text.lower() == "true" for text in texts])
    return pd.arrays.BooleanArray(truths, texts == "") if "" in texts else truths


def _dates(texts: np.ndarray, name: Any, lossy: bool) -> pd.DatetimeIndex | None:
    readings = []
    for pattern, forms in _DATE_FORMS.items():
        if all(map(re.compile(pattern).fullmatch, filter(None, texts))):
            zoned = re.search(r":.*[-+Z]", "\n".join(texts)) is not None
            for form in forms:
                with suppress(ValueError):
                    readings.append(pd.to_datetime(texts, format=form, utc=zoned))
    if readings and (lossy or readings[0].equals(readings[-1])):
        return readings[-1]
    if readings:
        warn(
            f"The dates in the column {name!r} may have the day or the month first, so they stay "
            "text. To have them read as dates, write the year first, as in 2024-12-31."
        )
    if not lossy or not any(map(_ANY_DATE.fullmatch, texts[:SAMPLE])):
        return None
    dates = [text if _ANY_DATE.fullmatch(text) else "" for text in texts]
    day_first = any(re.match(r"(1[3-9]|[23]\d)[-/.]|\d\d?\.", text) for text in dates)
    return pd.to_datetime(dates, format="mixed", dayfirst=day_first, errors="coerce", utc=True)


def _numbers(
    texts: np.ndarray, place: Callable[[int], str], decimal: str | None, delimiter: str, lossy: bool
) -> np.ndarray | None:
    """Return NaN for what is no number, and None for a column of words or of codes."""
    filled = np.flatnonzero(texts != "")
    top = texts[filled[:SAMPLE]]
    if not any(map(_AMOUNT.match, top)) or _CODE.search("\n".join(texts)):
        return None
    if all(re.fullmatch(r"[-+]?[0-9]+", text) for text in texts):
        return np.array(list(map(int, texts)), dtype=np.int64)
    numbers, bare = np.full(len(texts), np.nan), _without_unit(texts[filled], lossy)
    try:
        numbers[filled] = read_numbers(bare, lambda at: place(filled[at]), decimal, delimiter)
    except ValueError:  # A doubt about the decimal mark matters only in a column of numbers.
        numbers[filled] = read_numbers(bare, place, ".", delimiter)
        if not lossy and not np.isnan(numbers[filled]).any():
            raise
    return numbers


def _without_unit(texts: np.ndarray, lossy: bool) -> np.ndarray:
    """Strip a currency or percent sign that all values share. With `lossy`, strip any."""
    if not re.search("[$€£¥%]", "".join(texts)):
        return texts
    amounts = list(map(_AMOUNT.fullmatch, texts))
    if not lossy and len({amount and amount[2] + amount[4] for amount in amounts}) > 1:
        return texts
    bare = [a[1] + a[3] if a else text for a, text in zip(amounts, texts, strict=True)]
    return np.array(bare, dtype=object)


def _are_codes(texts: np.ndarray, values: Any, name: Any) -> bool:
    """Tell whether numbers would merge codes such as 1.1 and 1.10, and warn if so.

    A column that also has a value like 2.0 or 2.05 holds amounts, as section numbers have none.
    """
    if values.dtype.kind != "f" or not all(re.fullmatch(r"(\d+(\.[1-9]\d*)?)?", t) for t in texts):
        return False
    again = np.flatnonzero(pd.Index(values).duplicated() & ~np.isnan(values))
    if len(again):
        one, other = texts[values == values[again[0]]][:2]
        warn(
            f"The column {name!r} stays text, since {one!r} and {other!r} would be one number. If "
            "they are one, spell them alike."
        )
    return len(again) > 0
