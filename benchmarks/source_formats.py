"""A reader for each format that the graphs are published in.

Each takes the downloaded files, and returns the arguments of `save` in build_data.py.
"""

import gzip
import json
import re
import tempfile
from collections.abc import Callable
from pathlib import Path
from urllib.parse import unquote

import numpy as np
import pandas as pd
import scipy.sparse as sp
from graphs import CSR_PARTS
from scipy.io import loadmat
from sklearn.datasets import load_digits
from sklearn.linear_model import LogisticRegression
from sklearn.preprocessing import MultiLabelBinarizer
from source_helpers import (
    counted,
    from_matrix,
    member,
    members,
    named,
    pairs,
    positions,
    sharing,
    weighted,
)

from skmemc import Graph, read_nodes
from skmemc.datasets import load_facebook100, make_sbm

SMALLEST_CLASS = 20  # For countries and subjects, of which many have a handful of nodes.
TEXT_LENGTH = 600


def planted(*model: int) -> dict:
    return from_matrix(*make_sbm(*model, random_state=0))


def college(path: Path, **options) -> dict:
    return from_matrix(*load_facebook100(path, **options))


def gml(path: Path, column: str = "gt") -> dict:
    graph = Graph.read_edges(path, directed=False, weight=False)
    labels = read_nodes(path)[column].loc[graph.nodes.ravel()]
    return from_matrix(graph.adjacency, np.array(labels, str))


def newman(archive: Path) -> dict:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "graph.gml")
        path.write_bytes(member(archive, "*.gml").read())
        return gml(path, "value")


def matrices(path: Path, features: bool = True) -> dict:
    """Read the layout of gnn-benchmark and graph2gauss."""
    with np.load(path) as file:

        def matrix(name: str) -> sp.csr_array:
            parts = tuple(file[f"{name}_{part}"] for part in CSR_PARTS)
            return sp.csr_array(parts, shape=tuple(file[f"{name}_shape"]))

        found = from_matrix(matrix("adj"), file["labels"])
        return found | ({"features": matrix("attr")} if features else {})


def heterophilous(path: Path, directed: bool = False) -> dict:
    names = {"edges": "edges", "labels": "node_labels", "features": "node_features"}
    with np.load(path) as file:
        return {ours: file[theirs] for ours, theirs in names.items()} | {"directed": directed}


def ten_splits(path: Path) -> dict:
    with np.load(path) as file:
        roles = file["train_masks"] + 2 * file["val_masks"] + 3 * file["test_masks"]
    return heterophilous(path) | {"roles": roles}


def one_split(path: Path, split: Path) -> dict:
    found = matrices(path)
    roles = np.zeros((1, len(found["labels"])), int)
    with np.load(split) as file:
        for role, name in enumerate(("train", "valid", "test"), 1):
            roles[0, file[name]] = role
    return found | {"roles": roles}


def noisy_hints(read: Callable[[Path], dict], path: Path) -> dict:
    """Add made-up hints: the class, but for 35% of the nodes a random one."""
    found, rng = read(path), np.random.default_rng(0)
    y = np.unique(found["labels"], return_inverse=True)[1]
    hints = np.where(rng.random(len(y)) < 0.35, rng.integers(y.max() + 1, size=len(y)), y)
    return found | {"hints": hints[:, None]}


def model_hints(read: Callable[[Path], dict], path: Path) -> dict:
    """Add made-up hints: a logistic regression on the features of eight nodes of each class."""
    found = read(path)
    y = np.unique(found["labels"], return_inverse=True)[1]
    seen = pd.DataFrame({"y": y}).sample(frac=1, random_state=0).groupby("y").head(8).index
    model = LogisticRegression().fit(found["features"][seen], y[seen])
    return found | {"hints": model.predict(found["features"])[:, None]}


def digits() -> dict:
    return {"table": load_digits(as_frame=True).frame.rename(columns={"target": "label"})}


def labels_last(path: Path) -> dict:
    table = pd.read_csv(path, header=None).add_prefix("c")
    return {"table": table.rename(columns={table.columns[-1]: "label"})}


def social(archive: Path, column: str = "target") -> dict:
    """Read one of SNAP's archives of Rozemberczki's graphs."""
    nodes = pd.read_csv(member(archive, "*_target.csv"), keep_default_na=False).sort_values("id")
    edges = pd.read_csv(member(archive, "*_edges.csv")).to_numpy()
    found = {"edges": edges, "labels": np.unique(nodes[column], return_inverse=True)[1]}
    if "page_name" in nodes:
        words = json.load(member(archive, "*_features.json"))
        rows = [words[str(node)] for node in nodes.id]
        found["features"] = MultiLabelBinarizer(sparse_output=True).fit_transform(rows)
        found["texts"] = nodes.page_name.tolist()
    return found


def two_lists(edges: Path, labels: Path, header: int | None = None) -> dict:
    classes = pd.read_csv(labels, sep=r"\s+", header=header, index_col=0).iloc[:, 0]
    ends = pd.DataFrame(pairs(edges))
    return {"edges": positions(ends, classes.index), "labels": classes.to_numpy()}


def telegram(adjacency: Path, labels: Path) -> dict:
    return weighted(sp.load_npz(adjacency)) | {"labels": np.load(labels).astype(int)}


def papers_and_authors(authors: Path, labels: Path) -> dict:
    classes, wrote = np.load(labels).astype(int), pairs(authors)
    no_class = np.full(wrote[:, 1].max() + 1, -1)
    return {"edges": wrote + [0, len(classes)], "labels": np.r_[classes, no_class]}


def papers(authors: Path, references: Path, labels: Path) -> dict:
    edges = sharing(author=pairs(authors), reference=pairs(references))
    return edges | {"labels": np.load(labels).astype(int)}


def blogs(edges: Path, words: Path, labels: Path) -> dict:
    """The two lists begin with two lines of counts."""
    classes, used = np.loadtxt(labels, int), pairs(words, skiprows=2)
    n_words = int(words.read_text().splitlines()[1].split("\t")[1])
    features = sp.csr_array((np.ones(len(used)), used.T), (len(classes), n_words))
    return {"edges": pairs(edges, skiprows=2), "labels": classes, "features": features}


def web_pages(archive: Path) -> dict:
    return {
        "edges": pairs(member(archive, "*.edge")),
        "labels": np.loadtxt(member(archive, "*.label"), int),
        "features": np.loadtxt(member(archive, "*.feature"), np.float32),
    }


def konect(archive: Path) -> dict:
    classes = pd.Series(member(archive, "ent.*.class.name").read().decode().splitlines())
    return {"edges": pairs(member(archive, "out.*"), comment="%") - 1} | named(classes)


def communities(edges: Path, classes: Path) -> dict:
    """Each line of `classes` lists the nodes of one."""
    lines = [np.array(line.split(), int) for line in classes.read_text().splitlines()]
    labels = np.full(np.concatenate(lines).max() + 1, -1)
    for label, nodes in enumerate(lines):
        labels[nodes] = label
    return {"edges": pairs(edges), "labels": labels}


def proteins(path: Path) -> dict:
    file = loadmat(path)
    memberships = sp.csr_array(file["group"]).toarray() > 0
    return {"edges": np.column_stack(file["network"].nonzero()), "memberships": memberships}


def contacts(path: Path) -> dict:
    """Each line is twenty seconds of contact: the time, two people and their classes."""
    log = pd.read_csv(path, sep=r"\s+", names=["time", "i", "j", "class_i", "class_j"])
    classes = pd.Series([*log.class_i, *log.class_j], [*log.i, *log.j]).groupby(level=0).first()
    return counted(np.sort(positions(log[["i", "j"]], classes.index), axis=1)) | named(classes)


def flights(routes: Path, airports: Path) -> dict:
    """An edge's weight is the number of airlines that fly it."""
    options = {"header": None, "na_values": r"\N", "keep_default_na": False}
    countries = pd.read_csv(airports, index_col=0, **options)[3]
    ends = pd.read_csv(routes, usecols=[3, 5], **options)
    ends = ends[ends.isin(list(countries.index)).all(axis=1)].astype(int)
    countries = countries[np.unique(ends)]
    edges = counted(positions(ends, countries.index))
    return edges | named(countries, SMALLEST_CLASS) | {"directed": True}


def neurons(archive: Path) -> dict:
    """The types are given for pairs of neurons, one in each half of the brain."""
    synapses = pd.read_csv(member(archive, "all-all_connectivity_matrix.csv"), index_col=0)
    twins = pd.read_csv(member(archive, "annotations.csv"), dtype=str)
    types = twins.melt("celltype", ["left_id", "right_id"]).groupby("value").celltype.first()
    return weighted(synapses.to_numpy()) | named(types.reindex(synapses.index.astype(str)))


def institute(archive: Path) -> dict:
    """Keep the RDF triples between named resources, without literals and blank nodes."""
    text = gzip.decompress(member(archive, "*_stripped.nt.gz").read()).decode()
    triples = pd.DataFrame(re.findall(r"(?m)^<(\S+)>\s+<\S*[#/](\w+)>\s+<(\S+)>\s*\.", text))
    nodes = pd.Index(np.unique(triples[[0, 2]]))
    people = pd.read_csv(member(archive, "completeDataset.tsv"), sep="\t", index_col="person")
    groups = people.label_affiliation.str.extract(r"(id\d+)instance$")[0]
    edges = {"edges": positions(triples[[0, 2]], nodes), "kinds": triples[1], "directed": True}
    return edges | named(groups.reindex(nodes))


def films(path: Path) -> dict:
    """A film's class is the first of three genres that it lists."""
    table = pd.read_csv(path).dropna(subset=["actor_1_name", "director_name"])
    table["genre"] = table.genres.str.extract(r"(?:^|\|)(Action|Comedy|Drama)(?:\||$)")
    table = table.dropna(subset="genre").drop_duplicates(["movie_title", "title_year"])
    table = table.reset_index(drop=True).rename_axis("film").reset_index()
    actors = table.melt("film", [f"actor_{place}_name" for place in (1, 2, 3)])
    edges = sharing(
        actor=actors[["film", "value"]].to_numpy(),
        director=table[["film", "director_name"]].to_numpy(),
    )
    plots = table.plot_keywords.fillna("").str.replace("|", ", ")
    texts = (table.movie_title.str.strip() + ". " + plots).str.strip()
    return edges | named(table.genre) | {"texts": texts.tolist()}


def articles(graph: Path, plain_text: Path) -> dict:
    """Keep the articles that have a subject. One that has several gets no class."""
    options = {"sep": "\t", "comment": "#", "header": None, "keep_default_na": False}
    filed = pd.read_csv(member(graph, "categories.tsv"), index_col=0, **options)[1]
    subjects = filed.str.split(".").str[1].str.replace("_", " ").groupby(level=0, sort=False)
    classes = subjects.first().where(subjects.nunique() == 1)
    links = pd.read_csv(member(graph, "links.tsv"), **options)
    links = links[links.isin(list(classes.index)).all(axis=1)]
    files, texts = members(plain_text, "*.txt"), []
    for name in classes.index:
        # The banner under the title names the subjects, which would give the class away.
        text = files[f"{name}.txt"].read().decode()
        body = re.split(r"(?s)Related\s+subjects:.*?\n\s*\n", text, maxsplit=1)[-1]
        texts.append(f"{unquote(name).replace('_', ' ')}. {' '.join(body.split())}"[:TEXT_LENGTH])
    edges = {"edges": positions(links, classes.index), "directed": True}
    return edges | named(classes, SMALLEST_CLASS) | {"texts": texts}
