"""Translate between the user's classes and the model's numbered communities."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from skmemc._answers.labels import Labels
from skmemc._model.model import Model
from skmemc._names.names import Names
from skmemc._sdp.order import node_keys
from skmemc.classifier._hint_results import HintResults
from skmemc.classifier._hints import Sources
from skmemc.graph import Graph


def number_communities(
    graph: Graph, nodes: np.ndarray, labels: Labels
) -> tuple[np.ndarray, np.ndarray]:
    """Return the community of each node or -1, and the community of each class.

    Communities are numbered by the lowest key among their labelled nodes, so that neither the names
    of the classes nor the order of the rows can change the result. Classes with no label come last.
    """
    nodes, codes = nodes[labels.rows], labels.codes
    lowest = np.full(len(labels.classes), np.iinfo(np.uint64).max, np.uint64)
    np.minimum.at(lowest, codes, node_keys(graph)[nodes])
    community_of_class = np.argsort(np.argsort(lowest, kind="stable"))
    given = community_of_class[codes]
    communities = np.full(graph.n_nodes, -1, np.int32)
    communities[nodes] = given

    clashes = nodes[communities[nodes] != given]
    if len(clashes):
        first, second = labels.classes[np.unique(codes[nodes == clashes[0]])[:2]].tolist()
        raise ValueError(
            f"Node {graph.nodes[clashes[0]].tolist()[0]!r} has two different labels, "
            f"{first!r} and {second!r}."
        )
    return communities, community_of_class


@dataclass(frozen=True, eq=False)
class ClassView:
    """A model's results in terms of the user's classes."""

    model: Model
    classes: np.ndarray
    community_of_class: np.ndarray
    missing_label: Any
    are_declared: bool
    sources: Sources | None = None  # Of the hints.

    @cached_property
    def hints(self) -> HintResults | None:
        by_community = self.classes_of(np.arange(len(self.classes)))
        return HintResults(self.model, self.sources, by_community) if self.sources else None

    @property
    def hint_accuracy(self) -> pd.Series:
        names = pd.Index(self.sources.names if self.sources else [], name="source")
        return pd.Series(self.hints.accuracy if self.hints else [], names, float, "accuracy")

    def hints_frame(self, names: Names) -> pd.DataFrame:
        return pd.DataFrame(self.hints.by_source() if self.hints else {}, self._target_ids(names))

    def _target_ids(self, names: Names) -> pd.Index:
        return pd.Index(names.keys[self.model.targets], name="node", tupleize_cols=False)

    def distributions(self, probabilities: np.ndarray | None = None) -> np.ndarray:
        """Turn probabilities of the communities, by default the nodes', into those of classes."""
        probabilities = self.model.of_targets if probabilities is None else probabilities
        probabilities = self.model.weighted(probabilities)
        n_known, n_classes = self.model.n_classes, len(self.classes)
        if n_known < n_classes:
            probabilities = _shared_out(probabilities, n_known, n_classes)
        seen = probabilities.take(self.community_of_class, axis=1)
        if n_known < self.model.n_communities:  # Or the rows add up to 1 as they are.
            seen /= np.einsum("ik->i", probabilities[:, :n_classes])[:, None]
        return seen

    def likeliest(self, distributions: np.ndarray) -> np.ndarray:
        if len(self.classes) == 0:
            return np.full(len(distributions), self.missing_label)
        labels, has_no_class = (
            self.classes[distributions.argmax(axis=1)],
            np.isnan(distributions[:, 0]),
        )
        if not has_no_class.any():
            return labels
        is_alike = np.asarray(self.missing_label).dtype.kind == labels.dtype.kind
        return np.where(
            has_no_class, self.missing_label, labels if is_alike else labels.astype(object)
        )

    def classes_of(self, communities: np.ndarray) -> np.ndarray:
        return self.classes[np.argsort(self.community_of_class)[communities]]

    def to_frame(self, names: Names) -> pd.DataFrame:
        rows, ids = self.model.targets, self._target_ids(names)
        given = self.model.labels.is_given[rows]
        frame = pd.DataFrame({"label": None, "probability": np.nan, "given": given}, index=ids)
        if len(self.classes):
            distributions = self.distributions(self.model.probabilities[rows])
            frame["label"] = self.likeliest(distributions)
            frame["probability"] = distributions.max(axis=1)
        if self.hints:
            frame["hint"] = self.hints.column(self.hints.pointed_to)
            is_other = (frame["hint"] != frame["label"]).to_numpy(bool, na_value=False)
            frame["overruled"] = is_other & (self.hints.pointed_to >= 0)
        return frame

    def explanation(self, names: Names, node: Any, count: int) -> pd.DataFrame:
        model, row = self.model.current, int(names.rows_of([node])[0])
        if model.problem.is_target is not None and not model.problem.is_target[row]:
            raise ValueError(f"Node {node!r} is not among the targets, so it has no label.")
        # The hints' influence comes after that of each node's answer.
        influence = np.append(model.influence(row), model.influence_of_hints(row))
        rows = np.flatnonzero(influence)
        # The strongest reason for the label is always listed, however strong those against it.
        strength = np.where(influence == influence.max(), np.inf, np.abs(influence))
        rows = rows[np.argsort(-strength[rows], kind="stable")[:count]]
        rows = rows[np.argsort(-influence[rows], kind="stable")]
        of_hints = rows == len(names.keys)
        nodes = np.where(of_hints, row, rows)
        ids = pd.Index(names.keys[nodes], name="node", tupleize_cols=False)
        communities = model.labels.by_node[nodes]
        if not self.hints:
            columns = {"label": self.classes_of(communities), "influence": influence[rows]}
            return pd.DataFrame(columns, index=ids)
        communities[of_hints] = self.hints.pointed_to[model.targets == row].max(initial=-1)
        columns = {"label": self.hints.column(communities), "influence": influence[rows]}
        return pd.DataFrame(columns | {"source": np.where(of_hints, "hints", "answer")}, index=ids)

    @property
    def reliance(self) -> dict[str, float]:
        shares = self.model.reliance
        shares = shares | {"hints": shares.get("hints", 0.0)} if self.sources else shares
        return shares | {"names": shares.get("names", 0.0)} if self.are_declared else shares

    @property
    def expected_errors(self) -> float:
        if len(self.classes) and self.model.n_labels == 0:  # No answer supports more than chance.
            return len(self.model.targets) * (1 - 1 / len(self.classes))
        return self.model.expected_errors

    @property
    def order(self) -> np.ndarray:
        """The model's communities in the order that users see: the classes, then the rest."""
        unseen = np.arange(len(self.classes), self.model.n_communities)
        return np.concatenate([self.community_of_class, unseen])


def _shared_out(probabilities: np.ndarray, n_known: int, n_classes: int) -> np.ndarray:
    """Return unnormalised columns for all classes, when the model knows only the first few.

    Nothing tells which community without a label is which class, so these share their chance
    evenly. None outranks the best known class, as the community may be no class at all.
    """
    shared = probabilities[:, :n_classes].copy()
    if n_known == 0:
        return 1 + 0.001 * shared
    best = shared[:, :n_known].max(axis=1, keepdims=True)
    even = probabilities[:, n_known:].mean(axis=1, keepdims=True)
    shared[:, n_known:] = np.minimum(even, 0.9 * best)
    return shared
