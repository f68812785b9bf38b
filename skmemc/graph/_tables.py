"""Tables of other libraries as pandas DataFrames."""

from typing import Any

import numpy as np
import pandas as pd


def as_frame(table: Any) -> pd.DataFrame | None:
    """Return a pandas, polars or pyarrow table or column as a DataFrame, and else None."""
    if isinstance(table, pd.DataFrame | pd.Series):
        return pd.DataFrame(table)
    if type(table).__module__.partition(".")[0] in ("builtins", "numpy", "scipy", "networkx"):
        return None
    import narwhals

    found = narwhals.from_native(table, pass_through=True, allow_series=True)
    if isinstance(found, narwhals.LazyFrame):
        found = found.collect()
    elif isinstance(found, narwhals.Series):
        found = found.to_frame()
    if not isinstance(found, narwhals.DataFrame):
        return None
    # Column by column, since polars needs pyarrow to make a pandas table itself.
    return pd.DataFrame({name: _as_series(found[name]) for name in found.columns})


def _as_series(column: Any) -> pd.Series:
    import narwhals

    # With gaps, integers would become floats, and long ids would lose digits.
    is_float = column.dtype in (narwhals.Float32, narwhals.Float64)
    if is_float or (column.dtype.is_numeric() and not column.null_count()):
        return pd.Series(column.to_numpy())
    values = pd.Series(np.fromiter(column.to_list(), object, len(column)), dtype=object)
    is_category = column.dtype in (narwhals.Categorical, narwhals.Enum)
    return values.astype("category") if is_category else values
