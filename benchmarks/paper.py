"""The paper's experiments: its strategies in paper mode, on block models and two colleges."""

from pathlib import Path

import numpy as np
import pandas as pd
from graphs import is_there, load
from paper_pictures import draw  # noqa: F401
from paper_report import report  # noqa: F401
from paper_settings import DEFAULTS, ERROR_CURVES, EXACT, SETTINGS, Setting
from protocol import PAPER_MODE

import skmemc
from skmemc import metrics
from skmemc.datasets import make_sbm

DEFAULTS_BATCH = 4  # The defaults' fits are slower, and they are measured most often.


def cases(folder: Path) -> list[dict]:
    runs = [
        {"on": name, "strategy": strategy, "seed": seed}
        for name, setting in SETTINGS.items()
        if setting.rates or is_there(folder, f"graphs/{name}")
        for strategy in setting.strategies
        for seed in range(setting.n_seeds)
    ]
    # Exact MEMC solves n² programs in a run, so it is only a check on the short list.
    return [*runs, {"on": "sparse-below", "strategy": EXACT, "seed": 0}]


def rival(setting: Setting, strategy: str) -> tuple:
    """Return the estimator and the query strategy of a curve."""
    model = skmemc.SemiSupervisedSDPClassifier(n_communities=setting.n_communities)
    if strategy != DEFAULTS:
        model.set_params(**PAPER_MODE)
        if setting.rates:
            p, q = np.divide(setting.rates, setting.n_nodes).tolist()
            model.set_params(p=p, q=q)
    return model, {
        "MEMC": skmemc.MEMCQueryStrategy(n_candidates=setting.n_candidates),
        EXACT: skmemc.MEMCQueryStrategy(n_candidates="all"),
        "Random": skmemc.RandomQueryStrategy(),
        "MinDeg": skmemc.MinDegreeQueryStrategy(),
        "Entropy": skmemc.EntropyQueryStrategy(),
        "MI": skmemc.MutualInformationQueryStrategy(*setting.gibbs),
        "LAAL": skmemc.LabelAdaptedQueryStrategy(),
        DEFAULTS: skmemc.MEMCQueryStrategy(),
    }[strategy]


def measure(folder: Path, on: str, strategy: str, seed: int) -> list[dict]:
    setting = SETTINGS[on]
    n, r = setting.n_nodes, setting.n_communities
    if setting.rates:
        data = make_sbm(n, r, *setting.rates, random_state=seed)
    else:
        college = load(folder, f"graphs/{on}")
        data = college.links(), college.y
    to_the_end = setting.by_type and strategy in (*ERROR_CURVES, EXACT)
    run = skmemc.compare_strategies(
        {strategy: rival(setting, strategy)},
        data,
        n - r if to_the_end else setting.n_questions,
        seeds=[seed],
        batch_size=max(setting.batch_size, DEFAULTS_BATCH if strategy == DEFAULTS else 1),
        scoring=["accuracy", metrics.error_type_scorer] if to_the_end else ["accuracy"],
        progress=False,
    )

    def counts(shares: pd.Series) -> str:
        """Return a curve as one cell, which keeps the results to a row for each run."""
        points = np.interp(setting.checkpoints(to_the_end), run.n_labels, n * shares)
        return " ".join(f"{count:.0f}" for count in points)

    compared = run[run.n_labels <= r + setting.n_questions]
    row = {
        "right": 100 * metrics.area_under_learning_curve(compared.n_labels, compared.accuracy),
        "wrong": counts(1 - run.accuracy),
    }
    if to_the_end:
        worst_from_here = run.accuracy[::-1].cummin()[::-1]
        row |= {"type_1": counts(run.type_1), "minority": round(n * run.minority[0])}
        for name, target in ("recovered", 1), ("nearly_recovered", 0.99):
            row[name] = int(metrics.labels_needed(run.n_labels, worst_from_here, target))
    return [row]
