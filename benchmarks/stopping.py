"""Whether a run that ends at `target_accuracy` has reached it, and whether an audit tells."""

from pathlib import Path

import numpy as np
import pandas as pd
from graphs import fullest_inputs, load, names_in, shared_graph
from protocol import SMALL, percent_right
from scipy import stats
from summary import at_graph, where

from skmemc import SemiSupervisedSDPClassifier, audit, run_active_learning

TARGETS = 80, 90
AUDITS, AUDIT_SIZE = 200, 50


def cases(folder: Path) -> list[dict]:
    labels = {graph: load(folder, graph).y for graph in names_in(folder, "wild")}
    complete = [graph for graph, y in labels.items() if y.min() >= 0 and len(y) >= SMALL]
    return [
        {"graph": graph, "inputs": inputs}
        for graph in complete
        for inputs in dict.fromkeys(["edges", fullest_inputs(folder, graph)])
    ]


def measure(folder: Path, graph: str, inputs: str) -> list[dict]:
    y, shared, rows = load(folder, graph).y, shared_graph(folder, graph, inputs), []

    def run(budget: int, seed: int, **options):
        model = SemiSupervisedSDPClassifier(shared, warm_start=True, random_state=seed)
        return run_active_learning(model, y, budget, random_state=seed, **options)

    for target in TARGETS:
        for seed in range(2):
            result = run(200, seed, batch_size=10, target_accuracy=target / 100)
            row = {"target": target, "stopped": int(result.stop_reason == "target_accuracy")}
            rows.append(row | {"right": percent_right(result.estimator.transduction_, y)})
    if inputs == fullest_inputs(folder, graph):
        rows.append(audits(run(100, 0, batch_size=10).estimator, y))
    return rows


def audits(model: SemiSupervisedSDPClassifier, y: np.ndarray) -> dict:
    """Return how often the interval holds the truth, and its width over the exact binomial's."""
    truth, counts = np.mean(model.transduction_ == y), range(AUDIT_SIZE + 1)
    checks = [audit(model, y, AUDIT_SIZE, random_state=seed) for seed in range(AUDITS)]
    widths = [np.diff(stats.binomtest(count, AUDIT_SIZE).proportion_ci())[0] for count in counts]
    binomial = widths @ stats.binom.pmf(counts, AUDIT_SIZE, truth)
    return {
        "held": 100 * np.mean([check.low <= truth <= check.high for check in checks]),
        "width": 100 * np.mean([check.high - check.low for check in checks]) / binomial,
    }


def report(results: pd.DataFrame) -> dict:
    results = results.set_index("graph").reindex(
        columns=["target", "stopped", "right", "held", "width"]
    )
    rows = {}
    for target in TARGETS:
        runs = where(results, target=target)
        short = target - where(runs, stopped=1).right
        rows[str(target / 100)] = {
            "runs": len(runs),
            "that stop within 200 questions": len(short),
            "more than 5 points short": (short > 5).sum(),
            "the furthest short": at_graph(short, "max"),
        }
    return {
        "stopping-table": pd.DataFrame(rows).T.rename_axis("`target_accuracy`"),
        "audit-graphs": results.held.count(),
        "audit-count": AUDITS,
        "audit-held": results.held.mean(),
        "audit-held-least": at_graph(results.held),
        "audit-width": results.width.mean(),
        "audit-width-most": at_graph(results.width, "max"),
    }
