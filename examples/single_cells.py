"""
Cell types in an AnnData
========================

Label a few cells, and get a type for all of them in ``obs``. The cells here are simulated. On your
own, run ``scanpy.pp.pca`` and perhaps ``scanpy.pp.neighbors`` first: ``Graph`` takes what they
leave in the AnnData, and finds the neighbours itself if there are none.
"""

import anndata
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from sklearn.decomposition import PCA

from skmemc import Graph, SemiSupervisedSDPClassifier, run_active_learning

rng = np.random.default_rng(0)
types = np.array(["T", "B", "NK", "monocyte", "dendritic"])
kinds = rng.choice(len(types), 2000, p=[0.45, 0.2, 0.12, 0.2, 0.03])
rates = rng.lognormal(-1, 1, 400) * rng.lognormal(0, 0.35, (len(types), 400))
counts = rng.poisson(rates[kinds] * rng.lognormal(0, 0.3, (2000, 1)))

adata = anndata.AnnData(counts, obs=pd.DataFrame(index=[f"cell-{n}" for n in range(2000)]))
normalised = np.log1p(1000 * counts / counts.sum(axis=1, keepdims=True))
adata.obsm["X_pca"] = PCA(30, random_state=0).fit_transform(normalised)

# %%
# A person would look at each cell's marker genes. Here the simulation answers.

truth = pd.Series(types[kinds], adata.obs_names)
model = SemiSupervisedSDPClassifier(Graph(adata), random_state=0)
labels = run_active_learning(model, truth, budget=30, random_state=0).estimator.to_frame()

adata.obs["cell_type"] = labels["label"].astype("category")
adata.obs["cell_type_probability"] = labels["probability"]
print(adata.obs.head())
print(f"{np.mean(adata.obs['cell_type'] == truth):.1%} of the cells are right after 30 answers")

# %%
# The labels, and the cells that were asked about:

figure, ax = plt.subplots(figsize=(6, 4.5), layout="constrained")
places = adata.obsm["X_pca"][:, :2]
for name in adata.obs["cell_type"].cat.categories:
    ax.scatter(*places[adata.obs["cell_type"] == name].T, s=6, label=name)
ax.scatter(*places[labels["given"]].T, s=40, facecolors="none", edgecolors="black", label="asked")
ax.set(xlabel="first principal component", ylabel="second principal component")
ax.legend()
