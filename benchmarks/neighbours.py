"""Graph.from_features on many rows, beside scikit-learn's exact search for neighbours."""

import time
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pandas as pd
from clock import in_new_process, peak_gigabytes
from operations import fitted
from sklearn.datasets import make_classification
from sklearn.neighbors import NearestNeighbors
from sklearn.preprocessing import scale
from summary import digits

from skmemc import Graph

N_COLUMNS, N_NEIGHBOURS = 48, 10
SAMPLE = 5000  # Exact search is timed on so many queries.
MOST_EXACT = 200_000  # Beyond so many rows, a graph from exact search takes too long to build.


def cases() -> list[dict]:
    return [{"rows": count} for count in (20_000, 200_000, 1_000_000)]


def measure(folder: Path, rows: int) -> list[dict]:
    return [in_new_process(run, rows)]


def run(n: int) -> dict[str, float]:
    shape = {"n_informative": 16, "n_redundant": 16, "n_classes": 8, "class_sep": 2}
    rows, y = make_classification(n, N_COLUMNS, **shape, random_state=0)
    rows = scale(rows).astype(np.float32)
    Graph.from_features(rows[:2000])  # Loads the kernels.
    start = time.process_time()
    graph = Graph.from_features(rows)
    found = {"seconds": time.process_time() - start, "right": percent_right(graph, y)}
    found["memory"] = peak_gigabytes()
    start = time.process_time()
    NearestNeighbors(n_neighbors=N_NEIGHBOURS).fit(rows).kneighbors(rows[:SAMPLE])
    found["exact_seconds"] = (time.process_time() - start) * n / SAMPLE
    if n <= MOST_EXACT:
        with patch("skmemc.graph._neighbours._MOST_EXACT", n):
            found["exact_right"] = percent_right(Graph.from_features(rows), y)
    return found


def percent_right(graph: Graph, y: np.ndarray) -> float:
    return 100 * np.mean([fitted(graph, y, seed).transduction_ == y for seed in range(3)])


def report(results: pd.DataFrame) -> dict:
    runs = results.set_index("rows").sort_index()
    table = {
        "seconds": runs.seconds.map(digits),
        "time, over exact search's": (runs.seconds / runs.exact_seconds).map(digits),
        "peak memory, with the fits": runs.memory.map("{:.2f} GB".format),
        "right, %": runs.right,
        "right with exact search": runs.get("exact_right"),
    }
    return {"neighbours-table": pd.DataFrame(table)}
