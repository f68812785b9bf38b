"""The benchmarks' graphs, each in a file NAME.npz, perhaps with texts beside it.

| array | holds |
|---|---|
| `edges` | m x 2 node numbers: each undirected edge once, or each directed one from its source |
| `labels` | each node's class, as a name or a number, with -1 for unknown |
| `memberships` | in place of `labels`, a column of booleans for each class |
| `directed`, `weights`, `kinds`, `kind_names`, `class_names` | optional |
| `features_data`, `_indices`, `_indptr`, `_shape` | optional: a CSR matrix |
| `roles` | in standard/, a row for each split: 1 for training, 2 for validation, 3 for test |
| `hints` | in hints/, a column for each source, with -1 where it is silent |

The texts are the last column of NAME-text.csv.gz or NAME-names.csv.gz. A file hints/NAME-HOW.npz
with no edges stands on wild/NAME. A table with no edges is tables/NAME.csv.gz, with its classes in
the column "label".
"""

from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path

import numpy as np
import pandas as pd
import scipy.sparse as sp

from skmemc import Graph
from skmemc._features.text.embeddings import Embedder

ENCODER = "sentence-transformers/all-MiniLM-L6-v2"
ODD_HUBS = "fields/dblp-60", "wild/cora^", "wild/lastfm-asia^", "wild/amazon-photo^"
SEARCH_ONLY = "fields/ppi-human", "fields/reddit-banned"
# The ensemble's constants were chosen on the first, and no constant on the second. The other graphs
# had a part in choosing the embeddings' constants.
TUNED_ON = (
    *("acm-authors", "airports-usa", "amazon-photo", "aminer", "cora", "deezer"),
    *("email-eu", "larva-brain", "lastfm-asia", "minesweeper", "pubmed", "squirrel-directed"),
    *("stocks-signed", "telegram", "tolokers", "uai", "wisconsin"),
    *("adult", "cora-texts", "digits", "ionosphere", "white-wine", "wikispeedia-texts"),
)
NEVER_TUNED_ON = "openflights", "phoneme", "primary-school", "wikispeedia"
CSR_PARTS = "data", "indices", "indptr"


@dataclass(frozen=True, eq=False)
class Network:
    """What a file holds, as plain arrays, so that the peers do not depend on skmemc's reading."""

    edges: np.ndarray
    y: np.ndarray
    directed: bool = False
    weights: np.ndarray | None = None
    kinds: np.ndarray | None = None
    features: sp.csr_array | None = None
    texts: list[str] | None = None
    class_names: list[str] | None = None
    memberships: np.ndarray | None = None
    roles: np.ndarray | None = None
    hints: np.ndarray | None = None
    table: pd.DataFrame | None = None

    @property
    def known(self) -> np.ndarray:
        """The nodes that have a label."""
        return np.flatnonzero(self.y >= 0)

    @property
    def has_features(self) -> bool:
        return any(part is not None for part in (self.features, self.texts, self.table))

    def graph(self, text_encoder: object = ENCODER) -> Graph:
        """Return a Graph with all that is here. Texts are used only where there are no features."""
        if self.table is not None:
            return Graph.from_features(self.table)
        columns = {"source": self.edges[:, 0], "target": self.edges[:, 1]}
        columns |= {"weight": self.weights, "kind": self.kinds}
        by_text = self.features is None and self.texts is not None
        return Graph.from_edges(
            pd.DataFrame({name: column for name, column in columns.items() if column is not None}),
            nodes=np.arange(len(self.y)),
            weight=self.weights is not None and "weight",
            kind=self.kinds is not None and "kind",
            directed=self.directed,
            features=pd.DataFrame({"text": self.texts}) if by_text else self.features,
            text_encoder=text_encoder if by_text else None,
        )

    def links(self) -> sp.csr_matrix:
        """Return the symmetric matrix with a one for each linked pair."""
        one_way = sp.csr_matrix((np.ones(len(self.edges)), self.edges.T), (len(self.y),) * 2)
        return (one_way + one_way.T).sign()

    def embeddings(self) -> np.ndarray:
        """Return a row for each text, from skmemc's cache where it has them."""
        return Embedder(ENCODER).embed(self.texts, "text")

    def edges_alone(self) -> "Network":
        return replace(self, features=None, texts=None)

    def plain_edges(self) -> "Network":
        return replace(self.edges_alone(), directed=False, kinds=None)

    def with_odd_hubs(self) -> "Network":
        """Keep the edges alone, and deal the top twentieth by degree among 30 new classes."""
        y, r = self.y.copy(), self.y.max() + 1
        hubs = self.by_degree()[: len(y) // 20]
        y[hubs] = np.random.default_rng(0).integers(r, r + 30, len(hubs))
        return replace(self.edges_alone(), y=y, class_names=None)

    def with_shuffled_features(self) -> "Network":
        rows = np.random.default_rng(0).permutation(len(self.y))
        return replace(self, features=self.features[rows])

    def with_random_direction(self) -> "Network":
        turned = np.random.default_rng(0).permuted(self.edges, axis=1)
        return replace(self.edges_alone(), edges=turned, directed=True)

    def with_random_kinds(self) -> "Network":
        kinds = np.random.default_rng(0).choice(list("abcde"), len(self.edges))
        return replace(self.edges_alone(), kinds=kinds)

    def by_degree(self) -> np.ndarray:
        """Return all nodes, those with the most neighbours first."""
        return np.argsort(-self.links().getnnz(axis=1), kind="stable")


@lru_cache(4)
def load(folder: Path, name: str) -> Network:
    """Read a graph such as "wild/cora". A ^ after the name gives it odd hubs."""
    if name.endswith("^"):
        return load(folder, name[:-1]).with_odd_hubs()
    if name.startswith("tables/"):
        table = pd.read_csv(_path(folder, name), keep_default_na=False)
        y = np.unique(table.pop("label"), return_inverse=True)[1]
        return Network(np.empty((0, 2), int), y, table=table)
    with np.load(_path(folder, name)) as file:
        stored = dict(file)
    if "edges" not in stored:
        return replace(load(folder, f"wild/{Path(name).name.rpartition('-')[0]}"), **stored)
    memberships, class_names = stored.get("memberships"), stored.get("class_names")
    y = stored["labels"] if memberships is None else np.full(len(memberships), -1)
    if y.dtype.kind != "i":
        class_names, y = np.unique(y, return_inverse=True)
    features = kinds = texts = None
    if "features_data" in stored:
        parts = tuple(stored[f"features_{part}"] for part in CSR_PARTS)
        features = sp.csr_array(parts, shape=tuple(stored["features_shape"]), dtype=np.float32)
    if "kinds" in stored:
        kinds = stored["kind_names"][stored["kinds"]]
    for path in (Path(folder, f"{name}-{ending}.csv.gz") for ending in ("text", "names")):
        if path.exists():
            texts = pd.read_csv(path, dtype=str, keep_default_na=False).iloc[:, -1].tolist()
    return Network(
        edges=stored["edges"],
        y=y.astype(int),
        directed=bool(stored.get("directed", False)),
        weights=stored.get("weights"),
        kinds=kinds,
        features=features,
        texts=texts,
        class_names=None if class_names is None else class_names.tolist(),
        memberships=memberships,
        roles=stored.get("roles"),
        hints=stored.get("hints"),
    )


INPUTS = {
    "edges": Network.edges_alone,
    "plain edges": Network.plain_edges,
    "features": lambda network: network,
    "shuffled features": Network.with_shuffled_features,
    "random direction": Network.with_random_direction,
    "random kinds": Network.with_random_kinds,
}


@lru_cache(4)
def shared_graph(folder: Path, name: str, inputs: str) -> Graph:
    """Return one Graph for all runs on it, so that they share what its first fit computes."""
    return INPUTS[inputs](load(folder, name)).graph()


def fullest_inputs(folder: Path, name: str) -> str:
    return "features" if load(folder, name).has_features else "edges"


def names_in(folder: Path, group: str) -> list[str]:
    suffix = _suffix(group)
    paths = Path(folder, group).glob(f"*{suffix}")
    return sorted(f"{group}/{path.name.removesuffix(suffix)}" for path in paths)


def is_there(folder: Path, name: str) -> bool:
    return _path(folder, name.rstrip("^")).exists()


def _path(folder: Path, name: str) -> Path:
    return Path(folder, name + _suffix(name.split("/")[0]))


def _suffix(group: str) -> str:
    return ".csv.gz" if group == "tables" else ".npz"
