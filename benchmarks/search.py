"""How many members of a rare class a search finds, from one member and nine other nodes."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
from embeddings import embed
from graphs import Network, fullest_inputs, load, shared_graph
from sklearn.linear_model import LogisticRegression
from sklearn.preprocessing import normalize
from summary import at_graph, best_peers, by_graph, graph_table, headline, where

from skmemc import SearchQueryStrategy, SemiSupervisedSDPClassifier

WITH_FEATURES = (
    *("wild/amazon-photo", "wild/cora", "wild/uai"),
    *("fields/reddit-banned", "fields/wikispeedia"),
)
GRAPHS = (
    *WITH_FEATURES,
    *("wild/cora-70", "wild/email-eu", "wild/lastfm-asia"),
    *("fields/dblp-60", "fields/larva-brain", "fields/ppi-human"),
)
BATCH, MOST_QUESTIONS = 5, 200
# From the nodes that were asked about and their answers to the next nodes of a pool.
Searcher = Callable[[np.ndarray, np.ndarray, np.ndarray, int], np.ndarray]


def cases() -> list[dict]:
    return [
        {"graph": graph, "method": method}
        for graph in GRAPHS
        for method in ["skmemc", "walk", "walk-both", "neighbours", "roles"]
        + ["words", "appnp", "joint"] * (graph in WITH_FEATURES)
    ]


def rare_classes(network: Network) -> tuple[np.ndarray, dict[int, np.ndarray]]:
    """Return the nodes with an answer, and who is in the least, middle and largest rare class."""
    known, table = np.arange(len(network.y)), network.memberships
    if table is None:
        known, table = network.known, np.equal.outer(network.y, np.arange(network.y.max() + 1))
    sizes = table.sum(axis=0)
    rare = [c for c in np.argsort(sizes, kind="stable") if 30 <= sizes[c] <= len(known) / 10]
    return known, {c: table[:, c] for c in (rare[0], rare[(len(rare) - 1) // 2], rare[-1])}


def start(known: np.ndarray, is_member: np.ndarray, seed: int) -> np.ndarray:
    """Return one random member and nine other nodes."""
    rng, members = np.random.default_rng(seed), is_member[known]
    return np.append(rng.choice(known[members]), rng.choice(known[~members], 9, replace=False))


def found_share(
    ask: Searcher, known: np.ndarray, is_member: np.ndarray, first: np.ndarray
) -> float:
    """Return the members found, in percent of the most that could have been."""
    asked, budget = first, min(int(1.5 * is_member.sum()), MOST_QUESTIONS)
    for left in range(budget, 0, -BATCH):
        pool = np.setdiff1d(known, asked, assume_unique=True)
        asked = np.append(asked, ask(asked, is_member[asked], pool, min(BATCH, left)))
    n_first = is_member[first].sum()
    return 100 * (is_member[asked].sum() - n_first) / min(budget, is_member.sum() - n_first)


def measure(folder: Path, graph: str, method: str) -> list[dict]:
    network, rows = load(folder, graph), []
    known, classes = rare_classes(network)
    for label, is_member in classes.items():
        for seed in range(3):
            ask = ours(folder, graph, seed) if method == "skmemc" else peer(method, network)
            share = found_share(ask, known, is_member, start(known, is_member, seed))
            rows.append({"class": label, "seed": seed, "found": share})
    return rows


def ours(folder: Path, graph: str, seed: int, name: str | None = None) -> Searcher:
    shared = shared_graph(folder, graph, fullest_inputs(folder, graph))
    classes = name and {True: name}
    model = SemiSupervisedSDPClassifier(shared, classes=classes, warm_start=True, random_state=seed)
    search = SearchQueryStrategy(True, random_state=seed)
    return lambda asked, answers, pool, count: pool[
        search(model.fit(asked, answers), pool, count)[0]
    ]


def peer(method: str, network: Network) -> Searcher:
    links = network.links()
    step, degrees = normalize(links, "l1").T.tocsr(), np.maximum(links.getnnz(axis=1), 1)

    def scores(asked: np.ndarray, answers: np.ndarray, pool: np.ndarray) -> np.ndarray:
        sources = np.zeros((len(network.y), 2))
        sources[asked, answers.astype(int)] = 1
        if method == "neighbours":
            near = (links @ sources)[pool]
            return (near[:, 1] + 0.1) / (near.sum(axis=1) + 1)
        if method.startswith("walk"):
            visits = restart = sources / sources.sum(axis=0)
            for _ in range(20):
                visits = 0.85 * (step @ visits) + 0.15 * restart
            return (visits[pool, 1] - (method == "walk-both") * visits[pool, 0]) / degrees[pool]
        rows = embed(method, network)
        regression = LogisticRegression(C=10, class_weight="balanced", max_iter=300)
        return (rows @ regression.fit(rows[asked], answers).coef_[0])[pool]

    return lambda asked, answers, pool, count: pool[
        np.argsort(-scores(asked, answers, pool), kind="stable")[:count]
    ]


def report(results: pd.DataFrame) -> dict:
    results = results.rename(columns={"found": "right"})
    found, peers = by_graph(results, method="skmemc"), best_peers(results)
    lead = found - peers.right
    table = {"skmemc": found, "best baseline": peers.method, "its score": peers.right}
    table["difference"] = lead
    seeds = where(results, method="skmemc").pivot_table("right", "graph", "seed")
    spread = seeds.max(axis=1) - seeds.min(axis=1)
    figures = {"search-table": graph_table(table), "search-spread": at_graph(spread, "max")}
    return figures | headline("search", lead)
