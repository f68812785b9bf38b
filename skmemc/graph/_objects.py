"""From a matrix or another library's object to the parts of a graph."""

from dataclasses import replace
from typing import Any

from skmemc._io.edge_table import EdgeTable
from skmemc._io.objects.arrays import array_edges
from skmemc._io.objects.containers import contents_of, is_container
from skmemc._io.objects.lists import given_names, in_order_of
from skmemc._io.objects.networks import network_edges
from skmemc._io.options import Options
from skmemc.graph._build import build
from skmemc.graph._parts import Parts
from skmemc.graph._rows import N_NEIGHBORS, check_rows_differ, linked, read_rows


def of_network(
    network: Any, nodes: Any, options: Options, features: Any, text_encoder: Any
) -> Parts:
    """Read a networkx or igraph graph."""

    def read() -> EdgeTable:
        return in_order_of(nodes, network_edges(network, options))

    return build(read, options, features, text_encoder, is_order_given=nodes is not None)


def of_numbered(
    source: Any, nodes: Any, options: Options, features: Any, text_encoder: Any
) -> Parts:
    """Read a matrix, an AnnData or a PyTorch Geometric Data, whose rows `nodes` may name."""
    edges = None
    if is_container(source):
        edges, own_features, own_nodes = contents_of(source)
        nodes = own_nodes if nodes is None else nodes
        features = own_features if features is None else features
        if edges is None:
            return linked(check_rows_differ(read_rows(features, N_NEIGHBORS, text_encoder, nodes)))

    def read() -> EdgeTable:
        return _named(nodes, edges or array_edges(source))

    return build(read, options, features, text_encoder, is_order_given=True)


def _named(nodes: Any, edges: EdgeTable) -> EdgeTable:
    if nodes is None:
        return edges
    if isinstance(nodes, set | frozenset):
        raise ValueError("nodes must name the rows in their order, and a set has none.")
    keys = given_names(nodes).keys
    if len(keys) != len(edges.names):
        raise ValueError(f"nodes has {len(keys):,} names, but there are {len(edges.names):,} rows.")
    return replace(edges, names=keys)
