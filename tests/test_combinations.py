"""Every capability together with every other: each pair of values of `AXES` is in some case.

A case is a generated network in which classes 0 and 1 differ in their links, and each informative
source (weights, features, ...) is all that tells one more class from class 0. The tests assert
relations between runs. To add a capability, add an axis or a value, and use it in `Network`.
"""

import io
import pickle
import tempfile
from contextlib import closing
from functools import cache
from itertools import combinations, product
from pathlib import Path
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from modAL.models import ActiveLearner
from numpy.testing import assert_array_equal
from scipy import sparse
from sklearn.model_selection import PredefinedSplit, cross_val_predict

import skmemc
from skmemc import Graph, SemiSupervisedSDPClassifier
from skmemc.cli import main
from skmemc.cli._parser import make_parser
from skmemc.cli._serve import open_workspace

FILES, FRONT_ENDS = ["table file", "network file"], ["command", "page"]
WITH_KINDS = ["list", "frame", *FILES, "networkx", "PyG"]
WITH_IDS = ["matrix", *WITH_KINDS, "AnnData", "no edges"]
ROWS_ALONE = ["no edges", "knn"]  # The features are all there is.
# The first value of each axis is the plain one.
AXES = {
    "way": [*WITH_IDS, "precomputed", "knn"],
    "route": [
        *("fit", "warm refit", "modAL", "cross-validation", "pickle"),
        *("new rows", "extend", *FRONT_ENDS),
    ],
    "formats": ["csv or graphml", "parquet or gexf"],  # Of a table file or a network file.
    "goal": ["labels", "search"],
    "classes": ["undeclared", "declared", "one too many"],
    "targets": ["all", "members"],
    "class_weight": ["none", "balanced"],
    "hints": ["none", "a rule", "a rule and clusters"],  # They tell only class 1 from the rest.
    "features": ["none", "noise", "amounts", "embedding", "counts", "categories", "text"],
    "weights": ["none", "one heavy", "random", "informative"],
    "direction": ["none", "random", "informative"],
    "kinds": ["none", "random", "random signs", "informative", "informative signs"],
    "flaw": ["none", "constant column", "missing rows", "repeated rows"],
    "names": ["rows", "numbers", "strings"],
    "extras": ["none", "isolated nodes", "components", "labelled components"],
    "blocks": ["alike", "opposite", "core"],
    "labels": ["integers", "strings", "floats"],
}
INFORMATIVE = {
    "features": AXES["features"][2:],
    "weights": ["informative"],
    "direction": ["informative"],
    "kinds": ["informative", "informative signs"],
}
USELESS = {
    "features": ["noise"],
    "weights": ["one heavy", "random"],
    "direction": ["random"],
    "kinds": ["random", "random signs"],
} | {axis: AXES[axis][1:] for axis in ("classes", "class_weight", "hints", "flaw", "extras")}
NUMERIC = ["amounts", "embedding", "counts"]
DENSE = ["none", "noise", "amounts", "embedding"]
NO_EDGES = {axis: AXES[axis][:1] for axis in ("weights", "direction", "kinds", "extras", "blocks")}
# A value that goes only with certain values of other axes.
NEEDS = {
    ("way", "precomputed"): {"features": ["none"], "route": set(AXES["route"]) - {"modAL"}},
    ("way", "knn"): {"features": NUMERIC, "flaw": ["none", "constant column", "repeated rows"]}
    | NO_EDGES
    | {"names": ["rows"]},
    ("way", "no edges"): {"features": NUMERIC, "flaw": ["none", "constant column"]} | NO_EDGES,
    ("way", "AnnData"): {"features": DENSE, "names": ["strings"], "direction": ["none"]},
    ("way", "PyG"): {"features": DENSE, "names": ["rows"]},
    ("route", "extend"): {"way": ["frame", "no edges"]},
    ("targets", "members"): {"way": WITH_IDS, "extras": ["isolated nodes", "components"]},
    ("hints", "a rule"): {"way": WITH_IDS},
    ("hints", "a rule and clusters"): {"way": WITH_IDS},
    ("route", "new rows"): {"way": ["precomputed", "knn"]},
    ("route", "command"): {"way": [*FILES, "no edges"]},
    ("route", "page"): {"way": [*FILES, "no edges"]},
    ("goal", "search"): {"route": ["fit", "warm refit", "modAL", "pickle", "extend", *FRONT_ENDS]},
    ("kinds", "random"): {"way": WITH_KINDS},
    ("kinds", "informative"): {"way": WITH_KINDS},
    ("flaw", "constant column"): {"features": NUMERIC},
    ("flaw", "missing rows"): {"features": ["amounts", "embedding", "categories", "text"]},
    ("flaw", "repeated rows"): {"way": ["knn"]},
}
CLASS_SIZE = 70
# The chance of an edge between nodes on the side of class 0 or of class 1.
RATES = {
    "alike": [[0.14, 0.02], [0.02, 0.3]],
    "opposite": [[0.02, 0.25], [0.25, 0.02]],
    "core": [[0.08, 0.25], [0.25, 0.6]],
}
LABELS = {
    "integers": [7, 0, 3, 12, 5, 9, 4],
    "strings": ["oak", "ash", "Élm", "fir tree", "yew", "box", "bay"],
    "floats": [2.0, 1.0, 8.0, 4.0, 3.0, 6.0, 5.0],
}


def is_possible(case):
    """Tell whether these values, of some axes or of all, go together."""
    needs = [need for (axis, value), need in NEEDS.items() if case.get(axis) == value]
    return all(case[axis] in need[axis] for need in needs for axis in need if axis in case)


def completed(case, rng):
    """Return a random possible case that has these values, or None if there is none."""
    if not is_possible(case):
        return None
    for axis in AXES:
        if axis not in case:
            tries = (completed(case | {axis: str(v)}, rng) for v in rng.permutation(AXES[axis]))
            return next(filter(None, tries), None)
    return {axis: case[axis] for axis in AXES}


def covering_cases():
    """Choose cases greedily until each possible pair of values is in one."""
    rng, cases = np.random.default_rng(0), []
    choices = [[(axis, value) for value in values] for axis, values in AXES.items()]
    left = dict.fromkeys(pair for two in combinations(choices, 2) for pair in product(*two))
    while left:
        pair = next(iter(left))
        if not completed(dict(pair), rng):
            del left[pair]
            continue
        tries = [completed(dict(pair), rng) for _ in range(30)]
        cases.append(max(tries, key=lambda c: sum(p in left for p in combinations(c.items(), 2))))
        for covered in combinations(cases[-1].items(), 2):
            left.pop(covered, None)
    return cases


class Network:
    """A case's data. Nodes are numbered alike in all its variants, the classes' members first.

    `without` names axes that get their plain value. `disguised` changes the order of nodes, edges
    and columns, and the units.
    """

    def __init__(self, case, without=(), disguised=False):
        self.case = case | {axis: AXES[axis][0] for axis in without}
        self.disguised, self.is_directed = disguised, self.case["direction"] != "none"
        self.has_types = self.case["kinds"] in ("random", "informative")
        self.class_of = {axis: 2 + number for number, axis in enumerate(sources(case))}
        self.truth = np.repeat(np.arange(2 + len(self.class_of)), CLASS_SIZE)
        self.n_members = len(self.truth)
        self.edges = self._edges()
        n_extra = {"none": 0, "isolated nodes": 2 * self.n_members}.get(self.case["extras"], 24)
        n_copies = 12 * self.n_members * (self.case["flaw"] == "repeated rows")
        self.n_nodes = self.n_members + n_extra + n_copies
        self.order = self._shuffled(self.n_nodes)
        self.ids = {
            "rows": np.argsort(self.order),
            "numbers": 1000 + 7 * np.arange(self.n_nodes),
            "strings": np.array([f"node {i}" for i in range(self.n_nodes)], object),
        }[self.case["names"]]
        names, n_classes = LABELS[self.case["labels"]], self.truth.max() + 1
        self.labels = np.array(names)[np.pad(self.truth, (0, self.n_nodes - self.n_members))]
        declared = {"declared": names[:n_classes], "one too many": names[: n_classes + 1]}
        self.classes = declared.get(self.case["classes"])
        self.known = np.flatnonzero(np.arange(self.n_members) % 4 == 0)
        if self.case["extras"] == "labelled components":
            self.known = np.append(self.known, self.n_members + np.arange(8))

    def _shuffled(self, count):
        return np.random.default_rng(1).permutation(count) if self.disguised else np.arange(count)

    def _edges(self):
        rng, side = np.random.default_rng(2), (self.truth == 1).astype(int)
        rates = np.array(RATES[self.case["blocks"]])[side][:, side]
        source, target = np.triu(rng.random(rates.shape) < rates, 1).nonzero()
        weighty, pointing, kindred = (
            self.truth == self.class_of.get(axis) for axis in ("weights", "direction", "kinds")
        )
        is_turned, is_other_kind = rng.random((2, len(source))) < 0.5
        if self.case["direction"] == "informative":
            is_turned = np.where(pointing[source] == pointing[target], is_turned, pointing[target])
        source, target = np.where(is_turned, [target, source], [source, target])
        if self.case["kinds"].startswith("informative"):
            is_other_kind = kindred[source] | kindred[target]
        weight = {
            "none": 1.0,
            "one heavy": np.where(np.arange(len(source)) == 0, 1e6, 1),
            "random": rng.uniform(1, 2, len(source)),
            "informative": np.where(weighty[source] | weighty[target], 6.0, 1),
        }[self.case["weights"]]
        edges = pd.DataFrame({"source": source, "target": target, "weight": weight})
        edges["kind"] = np.where(is_other_kind, "calls", "meets")
        if self.case["kinds"].endswith("signs"):
            edges["weight"] *= np.where(is_other_kind, -1, 1)
        if self.case["extras"].endswith("components"):
            # Not quite cliques: nodes that look alike would draw by their position.
            is_linked = np.random.default_rng(13).random((24, 24)) < 0.7
            cliques = np.argwhere(np.triu(np.kron(np.eye(3), np.ones((8, 8))) * is_linked, 1))
            cliques += self.n_members
            edges = pd.concat([edges, pd.DataFrame(cliques, columns=["source", "target"])])
        edges = edges.fillna({"weight": 1, "kind": "meets"})
        edges["weight"] *= 1e-3 if self.disguised else 1
        return edges.iloc[self._shuffled(len(edges))]

    def features(self):
        """Return a table with a row for each node, in `order`, or None."""
        kind, flaw, rng = self.case["features"], self.case["flaw"], np.random.default_rng(3)
        if kind == "none":
            return None
        is_alone = self.case["way"] in ROWS_ALONE
        group = (
            self.truth if is_alone else (self.truth == self.class_of.get("features")).astype(int)
        )
        width = {"embedding": 48, "counts": 60}.get(kind, 6)
        is_typical = np.arange(width) % 2 == group[:, None]
        if kind == "text":
            words = np.array(
                [["river", "boat", "harbour", "sail"], ["hill", "goat", "rock", "path"]]
            )
            picks = words[group[:, None], rng.integers(4, size=(self.n_members, 8))]
            table = pd.DataFrame({"notes": [" ".join(row) for row in picks]})
        elif kind == "categories":
            shades = np.array([["red", "pink"], ["blue", "teal"]])
            table = pd.DataFrame({"shade": shades[group, rng.integers(2, size=self.n_members)]})
            table["age"] = rng.normal(40, 10, self.n_members)
        elif kind == "counts":
            table = pd.DataFrame(rng.poisson(0.03 + 0.5 * is_typical).astype(float))
        else:
            shift = 0 if kind == "noise" else 6 / np.sqrt(width)
            table = pd.DataFrame(100 + rng.normal(shift * is_typical))
        if flaw == "constant column":
            table["constant"] = 1e5
        if flaw == "missing rows":
            table = table[table.index % 33 != 1]
        table = table.reindex(self.order % self.n_members if is_alone else self.order)
        if self.disguised and kind in ("noise", "amounts", "embedding"):
            table *= 1000
        table = table.iloc[:, self._shuffled(table.shape[1])].rename(columns="column {}".format)
        return table.set_axis(self.ids[self.order])

    def hints(self):
        """Return a column for each source, by node id. Both are wrong for one node in ten."""
        rng = np.random.default_rng(4)
        rule, cluster = (self.truth == 1) ^ (rng.random((2, self.n_members)) < 0.1)
        said = pd.Series(self.labels[CLASS_SIZE].item(), np.flatnonzero(rule), object)
        table = pd.DataFrame({"rule": said, "cluster": pd.Series(np.where(cluster, "u", "v"))})
        table = table.set_axis(self.ids[table.index]).iloc[self._shuffled(len(table))]
        return table[["rule"]] if self.case["hints"] == "a rule" else table

    def parameters(self):
        return {
            "classes": self.classes,
            "targets": self.ids[: self.n_members] if self.case["targets"] == "members" else None,
            "class_weight": "balanced" if self.case["class_weight"] == "balanced" else None,
            "hints": None if self.case["hints"] == "none" else self.hints(),
        }

    def adjacency(self):
        """Return the matrix, with the nodes in `order`."""
        position = np.argsort(self.order)
        ends = position[self.edges["source"]], position[self.edges["target"]]
        matrix = sparse.csr_array((self.edges["weight"], ends), shape=(self.n_nodes,) * 2)
        return matrix if self.is_directed else matrix + matrix.T

    def edge_table(self):
        table = self.edges.assign(
            **{end: self.ids[self.edges[end]] for end in ("source", "target")}
        )
        if not self.has_types:
            table = table.drop(columns="kind")
        if (table["weight"] == table["weight"].iloc[0]).all():
            table = table.drop(columns="weight")
        return table.iloc[:, ::-1] if self.disguised and self.case["way"] != "list" else table

    def networkx(self):
        kind = nx.DiGraph if self.is_directed else nx.Graph
        network = nx.empty_graph(self.ids[self.order].tolist(), kind)
        for edge in self.edge_table().to_dict("records"):
            network.add_edge(edge.pop("source"), edge.pop("target"), **edge)
        return network

    def container(self, features):
        """Return an object with the attributes by which AnnData or a PyG Data is known."""
        if self.case["way"] == "AnnData":
            obsm = {} if features is None else {"X_pca": features}
            obsp, names = {"connectivities": self.adjacency()}, pd.Index(self.ids[self.order])
            return SimpleNamespace(obsp=obsp, obsm=obsm, obs_names=names)
        edges = self.edges
        if not self.is_directed:
            edges = pd.concat([edges, edges.assign(source=edges["target"], target=edges["source"])])
        return SimpleNamespace(
            edge_index=self.ids[edges[["source", "target"]].to_numpy().T],
            edge_weight=edges["weight"].to_numpy(),
            edge_type=(edges["kind"] == "calls").to_numpy(int) if self.has_types else None,
            num_nodes=self.n_nodes,
            x=features,
        )

    def write(self, folder, attributes):
        """Return a file of the edges and one of the nodes' attributes, which may be the same."""
        table, is_network = self.edge_table(), self.case["way"] == "network file"
        ending = self.case["formats"].split(" or ")[is_network]
        edges, nodes = folder / f"edges.{ending}", folder / f"nodes.{ending}"
        if is_network:
            network = self.networkx()
            for name, column in attributes.items():
                nx.set_node_attributes(network, column.dropna().to_dict(), name)
            getattr(nx, f"write_{ending}")(network, edges)
            return edges, edges
        lone = np.setdiff1d(self.ids, table[["source", "target"]])
        loops = pd.DataFrame({"source": lone, "target": lone, "weight": 1.0, "kind": "meets"})
        table = pd.concat([table, loops[table.columns].astype(table.dtypes)])
        getattr(table, f"to_{ending}")(edges, index=False)
        getattr(attributes.reset_index(names="id"), f"to_{ending}")(nodes, index=False)
        return edges, nodes

    def attributes(self):
        features = self.features()
        return pd.DataFrame(index=self.ids[self.order]) if features is None else features

    def graph(self, folder):
        way, nodes, features = self.case["way"], self.ids[self.order], self.features()
        table, kind = self.edge_table(), "kind" if self.has_types else None
        options = {"directed": self.is_directed, "kind": kind}
        if way in FILES:
            edges, attributes = self.write(folder, self.attributes())
            features = None if features is None else skmemc.read_nodes(attributes)
            return Graph.read_edges(edges, features=features, **options)
        if way == "no edges":
            return Graph.from_features(features)
        if way in ("AnnData", "PyG"):
            return Graph(self.container(None if features is None else features.to_numpy()))
        if self.case["features"] == "counts":
            features = sparse.csr_array(features.fillna(0).to_numpy())
        elif self.case["features"] == "embedding":
            features = features.to_numpy()
        if way == "matrix" and self.case["names"] == "rows":
            return Graph(self.adjacency(), features=features)
        if way == "matrix":
            named = pd.DataFrame(self.adjacency().toarray(), nodes, nodes)
            return Graph.from_matrix(named, features=features)
        if way == "networkx":
            return Graph(self.networkx(), kind=kind, features=features)
        if way == "list":
            options["kind"] = kind and table.columns.get_loc(kind)
            table = list(table.itertuples(index=False, name=None))
        return Graph.from_edges(table, nodes=nodes, features=features, **options)


def sources(case):
    """Return the axes that each tell a class apart. With no edges, features are the links."""
    informative = [axis for axis, values in INFORMATIVE.items() if case[axis] in values]
    return [] if case["way"] in ROWS_ALONE else informative


class Run:
    """Takes a network along a route, which returns a label for each member of a class."""

    def __init__(self, network, folder):
        self.network, self.folder, self.way = network, folder, network.case["way"]
        self.members = np.arange(network.n_members)
        if self.way == "knn":
            self.settings, self.matrix = {}, network.features().to_numpy()
        elif self.way == "precomputed":
            self.settings, self.matrix = {"affinity": self.way}, network.adjacency().toarray()
        elif network.case["route"] not in FRONT_ENDS:  # They read their own files.
            self.settings, self.matrix = {"graph": network.graph(folder)}, None

    def model(self, **settings):
        settings |= self.settings | self.network.parameters()
        return SemiSupervisedSDPClassifier(random_state=0, **settings)

    def predict(self, learner):
        """With the goal of a search, give each node the class whose search rates it highest."""
        network = self.network
        if network.case["goal"] == "labels":
            return learner.predict(self.rows(self.members))
        classes, X = np.unique(network.labels), self.rows(self.members)
        chances = np.array([skmemc.SearchQueryStrategy(c).scores(learner, X) for c in classes])
        is_given = np.isneginf(chances[0])
        return np.where(is_given, learner.predict(X), classes[chances.argmax(axis=0)])

    def rows(self, nodes, fitted=None):
        """Return the X of these nodes, for a model that is fitted to the nodes `fitted`."""
        network, position = self.network, np.argsort(self.network.order)
        if self.matrix is None:
            return network.ids[nodes].reshape(-1, 1)
        if self.way == "knn":
            return self.matrix[position[nodes]]
        fitted = network.order if fitted is None else fitted
        links = self.matrix[np.ix_(position[nodes], position[fitted])]
        # scikit-learn cannot split a DataFrame by both rows and columns.
        is_named = network.case["names"] != "rows" and network.case["route"] != "cross-validation"
        return pd.DataFrame(links, network.ids[nodes], network.ids[fitted]) if is_named else links

    def fitted(self, model, known, nodes=None):
        nodes = self.network.order if nodes is None else nodes
        labels = dict(zip(known, self.network.labels[known].tolist(), strict=True))
        model.fit(self.rows(nodes, nodes), [labels.get(node) for node in nodes])
        if model.targets is not None:
            assert set(map(str, model.to_frame().index)) == set(map(str, model.targets))
        return model

    def fit(self):
        return self.predict(self.fitted(self.model(), self.network.known))

    def warm_refit(self):
        model = self.model(warm_start=True)
        for known in self.network.known[:20], self.network.known[::2], self.network.known:
            self.fitted(model, np.union1d(known, self.network.known[:20])).to_frame()
        return self.predict(model)

    def modal(self):
        y, known = self.network.labels, self.network.known
        X, strategy = self.rows(self.members), skmemc.MEMCQueryStrategy(random_state=0)
        if self.network.case["goal"] == "search":
            strategy = skmemc.SearchQueryStrategy(y[0], random_state=0)
        learner = ActiveLearner(self.model(), strategy, self.rows(known), y[known])
        asked, _ = learner.query(X, n_instances=3)
        assert not np.isin(asked, known).any()
        learner.teach(X[asked], y[asked])
        return self.predict(learner)

    def cross_validation(self):
        nodes = self.network.order[self.network.order < self.network.n_members]
        X, y = self.rows(nodes, nodes), self.network.labels[nodes]
        predicted = cross_val_predict(self.model(), X, y, cv=PredefinedSplit(nodes % 3))
        return predicted[np.argsort(nodes)]

    def pickle(self):
        model = self.fitted(self.model(), self.network.known)
        return self.predict(stored(model, self.rows(self.members)))

    def new_rows(self):
        old = self.network.order[self.network.order % self.network.n_members % 4 != 1]
        model, X = self.fitted(self.model(), self.network.known, old), self.rows(self.members, old)
        return stored(model, X).predict(X)

    def extend(self):
        """Fit without a quarter of the nodes, store that, and add them."""
        network, features = self.network, self.network.features()
        is_late = (network.order % 4 == 1) & (network.order < network.n_members)
        is_late &= ~np.isin(network.order, network.known)
        early, late = network.ids[network.order[~is_late]], network.ids[network.order[is_late]]
        first, more = (None if features is None else features.loc[ids] for ids in (early, late))
        if self.way == "no edges":
            graph, edges = Graph.from_features(first), None
        else:
            edges = network.edge_table()
            is_early = edges[["source", "target"]].isin(early).all(axis=1)
            options = {
                "directed": network.is_directed,
                "kind": "kind" if network.has_types else None,
            }
            graph = Graph.from_edges(edges[is_early], nodes=early, features=first, **options)
            edges = edges[~is_early]
        model = self.model().set_params(graph=graph, targets=None, hints=None)
        model = stored(self.fitted(model, network.known, network.known), graph.nodes)
        model.set_params(**network.parameters())
        return self.predict(model.refit(model.graph.extend(edges, more)))

    def flags(self, known):
        """Write the network's files, with the labels of `known` in the table of nodes."""
        network, table = self.network, self.network.attributes()
        table["class"] = pd.Series(network.labels[known].tolist(), network.ids[known], object)
        edges, nodes = network.write(self.folder, table)
        flags = "--nodes", nodes, "--label-column", "class"
        if self.way != "no edges":
            flags = edges, *flags, "--directed" if network.is_directed else "--no-directed"
        if network.case["targets"] == "members":
            pd.Series(network.ids[self.members], name="id").to_csv(
                self.folder / "ids.csv", index=False
            )
            flags += "--targets", self.folder / "ids.csv"
        if network.case["hints"] != "none":
            network.hints().to_csv(self.folder / "hints.csv", index_label="id")
            flags += "--hints", self.folder / "hints.csv"
        flags += ("--balanced",) if network.case["class_weight"] == "balanced" else ()
        flags += ("--kind", "kind") if network.has_types else ()
        flags += ("--classes", *network.classes) if network.classes else ()
        flags += ("--find", network.labels[CLASS_SIZE]) if network.case["goal"] == "search" else ()
        return list(map(str, flags))

    def labels_in(self, sheet):
        """Read a result. A search is for class 1, whose members must come first in it."""
        labels, members = pd.read_csv(sheet, index_col=0)["label"], self.network.ids[self.members]
        if self.network.case["goal"] == "search":
            first = labels.index[labels.index.isin(members)][:CLASS_SIZE]
            assert first.isin(members[self.network.truth == 1]).mean() > 0.8
        return labels[members].to_numpy()

    def command(self):
        output = self.folder / "out.csv"
        assert not main(["predict", *self.flags(self.network.known), "-o", str(output)])
        return self.labels_in(output)

    def page(self):
        """Give some labels as answers through the page's server, and download the result."""
        make_app = pytest.importorskip("skmemc.web._app").make_app
        network, answered = self.network, self.network.known[::10]
        flags = self.flags(np.setdiff1d(network.known, answered))
        workspace = open_workspace(make_parser().parse_args(["serve", *flags]))
        client = make_app(workspace, "network", needs_name=False).test_client()
        sender = {"journal": workspace.journal_id, "browser": "b", "person": "Kim"}
        with closing(workspace.loop):
            for node, label in zip(network.ids[answered], network.labels[answered], strict=True):
                answer = {"type": "answer", "id": str(node), "node": str(node), "label": str(label)}
                assert client.post("/api/act", json=sender | answer).json["saved"]
            sheet = client.post("/api/labels.csv", json=sender).data
            workspace.stop()
        return self.labels_in(io.BytesIO(sheet))


def stored(model, X):
    """Return the model after a round trip through storage, which must change no probability."""
    opened = pickle.loads(pickle.dumps(model))
    np.testing.assert_allclose(opened.predict_proba(X), model.predict_proba(X), atol=1e-9)
    return opened


CASES = covering_cases()


@cache
def outcome(number, without, disguised):
    """Return the case's network, and the label of each of its members."""
    network = Network(CASES[number], without, disguised)
    with tempfile.TemporaryDirectory() as folder:
        route = network.case["route"].lower().replace(" ", "_").replace("-", "_")
        predicted = getattr(Run(network, Path(folder)), route)()
    return network, predicted


def rightness(number, without=()):
    network, predicted = outcome(number, without, False)
    return network, predicted == network.labels[: network.n_members]


def cases_with(wanted):
    numbers = [number for number, case in enumerate(CASES) if wanted(case)]
    names = [",".join(v for a, v in CASES[n].items() if v != AXES[a][0]) for n in numbers]
    return pytest.mark.parametrize("number", numbers, ids=names)


def useless(case):
    return tuple(axis for axis, values in USELESS.items() if case[axis] in values)


@cases_with(lambda case: True)
def test_the_links_tell_their_classes_apart(number):
    network, right = rightness(number)
    assert right[network.truth == 1].mean() > 0.8 and right[network.truth != 1].mean() > 0.7


@cases_with(sources)
def test_information_raises_the_accuracy(number):
    network, right = rightness(number)
    _, right_without = rightness(number, (*network.class_of, "flaw"))
    for axis, its_class in network.class_of.items():
        nodes = np.isin(network.truth, [0, its_class])
        assert right[nodes].mean() > max(right_without[nodes].mean() + 0.15, 0.8), axis


@cases_with(useless)
def test_what_carries_no_information_does_not_lower_it(number):
    _, right_without = rightness(number, useless(CASES[number]))
    assert rightness(number)[1].mean() > right_without.mean() - 0.05


@cases_with(lambda case: True)
def test_order_and_units_change_nothing(number):
    """Every label is the same. Questions and searches are left out, as they draw by position."""
    drawn = {"goal": "search", "route": "modAL"}
    without = tuple(axis for axis, value in drawn.items() if CASES[number][axis] == value)
    assert_array_equal(outcome(number, without, True)[1], outcome(number, without, False)[1])
