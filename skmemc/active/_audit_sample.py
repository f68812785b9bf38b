"""An audit's stratified sample of nodes, and what the answers about it say of all nodes."""

import hashlib
import json
import math
from dataclasses import dataclass
from functools import partial
from itertools import takewhile
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from skmemc._storage.journal.values import NodeNames
from skmemc.active._audit_interval import estimate, lower_bound

N_STRATA = 5
_FEWEST_NODES_PER_STRATUM = 10


@dataclass(frozen=True)
class Sample:
    """The nodes of one audit, and the labels that it is about. It needs no model, so can be stored.

    Attributes
    ----------
    rows, strata : list of int
        The nodes in the order of asking, and the stratum of each.
    digest : str
        The `digest_of` the result that it was drawn from.
    classes : list
        The estimator's. The guesses are positions in it.
    given, sizes : list of int
        For each class, its number of labelled nodes, and of others that are predicted to be in it.
    guesses : list of dict
        The fields of a `Guesses` for the estimator, and then for each source of hints.
    """

    rows: list[int]
    strata: list[int]
    digest: str
    classes: list[Any]
    given: list[int]
    sizes: list[int]
    guesses: list[dict[str, Any]]

    @classmethod
    def draw(cls, classifier: Any, result: pd.DataFrame, seed: int, size: int) -> "Sample":
        """Draw from a `result` like the classifier's ``to_frame``, with its rows in that order."""
        targets, ids = classifier.model_.targets, classifier.graph_.nodes[:, 0]
        keys, is_given = NodeNames(ids).keys, result["given"].to_numpy()
        classes = list(
            dict.fromkeys([*classifier.classes_.tolist(), *result["label"].unique().tolist()])
        )
        codes_of = pd.Index(classes, dtype=object).get_indexer
        predicted, confidence = codes_of(result["label"]), result["probability"].to_numpy()
        rows, strata = draw_sample([keys[row] for row in targets], is_given, confidence, seed)

        def guesses(source: str | None, codes: np.ndarray) -> dict[str, Any]:
            speaks = codes >= 0
            return Guesses(
                source,
                codes[rows[:size]].tolist(),
                np.bincount(strata, speaks[rows]).astype(int).tolist(),
                int(speaks[is_given].sum()),
                int((codes == predicted)[is_given].sum()),
            )._asdict()

        hints = getattr(classifier, "hints_", None)
        sources = [] if hints is None else hints.reindex(ids[targets]).items()
        return cls(
            rows=targets[rows[:size]].tolist(),
            strata=strata[:size].tolist(),
            digest=digest_of(result),
            classes=classes,
            given=np.bincount(predicted[is_given], minlength=len(classes)).tolist(),
            sizes=np.bincount(predicted[rows], minlength=len(classes)).tolist(),
            guesses=[
                guesses(None, predicted),
                *(guesses(str(name), codes_of(said)) for name, said in sources),
            ],
        )

    @property
    def predicted(self) -> dict[int, Any]:
        """The estimator's label of each of `rows`."""
        codes = self.guesses[0]["codes"]
        return {row: self.classes[code] for row, code in zip(self.rows, codes, strict=True)}

    def evaluate(self, asked: dict[int, Any], ids: np.ndarray, confidence: float) -> dict[str, Any]:
        """Return the fields of `AuditResult`, from the leading `rows` that were `asked` about."""
        labels = {row: asked[row] for row in takewhile(asked.__contains__, self.rows)}
        answers = {row: label for row, label in labels.items() if label is not None}
        risk, said = (1 - confidence) / 2, list(labels.values())
        own, *hints = (self._accuracy(Guesses(**some), said, risk) for some in self.guesses)
        sources = pd.Index([some["source"] for some in self.guesses[1:]], name="source")
        return own | {
            "nodes": ids[list(answers)].tolist(),
            "answers": list(answers.values()),
            "skipped": ids[[row for row in labels if row not in answers]].tolist(),
            "shares": self._class_shares(said, risk),
            "hint_accuracy": pd.DataFrame(hints, sources, ["accuracy", "low", "high", "answers"]),
        }

    def _accuracy(self, guesses: "Guesses", labels: list[Any], risk: float) -> dict[str, Any]:
        """Return the share of right guesses, among the nodes that have a guess."""
        at = [at for at in range(len(labels)) if guesses.codes[at] >= 0]
        is_right = np.array([labels[i] == self.classes[guesses.codes[i]] for i in at], bool)
        is_answered = np.array([labels[i] is not None for i in at], bool)
        strata, sizes = np.array(self.strata, int)[at], np.array(guesses.sizes, int)
        asked, right, wrong = (
            np.bincount(some, minlength=len(sizes))[sizes > 0]
            for some in (strata, strata[is_right], strata[is_answered & ~is_right])
        )

        sizes, known = sizes[sizes > 0], guesses.given_right
        n_open = int(sizes.sum())
        if not (n_nodes := guesses.given + n_open):
            return {"accuracy": math.nan, "low": 0.0, "high": 1.0, "answers": 0}
        low = (known + lower_bound(right, asked, sizes, risk)) / n_nodes
        high = (known + n_open - lower_bound(wrong, asked, sizes, risk)) / n_nodes
        accuracy = math.nan if n_open else low
        if is_answered.any():
            credit = right + (asked - right - wrong) * is_right[is_answered].mean()
            accuracy = min(max((known + estimate(credit, asked, sizes)) / n_nodes, low), high)
        return {"accuracy": accuracy, "low": low, "high": high, "answers": int(is_answered.sum())}

    def _class_shares(self, labels: list[Any], risk: float) -> pd.DataFrame:
        """Return `AuditResult.shares`, from the label of each sampled row, or None for a skip.

        This is prediction-powered inference (Angelopoulos and others, 2023), with the predictions
        as strata: the sample need only tell how far they are off.
        """
        answers = [label for label in labels if label is not None]
        classes = list(dict.fromkeys([*self.classes, *answers]))
        # Two classes that were merged since have one name.
        k, places = len(classes), list(map(classes.index, self.classes))
        given, sizes = (np.bincount(places, n, k).astype(int) for n in (self.given, self.sizes))
        # A row for each predicted class, and a column for each answer. The last has the skips.
        counts, columns = np.zeros((k, k + 1), int), [*classes, None]
        for code, label in zip(self.guesses[0]["codes"], labels, strict=False):
            counts[places[code], columns.index(label)] += 1

        low, high = given + np.array([_bounds(counts, sizes, c, risk) for c in range(k)]).T
        members = given + (_estimates(counts[:, :k], sizes) if answers else np.nan)
        members = np.where(low == high, low, members.clip(low, high))
        table = {"share": members, "low": low, "high": high}
        return pd.DataFrame(table, pd.Index(classes, name="class")) / (given.sum() + sizes.sum())


class Guesses(NamedTuple):
    """What the estimator, or one source of hints, says of the nodes."""

    source: str | None
    codes: list[int]  # The class of each sampled node, or -1 where it is silent.
    sizes: list[int]  # On how many nodes of each stratum it speaks.
    given: int  # On how many labelled nodes it speaks,
    given_right: int  # and is right.


def digest_of(result: pd.DataFrame) -> str:
    """Return a hash of all nodes' labels, and of which were given, whatever the classes' names."""
    codes, is_given = pd.factorize(result["label"])[0].astype("<i4"), result["given"].to_numpy()
    return hashlib.sha256(codes.tobytes() + is_given.tobytes()).hexdigest()[:16]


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
