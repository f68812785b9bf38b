"""Time a round: a question, the refit and a prediction for every node, at about 50 labels.

python benchmarks/rounds.py FILE.npz ... [--features] [--profile]
"""

import argparse
import cProfile
import pstats
from collections.abc import Callable
from pathlib import Path

import numpy as np
from clock import medians, seconds, unit
from graphs import load_graph

from skmemc import Graph, MEMCQueryStrategy, SemiSupervisedSDPClassifier


def rounds(graph: Graph, y: np.ndarray, known: np.ndarray, predict: bool = True) -> Callable:
    """Fit to the known nodes, and return a function that plays one more round at each call."""
    asked, strategy = list(known), MEMCQueryStrategy(random_state=0)
    model = SemiSupervisedSDPClassifier(graph, warm_start=True, random_state=0).fit(asked, y[asked])

    def one_round() -> None:
        asked.append(strategy(model, graph.nodes)[0][0])
        model.fit(asked, y[asked])
        if predict:
            model.predict(graph.nodes)

    return one_round


def measure(path: Path, features: bool, profile: bool) -> None:
    graph, y = load_graph(path, features)
    order = np.random.default_rng(0).permutation(len(y))
    labels = np.full(len(y), -1)
    labels[order[:50]] = y[order[:50]]
    first = seconds(lambda: rounds(graph, y, order[:40]))
    ours = rounds(graph, y, order[:40])
    times = medians({"unit": unit(graph.adjacency, labels), "ours": ours}, 20)
    print(
        f"| {path.stem} | {1e3 * times['unit']:.0f} ms | {1e3 * times['ours']:.0f} ms "
        f"| {times['ours'] / times['unit']:.2f} | {first:.1f} s |"
    )
    if profile:
        ours = rounds(graph, y, order[:40])
        with cProfile.Profile() as profiler:
            for _ in range(20):
                ours()
        pstats.Stats(profiler).strip_dirs().sort_stats("cumulative").print_stats(32)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("files", type=Path, nargs="+")
    parser.add_argument("--features", action="store_true")
    parser.add_argument("--profile", action="store_true")
    arguments = parser.parse_args()
    print("| graph | unit | round | ratio | first fit |\n|---|---|---|---|---|")
    for file in arguments.files:
        measure(file, arguments.features, arguments.profile)
