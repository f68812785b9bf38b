"""
Start from the classes' names
=============================

Which field is each function of SciPy from? The nodes are the functions, an edge is a mention of one
in the documentation of another, and each has its first sentence as its text. A few words on each
field are enough for a first labelling, before any answer.
"""

import re

import matplotlib.pyplot as plt
import pandas as pd
from scipy import linalg, ndimage, optimize, signal, special, stats

from skmemc import Graph, SemiSupervisedSDPClassifier, run_active_learning

rows = [
    (name, module.__name__.removeprefix("scipy."), getattr(module, name).__doc__ or "")
    for module in (linalg, ndimage, optimize, signal, special, stats)
    for name in module.__all__
]
functions = pd.DataFrame(rows, columns=["name", "field", "doc"]).drop_duplicates("name")
functions = functions.set_index("name")
mentions = [
    (name, word)
    for name, doc in functions["doc"].items()
    for word in re.findall(r"\w+", " ".join(re.findall(r"(?s)See Also.*?\n\n|`\w+`", doc)))
    if word != name and word in functions.index
]
texts = functions["doc"].str.extract(r"(?s)(?P<summary>[A-Z].{,200}?)(?:\.\s|$)")
graph = Graph.from_edges(mentions, directed=True, features=texts)

# %%
# Without a ``text_encoder``, a description counts by the words that it shares with the texts. With
# one, such as ``"all-MiniLM-L6-v2"``, the fields' plain names would do.

classes = {
    "linalg": "matrix, decomposition, eigenvalues",
    "ndimage": "multidimensional images",
    "optimize": "minimize, find a root",
    "signal": "filter design, linear systems",
    "special": "Bessel, elliptic, polynomials",
    "stats": "random variables, tests, samples",
}
model = SemiSupervisedSDPClassifier(graph, classes=classes, random_state=0)
print(model.fit({}).to_frame().sample(5, random_state=0))

# %%
# Answers add to that start. Without the names, the first of them only find the classes.

truth = functions["field"]
for title, given in {"with the names": classes, "without": None}.items():
    model, right = SemiSupervisedSDPClassifier(graph, classes=given, random_state=0), {}
    for budget in (0, 5, 10, 20, 40)[given is None :]:
        result = run_active_learning(model, truth, budget, batch_size=5, random_state=0)
        right[budget] = result.estimator.score(truth)
    pd.Series(right).plot(label=title, marker="o", legend=True)

plt.xlabel("answers")
plt.ylabel("share of the functions right")
