"""Time large graphs, and a new install. Each case runs in a process of its own.

python benchmarks/scale.py [--parts install million growth largest]
"""

import argparse
import json
import os
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import scipy.sparse as sp
from clock import medians, seconds, unit
from rounds import rounds

from skmemc import Graph, SemiSupervisedSDPClassifier
from skmemc.datasets import make_sbm

USUAL = {"nodes": 100_000, "degree": 10, "columns": 64, "classes": 4, "labels": 200}


def planted(nodes: int, degree: int, columns: int, classes: int) -> tuple:
    """Return a block model with five edges in eight inside a class, and weak features."""
    inside, across = 5 / 8 * degree * classes, 3 / 8 * degree * classes / (classes - 1)
    adjacency, y = make_sbm(nodes, classes, inside, across, random_state=0)
    rng = np.random.default_rng(0)
    features = rng.standard_normal((nodes, columns), np.float32)
    if columns:
        features[np.arange(nodes), y % columns] += 1
    return adjacency, features if columns else None, y


def case(labels: int, with_unit: bool = True, **size: int) -> dict[str, float]:
    """Measure the way from the bare matrix to the first prediction, and then a round."""
    for nodes in 2000, size["nodes"]:  # The small graph loads the kernels.
        adjacency, features, y = planted(**size | {"nodes": nodes})
        known = np.random.default_rng(0).choice(nodes, min(labels, nodes // 2), replace=False)
        model = SemiSupervisedSDPClassifier(random_state=0)

        def first(adjacency=adjacency, features=features, known=known, y=y, model=model) -> None:
            model.set_params(graph=Graph(adjacency, features=features)).fit(known, y[known])
            model.predict(model.graph.nodes)

        result = {"first": seconds(first), "right": np.mean(model.transduction_ == y)}
    works = {"question": rounds(model.graph, y, known, predict=False)}
    result |= medians(works, 3)
    result["memory"] = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
    if with_unit:
        given = np.full(len(y), -1)
        given[known] = y[known]
        result |= medians({"unit": unit(adjacency, given)}, 3)
    return result


def apart(**changes: int) -> dict[str, float]:
    command = [sys.executable, __file__, "--case", json.dumps(USUAL | changes)]
    return json.loads(subprocess.check_output(command))


def million() -> None:
    for columns in 0, 64:
        found = apart(nodes=1_000_000, columns=columns)
        print(
            f"{columns} columns: unit {found['unit']:.2f} s; first prediction "
            f"{found['first']:.2f} s ({found['first'] / found['unit']:.2f}), a refit and a "
            f"question {found['question']:.2f} s ({found['question'] / found['unit']:.2f}), "
            f"{found['memory']:.2f} GB, {found['right']:.1%} right"
        )


def show(name: str, found: dict[str, float]) -> None:
    print(
        f"| {name} | {found['first']:.1f} s | {found['question']:.2f} s "
        f"| {found['memory']:.2f} GB | {found['right']:.1%} |",
        flush=True,
    )


def growth() -> None:
    show("usual", apart(with_unit=False))
    for name, value in USUAL.items():
        show(f"{10 * value:,} {name}", apart(with_unit=False, **{name: 10 * value}))
    show("20,000 labels", apart(with_unit=False, labels=20_000))


def largest() -> None:
    show("10,000,000 nodes", apart(with_unit=False, nodes=10_000_000, columns=0))


def install() -> None:
    edges = np.column_stack(sp.triu(planted(2000, 10, 0, 4)[0]).nonzero())
    with tempfile.TemporaryDirectory() as folder:
        np.savetxt(Path(folder, "edges.csv"), edges, "n%d", ",", header="from,to", comments="")
        variables = os.environ | {"NUMBA_CACHE_DIR": folder}

        def ask(sheet: str) -> float:
            command = [sys.executable, "-m", "skmemc", "ask", "edges.csv", "-o", sheet]
            options = {"cwd": folder, "env": variables, "capture_output": True, "check": True}
            return seconds(lambda: subprocess.run(command, **options))

        first, second = ask("first.csv"), ask("second.csv")
    print(f"skmemc ask: {first:.1f} s, then {second:.1f} s ({first / second:.1f})")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (install, million, growth, largest)}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--parts", nargs="+", choices=parts, default=list(parts)[:3])
    parser.add_argument("--case", type=json.loads, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.case:
        print(json.dumps(case(**arguments.case)))
    for part in () if arguments.case else arguments.parts:
        parts[part]()
