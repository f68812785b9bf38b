"""Time and memory of reading large files, beside a peer that reads the same file.

The peer is pandas.read_csv for tables (as text for edge lists), and networkx for GraphML and GEXF,
which it also writes. Each reading has a new process, with its imports done before the clock starts.
Times are CPU seconds. Memory is the peak above that after the imports.
"""

import tempfile
import time
from functools import partial
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
from clock import in_new_process, peak_gigabytes

from skmemc import Graph, read_nodes

N_EDGES = 1_000_000
PEERS = {
    "numbered.csv": ("pandas", partial(pd.read_csv, dtype=str)),
    "named.csv": ("pandas", partial(pd.read_csv, dtype=str)),
    "matrix.csv": ("pandas", partial(pd.read_csv, index_col=0)),
    "nodes.csv": ("pandas", partial(pd.read_csv, index_col=0)),
    "named.graphml": ("networkx", nx.read_graphml),
    "named.gexf": ("networkx", nx.read_gexf),
}


def matrix(rng):
    """The weights among 2,000 named nodes, of which a twentieth are not zero."""
    names, shape = [f"user_{number}" for number in range(2000)], (2000, 2000)
    weights = np.triu(rng.integers(1, 10, shape) * (rng.random(shape) < 0.05), 1)
    return pd.DataFrame(weights + weights.T, names, names)


def nodes(rng):
    """300 numbers for each of 20,000 named nodes."""
    names = pd.Index([f"user_{number}" for number in range(20_000)], name="node")
    return pd.DataFrame(rng.standard_normal((20_000, 300)).round(4), names).add_prefix("x")


TABLES = {"matrix": matrix, "nodes": nodes}


def write(path, n_edges):
    """Random edges among a tenth as many nodes. Named ones have weights, and in XML attributes."""
    rng = np.random.default_rng(0)
    if path.stem in TABLES:
        TABLES[path.stem](rng).to_csv(path)
        return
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
        ours = in_new_process(cost, path, read_nodes if file == "nodes.csv" else Graph.read_edges)
        theirs = in_new_process(cost, path, PEERS[file][1])
    return [ours | {f"peer_{name}": value for name, value in theirs.items()}]


def report(results: pd.DataFrame) -> dict:
    runs = results.set_index("file")
    table = {
        "seconds": runs.seconds,
        "MB": runs.megabytes.round().astype(int),
        "baseline": runs.index.map(lambda name: PEERS[name][0]),
        "time, over the baseline's": (runs.seconds / runs.peer_seconds).map("{:.2f}".format),
        "memory, over the baseline's": (runs.megabytes / runs.peer_megabytes).map("{:.2f}".format),
    }
    return {"reading-table": pd.DataFrame(table)}
