"""What a fitted model says of its hints: what they mean, how right they are, and where not."""

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from skmemc._learners.hints.label_model import novelty_of
from skmemc._model.model import Model, over_classes_seen
from skmemc.classifier._hints import Sources


class HintResults:
    """For the targets alone. `classes` has the class of each community."""

    def __init__(self, model: Model, sources: Sources, classes: np.ndarray) -> None:
        assert model.problem.hints is not None
        self._model, self._sources, self._classes = model, sources, classes
        self._source, self._matrix = sources.votes.source, sources.votes.matrix[model.targets]
        self._beliefs = over_classes_seen(model.probabilities[model.targets], model.n_classes)
        self._counts = self._matrix.sum(axis=0, dtype=float)
        expected = self._matrix.T @ self._beliefs
        # A word of the source's own means its likeliest class, once an answer has shown one.
        named = model.problem.hints.meaning
        is_shown = sources.votes.matrix[model.labels.nodes].sum(axis=0) > 0
        self._meaning = np.where((named < 0) & is_shown, expected.argmax(axis=1), named)
        self._right = expected[np.arange(len(expected)), self._meaning]

    @property
    def accuracy(self) -> np.ndarray:
        """Each source's, where its word has a meaning. NaN while no answer can support one."""
        has_meaning = (self._meaning >= 0) & (self._model.n_labels > 0)
        right, spoken = (
            np.bincount(self._source, each * has_meaning, len(self._sources.names))
            for each in (self._right, self._counts)
        )
        return right / np.where(spoken > 0, spoken, np.nan)

    def by_source(self) -> dict[Any, Any]:
        """Return the class that each source gives to each node."""
        votes = self._matrix.tocoo()
        communities = np.full((len(self._sources.names), votes.shape[0]), -1, np.int16)
        communities[self._source[votes.col], votes.row] = self._meaning[votes.col]
        return dict(zip(self._sources.names, map(self.column, communities), strict=True))

    @cached_property
    def pointed_to(self) -> np.ndarray:
        """The community that the sources together give to each node, or -1.

        A word counts by the log odds that it is right, over those of chance. Sources that repeat
        each other share one vote.
        """
        kept, k = np.flatnonzero(self._meaning >= 0), self._beliefs.shape[1]
        if len(kept) == 0:
            return np.full(len(self._beliefs), -1)
        words, named = self._matrix[:, kept], np.eye(k)[self._meaning[kept]]
        right, wrong = self._right[kept] + 1 / k, self._counts[kept] - self._right[kept] + 1 - 1 / k
        weights = np.log(np.maximum(right * (k - 1) / (wrong + 1e-9), 1 + 1e-6))
        source = self._source[kept]
        weights *= novelty_of(words, source, named, self._beliefs)[source]
        votes = words @ (weights[:, None] * named)
        return np.where(votes.any(axis=1), votes.argmax(axis=1), -1)

    def suspects(self, count: int) -> tuple[np.ndarray, np.ndarray]:
        """Return the unanswered nodes whose hints are least probable, and those probabilities."""
        model = self._model
        rows = np.flatnonzero((self.pointed_to >= 0) & model.problem.is_open[model.targets])
        support = self._beliefs[rows, self.pointed_to[rows]]
        least = np.argsort(support, kind="stable")[:count]
        return model.targets[rows[least]], support[least]

    def column(self, communities: np.ndarray) -> Any:
        """Return their classes, missing for -1. Integers and booleans stay what they are."""
        classes = self._classes if self._classes.dtype.kind in "iubf" else self._classes.astype("O")
        return pd.array(classes).take(communities, allow_fill=True)
