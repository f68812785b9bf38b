"""What the parts' reports share. A result that is missing gives NaN, not an error."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from graphs import NEVER_TUNED_ON, TUNED_ON
from publish import cell


def where(results: pd.DataFrame, **wanted: object) -> pd.DataFrame:
    """Return the rows that have the wanted value, or one of a list, in each column."""
    for column, values in wanted.items():
        results = results[results[column].isin(np.atleast_1d(values))]
    return results


def by_graph(results: pd.DataFrame, column: str = "right", **wanted: object) -> pd.Series:
    """Return a column's mean over the seeds."""
    return where(results, **wanted).groupby("graph")[column].mean()


def best_peers(results: pd.DataFrame) -> pd.DataFrame:
    """Return each graph's best peer as `method` and `right`, and how many `ran`."""
    peers = results[~results.method.str.startswith("skmemc")]
    means = peers.groupby(["graph", "method"], as_index=False).right.mean()
    ranked = means.sort_values("right", ascending=False, kind="stable").groupby("graph")
    return ranked.first().assign(ran=ranked.size())


def short(graph: str) -> str:
    return graph.split("/")[-1]


def by_tuning(values: pd.Series) -> dict[str, pd.Series]:
    """Split values by the part that their graphs had in choosing the defaults."""
    names = values.index.get_level_values("graph").map(short)
    tuned, never = names.isin(TUNED_ON), names.isin(NEVER_TUNED_ON)
    return {"tuned on": values[tuned], "partly": values[~tuned & ~never], "held out": values[never]}


def graph_table(columns: dict[object, pd.Series], mean: bool = True) -> pd.DataFrame:
    """Return a row for each graph, and below them the mean of each column that is complete."""
    table = pd.DataFrame(columns).sort_index().rename(index=short).rename_axis("graph")
    means = table.select_dtypes("float").mean(skipna=False)
    table = table.astype(object)
    if mean and len(table):
        table.loc["**mean**"] = means
    return table


def at_graph(values: pd.Series, pick: str = "min", show: Callable = cell) -> str | None:
    """Return the least value, or with "max" the largest, and its graph: "−0.2 (deezer)"."""
    values = values.dropna()
    if values.empty:
        return None
    place = values.agg(f"arg{pick}")
    return f"{show(values.iloc[place])} ({short(values.index[place])})"


def headline(name: str, differences: pd.Series) -> dict:
    """Return the figures that sum up our differences from a baseline, one for each graph."""
    behind = differences[differences.round(1) < 0].sort_values()
    losses = ", ".join(f"{short(graph)} {cell(points)}" for graph, points in behind.items())
    return {
        f"{name}-behind": losses or "none" * bool(differences.count()),
        f"{name}-count": differences.count(),
        f"{name}-lead": signed(differences.mean()),
        f"{name}-least": at_graph(differences, show=signed),
    }


def signed(points: float) -> str:
    return "+" * bool(round(points, 1) > 0) + cell(points)


def digits(value: float, unit: str = "") -> str | None:
    """Return a time or a ratio to two digits, or as a whole number."""
    if not np.isfinite(value):
        return None
    return f"{value:,.0f}{unit}" if value >= 9.95 else f"{value:#.2g}{unit}"
