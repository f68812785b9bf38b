"""Edges that come later, in any form, read with the options of the first ones."""

import os
from collections.abc import Mapping
from dataclasses import asdict, replace
from numbers import Real
from typing import Any

import numpy as np
from scipy import sparse

from skmemc._io.edge_file import read_edge_file
from skmemc._io.edge_table import EdgeTable
from skmemc._io.objects.lists import listed_edges
from skmemc._io.objects.networks import is_igraph, is_networkx, network_edges
from skmemc._io.options import Options
from skmemc._tables.frames import as_frame
from skmemc._tables.tensors import untensored

_OF_FILES = "header", "delimiter", "decimal", "encoding", "sheet", "format"


def chosen_options(options: Options) -> dict[str, Any]:
    """Return the options that the user set, as plain values."""
    return {name: value for name, value in asdict(options).items() if value is not None}


def later_edges(edges: Any, options: Options, has_kinds: bool) -> EdgeTable:
    """Read edges for a graph that was read with these options, and may have kinds by name."""
    if sparse.issparse(edges):
        raise ValueError("New edges must name their nodes. Give them as pairs or as a table.")
    options = replace(options, weight=None) if options.weight is True else options
    if isinstance(edges, str | os.PathLike) or hasattr(edges, "read"):
        return read_edge_file(edges, options)
    options = replace(options, **dict.fromkeys(_OF_FILES))
    if is_networkx(edges) or is_igraph(edges):
        return network_edges(edges, options)
    if as_frame(edges) is not None:
        return listed_edges(edges, None, options)
    edges = list(edges) if hasattr(edges, "__next__") else untensored(edges)
    options = replace(options, columns=None, two_mode=None)
    first = edges[0] if isinstance(edges, list | tuple | np.ndarray) and len(edges) else ()
    values = list(first) if isinstance(first, list | tuple | np.ndarray) else [first]
    if not any(isinstance(value, Mapping) for value in values):
        options = _by_position(options, values, has_kinds)
    return listed_edges(edges, None, options)


def _by_position(options: Options, edge: list[Any], has_kinds: bool) -> Options:
    """Values without names are the two ends, then a weight, a kind or both."""
    weight = False if options.weight is False else None
    if isinstance(options.kind, int):  # False, or a position.
        return replace(options, weight=weight)
    ends_in_weight = len(edge) == 3 and isinstance(edge[2], Real) and options.weight
    ends_in_kind = has_kinds and len(edge) > 2 and not ends_in_weight
    return replace(options, weight=weight, kind=ends_in_kind or None)
