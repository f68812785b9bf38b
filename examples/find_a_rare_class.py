"""
Find a rare class, and count it
===============================

One node in twenty is wanted, and those lie in three of sixty communities. One of them is known.
"""

import numpy as np

import skmemc
from skmemc.plot import LearningCurveDisplay

adjacency, groups = skmemc.datasets.make_sbm(1500, 60, 420, 1.5, random_state=0)
graph = skmemc.Graph(adjacency)
truth = np.where(groups % 20 == 0, "wanted", "other")
search = skmemc.SearchQueryStrategy("wanted")

# %%
# The search uses up one community, roams until it meets the next, and so on. The default questions
# aim at the accuracy of all labels, and find fewer.

strategies = [search, skmemc.MEMCQueryStrategy(), skmemc.RandomQueryStrategy()]
table = skmemc.compare_strategies(
    strategies, (graph, truth), 160, seeds=2, batch_size=5, progress=False
)
display = LearningCurveDisplay.from_results(table)

# %%
# In real use nobody knows how many there are. Stop when the search runs dry, and let a random
# sample bound what is left.

result = skmemc.run_active_learning(
    skmemc.SemiSupervisedSDPClassifier(graph),
    truth,
    400,
    y={truth.tolist().index("wanted"): "wanted"},
    strategy=search,
    batch_size=5,
    patience=60,
    random_state=0,
)
print(result.answers.count("wanted"), "more found with", len(result.answers), "questions")
print(skmemc.audit(result.estimator, truth, 200, random_state=0).shares)
