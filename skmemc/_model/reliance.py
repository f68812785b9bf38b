"""What the predictions rest on."""

import numpy as np

from skmemc._features.dense import sample
from skmemc._model.blend import linear_logits
from skmemc._model.layers import grouped_kinds
from skmemc._model.linear import LinearOpinion
from skmemc._model.tuning import Tuning
from skmemc.graph import Graph


def reliance(
    linear: LinearOpinion,
    nodes: np.ndarray,
    logits: np.ndarray,
    probabilities: np.ndarray,
    tuning: Tuning,
    named: np.ndarray | None,
) -> dict[str, float]:
    """Return a share for each source, from the logits and probabilities of a sample of nodes.

    They split the model's `skill` by how much of the variance of the logits each brings.
    `named` is the part of the linear coefficients that comes from the classes' names.
    """
    tables, varying = linear.tables, logits - logits.mean(axis=0)
    varying -= varying.mean(axis=1, keepdims=True)
    products, sources = tables.values[nodes].T @ varying, list(tables.sources)
    learned = linear.coefficients if named is None else linear.coefficients - named
    parts = np.bincount(tables.source, (products * linear_logits(learned, tuning)).sum(axis=1))
    parts = parts[: len(sources)]
    if named is not None:
        parts = np.append(parts, np.vdot(products, linear_logits(named, tuning)))
        sources.append("names")
    parts[sources.index("links")] += np.square(varying).sum() - parts.sum()  # The block opinion.
    parts = np.maximum(parts, 0)
    shares = skill(probabilities) * parts / (parts.sum() or 1)
    return dict(zip(sources, shares.tolist(), strict=True))


def with_links_by_kind(
    shares: dict[str, float], graph: Graph, beliefs: np.ndarray, pull: float
) -> dict[str, float]:
    """Pass the share of all links on to the kinds, as far as they differ in what they show.

    A kind shows as much as the ends of its edges agree, or disagree if `pull` is negative.
    """
    arcs = graph.arcs
    if len(graph.kinds) < 2 or arcs is None or arcs.kinds is None:
        return shares
    here, there = beliefs[sample(arcs.sources)], beliefs[sample(arcs.targets)]
    mean = (here + there).mean(axis=0) / 2
    agreement = np.sign(pull) * np.einsum("ij,ij->i", here - mean, there - mean)
    groups = grouped_kinds(graph)
    members = np.array([is_member[sample(arcs.kinds)] for is_member in groups.values()])
    counts, shown = members.sum(axis=1), np.maximum(members @ agreement, 0)
    # What every sizeable kind shows alike stays with the links.
    common = np.min(shown / np.maximum(counts, 1), where=counts >= counts.max() / 20, initial=1)
    passed = shares["links"] * np.maximum(shown - common * counts, 0) / (shown.sum() or 1)
    by_kind = {kind: shares[kind] + float(part) for kind, part in zip(groups, passed, strict=True)}
    return shares | by_kind | {"links": max(shares["links"] - float(passed.sum()), 0)}


def skill(probabilities: np.ndarray) -> float:
    """Return the share of the errors of guessing the commonest class that these expect to avoid."""
    commonest = probabilities.mean(axis=0).max()
    return max(float((probabilities.max(axis=1).mean() - commonest) / (1 - commonest + 1e-12)), 0)
