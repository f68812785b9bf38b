"""How well the model knows what it does not know, on the graphs of `wild.py`.

    python benchmarks/doubt.py FOLDER [--parts calibration stopping novelty suspects]

Graphs with an unknown label are left out. A graph's name ends in + where it has its features.
"""

import argparse
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from accuracy_report import show, with_mean
from graphs import load_features, load_graph
from protocol import calibration_error
from sklearn.metrics import roc_auc_score
from wild_protocol import Ours, first_nodes, with_mistakes

from skmemc import Graph, SemiSupervisedSDPClassifier, run_active_learning

FOUR = "cora", "citeseer", "amazon-photo", "coauthor-cs"
SEEDS = range(3)


def problems(folder: Path, names: tuple[str, ...] = ()) -> Iterator[tuple[str, Graph, np.ndarray]]:
    for path in [folder / f"{name}.npz" for name in names] or sorted(folder.glob("*.npz")):
        for features in range(1 + (load_features(path) is not None)):
            graph, y = load_graph(path, features)
            if y.min() >= 0:
                yield path.stem + "+" * features, graph, y


def show_means(title: str, rows: list[dict]) -> None:
    table = pd.DataFrame(rows).groupby("graph").mean()
    for features, some in table.groupby(table.index.str.endswith("+")):
        show(title + ", with features" * features, with_mean(some.copy()))


def calibration(folder: Path) -> None:
    rows = [
        {"graph": name, "error": 100 * calibration_error(graph, y, seed)}
        for name, graph, y in problems(folder)
        for seed in range(5)
        if len(y) >= 500
    ]
    show_means("Calibration error after 100 random labels", rows)


def stopping(folder: Path) -> None:
    """Runs of up to 200 questions, five at a time, that end when the estimate meets a target."""
    rows = []
    for name, graph, y in problems(folder):
        model = SemiSupervisedSDPClassifier(graph, warm_start=True)
        for target, seed in ((target, seed) for target in (0.8, 0.9) for seed in SEEDS):
            options = {"batch_size": 5, "target_accuracy": target, "random_state": seed}
            budget = min(200, len(y) // 2)
            result = run_active_learning(model.set_params(random_state=seed), y, budget, **options)
            short = 100 * (target - np.mean(result.estimator.transduction_ == y))
            rows.append((name, target, result.stop_reason == "target_accuracy", short))
    table = pd.DataFrame(rows, columns=["graph", "target", "stopped", "short"])
    for target, runs in table.groupby("target"):
        early = runs[runs.stopped & (runs.short > 5)]
        print(f"Target {target}: of {len(runs)} runs, {runs.stopped.sum()} stop,", end=" ")
        print(f"{len(early)} over 5 points short: {early[['graph', 'short']].round(1).values}")


def novelty(folder: Path) -> None:
    """Each class in turn is kept out of 60 random labels."""
    rows = []
    for name, graph, y in problems(folder, FOUR):
        for hidden, seed in ((hidden, seed) for hidden in np.unique(y) for seed in SEEDS):
            known = np.random.default_rng(seed).choice(np.flatnonzero(y != hidden), 60, False)
            model = SemiSupervisedSDPClassifier(graph, random_state=seed).fit(known, y[known])
            rest = np.setdiff1d(np.arange(len(y)), known)
            scores = {
                "novelty": model.novelty(rest),
                "low confidence": -model.predict_proba(rest).max(axis=1),
            }
            areas = {key: 100 * roc_auc_score(y[rest] == hidden, scores[key]) for key in scores}
            rows.append({"graph": name} | areas)
    show_means("Area under the ROC curve, in percent", rows)


def suspects(folder: Path) -> None:
    """A tenth of 100 answers are wrong. As many suspects are listed as there are wrong answers."""
    rows = []
    for name, graph, y in problems(folder, FOUR):
        answers = with_mistakes(y)
        for rule, seed in ((rule, seed) for rule in ("memc", "random") for seed in range(5)):
            learner, asked = Ours(rule, graph, seed, True), first_nodes(y, seed)
            learner.fit(asked, answers[asked])
            while len(asked) < 100:
                asked = np.append(asked, learner.ask(np.setdiff1d(np.arange(len(y)), asked), 5))
                learner.fit(asked, answers[asked])
            listed, _ = learner.model.suspect_labels(np.sum(answers[asked] != y[asked]))
            rows.append({"graph": name, rule: 100 * np.mean(answers[listed] != y[listed])})
    show_means("Wrong answers listed first, in percent, by the rule that asked", rows)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (calibration, stopping, novelty, suspects)}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--parts", nargs="+", choices=parts, default=list(parts))
    arguments = parser.parse_args()
    for part in arguments.parts:
        parts[part](arguments.folder)
