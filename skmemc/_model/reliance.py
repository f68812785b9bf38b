"""What the predictions rest on."""

from collections import defaultdict

import numpy as np

from skmemc._embedding.layers import grouped_kinds
from skmemc._features.dense import sample
from skmemc._learners.calibration import calibrated
from skmemc._learners.ensemble import Ensemble
from skmemc._learners.learner import FIRST_STAGE
from skmemc._learners.ridge import ridge_logits
from skmemc.graph import Graph


def reliance(ensemble: Ensemble) -> dict[str, float]:
    """Split the model's `skill` among the sources, by their parts in the logits' variance."""
    nodes, beliefs = ensemble.problem.sample, calibrated(ensemble)
    varying = ensemble.logits[nodes] - ensemble.logits[nodes].mean(axis=0)
    varying -= varying.mean(axis=1, keepdims=True)
    first = _of_first_stage(ensemble, nodes, varying)
    total = sum(first.values())
    parts: dict[str, float] = defaultdict(float, {FIRST_STAGE: ensemble.stack.first_weight * total})
    for weight, learner in ensemble.stack.members:
        brought = max(weight * float(np.vdot(learner.logits(nodes), varying)), 0)
        for source, share in learner.shares(nodes).items():
            parts[source] += brought * share
    scale = skill(beliefs[nodes]) / (sum(parts.values()) or 1)
    shares = {
        source: scale * (parts[source] + parts[FIRST_STAGE] * part / (total or 1))
        for source, part in first.items()
    }
    return _with_links_by_kind(shares, ensemble.problem.graph, beliefs, ensemble.sdp.coupling.pull)


def skill(probabilities: np.ndarray) -> float:
    """Return the Brier skill score that these expect, against giving every node their mean."""
    impurity = 1 - np.square(probabilities).sum(axis=1).mean()
    return max(1 - float(impurity / (1 - np.square(probabilities.mean(axis=0)).sum() + 1e-12)), 0)


def _of_first_stage(ensemble: Ensemble, nodes: np.ndarray, varying: np.ndarray) -> dict[str, float]:
    """Return the covariance of each source's part of the first stage with `varying`, or 0."""
    ridge, tuning = ensemble.ridge, ensemble.problem.tuning
    embeddings = ridge.embeddings
    products = embeddings.values[nodes].T @ varying
    slopes = ridge_logits(ridge.coefficients, tuning)
    sums = np.bincount(embeddings.source, (products * slopes).sum(axis=1))
    parts = dict(zip(embeddings.sources, sums, strict=False))  # The constant comes last.
    if ensemble.block_weight:
        parts["links"] += np.vdot(ensemble.of_block_model[nodes], varying)
    return {source: max(float(part), 0) for source, part in parts.items()}


def _with_links_by_kind(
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
