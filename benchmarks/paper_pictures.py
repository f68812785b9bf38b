"""The two pictures of docs/paper.md."""

from pathlib import Path

import pandas as pd
from paper_report import BLOCK_MODELS, BY_TYPE, COLLEGES, Runs, title
from paper_settings import ACCURACY_CURVES, DEFAULTS, ERROR_CURVES, SETTINGS
from summary import where

from skmemc.plot import ErrorTypeDisplay, LearningCurveDisplay


def draw(results: pd.DataFrame, folder: Path) -> None:
    from matplotlib.figure import Figure
    from PIL import Image

    steps = Runs(results).steps
    for name, size, fill in (
        ("errors", (10, 7), draw_errors),
        ("accuracy", (12, 7.4), draw_accuracy),
    ):
        figure, path = Figure(figsize=size, layout="constrained"), folder / f"paper_{name}.png"
        fill(figure, steps)
        figure.savefig(path, dpi=80)
        # A palette makes the file much smaller.
        Image.open(path).convert("RGB").quantize(method=Image.Quantize.MAXCOVERAGE).save(path)


def in_order(steps: pd.DataFrame, on: str, strategies: tuple[str, ...]) -> pd.DataFrame:
    """Return the curves in one order, so that a strategy has one colour in every panel."""
    return pd.concat(where(steps, graph=on, strategy=strategy) for strategy in strategies)


def draw_errors(figure, steps: pd.DataFrame) -> None:
    for ax, on in zip(figure.subplots(2, 2).flat, BY_TYPE, strict=True):
        ax.set_title(title(on))
        if len(curves := in_order(steps, on, ERROR_CURVES)):
            ErrorTypeDisplay.from_results(curves, ax=ax)


def draw_accuracy(figure, steps: pd.DataFrame) -> None:
    *axes, corner = figure.subplots(2, 3).flat
    corner.set_axis_off()
    for ax, on in zip(axes, BLOCK_MODELS + COLLEGES, strict=True):
        ax.set_title(title(on))
        curves, setting = in_order(steps, on, ACCURACY_CURVES), SETTINGS[on]
        curves = curves[curves.share_labelled <= setting.n_questions / setting.n_nodes]
        if curves.strategy.nunique() < len(ACCURACY_CURVES):
            continue
        display = LearningCurveDisplay.from_results(
            curves, score="accuracy", x="share_labelled", ax=ax, linewidth=1.1
        )
        display.lines_["MEMC"].set_linewidth(2.2)
        display.lines_[DEFAULTS].set(color="k", linestyle="--", label="MEMC with our defaults")
        display.bands_[DEFAULTS].set_color("k")
        ax.xaxis.set_major_formatter(lambda share, _: f"{100 * share:g}%")
        ax.get_legend().remove()
        corner.legend(handles=display.lines_.values(), loc="center", frameon=False)
