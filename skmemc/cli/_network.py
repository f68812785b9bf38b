"""What every command starts from: the graph, its table, the answers so far, and their model."""

import inspect
import warnings
from argparse import Namespace
from typing import Any

import pandas as pd

from skmemc import Graph, MEMCQueryStrategy, SemiSupervisedSDPClassifier, read_nodes
from skmemc.cli._answers import Answer, as_answers, as_text, merge, read_answers
from skmemc.cli._flags import ANSWER_FLAGS, EDGE_FLAGS, NODE_FLAGS, reader_options
from skmemc.cli._terminal import blaming, working

_MOST_NEIGHBOURS_SHOWN = 10
_NAME_COLUMNS = ("name", "title", "label")


class Network:
    """The files of one command line, read.

    Attributes
    ----------
    answers : dict
        The `Answer` of each node that has one, skips included.
    labels : dict
        The label of each node that has one.
    """

    def __init__(self, flags: Namespace) -> None:
        self._communities, self._seed = flags.communities, flags.seed
        self._table, self._given, features = _read_table(flags)
        self.graph = _read_graph(flags, features)
        for path in flags.answers:
            with blaming("--answers", ANSWER_FLAGS):
                self._given += read_answers(path, self.graph, flags)
        self.model = SemiSupervisedSDPClassifier(
            self.graph, warm_start=True, missing_label=None, random_state=flags.seed
        )
        self._fitted_to: dict[str, str] | None = None
        self.update([])

    def update(self, answers: list[Answer]) -> None:
        """Count these answers beside those of the files, in place of the last update's."""
        with blaming("--answers"):
            self.answers = merge(self._given + answers)
        self.labels = {node: answer.label for node, answer in self.answers.items() if answer.label}

    @property
    def classes(self) -> list[str]:
        """In the order of their first use, so that a new one changes no other's number."""
        return list(dict.fromkeys(self.labels.values()))

    def require_labels(self) -> None:
        if not self.labels:
            raise ValueError("No node has a label yet. Give --answers or --label-column.")

    def fit(self) -> None:
        if self.labels == self._fitted_to:
            return
        if self._communities:
            if len(self.classes) > self._communities:
                warnings.warn(
                    f"The answers hold {len(self.classes)} classes, more than --communities "
                    f"{self._communities}. All of them count.",
                    stacklevel=1,
                )
            self.model.set_params(n_communities=max(self._communities, len(self.classes)))
        with blaming("The model"), working("Fitting the model (the first run also compiles it)"):
            self.model.fit(self.graph.nodes, list(map(self.labels.get, self.graph.nodes[:, 0])))
            self.expected_errors = self.model.expected_errors_
        self._fitted_to = self.labels

    def choose(self, count: int) -> list[str]:
        """Return up to `count` nodes to ask about."""
        pool = [node for node in self.graph.nodes[:, 0].tolist() if node not in self.answers]
        if not pool:
            return []
        with working("Choosing questions"):
            strategy = MEMCQueryStrategy(random_state=self._seed)
            positions, _ = strategy(self.model, pool, min(count, len(pool)))
        return [pool[position] for position in positions]

    def row(self, node: str) -> dict[Any, str]:
        """Return the node's cells of the table."""
        if node not in self._table.index:
            return dict.fromkeys(self._table, "")
        return {name: as_text(column[node]) for name, column in self._table.items()}

    def neighbours(self, node: str) -> tuple[int, int, str]:
        """Return how many neighbours have a label, how many there are, and the first by name."""
        rows = self.graph.adjacency[self.graph.index_of([node])].indices
        known = [other for other in self.graph.nodes[rows, 0].tolist() if other in self.labels]
        named = (
            f"{self._name(other)} ({self.labels[other]})"
            for other in known[:_MOST_NEIGHBOURS_SHOWN]
        )
        return len(known), len(rows), ", ".join(named)

    def _name(self, node: str) -> str:
        """Return the node's name in the table, if its id is only a number."""
        columns = [name for name in self._table if name.lower() in _NAME_COLUMNS]
        if columns and node.isdecimal():
            return as_text(self._table[columns[0]].get(node)) or node
        return node

    def guesses(self, node: str) -> str:
        """Return the likeliest classes, in words."""
        if not self.labels:
            return ""
        chances = pd.Series(self.model.predict_proba([node])[0], self.model.classes_).nlargest(3)
        return ", ".join(f"{label} ({chance:.0%})" for label, chance in chances.items())


def _read_table(flags: Namespace) -> tuple[pd.DataFrame, list[Answer], pd.DataFrame | None]:
    """Return the columns to show, the labels known already, and the features."""
    if flags.nodes is None:
        for name in "label_column", "features", "text_encoder":
            if getattr(flags, name):
                raise ValueError(f"--{name.replace('_', '-')} needs a table, given with --nodes.")
        return pd.DataFrame(), [], None
    with blaming("--nodes", NODE_FLAGS), working("Reading the nodes"):
        table = read_nodes(flags.nodes, **reader_options(flags, NODE_FLAGS, flags.nodes))
    table = table.rename(columns=str)

    def check(flag: str, name: str) -> None:
        if name not in table:
            raise ValueError(
                f"{flag}: {flags.nodes} has no column {name!r}, only {list(table)!s:.300}."
            )

    given = []
    if flags.label_column is not None:
        check("--label-column", flags.label_column)
        source = f"the column {flags.label_column!r} of {flags.nodes}"
        given = as_answers(table.pop(flags.label_column).dropna().items(), source)
    if flags.features is None:
        return table, given, table
    names = [
        part
        for name in flags.features
        for part in ([name] if name in table else name.split(","))
        if part
    ]
    for name in names:
        if name == flags.label_column:
            raise ValueError(f"--features: {name!r} is the --label-column, which is no feature.")
        check("--features", name)
    return table, given, table[list(dict.fromkeys(names))]


def _read_graph(flags: Namespace, features: pd.DataFrame | None) -> Graph:
    accepted = inspect.signature(Graph.read_edges).parameters.keys() - {"path", "features"}
    if unknown := flags.read.keys() - accepted:
        raise ValueError(f"--read: {min(unknown)!r} is none of {sorted(accepted)}.")
    with blaming("EDGES" if features is None else "EDGES with --nodes", EDGE_FLAGS):
        options = flags.read | reader_options(flags, EDGE_FLAGS, flags.edges)
        if flags.text_encoder:  # It shows its own progress.
            options["text_encoder"] = flags.text_encoder
            return Graph.read_edges(flags.edges, features=features, **options)
        with working("Reading the network"):
            return Graph.read_edges(flags.edges, features=features, **options)
