"""
The loop in modAL
=================

modAL's ``ActiveLearner`` takes the classifier and a strategy as they are. Building a ``Graph``
once and setting ``warm_start=True`` lets each round start from the last one.
"""

from modAL.models import ActiveLearner

from skmemc import Graph, MEMCQueryStrategy, SemiSupervisedSDPClassifier
from skmemc.datasets import make_sbm
from skmemc.plot import EmbeddingDisplay

adjacency, truth = make_sbm(400, 3, 14, 2, random_state=0)
graph = Graph(adjacency)
learner = ActiveLearner(
    SemiSupervisedSDPClassifier(graph, n_communities=3, warm_start=True, random_state=0),
    MEMCQueryStrategy(random_state=0),
)

# %%
# The pool can stay whole, because a node that has a label is never asked about again.

for count in range(1, 31):
    index, node = learner.query(graph.nodes)
    learner.teach(node, truth[index])
    if count % 10 == 0:
        print(f"{count} labels: {learner.score(graph.nodes, truth):.1%} right")

# %%
# The SDP's solution gathers each community near one vertex of a simplex.

display = EmbeddingDisplay.from_estimator(learner.estimator)
