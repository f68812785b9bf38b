"""Parses numbers with a decimal point or comma, and with thousands separators."""

import re
from collections.abc import Callable, Sequence
from math import isnan
from typing import Any

import numpy as np

from skmemc._messages import InputError, advice
from skmemc._tables.missing import MISSING

_NUMBER = re.compile(r"[-+]?[.,]?\d[\d.,]*([eE][-+]?\d+)?")
# By decimal mark, a number whose thousands are set apart.
_GROUPED = {
    ".": re.compile(r"[-+]?[1-9]\d{0,2}([,' ]\d{3})+(\.\d*)?"),
    ",": re.compile(r"[-+]?[1-9]\d{0,2}([.' ]\d{3})+(,\d*)?"),
}
_PLAIN_NUMBERS = {
    mark: re.compile(rf"(-?(0|[1-9]\d{{0,14}})([{mark}]\d+)?([eE][-+]?\d+)?\n)+") for mark in ".,"
}
_DATE = re.compile(r"\d{1,4}([-/.])\d\d?\1\d{1,4}([ T].*)?|\d\d?:\d\d(:\d\d)?( ?[AP]M)?")
_PLAIN = str.maketrans("０１２３４５６７８９．，－−’\xa0\u202f", "0123456789.,--'  ")
_TRUTHS = {"true": 1.0, "false": 0.0}


def is_number(field: str) -> bool:
    """Whether a field looks like a number with either decimal mark."""
    return _NUMBER.fullmatch(field) is not None


def is_date(field: str) -> bool:
    """Whether a field is a date or a time of day, in figures."""
    return _DATE.fullmatch(field) is not None


def count_from(start: int, values: Sequence[Any]) -> bool:
    """Whether the values are `start`, `start + 1` and so on, as numbers or as text."""
    return all(str(value) == str(number) for number, value in enumerate(values, start))


def are_plain_numbers(cells: Sequence[str], mark: str) -> bool:
    """Whether the cells are numbers with this decimal mark, and no codes such as 007 or 1.10."""
    distinct = set(cells) - MISSING
    listed = "\n".join(distinct) + "\n"
    if not _PLAIN_NUMBERS[mark].fullmatch(listed):
        return False
    # Only these rule out section numbers, and a mark that sets thousands apart.
    return mark not in listed or bool(re.search(rf"(?m)^-?0[{mark}]|[{mark}]0(?!\d\d$)", listed))


def read_numbers(
    texts: np.ndarray, place: Callable[[int], str], decimal: str | None, delimiter: str | None
) -> np.ndarray:
    """Parse texts with one decimal mark for all. What is no number becomes NaN.

    ``place`` says where the text at a position stands, such as "line 7". ``delimiter`` is the
    file's, or None for a DataFrame.
    """
    if decimal:
        return _read(texts, decimal)
    # Semicolons come from countries where 1.234 may be a thousand and more. Elsewhere it is not.
    if delimiter != ";" and "," not in "".join(texts.tolist()):
        return _read(texts, ".")
    doubt = None
    for at, text in enumerate(texts):
        point, comma = _number(text, "."), _number(text, ",")
        if isnan(point) != isnan(comma):  # the first number that only one mark can read decides
            return _read(texts, "," if isnan(point) else ".")
        if doubt is None and point != comma and not isnan(point):
            doubt = f"{text!r} in {place(at)} may be {point:g} or {comma:g}."
    if doubt and delimiter:
        raise InputError(doubt, *advice("Pass {decimal} or {decimal}.", ".", ","))
    if doubt:
        raise ValueError(f"{doubt} Make numbers of them, as pandas.read_csv does with decimal=.")
    return _read(texts, ".")


def _read(texts: np.ndarray, mark: str) -> np.ndarray:
    plain = texts if mark == "." else (text.replace(".", "?").replace(",", ".") for text in texts)
    try:
        return np.fromiter(map(float, plain), float, len(texts))
    except ValueError:
        return np.fromiter((_number(text, mark) for text in texts), float, len(texts))


def _number(text: str, mark: str) -> float:
    text = text.strip()
    if not text.isascii():  # full-width digits, and a typeset minus or space
        text = text.translate(_PLAIN)
    if _GROUPED[mark].fullmatch(text):
        text = re.sub(rf"[^-\d{mark}]", "", text)
    try:
        return float(text.replace("," if mark == "." else ".", "?").replace(mark, "."))
    except ValueError:
        return _TRUTHS.get(text.lower(), np.nan)
