"""Time paper mode against other solvers, in turns within one run, after compilation."""

import time
from pathlib import Path

import numpy as np
import pandas as pd
import scipy.sparse as sp
from clock import medians, seconds
from graphs import is_there, load
from protocol import PAPER_MODE, some_labels
from summary import digits, short

from skmemc import Graph, SemiSupervisedSDPClassifier
from skmemc._kernels.lanes import padded_copy
from skmemc._kernels.products import weighted_sum
from skmemc._sdp.lowrank import sweep
from skmemc.datasets import make_sbm

GRAPHS = "graphs/colgate", "graphs/harvard", "graphs/cora"
CONIC = {"100 nodes": (100, "clarabel", "scs"), "300 nodes": (300, "scs")}


def cases(folder: Path) -> list[dict]:
    return [{"on": name} for name in [*(g for g in GRAPHS if is_there(folder, g)), *CONIC]]


def measure(folder: Path, on: str) -> list[dict]:
    if on in CONIC:
        return [conic(*CONIC[on])]
    graph, y = load(folder, on).graph(), load(folder, on).y
    return [manifold(graph, y) | sweep_times(graph, y)]


def fit(graph: Graph, labels: np.ndarray, **parameters) -> SemiSupervisedSDPClassifier:
    known = np.flatnonzero(labels >= 0)
    model = SemiSupervisedSDPClassifier(graph, random_state=0, **PAPER_MODE, **parameters)
    return model.fit(known, labels[known])


class _Reached(Exception):
    pass


def manifold_seconds(fitted: SemiSupervisedSDPClassifier, optimizer: type, seed: int) -> float:
    """Return pymanopt's time to the fit's objective, with the same operator, rank and pins."""
    import pymanopt

    free = np.flatnonzero(~fitted.model_.labels.is_given)
    coupling, pinned = fitted.model_.sdp.solution.coupling, fitted.embedding_.copy()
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


def manifold(graph: Graph, y: np.ndarray) -> dict[str, float]:
    from pymanopt.optimizers import ConjugateGradient, TrustRegions

    labels, times = some_labels(y, len(y) // 50, 0), []
    fitted, unused = fit(graph, labels), [Graph(graph.adjacency) for _ in range(18)]
    fitted.objective_  # noqa: B018  (computed on first use, which must not be on the peer's clock)
    works = {"ours": lambda: fit(graph, labels), "first": lambda: fit(unused.pop(), labels)}
    for seed in range(3):
        theirs = [manifold_seconds(fitted, k, seed) for k in (TrustRegions, ConjugateGradient)]
        times.append([*medians(works, 5).values(), *theirs])
    ours, first, *theirs = np.median(times, axis=0)
    return {"ours": ours, "first": first, "pymanopt": min(theirs)}


def conic(n: int, *solvers: str) -> dict[str, float]:
    adjacency, y = make_sbm(n, 2, 10, 4, random_state=0)
    graph, labels = Graph(adjacency), some_labels(y, n // 50, 0)
    theirs = {s: seconds(lambda s=s: fit(graph, labels, solver=s)) for s in solvers}
    return medians({"ours": lambda: fit(graph, labels)}, 20) | theirs


def sweep_times(graph: Graph, y: np.ndarray) -> dict[str, float]:
    solution = fit(graph, some_labels(y, len(y) // 50, 0)).model_.sdp.solution
    rows, coupling, nodes = padded_copy(solution.rows), solution.coupling, np.arange(len(y))
    total, one = weighted_sum(rows, coupling.mass), np.float32(1)
    push = np.float32(coupling.push / coupling.pull)
    works = {
        "sweep": lambda: sweep(
            coupling.edges, coupling.mass, one, push, nodes, rows, total, one, np.empty_like(total)
        ),
        "product": lambda: graph.adjacency @ rows,
    }
    return medians(works, 30)


def report(results: pd.DataFrame) -> dict:
    columns = ["ours", "first", "pymanopt", "clarabel", "scs", "sweep", "product"]
    times = results.set_index(results.on.map(short).rename("graph")).reindex(columns=columns)
    table = {
        "skmemc, ms": 1000 * times.ours,
        "pymanopt": times.pymanopt / times.ours,
        "pymanopt, over a `Graph`'s first fit": times.pymanopt / times["first"],
        "Clarabel": times.clarabel / times.ours,
        "SCS": times.scs / times.ours,
        "a sweep, in SciPy products": times.sweep / times["product"],
    }
    return {"solver-table": pd.DataFrame(table).map(digits)}
