"""Time whole commands on 2,000 nodes, beside Python's import of pandas and scikit-learn."""

import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import scipy.sparse as sp
from clock import medians, seconds
from summary import digits

from skmemc.datasets import make_sbm

PREDICT = ["-m", "skmemc", "predict", "edges.csv", "--answers", "answers.csv", "-o", "labels.csv"]


def cases() -> list[dict]:
    return [{"nodes": 2000}]


def measure(folder: Path, nodes: int) -> list[dict]:
    adjacency, y = make_sbm(nodes, 4, 25, 5, random_state=0)
    with tempfile.TemporaryDirectory() as name:
        edges = np.column_stack(sp.triu(adjacency).nonzero())
        np.savetxt(Path(name, "edges.csv"), edges, "n%d", ",", header="from,to", comments="")
        answers = [f"n{node},class {y[node]}" for node in edges[:: len(edges) // 50, 0]]
        Path(name, "answers.csv").write_text("\n".join(["node,label", *dict.fromkeys(answers)]))
        # An empty cache of kernels is what a new install has. Without bytecode, the imports
        # would take several times as long, and hide our own time.
        settings = {"NUMBA_CACHE_DIR": name, "PYTHONDONTWRITEBYTECODE": ""}
        options = {"cwd": name, "env": os.environ | settings}

        def python(*arguments: str) -> None:
            Path(name, "labels.csv").unlink(missing_ok=True)
            subprocess.run([sys.executable, *arguments], capture_output=True, check=True, **options)

        imports = partial(python, "-c", "import pandas, sklearn.linear_model")
        first = seconds(partial(python, *PREDICT))
        times = medians({"imports": imports, "predict": partial(python, *PREDICT)}, 5)
    return [{"first": first, **times}]


def report(results: pd.DataFrame) -> dict:
    times = results.iloc[0]
    figures = {f"command-{name}": digits(times[name]) for name in ("first", "imports", "predict")}
    figures["command-first-ratio"] = digits(times["first"] / times.predict)
    return figures | {"command-ratio": f"{times.predict / times.imports:.2f}"}
