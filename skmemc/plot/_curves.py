"""Curves from the table that `compare_strategies` returns, and from a search."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from skmemc._messages import warn
from skmemc.plot._canvas import axes, literal, palette

_X_LABELS = {"n_labels": "Labels", "share_labelled": "Share of nodes labelled"}
_RUN_COLUMNS = ["graph", "strategy", "seed", *_X_LABELS]


@dataclass(kw_only=True, eq=False, repr=False)
class LearningCurveDisplay:
    """Plot each strategy's mean score against the number of labels, with its standard error.

    Parameters
    ----------
    means, errors : DataFrame
        The mean scores and their standard errors: a column for each strategy, indexed by the
        values on the horizontal axis.
    score_name : str
        The title of the vertical axis.

    Attributes
    ----------
    ax_, figure_ : matplotlib Axes and Figure
    lines_, bands_ : dict
        The artists, by strategy.

    Examples
    --------
    >>> from skmemc import RandomQueryStrategy, datasets
    >>> from skmemc import compare_strategies
    >>> from skmemc.plot import LearningCurveDisplay
    >>> data = datasets.make_sbm(60, 2, 10, 4, random_state=0)
    >>> table = compare_strategies({"random": RandomQueryStrategy()}, data, 5, progress=False)
    >>> list(LearningCurveDisplay.from_results(table).lines_)
    ['random']
    """

    means: pd.DataFrame
    errors: pd.DataFrame
    score_name: str

    @classmethod
    def from_results(
        cls,
        results: pd.DataFrame,
        *,
        score: str | None = None,
        x: str = "n_labels",
        ax: Any = None,
        **line_options: Any,
    ) -> LearningCurveDisplay:
        """Draw the curves of a comparison.

        Parameters
        ----------
        results : DataFrame
            From `compare_strategies`. All runs of a strategy are averaged, so select the
            rows of one graph to see it alone.
        score : str, optional
            The column to draw. By default "found" if searches were compared, else the first score.
        x : {"n_labels", "share_labelled"}, default="n_labels"
            The column on the horizontal axis.
        ax : matplotlib Axes, optional
            By default, those of a new figure.
        **line_options
            For matplotlib's ``plot``.
        """
        score = score or ("found" if "found" in results else None)
        score = score or next((name for name in results if name not in _RUN_COLUMNS), "score")
        _check_table(results, [x, score])
        runs = _align(results, x, score)
        display = cls(means=runs.mean().T, errors=runs.sem().T, score_name=score)
        return display.plot(ax, **line_options)

    @classmethod
    def from_search(
        cls, result: Any, target: Any, *, ax: Any = None, **line_options: Any
    ) -> LearningCurveDisplay:
        """Draw the number of members that one run has found against the questions answered.

        Parameters
        ----------
        result : ActiveLearningResult
        target : scalar
            The class that was searched for.
        ax, **line_options
            As in `from_results`.
        """
        finds = np.cumsum([0, *(answer == target for answer in result.answers)])
        if result.answers and not finds[-1]:
            warn(f"No answer is {target!r}. They are {list(dict.fromkeys(result.answers))}.")
        means = pd.DataFrame({target: finds}).rename_axis("Questions answered")
        display = cls(means=means, errors=0 * means, score_name="found")
        return display.plot(ax, **{"label": literal(target), **line_options})

    def plot(self, ax: Any = None, **line_options: Any) -> LearningCurveDisplay:
        """Draw on `ax`, or on a new figure, and return the display."""
        self.ax_ = ax = axes(ax)
        self.figure_ = ax.figure
        self.lines_, self.bands_ = {}, {}
        for name, mean in self.means.items():
            (line,) = ax.plot(mean.index, mean, **{"label": str(name), **line_options})
            low, high = mean - self.errors[name], mean + self.errors[name]
            self.lines_[name] = line
            self.bands_[name] = ax.fill_between(
                mean.index, low, high, color=line.get_color(), alpha=0.15, linewidth=0
            )
        _label_axes(ax, self.means.index.name, self.score_name.replace("_", " ").capitalize())
        ax.legend()
        return self


@dataclass(kw_only=True, eq=False, repr=False)
class ErrorTypeDisplay:
    """Plot each strategy's errors by type, beside those of the paper's optimal learner.

    A solid line is all errors and a dotted line those of type 2, so the shading between
    them is type 1. `skmemc.metrics.error_types` defines the types. The optimal learner gets
    only the minority nodes wrong, and each of its questions corrects one of them.

    Parameters
    ----------
    type_1, type_2 : DataFrame
        Mean errors as shares of all nodes: a column for each strategy, indexed by the
        share of nodes labelled.
    minority : float
        The share of minority nodes.

    Attributes
    ----------
    ax_, figure_ : matplotlib Axes and Figure
    lines_, type_2_lines_ : dict
        The solid and the dotted lines, by strategy.
    optimal_line_ : matplotlib Line2D

    Examples
    --------
    >>> from skmemc import RandomQueryStrategy, datasets, metrics
    >>> from skmemc import compare_strategies
    >>> from skmemc.plot import ErrorTypeDisplay
    >>> data = datasets.make_sbm(60, 2, 10, 4, random_state=0)
    >>> table = compare_strategies(
    ...     [RandomQueryStrategy()], data, 5, scoring=metrics.error_type_scorer, progress=False
    ... )
    >>> display = ErrorTypeDisplay.from_results(table)
    """

    type_1: pd.DataFrame
    type_2: pd.DataFrame
    minority: float

    @classmethod
    def from_results(cls, results: pd.DataFrame, *, ax: Any = None) -> ErrorTypeDisplay:
        """Draw the errors of a comparison.

        Parameters
        ----------
        results : DataFrame
            From `compare_strategies` with ``scoring=metrics.error_type_scorer``.
        ax : matplotlib Axes, optional
            By default, those of a new figure.
        """
        advice = " Compare with scoring=skmemc.metrics.error_type_scorer."
        _check_table(results, ["share_labelled", "type_1", "type_2", "minority"], advice)
        return cls(
            type_1=_align(results, "share_labelled", "type_1").mean().T,
            type_2=_align(results, "share_labelled", "type_2").mean().T,
            minority=results.groupby(["graph", "seed"])["minority"].first().mean(),
        ).plot(ax)

    def plot(self, ax: Any = None) -> ErrorTypeDisplay:
        """Draw on `ax`, or on a new figure, and return the display."""
        self.ax_ = ax = axes(ax)
        self.figure_ = ax.figure
        self.lines_, self.type_2_lines_ = {}, {}
        shares = self.type_1.index
        for name, colour in zip(self.type_1, palette(self.type_1.shape[1]), strict=True):
            type_2, errors = self.type_2[name], self.type_1[name] + self.type_2[name]
            (self.lines_[name],) = ax.plot(shares, errors, color=colour, label=str(name))
            (self.type_2_lines_[name],) = ax.plot(shares, type_2, ":", color=colour)
            ax.fill_between(shares, type_2, errors, color=colour, alpha=0.12, linewidth=0)
        ax.plot([], [], ":", color="grey", label="type 2 alone")
        ends = np.array([0, min(self.minority, shares.max())])
        (self.optimal_line_,) = ax.plot(ends, self.minority - ends, "k--", label="optimal learner")
        _label_axes(ax, shares.name, "Share of nodes wrong")
        ax.set_ylim(bottom=0)
        ax.legend()
        return self


def _check_table(results: pd.DataFrame, columns: list[str], advice: str = "") -> None:
    missing = [name for name in ["graph", "strategy", "seed", *columns] if name not in results]
    if missing:
        raise ValueError(f"The results have no column {missing}, only {list(results)}.{advice}")
    if len(results) == 0:
        raise ValueError("The results have no rows.")


def _align(results: pd.DataFrame, x: str, score: str) -> Any:
    """Interpolate every run's scores at the same values of `x`, and group the runs by strategy.

    Runs on graphs of different sizes are scored at different points, and a mean over only
    the runs that happen to have a point would zigzag.
    """
    runs = results.pivot_table(score, x, ["strategy", "graph", "seed"], sort=False).sort_index()
    return runs.interpolate("index", limit_area="inside").T.groupby("strategy", sort=False)


def _label_axes(ax: Any, x: Any, y_label: str) -> None:
    ax.set(xlabel=_X_LABELS.get(x, x), ylabel=y_label)
    ax.grid(alpha=0.25)
