"""
From questions to an audited result
===================================

Chosen questions teach the model most, but they are no fair test of it. So ask those first, and then
a few at random, to learn how many of the labels are right.
"""

import matplotlib.pyplot as plt

from skmemc import Graph, SemiSupervisedSDPClassifier, audit, datasets, run_active_learning

adjacency, truth = datasets.make_sbm(2000, 3, 13, 3, random_state=0)
model = SemiSupervisedSDPClassifier(Graph(adjacency), warm_start=True)


def ask(node):
    return truth[node]  # a person, a database or an experiment


result = run_active_learning(model, ask, budget=40, batch_size=5, random_state=0)
check = audit(result.estimator, ask, 50, random_state=0)
print(f"{check.accuracy:.0%} right, between {check.low:.0%} and {check.high:.0%}")

# %%
# A longer audit begins with the same questions, and narrows the interval. Here all labels are
# known, so the true accuracy can be drawn too.

budgets = [10, 25, 50, 100, 200, 400]
checks = [audit(result.estimator, ask, budget, random_state=0) for budget in budgets]

_, ax = plt.subplots(layout="constrained")
ax.vlines(budgets, [c.low for c in checks], [c.high for c in checks], label="95% interval")
ax.plot(budgets, [c.accuracy for c in checks], "o", label="estimate")
ax.axhline((result.estimator.transduction_ == truth).mean(), color="k", ls=":", label="truth")
ax.set(xscale="log", xlabel="questions of the audit", ylabel="share of nodes right")
legend = ax.legend()

# %%
# The audit's answers are not wasted: teach them too. The interval was measured before that.

nodes, answers = result.questions + check.nodes, result.answers + check.answers
print(result.estimator.fit(nodes, answers).to_frame().head())
