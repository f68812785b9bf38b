"""How often an audit's intervals hold the classes' shares, and how wide they are."""

from pathlib import Path

import numpy as np
import pandas as pd
from graphs import fullest_inputs, load, shared_graph
from scipy import stats
from summary import graph_table

from skmemc import SemiSupervisedSDPClassifier, audit

GRAPHS = (
    *("graphs/amherst", "graphs/eurosis", "graphs/polblogs", "wild/amazon-photo", "wild/cora"),
    *("wild/email-eu", "wild/lastfm-asia", "wild/uai"),
    *("fields/actor", "fields/aminer", "fields/reddit-banned"),
)
LABELS, AUDITS, AUDIT_SIZE = 150, 200, 100
SMALL_SHARE = 0.035


def cases() -> list[dict]:
    return [{"graph": graph} for graph in GRAPHS]


def measure(folder: Path, graph: str) -> list[dict]:
    y, shared = load(folder, graph).y, shared_graph(folder, graph, fullest_inputs(folder, graph))
    given = np.random.default_rng(0).choice(len(y), LABELS, replace=False)
    model = SemiSupervisedSDPClassifier(shared, random_state=0).fit(given, y[given])
    truth = pd.Series(y).value_counts(normalize=True)[model.classes_].to_numpy()
    checks = [audit(model, y, AUDIT_SIZE, random_state=seed) for seed in range(AUDITS)]
    _, low, high = np.array([check.shares.loc[model.classes_] for check in checks]).T
    counts = np.arange(AUDIT_SIZE + 1)
    widths = [np.diff(stats.binomtest(count, AUDIT_SIZE).proportion_ci())[0] for count in counts]
    right = 100 * np.mean(model.transduction_ == y)
    return [
        {
            "right": right,
            "share": share,
            "held": 100 * np.mean((lows <= share) & (share <= highs)),
            "width": np.mean(highs - lows) / (widths @ stats.binom.pmf(counts, AUDIT_SIZE, share)),
        }
        for share, lows, highs in zip(truth, low, high, strict=True)
    ]


def report(results: pd.DataFrame) -> dict:
    graphs, small = results.groupby("graph"), results[results.share <= SMALL_SHARE]
    table = {
        "model right, %": graphs.right.mean(),
        "held": graphs.held.mean(),
        "by the least class": graphs.held.min(),
        "by small classes": small.groupby("graph").held.mean(),
        "width, %": 100 * graphs.width.mean(),
    }
    return {"shares-table": graph_table(table)}
