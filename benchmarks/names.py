"""What the classes' names add: with no answer, after ten random ones, and after questions.

The names are left out ("none"), right, or each given to another class ("wrong").
"""

from dataclasses import replace
from functools import lru_cache
from pathlib import Path

import numpy as np
import pandas as pd
from graphs import load
from protocol import Ours, first_nodes, percent_right, play
from summary import by_graph, graph_table

from skmemc import Graph

GRAPHS = "fields/cora-text", "fields/imdb", "fields/wikispeedia", "wild/facebook-pages"
FACEBOOK_CLASSES = ["company", "government", "politician", "tv show"]
CHECKPOINTS = {"none": (10, 50, 100), "right": (10, 50, 100), "wrong": (10, 50)}


def cases() -> list[dict]:
    return [{"graph": graph, "names": names} for graph in GRAPHS for names in CHECKPOINTS]


@lru_cache(1)
def with_texts(folder: Path, graph: str) -> tuple[Graph, np.ndarray, list[str]]:
    network = replace(load(folder, graph), features=None)
    return network.graph(), network.y, network.class_names or FACEBOOK_CLASSES


def measure(folder: Path, graph: str, names: str) -> list[dict]:
    shared, y, class_names = with_texts(folder, graph)
    known, rows = np.flatnonzero(y >= 0), []
    for seed in range(3):
        circle = np.random.default_rng(seed).permutation(len(class_names)).tolist()
        wrong = {label: class_names[circle[place - 1]] for place, label in enumerate(circle)}
        classes = {"none": None, "right": dict(enumerate(class_names)), "wrong": wrong}[names]
        learner, scores = Ours("skmemc+memc", shared, seed, classes=classes), {}
        if classes:
            scores[0] = percent_right(learner.model.fit({}).transduction_, y)
        for count, _ in play(learner, known, y, first_nodes(y, seed), 5, CHECKPOINTS[names]):
            scores[count] = percent_right(learner.predict(), y)
        rows += [{"seed": seed, "labels": count, "right": right} for count, right in scores.items()]
    return rows


def report(results: pd.DataFrame) -> dict:
    def right(names: str, count: int) -> pd.Series:
        return by_graph(results, names=names, labels=count)

    table = {"no answer": right("right", 0), "10 answers": right("right", 10)}
    for count in 10, 50, 100:
        table[f"gain at {count}"] = right("right", count) - right("none", count)
    table["cost of wrong names at 50"] = right("none", 50) - right("wrong", 50)
    return {"names-table": graph_table(table)}
