"""Converts polars and pyarrow tables to pandas and NumPy, and cells to text."""

import datetime
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd

from skmemc._tables.tensors import untensored


def as_frame(table: Any) -> pd.DataFrame | None:
    """Return a pandas, polars or pyarrow table or column as a DataFrame, and else None.

    An index that pandas stored in an Arrow table is the index again.
    """
    if isinstance(table, pd.DataFrame | pd.Series):
        return pd.DataFrame(table)
    if _library(table) in ("builtins", "numpy", "scipy", "networkx", "pandas"):
        return None
    import narwhals

    if _library(table) == "pyarrow":
        import pyarrow

        is_column = isinstance(table, pyarrow.Array | pyarrow.ChunkedArray)
        table = pyarrow.table({"": table} if is_column else table)
    found = narwhals.from_native(table, pass_through=True, allow_series=True)
    if isinstance(found, narwhals.LazyFrame):
        found = found.collect()
    elif isinstance(found, narwhals.Series):
        found = found.to_frame()
    if not isinstance(found, narwhals.DataFrame):
        return None
    # Column by column, since polars needs pyarrow to make a pandas table itself.
    frame = pd.DataFrame({name: _as_series(found[name]) for name in found.columns})
    stored = table.schema.pandas_metadata if _library(table) == "pyarrow" else None
    return _with_index(frame, stored["index_columns"]) if stored else frame


def as_array(values: Any) -> Any:
    """Return a polars or pyarrow column as an array with its nulls, and anything else as it is.

    Their own conversion makes floats of integers, and a level of a categorical's null.
    """
    values = untensored(values)
    frame = as_frame(values) if _library(values) in ("polars", "pyarrow") else None
    if frame is None:
        return values
    if frame.isna().any(axis=None):
        frame = frame.astype(object)
    return frame.to_numpy()[:, 0] if frame.shape[1] == 1 else frame.to_numpy()


def as_text(value: Any) -> str:
    """Return a cell as a person would write it: "" for a missing value, and 7 for 7.0."""
    if isinstance(value, str | int | np.integer):
        return str(value)
    if pd.isna(value) is True:
        return ""
    if isinstance(value, datetime.datetime):
        return str(value).removesuffix(" 00:00:00")
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    return str(value).removesuffix(".0") if isinstance(value, float | np.floating) else str(value)


def as_texts(column: pd.Series) -> pd.Series:
    """Return a column with `as_text` of each cell."""
    return pd.Series(list(map(as_text, column.array)), column.index, object)


def as_number(value: Decimal) -> int | float:
    """Return a Decimal, which is how databases hand over integers too, as an int or a float."""
    return int(value) if value.is_finite() and value == value.to_integral() else float(value)


def _library(value: Any) -> str:
    return type(value).__module__.partition(".")[0]


def _as_series(column: Any) -> pd.Series:
    import narwhals

    # With nulls, integers would become floats, and long ids would lose digits.
    is_decimal = column.dtype == narwhals.Decimal
    is_float = column.dtype in (narwhals.Float32, narwhals.Float64)
    is_plain = column.dtype.is_numeric() or column.dtype == narwhals.Boolean
    if is_float or (is_plain and not is_decimal and not column.null_count()):
        return pd.Series(column.to_numpy())
    cells = column.to_list()
    if is_decimal:
        cells = [None if cell is None else as_number(cell) for cell in cells]
    values = pd.Series(np.fromiter(cells, object, len(column)), dtype=object)
    if column.dtype in (narwhals.Categorical, narwhals.Enum):
        return values.astype("category")
    return values.infer_objects() if is_decimal and None not in cells else values


def _with_index(frame: pd.DataFrame, levels: list[Any]) -> pd.DataFrame:
    """Restore the index: `levels` are its columns' names, or the description of a range."""
    if levels and isinstance(levels[0], dict):
        index = pd.RangeIndex(
            *map(levels[0].get, ("start", "stop", "step")), name=levels[0]["name"]
        )
        return frame.set_axis(index) if len(index) == len(frame) else frame
    if not levels or not set(levels) <= set(frame):
        return frame
    names = [None if level.startswith("__index_level_") else level for level in levels]
    return frame.set_index(levels).rename_axis(names)


def are_colours(column: pd.Series) -> bool:
    """Tell whether a column has values, and all are colours such as "#ff8800"."""
    texts = column.dropna().astype(str)
    return len(texts) > 0 and bool(texts.str.match("#[0-9a-fA-F]{6}").all())
