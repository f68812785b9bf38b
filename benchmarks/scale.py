"""Time and memory on large block models. Each case runs in a process of its own."""

from pathlib import Path

import numpy as np
import pandas as pd
import scipy.sparse as sp
from clock import in_new_process, medians, peak_gigabytes, seconds, unit
from rounds import rounds
from summary import digits

from skmemc import Graph, SearchQueryStrategy, SemiSupervisedSDPClassifier
from skmemc.datasets import make_sbm

USUAL = {"nodes": 100_000, "degree": 10, "columns": 64, "classes": 4, "labels": 200, "kinds": 0}
MILLION = {
    "edges alone": {"nodes": 10**6, "columns": 0},
    "64 features": {"nodes": 10**6},
    "64 features and 20,000 labels": {"nodes": 10**6, "labels": 20_000},
    "64 features and hints": {"nodes": 10**6, "hints": True},
    "direction and five kinds": {"nodes": 10**6, "columns": 0, "kinds": 5},
    "direction, five kinds and 64 features": {"nodes": 10**6, "kinds": 5},
}
GROWTH = {
    "usual": {},
    "degree 100": {"degree": 100},
    "640 features": {"columns": 640},
    "40 classes": {"classes": 40},
    "2,000 labels": {"labels": 2000},
    "20,000 labels": {"labels": 20_000},
    "hints": {"hints": True},
    "half of the nodes as targets": {"targets": True},
    "direction and 5 kinds": {"kinds": 5},
    "direction and 50 kinds": {"kinds": 50},
}


def cases() -> list[dict]:
    return [{"size": name} for name in MILLION | GROWTH]


def measure(folder: Path, size: str) -> list[dict]:
    return [in_new_process(run, size in MILLION, **USUAL | (MILLION | GROWTH)[size])]


def planted(nodes: int, degree: int, columns: int, classes: int, kinds: int) -> tuple:
    """Return a block model with five edges in eight inside a class, and weak features.

    A matrix has no kinds, so with them it is a frame of edges, of random kind and direction.
    """
    inside, across = 5 / 8 * degree * classes, 3 / 8 * degree * classes / (classes - 1)
    links, y = make_sbm(nodes, classes, inside, across, random_state=0)
    rng, features = np.random.default_rng(0), None
    if kinds:
        ends = rng.permuted(np.column_stack(sp.triu(links).nonzero()), axis=1)
        links = pd.DataFrame(ends, columns=["source", "target"])
        names = [f"kind {number}" for number in range(kinds)]
        links["kind"] = pd.Categorical.from_codes(rng.integers(kinds, size=len(links)), names)
    if columns:
        features = rng.standard_normal((nodes, columns), np.float32)
        features[np.arange(nodes), y % columns] += 1
    return links, features, y


def run(with_unit: bool, labels: int, **size: int) -> dict[str, float]:
    timed(min(labels, 2000), **size | {"nodes": 25_000, "degree": 10})  # Loads the kernels.
    found, graph, y, given = timed(labels, **size)
    if with_unit:
        work = unit(graph.adjacency, y, given)
        found["unit"] = np.median([seconds(work) for _ in range(3)])
    return found


def timed(labels: int, hints: bool = False, targets: bool = False, **size: int) -> tuple:
    links, features, y = planted(**size)
    rng, parameters, scored = np.random.default_rng(0), {}, np.arange(len(y))
    if targets:
        scored = parameters["targets"] = scored[::2]
    given = rng.choice(scored, labels, replace=False)
    if hints:  # A third of them are drawn at random.
        parameters["hints"] = pd.Series(np.where(rng.random(len(y)) < 1 / 3, rng.permutation(y), y))
    model = SemiSupervisedSDPClassifier(warm_start=True, random_state=0, **parameters)

    def first() -> None:
        if size["kinds"]:
            options = {"directed": True, "kind": "kind", "features": features}
            model.graph = Graph.from_edges(links, nodes=np.arange(len(y)), **options)
        else:
            model.graph = Graph(links, features=features)
        model.fit(given, y[given]).predict(scored)

    found = {"first": seconds(first), "right": 100 * np.mean(model.predict(scored) == y[scored])}
    found |= medians({"question": rounds(model.graph, y, given, predict=False, **parameters)}, 3)
    found["memory"] = peak_gigabytes()
    if parameters:  # A search for one class has no use for hints about all.
        return found, model.graph, y, given
    asked, search = list(given), SearchQueryStrategy(1, random_state=0)

    def search_round() -> None:
        asked.append(search(model, model.graph.nodes)[0][0])
        model.fit(asked, y[asked] == 1)

    model.fit(asked, y[asked] == 1)
    return found | medians({"search": search_round}, 3), model.graph, y, given


def table_of(results: pd.DataFrame, units: bool = False) -> pd.DataFrame:
    times = {"first": "to the first prediction", "question": "a refit and a question"}
    table = {"a diffusion fit": results.unit.map(lambda time: digits(time, " s"))} if units else {}
    for column, title in (times | {"search": "the same in a search"}).items():
        table[title] = results[column].map(lambda time: digits(time, " s"))
        if units:
            table[title] += (results[column] / results.unit).map(digits).map(" ({})".format)
    table["peak memory"] = results.memory.map("{:.2f} GB".format)
    return pd.DataFrame(table | {"right, %": results.right}).rename_axis("case")


def report(results: pd.DataFrame) -> dict:
    results, figures = results.set_index("size"), {}
    if len(million := results.filter(MILLION, axis=0)):
        figures["million-table"] = table_of(million, units=True)
    growth = results.rename({"64 features": "1,000,000 nodes"})
    if len(growth := growth.filter(["usual", "1,000,000 nodes", *list(GROWTH)[1:]], axis=0)):
        figures["growth-table"] = table_of(growth)
    if "edges alone" in results.index:
        plain = results.loc["edges alone"]
        figures["million-seconds"] = digits(plain["first"])
        figures["million-units"] = digits(plain["first"] / plain.unit)
        figures["million-memory"] = f"{plain.memory:.2f}"
    return figures
