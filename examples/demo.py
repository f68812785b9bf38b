"""Watch MEMC and random questions label three graphs, from no label at all."""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from sklearn.datasets import load_digits

from skmemc import (
    Graph,
    MEMCQueryStrategy,
    RandomQueryStrategy,
    SemiSupervisedSDPClassifier,
    compare_strategies,
)
from skmemc.datasets import make_sbm
from skmemc.plot import LearningCurveDisplay

BUDGET, SEEDS = 50, 3
PICTURE = Path("learning_curves.png")

images, digits = load_digits(return_X_y=True)
adjacency, communities = make_sbm(600, 4, 14, 3, random_state=0)
hints = np.random.default_rng(0).normal(1.5 * np.eye(8)[communities])
problems = {
    "Handwritten digits, each linked to its 10 nearest": (Graph.from_features(images), digits),
    "A block model with 4 weak communities": (adjacency, communities),
    "The same with 8 noisy features": (Graph(adjacency, features=hints), communities),
}
strategies = {"MEMC": MEMCQueryStrategy(), "random": RandomQueryStrategy()}

print("The first run in a new environment also compiles the solver, which takes a while.")
figure, axes = plt.subplots(1, 3, figsize=(15, 4), layout="constrained")
for ax, (title, (graph, labels)) in zip(axes, problems.items(), strict=True):
    print(f"\n{title} ({len(labels):,} nodes)", flush=True)
    results = compare_strategies(
        strategies,
        (graph, labels),
        BUDGET,
        estimator=SemiSupervisedSDPClassifier(n_communities=len(set(labels))),
        labels_per_class=0,
        seeds=SEEDS,
    )
    accuracy = results.pivot_table("accuracy", index="n_labels", columns="strategy")
    print(f"Accuracy on all nodes, mean of {SEEDS} runs:")
    print(accuracy.iloc[9::10].reset_index().to_string(index=False, float_format="{:.1%}".format))
    LearningCurveDisplay.from_results(results, ax=ax)
    ax.set_title(title)

figure.savefig(PICTURE, dpi=120)
print(f"\nThe learning curves are in {PICTURE.resolve()}")
