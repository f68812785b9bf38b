"""An audit's stratified sample of nodes, and what the answers about it say of all nodes."""

import hashlib
import json
import math
from functools import partial
from itertools import takewhile
from typing import Any

import numpy as np
import pandas as pd

from skmemc._storage.journal.values import NodeNames
from skmemc.active._audit_interval import estimate, lower_bound

N_STRATA = 5
_FEWEST_NODES_PER_STRATUM = 10


class Sample:
    """The nodes of one audit, as `rows` of the graph in the order of asking."""

    def __init__(self, classifier: Any, seed: int, budget: int) -> None:
        self._classifier, self._ids = classifier, classifier.graph_.nodes[:, 0]
        is_given = classifier.model_.labels >= 0
        confidence = classifier.label_distributions_.max(axis=1)
        rows, strata = draw_sample(NodeNames(self._ids).keys, is_given, confidence, seed)
        self.rows: list[int] = rows[:budget].tolist()
        self._strata, self._sizes = strata[:budget], np.bincount(strata)

    def evaluate(self, asked: dict[int, Any], confidence: float = 0.95) -> dict[str, Any]:
        """Return the fields of `AuditResult`, from the leading `rows` that were `asked` about."""
        labels = {row: asked[row] for row in takewhile(asked.__contains__, self.rows)}
        answers = {row: label for row, label in labels.items() if label is not None}
        risk = (1 - confidence) / 2
        return self._accuracy(labels, risk) | {
            "nodes": self._ids[list(answers)].tolist(),
            "answers": list(answers.values()),
            "skipped": self._ids[[row for row in labels if row not in answers]].tolist(),
            "shares": _class_shares(self._classifier, labels, risk),
        }

    def _accuracy(self, labels: dict[int, Any], risk: float) -> dict[str, float]:
        predicted = self._classifier.transduction_
        is_right = np.array([label == predicted.item(row) for row, label in labels.items()], bool)
        is_answered = np.array([label is not None for label in labels.values()], bool)
        strata = self._strata[: len(labels)]
        asked, right, wrong = (
            np.bincount(some, minlength=len(self._sizes))
            for some in (strata, strata[is_right], strata[is_answered & ~is_right])
        )

        n_nodes = len(self._ids)
        n_given = n_nodes - int(self._sizes.sum())
        low = (n_given + lower_bound(right, asked, self._sizes, risk)) / n_nodes
        high = (n_nodes - lower_bound(wrong, asked, self._sizes, risk)) / n_nodes
        accuracy = 1.0 if n_given == n_nodes else math.nan
        if is_answered.any():
            credit = right + (asked - right - wrong) * is_right[is_answered].mean()
            accuracy = (n_given + estimate(credit, asked, self._sizes)) / n_nodes
            accuracy = min(max(accuracy, low), high)
        return {"accuracy": accuracy, "low": low, "high": high}


def draw_sample(
    keys: list[str], labelled: np.ndarray, confidence: np.ndarray, seed: int
) -> tuple[np.ndarray, np.ndarray]:
    """Return the rows of all unlabelled nodes in the order of asking, and the stratum of each.

    The strata are of equal size, from least to most confident. Each round takes one random node
    from each, in random order. So a longer audit begins with the questions of a shorter one.
    """
    by_name = np.array(sorted(range(len(keys)), key=keys.__getitem__))
    # Once an audit's answers are taught, what is left of its order is no longer evenly random.
    # So other labels give a new order, even from the same seed.
    taught = by_name[labelled[by_name]].tolist()
    digest = hashlib.sha256(json.dumps([seed, [keys[row] for row in taught]]).encode()).digest()
    rng = np.random.RandomState(np.frombuffer(digest, "<u4"))  # NumPy froze this stream.

    rows = rng.permutation(by_name[~labelled[by_name]])
    n_strata = N_STRATA if len(rows) >= N_STRATA * _FEWEST_NODES_PER_STRATUM else 1
    # Equal confidences are split by a draw of their own, or the order would show in the strata.
    by_confidence = np.lexsort((rng.random_sample(len(rows)), confidence[rows]))
    strata, turn = np.empty(len(rows), np.intp), np.empty(len(rows))
    for stratum, members in enumerate(np.array_split(by_confidence, n_strata)):
        strata[members] = stratum
        turn[np.sort(members)] = np.arange(len(members)) + rng.random_sample(len(members))
    order = np.argsort(turn)
    return rows[order], strata[order]


def _class_shares(classifier: Any, labels: dict[int, Any], risk: float) -> pd.DataFrame:
    """Return `AuditResult.shares`, from the label of each sampled row, or None for a skip.

    This is prediction-powered inference (Angelopoulos and others, 2023), with the predictions as
    strata: the sample need only tell how far they are off.
    """
    answers = [label for label in labels.values() if label is not None]
    classes = list(dict.fromkeys([*classifier.classes_.tolist(), *answers]))
    k, is_given = len(classes), classifier.model_.labels >= 0
    predicted = classifier.label_distributions_.argmax(axis=1)
    given, sizes = (np.bincount(predicted[some], minlength=k) for some in (is_given, ~is_given))
    # A row for each predicted class, and a column for each answer. The last has the skips.
    counts, columns = np.zeros((k, k + 1), int), [*classes, None]
    for row, label in labels.items():
        counts[predicted[row], columns.index(label)] += 1

    low, high = given + np.array([_bounds(counts, sizes, c, risk) for c in range(k)]).T
    members = given + (_estimates(counts[:, :k], sizes) if answers else np.nan)
    members = np.where(low == high, low, members.clip(low, high))
    table = {"share": members, "low": low, "high": high}
    return pd.DataFrame(table, pd.Index(classes, name="class")) / len(predicted)


def _estimates(counts: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """Estimate each class's size, by splitting each predicted class as its sampled answers do."""
    asked, accuracy = counts.sum(axis=1, keepdims=True), counts.trace() / counts.sum()
    # A predicted class with no sampled node is assumed to have the overall accuracy.
    usual = accuracy * np.eye(len(sizes)) + (1 - accuracy) * counts.sum(axis=0) / counts.sum()
    return sizes @ np.where(asked > 0, counts / np.maximum(asked, 1), usual)


def _bounds(counts: np.ndarray, sizes: np.ndarray, label: int, risk: float) -> tuple[int, int]:
    """Return an interval for one class's size. A skipped node may or may not be a member."""
    is_own = np.arange(len(sizes)) == label
    strata = np.array([is_own, ~is_own], int)
    both = strata @ counts
    asked, members, skips = both.sum(axis=1), both[:, label], both[:, -1]
    at_least = partial(lower_bound, asked=asked, sizes=strata @ sizes, risk=risk, fewest=1)
    return at_least(members), sizes.sum() - at_least(asked - members - skips)
