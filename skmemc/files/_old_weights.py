"""The weights of an edge list, written with a decimal point or a decimal comma."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

_NUMBER = re.compile(r"[-+]?[.,]?\d[\d.,]*([eE][-+]?\d+)?")
# By decimal mark, a number whose thousands are set apart.
_GROUPED = {
    ".": re.compile(r"\+?[1-9]\d{0,2}([,' \xa0\u202f]\d{3})+(\.\d*)?"),
    ",": re.compile(r"\+?[1-9]\d{0,2}([.' \xa0\u202f]\d{3})+(,\d*)?"),
}


def is_number(field: str) -> bool:
    """Whether a field looks like a number with either decimal mark."""
    return _NUMBER.fullmatch(field) is not None


def read_weights(
    fields: list[str], lines: Sequence[int], decimal: str | None, delimiter: str
) -> np.ndarray:
    """Turn a column into numbers, with one decimal mark for all of it."""
    marks = decimal or ".,"
    # Semicolons come from countries where 1.234 may be a thousand and more. Elsewhere it is not.
    if decimal is None and delimiter != ";" and not any("," in field for field in fields):
        marks = "."
    readings = [_read(fields, mark) for mark in marks]
    valid = [np.isfinite(values) & (values >= 0) for values in readings]
    whole = [values for values, good in zip(readings, valid, strict=True) if good.all()]
    if not whole:
        row = max(int(good.argmin()) for good in valid)
        raise ValueError(
            f"line {lines[row]} has the weight {fields[row]!r}. Weights are finite numbers, not "
            "negative, with one decimal mark throughout (decimal=). Pass weight=False to ignore "
            "them."
        )
    differing = np.flatnonzero(whole[0] != whole[-1])
    if len(differing):
        row = int(differing[0])
        raise ValueError(
            f"the weight {fields[row]!r} on line {lines[row]} may be {whole[0][row]:g} or "
            f"{whole[1][row]:g}. Pass decimal='.' or decimal=','."
        )
    return whole[0]


def _read(fields: list[str], mark: str) -> np.ndarray:
    """The fields as numbers, and NaN where one is no number with this mark."""
    if mark == ".":
        with suppress(ValueError):
            return np.fromiter(map(float, fields), float, len(fields))
    values = np.full(len(fields), np.nan)
    other = "," if mark == "." else "."
    for row, field in enumerate(fields):
        if _GROUPED[mark].fullmatch(field.strip()):
            field = re.sub(rf"[^\d{mark}]", "", field)
        try:
            values[row] = float(field.replace(other, "?").replace(mark, "."))
        except ValueError:
            break
    return values
