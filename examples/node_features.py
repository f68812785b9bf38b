"""
A table of what is known about the nodes
========================================

The links of this made-up club say little about who sails, sings or plays chess, and so does each
column of its register. The model finds out from the answers what each is worth.
"""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from skmemc import Graph, SemiSupervisedSDPClassifier, datasets, run_active_learning

adjacency, section = datasets.make_sbm(900, 3, 10, 3, random_state=0)
truth = np.array(["sailing", "choir", "chess"])[section]

rng = np.random.default_rng(0)
words = np.array(["boats", "harbours", "altos", "hymns", "gambits", "endgames"])
topics = np.where(rng.random((900, 3)) < 0.3, section[:, None], rng.integers(0, 3, (900, 3)))
likes = words[2 * topics + rng.integers(0, 2, (900, 3))]
register = pd.DataFrame(
    {
        "age": rng.normal(35 + 8 * section, 10).round(),
        "town": rng.choice(["Ely", "Bath", "Hull"], 900),
        "about": ["I like " + " and ".join(row) for row in likes],
        "member": [f"M-{number:04}" for number in range(900)],
    }
)
register.loc[::10, "age"] = np.nan

# %%
# The table needs no preparation. This is how its columns were read:

graph = Graph(adjacency, features=register)
print(graph.feature_columns)

# %%
# The rest of the program is the same with features and without.

shares = {}
for name, each in {"links alone": Graph(adjacency), "with the table": graph}.items():
    model = SemiSupervisedSDPClassifier(each, warm_start=True, random_state=0)
    fitted = run_active_learning(model, truth, 80, batch_size=5, random_state=0).estimator
    shares[f"{name}:\n{fitted.score(each.nodes, truth):.0%} right"] = fitted.reliance_

pd.DataFrame(shares).T.plot.barh(stacked=True, xlim=(0, 1), xlabel="share relied on")
plt.tight_layout()
