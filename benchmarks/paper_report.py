"""The tables of docs/paper.md. Every ± is a standard error over seeds."""

import warnings
from collections.abc import Callable
from functools import partial
from itertools import product

import numpy as np
import pandas as pd
from paper_settings import ACCURACY_CURVES, DEFAULTS, EXACT, SETTINGS
from summary import where

from skmemc import theory

BY_TYPE = [name for name, setting in SETTINGS.items() if setting.by_type]
BELOW = ["sparse-below", "log-below"]
BLOCK_MODELS, COLLEGES = ["sparse-below", "sparse-above", "six"], ["colgate", "harvard"]
RIVALS = [name for name in ACCURACY_CURVES if name not in ("MEMC", DEFAULTS)]
SHARES = 0.1, 0.2, 0.3, 0.4, 0.5, 0.6
STRETCHES = (0.01, 0.1), (0.1, 0.3), (0.3, 0.5), (0.5, 1)
BY_TYPE_COLUMNS = ["type_1", "minority", "recovered", "nearly_recovered"]


def title(name: str) -> str:
    if not (setting := SETTINGS[name]).rates:
        return name.capitalize()
    (a, b), r = setting.rates, setting.n_communities
    return f"({a:.3g}, {b:.3g}, {r}), SNR {theory.snr(a, b, r):.2f}"


def steps(results: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each checkpoint of each run, as `compare_strategies` would."""
    curves = []
    for run in results.itertuples():
        setting, by_type = SETTINGS[run.on], isinstance(run.type_1, str)
        n, wrong = setting.n_nodes, np.array(run.wrong.split(), int)
        type_1 = np.array(run.type_1.split(), int) if by_type else np.nan
        curve = {"graph": run.on, "strategy": run.strategy, "seed": run.seed}
        curve |= {"share_labelled": setting.checkpoints(by_type) / n, "accuracy": 1 - wrong / n}
        curve |= {"type_1": type_1 / n, "type_2": (wrong - type_1) / n}
        curves.append(pd.DataFrame(curve | {"minority": run.minority / n}))
    return pd.concat(curves, ignore_index=True)


def spread(values: pd.Series) -> str | None:
    if values.count() < 2:
        return None
    digits = 2 if values.sem() < 0.2 and abs(values.mean()) < 2 else 1
    return f"{values.mean():.{digits}f} ± {values.sem():.{digits}f}".replace("-", "−")


def span(values: list[float], digits: int = 1) -> str | None:
    if np.isnan(values).any():
        return None
    ends = dict.fromkeys(f"{end:.{digits}f}" for end in (min(values), max(values)))
    return " to ".join(ends).replace("-", "−")


class Runs:
    """The results, and measures of them that have a value for each seed."""

    def __init__(self, results: pd.DataFrame) -> None:
        self.results = results.reindex(columns=results.columns.union(BY_TYPE_COLUMNS))
        self.steps = steps(self.results)

    def column(self, name: str, on: str, strategy: str) -> pd.Series:
        return where(self.results, on=on, strategy=strategy).set_index("seed")[name]

    def lead(self, on: str, rival: str) -> pd.Series:
        return self.column("right", on, "MEMC") - self.column("right", on, rival)

    def at(self, share: float, name: str, on: str, strategy: str) -> pd.Series:
        """Return a column of the curves, in percent, when this share of the nodes has a label."""
        seeds = where(self.steps, graph=on, strategy=strategy).groupby("seed")
        values = {seed: np.interp(share, run.share_labelled, run[name]) for seed, run in seeds}
        return 100 * pd.Series(values, dtype=float)

    def lead_at(self, share: float, on: str) -> pd.Series:
        return self.at(share, "accuracy", on, "MEMC") - self.at(share, "accuracy", on, "Random")

    def errors_removed(self, low: float, high: float, *run: str) -> pd.Series:
        gain = self.at(high, "accuracy", *run) - self.at(low, "accuracy", *run)
        return gain / 100 / (high - low)

    def share_removed(self, kind: str, on: str) -> float:
        """Return the percentage of the first errors of a type that are gone at a quarter."""
        first, left = (self.at(share, kind, on, "MEMC").mean() for share in (0, 0.25))
        return 100 * (1 - left / first)

    def recovery(self, name: str, on: str, strategy: str) -> pd.Series:
        return 100 * self.column(name, on, strategy) / SETTINGS[on].n_nodes


def by_strategy(measure: Callable, strategies: list[str]) -> pd.DataFrame:
    columns = {
        title(on): [spread(measure(on, strategy)) for strategy in strategies]
        for on in BLOCK_MODELS + COLLEGES
    }
    return pd.DataFrame(columns, strategies).rename_axis("strategy")


def by_run(measures: dict[str, Callable]) -> pd.DataFrame:
    rows = {
        (title(on), strategy): {name: spread(get(on, strategy)) for name, get in measures.items()}
        for on in BY_TYPE
        for strategy in ("MEMC", "Random")
    }
    return pd.DataFrame(rows).T.rename_axis(["(a, b, r)", "strategy"])


def bounds(runs: Runs, on: str) -> dict[str, str | None]:
    n, rates = SETTINGS[on].n_nodes, SETTINGS[on].rates
    type_1 = n * runs.at(0, "type_1", on, "MEMC").mean() / 100
    if np.isnan(type_1):
        return {}

    def questions(exact: bool) -> str:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            count = theory.sample_complexity(n, *rates, type_1, exact=exact)
        if any("void" in str(warning.message) for warning in caught):
            return "void"
        return f"{count:.0f}" if count < n else "n or more"

    return {
        "share of minority nodes: Lemma 3's bounds": span(theory.minority_bounds(*rates), 2),
        "the same, exactly": f"{theory.minority_probability(*rates):.2f}",
        "type-1 errors at the start, measured": f"{type_1:.0f}",
        "questions to recover: as printed": questions(exact=False),
        "the same, with the exact tail": questions(exact=True),
        "labels to recover, measured for MEMC": spread(runs.column("recovered", on, "MEMC")),
    }


def tables(runs: Runs) -> dict[str, pd.DataFrame]:
    leads = {f"{s:.0%}": {title(on): spread(runs.lead_at(s, on)) for on in BY_TYPE} for s in SHARES}
    removed = {f"{a:.0%} to {b:.0%}": partial(runs.errors_removed, a, b) for a, b in STRETCHES}
    types = {
        f"type {kind}, {when}": partial(runs.at, share, f"type_{kind}")
        for kind in (1, 2)
        for when, share in {"start": 0, "25%": 0.25, "50%": 0.5}.items()
    }
    recovery = {
        "no error": partial(runs.recovery, "recovered"),
        "at most 1% wrong": partial(runs.recovery, "nearly_recovered"),
    }
    exact = {f"right at {s:.0%}": partial(runs.at, s, "accuracy") for s in (0.1, 0.3, 0.5)}
    exact["no error from"] = recovery["no error"]
    first_seed = {
        heading: {name: get("sparse-below", name).get(0) for name in (EXACT, "MEMC", "Random")}
        for heading, get in exact.items()
    }
    return {
        "accuracy": by_strategy(partial(runs.column, "right"), list(ACCURACY_CURVES)),
        "leads": by_strategy(runs.lead, RIVALS),
        "random": pd.DataFrame(leads).rename_axis("(a, b, r)"),
        "removed": by_run(removed),
        "types": by_run(types),
        "recovery": by_run(recovery),
        "exact": pd.DataFrame(first_seed).rename_axis("strategy"),
        "bounds": pd.DataFrame(
            {
                "(10, 4), Theorem 3": bounds(runs, "sparse-above"),
                "(5, 2), Theorem 4": bounds(runs, "sparse-below"),
            }
        ).rename_axis("at n = 200"),
    }


def claims(runs: Runs) -> dict[str, str | None]:
    """Return the figures that the page sets against the paper's claims."""

    def means(measure: Callable, *choices: list) -> list[float]:
        return [measure(*choice).mean() for choice in product(*choices)]

    def removed(stretches: tuple, settings: list[str]) -> list[float]:
        return means(lambda ends, on: runs.errors_removed(*ends, on, "MEMC"), stretches, settings)

    def recovery(name: str, strategy: str) -> str | None:
        return span(means(runs.recovery, [name], BELOW, [strategy]), 0)

    return {
        "lead-blocks": span(means(runs.lead, BLOCK_MODELS, RIVALS)),
        "lead-colgate-laal": spread(runs.lead("colgate", "LAAL")),
        "lead-harvard-laal": spread(runs.lead("harvard", "LAAL")),
        "lead-harvard-random": spread(runs.lead("harvard", "Random")),
        "lead-below": span(means(runs.lead_at, SHARES, BELOW)),
        "lead-two": spread(runs.lead("sparse-below", "Random")),
        "lead-six": spread(runs.lead("six", "Random")),
        "removed-early": span(removed(STRETCHES[:1], BELOW)),
        "removed-later": span(removed(STRETCHES[1:], BELOW)),
        "removed-early-above": span(removed(STRETCHES[:1], ["sparse-above", "log-above"])),
        "type-1-gone": span([runs.share_removed("type_1", on) for on in BY_TYPE], 0),
        "type-2-gone": span([runs.share_removed("type_2", on) for on in BY_TYPE], 0),
        "recovered": recovery("recovered", "MEMC"),
        "recovered-random": recovery("recovered", "Random"),
        "nearly-recovered": recovery("nearly_recovered", "MEMC"),
    }


def report(results: pd.DataFrame) -> dict:
    runs = Runs(results)
    figures = {f"{name}-table": table for name, table in tables(runs).items()} | claims(runs)
    return {f"paper-{name}": figure for name, figure in figures.items()}
