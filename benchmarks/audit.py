"""How often an audit's 95% interval holds the true accuracy, and how wide it is.

    python benchmarks/audit.py FOLDER [--graphs cora pubmed] [--labels 100] [--audits 400]

FOLDER holds one .npz file a graph, with `edges`, `labels` and perhaps the parts of a CSR matrix
`features_*`. Graphs with an unknown label (-1) are left out. The width is relative to Clopper and
Pearson's interval for a simple random sample of the same size.
"""

import argparse
from pathlib import Path

import numpy as np
from graphs import load_graph
from scipy import stats

from skmemc import SemiSupervisedSDPClassifier, audit, run_active_learning


def exact_binomial_width(accuracy: float, budget: int) -> float:
    counts = range(budget + 1)
    widths = np.diff([stats.binomtest(count, budget).proportion_ci() for count in counts]).ravel()
    return widths @ stats.binom.pmf(counts, budget, accuracy)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--graphs", nargs="+", help="by default, all")
    parser.add_argument("--labels", type=int, default=100, help="asked before the audits")
    parser.add_argument("--budget", type=int, default=50, help="questions of each audit")
    parser.add_argument("--audits", type=int, default=400)
    parser.add_argument("--edges-only", action="store_true")
    options = parser.parse_args()

    print("| graph | accuracy | model's estimate | coverage | width | relative width |")
    print("|---|---|---|---|---|---|")
    for name in options.graphs or sorted(path.stem for path in options.folder.glob("*.npz")):
        graph, truth = load_graph(options.folder / f"{name}.npz", not options.edges_only)
        if (truth == -1).any():
            continue
        n_labels = min(options.labels, graph.n_nodes // 4)
        model = run_active_learning(
            SemiSupervisedSDPClassifier(graph), truth, n_labels, batch_size=10, random_state=0
        ).estimator
        accuracy = np.mean(model.transduction_ == truth)
        checks = [
            audit(model, truth, options.budget, random_state=s) for s in range(options.audits)
        ]
        coverage = np.mean([check.low <= accuracy <= check.high for check in checks])
        width = np.mean([check.high - check.low for check in checks])
        print(
            f"| {name} | {accuracy:.1%} | {model.expected_accuracy_:.1%} | {coverage:.1%} "
            f"| {100 * width:.1f} | {width / exact_binomial_width(accuracy, options.budget):.2f} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
