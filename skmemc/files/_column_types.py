"""A column of text as the numbers, dates or truth values that it spells."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection
from contextlib import suppress
from itertools import takewhile
from typing import Any

import numpy as np
import pandas as pd

from skmemc.files._messages import warn
from skmemc.files._numbers import MISSING, read_numbers
from skmemc.files._rows import SAMPLE

_NO_NUMBER = {"", "-", "–", "—", ".", "?", "None", "#DIV/0!", "#VALUE!", "#NUM!", "#REF!"}
_CODE = re.compile(r"^[-+]?(0\d+|\d{16,})$|_", re.MULTILINE)  # 007, and what a float may round
_AMOUNT = re.compile(r"(-?)([$€£¥]?)\s?([-+−]?[\d.,][\d.,'’ \u202f]*?)\s?([$€£¥%]?)")
_DATE_FORMS = {
    r"\d{4}-\d\d-\d\d([ T]\d\d:\d\d.*)?": ["ISO8601"],
    r"\d{4}/\d\d?/\d\d?": ["%Y/%m/%d"],
    r"\d\d?\.\d\d?\.\d{4}": ["%d.%m.%Y"],
    r"\d\d?/\d\d?/\d{4}": ["%d/%m/%Y", "%m/%d/%Y"],
    r"(\d\d?[- ][A-Za-z]{3,9}[- ]|[A-Za-z]{3,9} \d\d?, )\d{4}": ["mixed"],
}


def typed(column: pd.Series, decimal: str | None, delimiter: str) -> Any:
    """An array of the column's values, with gaps as pandas has them. The index holds lines."""
    codes, texts = pd.factorize(column.to_numpy())
    missing = _among(texts, MISSING)
    if not missing.all() and all(re.fullmatch("[A-Z]{2}", text) for text in texts[~missing]):
        missing = texts == ""  # among such codes, NA is Namibia or North America
    if missing.all():
        return np.full(len(codes), np.nan)
    texts = np.where(missing, "", texts)

    def place(code: int) -> str:
        return f"line {column.index[(codes == code).argmax()]}, column {column.name!r},"

    values = _truths(texts)
    if values is None:
        values = _dates(texts, column.name)
    if values is None:
        values = _numbers(texts, np.bincount(codes), place, decimal, delimiter)
    return (np.where(missing, np.nan, texts) if values is None else values)[codes]


def _among(texts: np.ndarray, some: Collection[str]) -> np.ndarray:
    return np.fromiter(map(some.__contains__, texts), bool, len(texts))


def _truths(texts: np.ndarray) -> Any:
    if not all(text.lower() in ("true", "false", "") for text in texts):
        return None
    truths = np.array([text.lower() == "true" for text in texts])
    return pd.arrays.BooleanArray(truths, texts == "") if "" in texts else truths


def _dates(texts: np.ndarray, name: Any) -> pd.DatetimeIndex | None:
    readings = []
    for pattern, forms in _DATE_FORMS.items():
        if all(re.fullmatch(pattern, text) for text in texts if text):
            zoned = any(re.search(r":.*[-+Z]", text) for text in texts)
            for form in forms:
                with suppress(ValueError):
                    readings.append(pd.to_datetime(texts, format=form, utc=zoned))
    if len(readings) > 1 and not readings[0].equals(readings[1]):
        warn(
            f"The dates in the column {name!r} may have the day or the month first, so they stay "
            "text. Convert them with pandas.to_datetime and its dayfirst=."
        )
        return None
    return readings[0] if readings else None


def _numbers(
    texts: np.ndarray,
    counts: np.ndarray,
    place: Callable[[int], str],
    decimal: str | None,
    delimiter: str,
) -> np.ndarray | None:
    gaps = _among(texts, _NO_NUMBER)
    top = texts[~gaps][:SAMPLE]
    if not any(map(_AMOUNT.match, top)) or _CODE.search("\n".join(texts)):
        return None
    if all(re.fullmatch(r"[-+]?[0-9]+", text) for text in texts):
        return np.array(list(map(int, texts)), dtype=np.int64)
    numbers, bare = np.full(len(texts), np.nan), _without_unit(texts[~gaps])
    filled = np.flatnonzero(~gaps)
    try:
        numbers[filled] = read_numbers(bare, lambda at: place(filled[at]), decimal, delimiter)
    except ValueError:  # a doubt about the decimal mark matters only in a column of numbers
        numbers[filled] = read_numbers(bare, place, ".", delimiter)
        if not np.isnan(numbers[filled]).any():
            raise
    odd = np.isnan(numbers) & ~gaps
    if not odd.any():
        return numbers
    if 2 * counts[odd].sum() < counts[~gaps].sum():
        at = int(odd.argmax())
        warn(f"{texts[at]!r} in {place(at)} is no number, so the whole column stays text.")
    return None


def _without_unit(texts: np.ndarray) -> np.ndarray:
    """Take off a sign of money or per cent that all the values share."""
    amounts = list(takewhile(lambda a: a and a[2] + a[4], map(_AMOUNT.fullmatch, texts)))
    units = {amount[2] + amount[4] for amount in amounts if amount}
    if len(amounts) < len(texts) or len(units) > 1:
        return texts
    return np.array([amount[1] + amount[3] for amount in amounts if amount], dtype=object)
