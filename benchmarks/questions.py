"""How good MEMC's questions are, beside the exact rule, chance and LabelSpreading.

    python benchmarks/questions.py [--data FOLDER] [--parts share lead digits twins learner]

FOLDER holds cora.npz and airports-usa.npz, which only the last part needs.
"""

import argparse
from pathlib import Path

import numpy as np
import scipy.sparse as sp
from graphs import load_graph
from modAL.models import ActiveLearner
from protocol import OUR_MODELS, random_labels
from sklearn.datasets import load_digits
from sklearn.semi_supervised import LabelSpreading

from skmemc import (
    Graph,
    MEMCQueryStrategy,
    RandomQueryStrategy,
    SemiSupervisedSDPClassifier,
    compare_strategies,
)
from skmemc.datasets import make_sbm


def share(_: Path) -> None:
    """The default pick's exact EMC, as a share of the largest."""
    for mode in "paper", "skmemc":
        shares = []
        for r, a, b in (2, 5, 2), (2, 10, 4), (3, 9, 2):
            for seed, count in enumerate((6, 12, 24, 48) * 2):
                adjacency, y = make_sbm(240, r, a, b, random_state=seed)
                fitted = SemiSupervisedSDPClassifier(
                    adjacency, random_state=seed, **OUR_MODELS[mode]
                )
                fitted.fit(range(240), random_labels(y, count, seed))
                exact = MEMCQueryStrategy("all").scores(fitted, range(240))
                shares.append(exact[MEMCQueryStrategy()(fitted, range(240))[0][0]] / exact.max())
        print(
            f"{mode}: {np.mean(shares):.1%} on average over {len(shares)}, least {min(shares):.1%}"
        )


def lead(_: Path) -> None:
    """Paper mode on (a, b) = (5, 2) with 300 nodes, from 5% to 30% labels."""
    table = compare_strategies(
        {"memc": MEMCQueryStrategy(), "random": RandomQueryStrategy()},
        lambda seed: make_sbm(300, 2, 5, 2, random_state=seed),
        estimator=SemiSupervisedSDPClassifier(**OUR_MODELS["paper"]),
        budget=90,
        seeds=10,
    )
    table = table[table.n_labels.between(15, 90)]
    means = 100 * table.pivot_table("accuracy", "seed", "strategy")
    leads = means.memc - means.random
    print(f"MEMC {means.memc.mean():.1f}, random {means.random.mean():.1f}:", end=" ")
    print(f"a lead of {leads.mean():.1f} ± {leads.sem():.1f}")


def digits(_: Path) -> None:
    X, y = load_digits(return_X_y=True)
    adjacency = sp.csr_matrix(Graph.from_features(X).adjacency)
    models = {"skmemc": SemiSupervisedSDPClassifier(random_state=0)} | {
        f"LabelSpreading({alpha})": LabelSpreading(lambda *_: adjacency, alpha=alpha, max_iter=1000)
        for alpha in (0.2, 0.9, 0.99)
    }
    for count in 20, 50:
        draws = [random_labels(y, count, seed) for seed in range(20)]
        for name, model in models.items():
            right = [np.mean(model.fit(X, labels).transduction_ == y) for labels in draws]
            print(f"{count} labels, {name}: {100 * np.mean(right):.1f} ± {100 * np.std(right):.1f}")


def twins(_: Path) -> None:
    """Distinct originals in a batch of ten, when each of 600 digits comes three times."""
    images, digits = load_digits(return_X_y=True)
    for count in 20, 50, 100:
        distinct = []
        for seed in range(10):
            rng = np.random.default_rng(seed)
            originals = rng.choice(len(digits), 600, replace=False).repeat(3)
            graph = Graph.from_features(rng.normal(images[originals], 0.3))
            labels = random_labels(digits[originals], count, seed)
            model = SemiSupervisedSDPClassifier(graph, random_state=seed).fit(graph.nodes, labels)
            asked, _ = MEMCQueryStrategy(random_state=seed)(model, graph.nodes, 10)
            distinct.append(len(set(originals[asked])))
        print(f"{count} labels: {np.mean(distinct):.1f} distinct originals")


def learner(folder: Path) -> None:
    """100 questions from no label, through a stock ActiveLearner."""
    for name in "cora", "airports-usa":
        (graph, y), right = load_graph(folder / f"{name}.npz", features=True), []
        for seed in range(5):
            classifier = SemiSupervisedSDPClassifier(graph, random_state=seed)
            stock = ActiveLearner(classifier, MEMCQueryStrategy(random_state=seed))
            for _ in range(100):
                index, node = stock.query(graph.nodes)
                stock.teach(node, y[index])
            right.append(100 * stock.score(graph.nodes, y))
        print(f"{name}: {np.mean(right):.1f} ± {np.std(right):.1f}% right;", end=" ")
        print("the last run relied on", stock.estimator.reliance_.round(2).to_dict())


if __name__ == "__main__":
    parts = {part.__name__: part for part in (share, lead, digits, twins, learner)}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--data", type=Path)
    parser.add_argument("--parts", nargs="+", choices=parts, default=list(parts))
    arguments = parser.parse_args()
    for part in arguments.parts:
        if arguments.data or part != "learner":
            parts[part](arguments.data)
