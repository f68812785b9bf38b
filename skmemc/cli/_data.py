"""The graph and its table of nodes: from EDGES, from ``--nodes``, or from both."""

from argparse import Namespace
from collections.abc import Callable, Collection
from contextlib import nullcontext
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from skmemc._answers.results import AS_READ, find_results
from skmemc._io.nodes import attributes_of, has_node_sheet, read_nodes
from skmemc._messages import InputError, Option, naming
from skmemc._tables.sheet_text import unmarked
from skmemc.cli._answers import Answer
from skmemc.cli._flags import EDGE_FLAGS, NODE_FLAGS, reader_options
from skmemc.cli._hints import hint_columns
from skmemc.cli._label_column import take_labels
from skmemc.cli._terminal import blaming, working
from skmemc.graph import Graph

_NEED_A_TABLE = "label_column", "features", "text_encoder"


class Data(NamedTuple):
    graph: Graph
    table: pd.DataFrame  # The columns to show: no labels, hints or results.
    answers: list[Answer]  # Those in the table.
    unwritten: pd.DataFrame  # The columns to add when the network is written.
    hints: pd.DataFrame  # The table's columns of hints, which are neither shown nor features.


def read_data(flags: Namespace, keep: Collection[str]) -> Data:
    """Read the files. `keep` are classes whatever they look like."""
    make_graph, table = _read_files(flags)
    if table is None:
        return Data(make_graph(), pd.DataFrame(), [], pd.DataFrame(), pd.DataFrame())

    name, whole = flags.label_column, table.rename(columns=str)
    with blaming("--nodes" if flags.nodes else "EDGES"):
        table, answers = take_labels(whole, name, flags.nodes or flags.edges, keep)
    unwritten = table if flags.nodes else table[[]]
    if not flags.nodes and name and getattr(find_results(whole, name), "label", None) != name:
        unwritten = whole[[name]].add_suffix(AS_READ)

    hints = whole[hint_columns(flags)]
    table = table.drop(columns=hints.columns, errors="ignore")
    features = table if flags.features is None else table[_feature_names(flags, table)]
    has_features = flags.nodes or len(features.columns)  # A table may only add nodes.
    encoder, task = flags.text_encoder, "Reading the network" if flags.edges else "Linking the rows"
    files = [flag for flag, file in (("EDGES", flags.edges), ("--nodes", flags.nodes)) if file]
    with blaming(" with ".join(files), EDGE_FLAGS), nullcontext() if encoder else working(task):
        graph = make_graph(features=features if has_features else None, text_encoder=encoder)
    return Data(graph, table, answers, unwritten, hints)


def _read_files(flags: Namespace) -> tuple[Callable[..., Graph], pd.DataFrame | None]:
    """Return a function that makes the graph from its features, and the table if there is one."""
    wanted = [name for name in (flags.label_column, *hint_columns(flags)) if name is not None]
    if not flags.edges:
        return _link_rows, _read_table(flags.nodes, wanted, flags)

    needs = [name.replace("_", "-") for name in _NEED_A_TABLE if getattr(flags, name)]
    needs += [f"hints {name}, which is no file," for name in hint_columns(flags)]
    with blaming("EDGES", EDGE_FLAGS):
        options = reader_options(flags, EDGE_FLAGS, flags.edges)
        # NodeXL may leave its sheet of nodes empty, so that is read only if a table is needed.
        path = flags.nodes or (flags.edges if needs and has_node_sheet(flags.edges) else None)
    if path:  # The table comes first, since it helps to tell which columns are the edges' ends.
        return partial(Graph.read_edges, flags.edges, **options), _read_table(path, wanted, flags)

    with blaming("EDGES", EDGE_FLAGS), working("Reading the network"):
        graph = _read_edges_alone(flags.edges, options)
    if (declared := graph.original) is None:
        if needs:
            raise ValueError(f"--{needs[0]} needs a table, given with --nodes.")
        return lambda: graph, None
    with blaming("EDGES", NODE_FLAGS), naming(flags.edges):
        return partial(Graph, graph), attributes_of(declared, wanted, flags.id_column)


def _read_edges_alone(path: Path, options: dict[str, Any]) -> Graph:
    try:
        return Graph.read_edges(path, **options)
    except InputError as error:
        if not any(isinstance(part, Option) and part.name == "columns" for part in error.args):
            raise
        raise InputError(*error.args, f" If it has no edges, give it as --nodes {path}.") from None


def _link_rows(features: pd.DataFrame, text_encoder: str | None) -> Graph:
    return Graph.from_features(features, text_encoder=text_encoder)


def _read_table(path: Path, wanted: list[str], flags: Namespace) -> pd.DataFrame:
    with blaming("--nodes" if flags.nodes else "EDGES", NODE_FLAGS), working("Reading the nodes"):
        options: dict[str, Any] = {} if flags.edges else {"id_column": ...}  # It may have none.
        read = partial(read_nodes, path, **options | reader_options(flags, NODE_FLAGS, path))
        table = read(text_columns=wanted)
        with naming(path):
            results = find_results(table, flags.label_column)
        if not results:
            return table
        # Labels that are compared must be as they were written, and not as numbers or dates.
        return read(text_columns=[*wanted, *map(str, results.names)]).rename(index=unmarked)


def _feature_names(flags: Namespace, table: pd.DataFrame) -> list[str]:
    lists = ([name] if name in table else name.split(",") for name in flags.features)
    names = list(dict.fromkeys(name for some in lists for name in some if name))
    for name in names:
        if name == flags.label_column:
            raise ValueError(f"--features: {name!r} is the --label-column, which is no feature.")
        if name in flags.hints:
            raise ValueError(f"--features: {name!r} is among the --hints, which are no features.")
        if name not in table:
            raise ValueError(
                f"--features: {flags.nodes or flags.edges} has no column {name!r}, only "
                f"{list(table)!s:.300}."
            )
    return names
