"""What the predictions rest on."""

import numpy as np

from skmemc._opinions.blend import blend
from skmemc._opinions.linear import LinearOpinion
from skmemc._opinions.tables import SOURCES


def reliance(
    linear: LinearOpinion, nodes: np.ndarray, logits: np.ndarray, probabilities: np.ndarray
) -> dict[str, float]:
    """Return a share for each source, from the logits and probabilities of a sample of nodes.

    Together they get the share of the errors of guessing the commonest class that the model
    expects to avoid. They split it by how much of the variance of the logits each brings.
    """
    tables, varying = linear.tables, logits - logits.mean(axis=0)
    varying -= varying.mean(axis=1, keepdims=True)
    by_column = ((tables.values[nodes].T @ varying) * blend(linear.coefficients)).sum(axis=1)
    parts = np.bincount(tables.source, by_column)[: len(SOURCES)]
    parts[SOURCES.index("links")] += np.square(varying).sum() - parts.sum()  # The block opinion.
    parts = np.maximum(parts, 0)
    commonest = probabilities.mean(axis=0).max()
    skill = (probabilities.max(axis=1).mean() - commonest) / (1 - commonest + 1e-12)
    return dict(zip(SOURCES, (skill * parts / (parts.sum() or 1)).tolist(), strict=True))
