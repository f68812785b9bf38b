"""AnnData and PyTorch Geometric objects, which hold both edges and features.

They are known by their attributes, so neither library is imported.
"""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from skmemc._io.edge_attributes import as_kinds
from skmemc._io.edge_table import EdgeTable
from skmemc._io.objects.arrays import array_edges
from skmemc._tables.tensors import untensored


class Contents(NamedTuple):
    edges: EdgeTable | None  # Between row numbers.
    features: Any
    nodes: Any = None


def is_container(source: Any) -> bool:
    return _is_anndata(source) or hasattr(source, "edge_index")


def contents_of(source: Any) -> Contents:
    contents = _of_anndata(source) if _is_anndata(source) else _of_data(source)
    if contents.edges is None and contents.features is None:
        raise ValueError(f"This {type(source).__name__} has neither edges nor features.")
    return contents


def _is_anndata(source: Any) -> bool:
    return hasattr(source, "obsp") and hasattr(source, "obs_names")


def _of_anndata(cells: Any) -> Contents:
    if not cells.obs_names.is_unique:
        raise ValueError("obs_names must be distinct. Call obs_names_make_unique() first.")
    features = cells.obsm.get("X_pca")
    if "connectivities" not in cells.obsp:
        return Contents(None, cells.X if features is None else features, cells.obs_names)
    edges = replace(array_edges(cells.obsp["connectivities"]), origin="An AnnData")
    return Contents(edges, features, cells.obs_names)


def _of_data(data: Any) -> Contents:
    if hasattr(type(data), "processed_dir"):
        raise ValueError(f"{type(data).__name__} is a data set. Pass one of its graphs: data[0].")
    ends, features, weights, kinds = (
        untensored(getattr(data, name, None))
        for name in ("edge_index", "x", "edge_weight", "edge_type")
    )
    if ends is None:
        return Contents(None, features)
    ends = np.asarray(ends)
    if ends.ndim != 2 or len(ends) != 2 or (ends.size and ends.dtype.kind not in "iu"):
        raise ValueError(
            f"edge_index must be integers of shape (2, m), got {ends.dtype} of shape {ends.shape}."
        )
    n_nodes = getattr(data, "num_nodes", None)
    if n_nodes is None:
        n_nodes = int(ends.max(initial=-1)) + 1 if features is None else np.shape(features)[0]
    if ends.size and not 0 <= ends.min() <= ends.max() < n_nodes:
        raise ValueError(
            f"edge_index runs from {ends.min()} to {ends.max()}, but there are {n_nodes:,} nodes."
        )
    for name, values in ("edge_weight", weights), ("edge_type", kinds):
        if values is not None and np.size(values) != ends.shape[1]:
            raise ValueError(f"{name} has {np.size(values):,} values for {ends.shape[1]:,} edges.")
    edges = EdgeTable(
        np.arange(n_nodes),
        ends[0].astype(np.intp),
        ends[1].astype(np.intp),
        weights=None if weights is None else np.ravel(weights).astype(float),
        kinds=None if kinds is None else as_kinds(np.ravel(kinds)),
        layout="coo",  # Like a matrix, it is directed unless it lists each edge both ways.
        origin="A PyTorch Geometric Data",
    )
    return Contents(edges, features)
