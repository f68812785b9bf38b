"""What the readers of source_formats.py share: archives, lists of pairs, and classes."""

import tarfile
from fnmatch import fnmatchcase
from io import BytesIO
from pathlib import Path, PurePosixPath
from zipfile import ZipFile

import numpy as np
import pandas as pd
import scipy.sparse as sp


def members(archive: Path, pattern: str) -> dict[str, BytesIO]:
    """Return the files of a zip or tar archive whose names match, in whichever folder."""

    def matching(paths: list[str]) -> dict[str, str]:
        names = {PurePosixPath(path).name: path for path in paths}
        # A Mac adds a hidden twin of each file.
        return {n: path for n, path in names.items() if fnmatchcase(n, pattern) and n[:2] != "._"}

    if archive.suffix == ".zip":
        with ZipFile(archive) as file:
            found = {name: file.read(path) for name, path in matching(file.namelist()).items()}
    else:
        with tarfile.open(archive) as file:
            found = {n: file.extractfile(p).read() for n, p in matching(file.getnames()).items()}
    if not found:
        raise ValueError(f"{archive.name} holds no {pattern}.")
    return {name: BytesIO(content) for name, content in found.items()}


def member(archive: Path, pattern: str) -> BytesIO:
    return next(iter(members(archive, pattern).values()))


def pairs(file, **options) -> np.ndarray:
    return pd.read_csv(file, sep=r"\s+", header=None, usecols=[0, 1], **options).to_numpy()


def positions(ends: pd.DataFrame, nodes: pd.Index) -> np.ndarray:
    return ends.map(nodes.get_loc).to_numpy()


def named(classes: pd.Series, smallest: int = 1) -> dict:
    """Number the classes. A node gets -1 if it has none, or one of fewer than `smallest` nodes."""
    large = classes.map(classes.value_counts()) >= smallest
    labels, names = pd.factorize(classes.where(large), sort=True)
    return {"labels": labels, "class_names": np.array(names, str)}


def from_matrix(adjacency, labels: np.ndarray) -> dict:
    return {"edges": np.column_stack(adjacency.nonzero()), "labels": labels}


def weighted(adjacency) -> dict:
    links = sp.coo_array(adjacency)
    return {"edges": np.c_[links.row, links.col], "weights": links.data, "directed": True}


def counted(ends: np.ndarray) -> dict:
    edges, counts = np.unique(ends, axis=0, return_counts=True)
    return {"edges": edges, "weights": counts}


def sharing(**ties: np.ndarray) -> dict:
    """Link the nodes that have a thing in common. Each kind of edge has its (node, thing) pairs."""
    edges = []
    for tie in ties.values():
        table = pd.DataFrame(tie, columns=["node", "thing"]).dropna()
        edges.append(table.merge(table, on="thing")[["node_x", "node_y"]].to_numpy(int))
    return {"edges": np.vstack(edges), "kinds": np.repeat(list(ties), list(map(len, edges)))}
