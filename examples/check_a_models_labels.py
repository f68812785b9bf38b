"""
Turn a model's guesses into right labels
========================================

A model has labelled 1,797 handwritten digits, and many of its guesses are wrong. Given as hints,
with 30 answers, they become much better labels. An audit then measures both.
"""

import matplotlib.pyplot as plt
import pandas as pd
from sklearn.datasets import load_digits
from sklearn.linear_model import LogisticRegression

from skmemc import Graph, SemiSupervisedSDPClassifier, audit, run_active_learning

digits = load_digits(as_frame=True)
pixels, truth = digits.data, digits.target

# %%
# The column of model-labelled guesses comes from a classifier that saw two images of each digit. It
# could as well come from a language model, keyword rules or a crowd.

old_model = LogisticRegression(max_iter=1000).fit(pixels[:20], truth[:20])
guesses = pd.Series(old_model.predict(pixels), name="old model")

model = SemiSupervisedSDPClassifier(Graph.from_features(pixels), hints=guesses, random_state=0)
right = {
    "the guesses": (guesses == truth).mean(),
    "no answer": model.fit({}).score(truth.to_dict()),
}

# %%
# Answers teach it how far to trust the guesses, and where they err.

model = run_active_learning(model, truth, budget=30, batch_size=5, random_state=0).estimator
right["30 answers"] = model.score(truth.to_dict())
print(model.hint_accuracy_)
print(model.to_frame().query("overruled").head())

# %%
# That accuracy is the model's estimate. Random questions measure it, and that of the result.

check = audit(model, truth, 100, random_state=0)
print(f"{check.accuracy:.0%} right, between {check.low:.0%} and {check.high:.0%}")
print(check.hint_accuracy)

# %%
# Here all labels are known, so the true shares can be drawn. Beside them are the images whose
# guesses are most likely wrong, each with the guess and the label that overrules it.

figure = plt.figure(figsize=(8, 3), layout="constrained")
left, images = figure.subfigures(1, 2)
pd.Series(right).plot.barh(ax=left.subplots(), xlabel="share of the digits right").invert_yaxis()
for ax, node in zip(images.subplots(2, 4).flat, model.suspect_hints(8)[0], strict=True):
    ax.imshow(digits.images[node], cmap="gray_r")
    ax.set(title=f"{guesses[node]} → {model.transduction_[node]}", xticks=[], yticks=[])
