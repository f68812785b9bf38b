"""Time and memory of Graph.read_edges at a million edges, beside a peer that reads the same file.

The peer is pandas.read_csv (as text) for edge lists, and networkx for GraphML and GEXF, which it
also writes. Each reading has a new process, with its imports done before the clock starts. Times
are CPU seconds. Memory is the peak above that after the imports.
"""

import tempfile
import time
from functools import partial
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
from clock import in_new_process, peak_gigabytes

from skmemc import Graph

N_EDGES = 1_000_000
PEERS = {
    "numbered.csv": ("pandas", partial(pd.read_csv, dtype=str)),
    "named.csv": ("pandas", partial(pd.read_csv, dtype=str)),
    "named.graphml": ("networkx", nx.read_graphml),
    "named.gexf": ("networkx", nx.read_gexf),
}


def write(path, n_edges):
    """Random edges among a tenth as many nodes. Named ones have weights, and in XML attributes."""
    rng = np.random.default_rng(0)
    ends = rng.integers(n_edges // 10, size=(n_edges, 2))
    table = pd.DataFrame(ends, columns=["source", "target"])
    if path.stem == "named":
        names = np.array([f"user_{key:x}" for key in rng.integers(2**40, size=n_edges // 10)])
        table = pd.DataFrame(names.astype(object)[ends], columns=table.columns)
        table["weight"] = rng.uniform(0.001, 10, n_edges).round(3)
    if path.suffix == ".csv":
        table.to_csv(path, index=False)
        return
    network = nx.from_pandas_edgelist(table, edge_attr=True, create_using=nx.DiGraph)
    for _, attributes in network.nodes(data=True):
        attributes.update(side=str(rng.choice(["left", "right"])), age=int(rng.integers(90)))
    (nx.write_gexf if path.suffix == ".gexf" else nx.write_graphml)(network, path)


def cost(path, read):
    memory, start = peak_gigabytes(), time.process_time()
    network = read(path)  # noqa: F841  (so that freeing it is not timed)
    return {"seconds": time.process_time() - start, "megabytes": 1e3 * (peak_gigabytes() - memory)}


def cases() -> list[dict]:
    return [{"file": name} for name in PEERS]


def measure(folder: Path, file: str) -> list[dict]:
    with tempfile.TemporaryDirectory() as scratch:
        in_new_process(write, path := Path(scratch, file), N_EDGES)
        ours = in_new_process(cost, path, Graph.read_edges)
        theirs = in_new_process(cost, path, PEERS[file][1])
    return [ours | {f"peer_{name}": value for name, value in theirs.items()}]


def report(results: pd.DataFrame) -> dict:
    runs = results.set_index("file")
    table = {
        "seconds": runs.seconds,
        "MB": runs.megabytes.round().astype(int),
        "peer": runs.index.map(lambda name: PEERS[name][0]),
        "time, over the peer's": (runs.seconds / runs.peer_seconds).map("{:.2f}".format),
        "memory, over the peer's": (runs.megabytes / runs.peer_megabytes).map("{:.2f}".format),
    }
    return {"reading-table": pd.DataFrame(table)}
