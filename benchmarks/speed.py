"""Time paper mode against other solvers, in turns within one run, after compilation.

    python benchmarks/speed.py FOLDER [--parts manifold conic sweeps]

FOLDER holds colgate.npz, harvard.npz and cora.npz.
"""

import argparse
import time
from pathlib import Path

import numpy as np
import pymanopt
import scipy.sparse as sp
from clock import medians, seconds
from graphs import load_graph
from protocol import OUR_MODELS, random_labels

from skmemc import Graph, SemiSupervisedSDPClassifier
from skmemc._model.lanes import as_table
from skmemc._model.products import weighted_sum
from skmemc._solvers.lowrank import sweep
from skmemc.datasets import make_sbm

PAPER = OUR_MODELS["paper"] | {"random_state": 0}


def some_labels(y: np.ndarray, count: int) -> np.ndarray:
    return np.flatnonzero(random_labels(y, count, 0) >= 0)


class _Reached(Exception):
    pass


def manifold_seconds(fitted: SemiSupervisedSDPClassifier, optimizer: type, seed: int) -> float:
    """Return pymanopt's time to the fit's objective, with the same operator, rank and pins."""
    free = np.flatnonzero(fitted.model_.labels < 0)
    coupling, pinned = fitted.model_.solution.coupling, fitted.embedding_.copy()
    adjacency, pinned[free] = sp.csr_array(fitted.graph_.adjacency.astype(float)), 0
    last = {}

    def product(columns: np.ndarray, rest: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        rows = rest.copy()
        rows[free] = columns.T
        return rows, coupling.pull * (adjacency @ rows) - coupling.push * (rows.sum(axis=0) - rows)

    def fields(columns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        # The cost and its gradient share one product.
        if last.get("point") is not columns:
            last.update(point=columns, product=product(columns, pinned))
        return last["product"]

    manifold = pymanopt.manifolds.Oblique(pinned.shape[1], len(free))
    on_manifold, zeros = pymanopt.function.numpy(manifold), np.zeros_like(pinned)

    @on_manifold
    def cost(columns):
        value = np.vdot(*fields(columns))
        if value >= fitted.objective_:
            raise _Reached
        return -value

    problem = pymanopt.Problem(
        manifold,
        cost,
        euclidean_gradient=on_manifold(lambda columns: -2 * fields(columns)[1][free].T),
        euclidean_hessian=on_manifold(lambda _, step: -2 * product(step, zeros)[1][free].T),
    )
    point = np.random.default_rng(seed).standard_normal((pinned.shape[1], len(free)))
    point /= np.linalg.norm(point, axis=0)
    start = time.perf_counter()
    try:
        optimizer(verbosity=0, max_iterations=5000, max_time=60).run(problem, initial_point=point)
    except _Reached:
        return time.perf_counter() - start
    return np.inf


def manifold(folder: Path) -> None:
    for name in "colgate", "harvard", "cora":
        graph, y = load_graph(folder / f"{name}.npz")
        known, times = some_labels(y, len(y) // 50), []
        fitted = SemiSupervisedSDPClassifier(graph, **PAPER).fit(known, y[known])
        fitted.objective_  # noqa: B018

        def fit(graph: Graph, known: np.ndarray = known, y: np.ndarray = y) -> None:
            SemiSupervisedSDPClassifier(graph, **PAPER).fit(known, y[known])

        for seed in range(3):
            unused = [Graph(graph.adjacency) for _ in range(6)]
            ours = medians(
                {"again": lambda g=graph: fit(g), "first": lambda u=unused: fit(u.pop())}, 5
            )
            kinds = pymanopt.optimizers.TrustRegions, pymanopt.optimizers.ConjugateGradient
            times.append([*ours.values(), *(manifold_seconds(fitted, k, seed) for k in kinds)])
        again, first, trust, conjugate = np.median(times, axis=0)
        best = min(trust, conjugate)
        print(
            f"{name}: {1e3 * again:.1f} ms, {fitted.n_iter_} sweeps; trust regions {trust:.2f} s, "
            f"conjugate gradient {conjugate:.2f} s: {best / again:.0f}x, "
            f"or {best / first:.0f}x for a Graph's first fit"
        )


def conic(folder: Path) -> None:
    for n, solver in (100, "clarabel"), (100, "scs"), (300, "clarabel"), (300, "scs"):
        adjacency, y = make_sbm(n, 2, 10, 4, random_state=0)
        graph, known = Graph(adjacency), some_labels(y, n // 50)

        def fit(solver: str, graph=graph, known=known, y=y) -> None:
            SemiSupervisedSDPClassifier(graph, solver=solver, **PAPER).fit(known, y[known])

        ours = medians({"ours": lambda: fit("lowrank")}, 20)["ours"]
        try:
            theirs = seconds(lambda solver=solver: fit(solver))
        except ValueError as refusal:
            print(f"{n} nodes: {refusal}")
        else:
            print(f"{n} nodes: {1e3 * ours:.2f} ms; {solver} {theirs:.1f} s: {theirs / ours:.0f}x")


def sweep_times(graph: Graph, y: np.ndarray) -> dict[str, float]:
    solution = SemiSupervisedSDPClassifier(graph, **PAPER).fit([0], [0]).model_.solution
    rows, coupling, nodes = as_table(solution.rows), solution.coupling, np.arange(len(y))
    total, one = weighted_sum(rows, coupling.mass), np.float32(1)
    push = np.float32(coupling.push / coupling.pull)
    works = {
        "sweep": lambda: sweep(coupling.edges, coupling.mass, one, push, nodes, rows, total, one),
        "product": lambda: graph.adjacency @ rows,
    }
    return medians(works, 30)


def sweeps(folder: Path) -> None:
    for name in "colgate", "harvard", "cora":
        ours, theirs = sweep_times(*load_graph(folder / f"{name}.npz")).values()
        print(f"{name}: a sweep {1e3 * ours:.2f} ms, {ours / theirs:.2f}x SciPy's float32 product")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (manifold, conic, sweeps)}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--parts", nargs="+", choices=parts, default=list(parts))
    arguments = parser.parse_args()
    for part in arguments.parts:
        parts[part](arguments.folder)
