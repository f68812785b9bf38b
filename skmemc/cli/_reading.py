"""What every command starts from: the graph, its table, the answers so far, and their loop."""

import inspect
import warnings
from argparse import Namespace
from collections import Counter
from collections.abc import Collection
from contextlib import nullcontext
from functools import partial
from pathlib import Path

import pandas as pd

from skmemc._answers.label_column import known_labels
from skmemc._io.nodes import attributes_of, is_nodexl, read_nodes
from skmemc._io.writing import earlier_results
from skmemc._messages import InputError, InputWarning, Option, naming, plural, warn
from skmemc.active._loop import Loop
from skmemc.active._network import Network
from skmemc.active._working_model import WorkingModel, warn_of_more_classes
from skmemc.classifier._estimator import SemiSupervisedSDPClassifier
from skmemc.cli._answers import Answer, conflict, merge, read_answers
from skmemc.cli._classes import Spellings, declared_classes
from skmemc.cli._flags import ANSWER_FLAGS, EDGE_FLAGS, NODE_FLAGS, reader_options
from skmemc.cli._outputs import is_same
from skmemc.cli._terminal import blaming, notice, say, working
from skmemc.graph import Graph
from skmemc.query._search import SearchQueryStrategy

_NEED_A_TABLE = "label_column", "features", "text_encoder"
_EDGE_ARGUMENTS = inspect.signature(Graph.read_edges).parameters.keys() - {"path", "features"}
_MOST_CLASSES_SHOWN = 20


def read_network(flags: Namespace, journal: Path | None = None, overlap: float = 0.0) -> Network:
    """Read the files, say what they hold, and fit to their labels. Close the loop of a journal."""
    report = notice if flags.command == "serve" else say  # Its output is the page's address.
    classes = declared_classes(flags)
    keep = [*classes, flags.find] if flags.find else list(classes)
    graph, table, column = _read_files(flags, keep)
    for line in graph.summary():
        report(line)

    with blaming("--answers", ANSWER_FLAGS):
        paths = [path for path in flags.answers if not (journal and is_same(path, journal))]
        typed = [answer for path in paths for answer in read_answers(path, graph, flags, keep)]
    labels = ([a.label for a in answers if a.label] for answers in (column, typed))
    spell = Spellings(classes, *labels)
    with blaming("--answers", ANSWER_FLAGS):
        given = merge(column + typed, graph, spell)
    model = _fit(graph, given, classes, flags)
    search = SearchQueryStrategy(spell(flags.find)) if flags.find else None
    with blaming("--journal"):
        loop = Loop(model, search, skipped=given, journal=journal, overlap=overlap, spell=spell)
    for row, _, label in loop.conflicts():
        loop.close()
        raise conflict(given[row], Answer(loop.ids[row], label, str(journal)))
    report(_describe_labels(loop, given))
    if search:
        _check_target(loop)
    sources = {row: answer.source for row, answer in given.items()}
    return Network(loop, table, not flags.nodes, sources)


def require_labels(loop: Loop, flags: Namespace) -> None:
    if not len(loop.estimator.classes_):
        kept = Path(f"{flags.edges}.journal.jsonl")
        answers = Option("y", str(kept) if kept.exists() else ...)
        raise InputError(
            "No node has a label yet. Give ", answers, ", --label-column or --classes."
        )


def _read_files(
    flags: Namespace, keep: Collection[str]
) -> tuple[Graph, pd.DataFrame, list[Answer]]:
    """Return the graph, its table without the column of labels, and the labels in that column."""
    if unknown := flags.read.keys() - _EDGE_ARGUMENTS:
        raise ValueError(f"--read: {min(unknown)!r} is none of {sorted(_EDGE_ARGUMENTS)}.")
    in_read = flags.read.pop("text_encoder", None)
    encoder = flags.text_encoder = flags.text_encoder or in_read
    with blaming("EDGES", EDGE_FLAGS):
        options = flags.read | reader_options(flags, EDGE_FLAGS, flags.edges)
        needs = [name for name in _NEED_A_TABLE if getattr(flags, name)]
        # NodeXL may leave its sheet of nodes empty, so that is read only if a table is needed.
        path = flags.nodes or (flags.edges if needs and is_nodexl(flags.edges) else None)
    wanted = [] if flags.label_column is None else [flags.label_column]

    if path:  # The table comes first, since it helps to tell which columns are the edges' ends.
        make_graph = partial(Graph.read_edges, flags.edges, **options)
        with (
            blaming("--nodes" if flags.nodes else "EDGES", NODE_FLAGS),
            working("Reading the nodes"),
        ):
            table = read_nodes(path, text_columns=wanted, **reader_options(flags, NODE_FLAGS, path))
    else:
        with blaming("EDGES", EDGE_FLAGS), working("Reading the network"):
            graph = Graph.read_edges(flags.edges, **options)
        if (declared := graph._parts.original) is None:
            if needs:
                raise ValueError(
                    f"--{needs[0].replace('_', '-')} needs a table, given with --nodes."
                )
            return graph, pd.DataFrame(), []
        make_graph = partial(Graph, graph)
        with blaming("EDGES", NODE_FLAGS), naming(flags.edges):
            table = attributes_of(declared, wanted, flags.id_column)

    table, column = _take_labels(table.rename(columns=str), flags, keep)
    features = table if flags.features is None else table[_feature_names(flags, table)]
    has_features = flags.nodes or len(features.columns)  # A table may only add nodes.
    progress = nullcontext() if encoder else working("Reading the network")  # It shows its own.
    with blaming("EDGES with --nodes" if flags.nodes else "EDGES", EDGE_FLAGS), progress:
        graph = make_graph(features=features if has_features else None, text_encoder=encoder)
    return graph, table, column


def _take_labels(
    table: pd.DataFrame, flags: Namespace, keep: Collection[str]
) -> tuple[pd.DataFrame, list[Answer]]:
    # In a network that this command wrote, predictions are neither answers nor features.
    name, results = flags.label_column, earlier_results(table)
    if name is None:
        return table.drop(columns=results), []
    source = f"the column {name!r} of {flags.nodes or flags.edges}"
    with blaming("--nodes" if flags.nodes else "EDGES"):
        labels = known_labels(table[name], source, keep)
    answers = [
        Answer(node, label, source)
        for node, label in labels.items()
        if name not in results or table.at[node, "given"]
    ]
    return table.drop(columns=[name, *results]), answers


def _feature_names(flags: Namespace, table: pd.DataFrame) -> list[str]:
    lists = ([name] if name in table else name.split(",") for name in flags.features)
    names = list(dict.fromkeys(name for some in lists for name in some if name))
    for name in names:
        if name == flags.label_column:
            raise ValueError(f"--features: {name!r} is the --label-column, which is no feature.")
        if name not in table:
            raise ValueError(
                f"--features: {flags.nodes or flags.edges} has no column {name!r}, only "
                f"{list(table)!s:.300}."
            )
    return names


def _fit(
    graph: Graph, given: dict[int, Answer], classes: dict[str, str], flags: Namespace
) -> WorkingModel:
    ids = graph.nodes[:, 0]
    labels = {ids[row]: answer.label for row, answer in given.items() if answer.label}
    n_communities, n_classes = flags.communities, len({*labels.values(), *classes})
    if n_communities and len(classes) <= n_communities < n_classes:
        warn_of_more_classes(n_classes, n_communities)
        n_communities = n_classes
    estimator = SemiSupervisedSDPClassifier(
        graph, classes=classes or None, n_communities=n_communities, missing_label=None
    )
    with blaming("The model"), working("Fitting the model (the first run also compiles it)"):
        model = WorkingModel(estimator, None, labels, flags.seed)
    # In the order of the files, which gives the classes their numbers, keys and colours.
    model.given = {row: model.given[row] for row in given if row in model.given}
    return model


def _describe_labels(loop: Loop, given: Collection[int]) -> str:
    counts, known = Counter(dict.fromkeys(loop.classes, 0)), loop.known
    counts.update(known.values())
    sizes = [f"{label} ({count:,})" for label, count in counts.most_common(_MOST_CLASSES_SHOWN)]
    if len(counts) > len(sizes):
        sizes.append(f"and {len(counts) - len(sizes):,} more classes")
    n_skipped = len({*given, *loop.replies}) - len(known)
    line = f"Labels: {', '.join(sizes) or 'none yet'}."
    return f"{line} Skipped: {plural(n_skipped, 'node')}." if n_skipped else line


def _check_target(loop: Loop) -> None:
    """Warn now, and not at every question, if the search's class may be a slip."""
    warnings.filterwarnings("ignore", "The target", InputWarning)
    others = [label for label in loop.classes if label != loop.target]
    if others and not loop.finds() and loop.target not in (loop.estimator.classes or ()):
        warn(f"--find: {loop.target!r} is none of the classes so far, {others!r:.300}.")
