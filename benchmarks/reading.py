"""Time and memory of Graph.read_edges, beside pandas.read_csv of the same file as text.

    python benchmarks/reading.py [EDGES ...] [--repeats N]

Each reading has a new process, with its imports done before the clock starts. Times are CPU
seconds, the least of the repeats. Memory is the process's peak above that after the imports.
"""

import argparse
import multiprocessing
import resource
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from skmemc import Graph


def write(path, n_edges, named):
    """Random edges among a tenth as many nodes."""
    rng = np.random.default_rng(0)
    ends = rng.integers(n_edges // 10, size=(n_edges, 2))
    if named:
        names = np.array([f"user_{key:x}" for key in rng.integers(2**40, size=n_edges // 10)])
        ends = names.astype(object)[ends]
    table = pd.DataFrame(ends, columns=["source", "target"])
    if named:
        table["weight"] = rng.uniform(0.001, 10, n_edges).round(3)
    table.to_csv(path, index=False)


def peak_megabytes():
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (1e6 if sys.platform == "darwin" else 1e3)


def measure(path, ours):
    import skmemc.files._edge_file  # noqa: F401  (read_edges would import it on the clock)

    memory, start = peak_megabytes(), time.process_time()
    Graph.read_edges(path) if ours else pd.read_csv(path, dtype=str)
    return time.process_time() - start, peak_megabytes() - memory


def in_new_process(function, *arguments):
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(function, arguments)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("edges", nargs="*", type=int, default=[500_000, 5_000_000])
    parser.add_argument("--repeats", type=int, default=2)
    arguments = parser.parse_args()

    print("| file | edges | size | `read_edges` | `read_csv` | ratio of times |")
    print("|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "edges.csv"
        for kind, named in (("numbered", False), ("named, weighted", True)):
            for n_edges in arguments.edges:
                in_new_process(write, path, n_edges, named)  # a child would inherit our peak
                ours, theirs = (
                    min(in_new_process(measure, path, which) for _ in range(arguments.repeats))
                    for which in (True, False)
                )
                cells = [f"{seconds:.2f} s, {memory:.0f} MB" for seconds, memory in (ours, theirs)]
                size = f"{path.stat().st_size / 1e6:.0f} MB"
                row = [kind, f"{n_edges:,}", size, *cells, f"{ours[0] / theirs[0]:.1f}"]
                print("|", " | ".join(row), "|", flush=True)


if __name__ == "__main__":
    main()
