"""Hints, which are cheap labels that may be wrong: what the model makes of them, by the answers.

| method | what it is |
|---|---|
| majority | the hints' majority, with random answers in their place |
| smoothed | the same after ten steps of personalised PageRank |
| skmemc | the model with `hints=` |
| skmemc, no hints | the model without them |
| skmemc, as features | the model with their votes as more features |
| skmemc, shuffled | the model with hints that say nothing: the true classes, shuffled |
"""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import scipy.sparse as sp
from embeddings import smoothing
from graphs import Network, fullest_inputs, load, names_in, shared_graph
from protocol import MEMC, Ours, first_nodes, percent_right, play
from summary import by_graph, graph_table, headline, short

BUDGETS = 0, 10, 25, 50, 100
OURS, SHUFFLED = "skmemc", "skmemc, shuffled"
WITHOUT, AS_FEATURES = "skmemc, no hints", "skmemc, as features"
VOTES = "majority", "smoothed"
BASELINES = *VOTES, WITHOUT, AS_FEATURES
TUNED_ON = "hints/citeseer-model", "hints/cora-gpt", "hints/lastfm-asia-noisy"


def cases(folder: Path) -> list[dict]:
    methods = OURS, SHUFFLED, *BASELINES
    return [{"graph": g, "method": method} for g in names_in(folder, "hints") for method in methods]


def measure(folder: Path, graph: str, method: str) -> list[dict]:
    network, rows = load(folder, graph), []
    if method in VOTES:
        return [
            {"seed": seed, "labels": count, "right": by_votes(network, method, seed, count)}
            for seed in range(3)
            for count in BUDGETS
        ]
    y, shared = network.y, shared_graph(folder, graph, fullest_inputs(folder, graph))
    if method == AS_FEATURES:
        parts = [part for part in (network.features, votes(network)) if part is not None]
        shared = replace(network, features=sp.hstack(list(map(sp.csr_array, parts)), "csr")).graph()
    for seed in range(3):
        hints = {OURS: network.hints, SHUFFLED: np.random.default_rng(seed).permutation(y)}
        given = pd.DataFrame(hints[method]) if method in hints else None
        learner = Ours(MEMC, shared, seed, hints=given)
        if method == OURS:
            right = percent_right(learner.model.fit({}).transduction_, y)
            rows.append({"seed": seed, "labels": 0, "right": right})
        for count, _ in play(learner, network.known, y, first_nodes(y, seed), 5, BUDGETS[1:]):
            rows.append({"seed": seed, "labels": count})
            rows[-1]["right"] = percent_right(learner.predict(), y)
            if method == OURS:
                miss = learner.model.hint_accuracy_.to_numpy() - source_accuracies(network)
                rows[-1]["miss"] = 100 * np.abs(miss).mean()
    return rows


def votes(network: Network) -> np.ndarray:
    """Return how many sources vote for each class at each node."""
    return np.equal.outer(network.hints, np.arange(network.y.max() + 1)).sum(axis=1, dtype=float)


def source_accuracies(network: Network) -> np.ndarray:
    return (network.hints == network.y[:, None]).sum(axis=0) / (network.hints >= 0).sum(axis=0)


def by_votes(network: Network, method: str, seed: int, n_answers: int) -> float:
    y, own = network.y, votes(network)
    asked = np.random.default_rng(seed).permutation(network.known)[:n_answers]
    own[asked] = np.eye(own.shape[1])[y[asked]]
    scores = own
    for _ in range(10 if method == "smoothed" else 0):
        scores = 0.9 * (smoothing(network) @ scores) + 0.1 * own
    guess = (scores + 1e-9 * own.mean(axis=0)).argmax(axis=1)  # Ties go to the commonest vote.
    guess[asked] = y[asked]
    return percent_right(guess, y)


def report(results: pd.DataFrame) -> dict:
    results = results.reindex(columns=["graph", "method", "labels", "right", "miss"])
    right = results.groupby(["graph", "labels", "method"]).right.mean().unstack()
    right = right.reindex(columns=[OURS, SHUFFLED, *BASELINES])
    margins = right[OURS] - right[list(BASELINES)].max(axis=1)
    lead = margins.groupby("graph").mean()
    cost = right[WITHOUT] - right[SHUFFLED]
    cost = cost[cost.index.get_level_values("labels") >= 25].groupby("graph").mean()
    miss = by_graph(results, "miss", method=OURS, labels=50)
    table = {"the hints": by_graph(results, method="majority", labels=0)}
    table |= {f"{n} answers": by_graph(results, method=OURS, labels=n) for n in BUDGETS}
    table |= {"difference from the best baseline": lead}
    table |= {"cost of useless hints": cost, "miss of `hint_accuracy_`": miss}
    details = right[[OURS, *BASELINES]].assign(difference=margins).rename(index=short, level=0)
    figures = {
        "hints-table": graph_table(table),
        "hints-budgets-table": details.rename_axis(index=["case", "answers"], columns=None),
    }
    others = lead[~lead.index.isin(TUNED_ON)]
    return figures | headline("hints", lead) | headline("hints-others", others)
