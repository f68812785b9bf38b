"""The model's estimate of its own accuracy, and its interval, in the runs of curves.py."""

import pandas as pd
from protocol import CHECKPOINTS, MEMC, RANDOM
from summary import at_graph, by_graph, by_tuning, where


def estimate_figures(runs: pd.DataFrame) -> dict:
    asked, drawn = (at_checkpoints(where(runs, method=method)) for method in (MEMC, RANDOM))
    rows = {"all": summary(asked)}
    rows |= {part: summary(some) for part, some in by_tuning(asked).items()}
    rows["all, with random questions"] = summary(drawn)
    calibration = by_graph(runs, "calibration", method=RANDOM)
    return {
        "estimate-table": pd.DataFrame(rows, dtype=object).T.rename_axis("graphs and tables"),
        "estimate-miss": asked.miss.abs().mean(),
        "estimate-worst": asked.miss.abs().max(),
        "interval-held": asked.held.mean(),
        "interval-width": asked.width.mean(),
        "calibration-error": calibration.mean(),
        "calibration-error-most": at_graph(calibration, "max"),
    }


def at_checkpoints(runs: pd.DataFrame) -> pd.DataFrame:
    """Return the estimate less the truth, whether the interval held it, and its width."""
    runs, frames = runs.set_index("graph"), {}
    for labels in CHECKPOINTS:
        right, estimate, low, high = (
            runs[f"{name}_{labels}"] for name in ("right", "estimate", "low", "high")
        )
        held = 100.0 * right.between(low, high)
        frames[labels] = pd.DataFrame({"miss": estimate - right, "held": held, "width": high - low})
    return pd.concat(frames, names=["labels"]).dropna()


def summary(points: pd.DataFrame) -> dict:
    bias = points.miss.groupby(["labels", "graph"]).mean().groupby("graph")
    return {
        "count": len(bias),
        "mean miss": points.miss.abs().mean(),
        "most too high": at_graph(bias.max(), "max"),
        "most too low": at_graph(-bias.min(), "max"),
        "interval held, %": points.held.mean(),
        "on the worst graph": at_graph(points.held.groupby("graph").mean()),
        "its mean width": points.width.mean(),
    }
