"""Put numbers, dates, booleans and categories on one scale, so that each column weighs alike."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from skmemc._features.columns import FeatureColumn
from skmemc._features.scores import FARTHEST, RankScores, has_long_tail
from skmemc._tables.spelling import folded


class Scale(NamedTuple):
    """How a column's values become numbers with a variance of about 1."""

    levels: list[str] | None = None  # Of a category, which is one-hot and not standardised.
    ranks: tuple[np.ndarray, np.ndarray] | None = None  # The `RankScores` of a long tail.
    shift: float = 0.0
    unit: float = 1.0
    means: Any = 0.0  # Of the numbers, which is what a missing value counts as.
    share_missing: float = 0.0  # If there were missing values, a further column marks them.

    def numbers(self, values: np.ndarray) -> np.ndarray:
        if self.levels is not None:
            return one_hot(values, self.levels).toarray() * np.float32(np.sqrt(2))
        if self.ranks is not None:
            return RankScores(*self.ranks).transform(values)[:, None]
        return ((values - self.shift) / self.unit).clip(-FARTHEST, FARTHEST)[:, None]


def fit_scales(columns: list[FeatureColumn], n_rows: int) -> list[Scale]:
    n_filled = np.count_nonzero(_has_any(columns, n_rows))
    return [
        _fit_scale(column)._replace(share_missing=1 - len(column.rows) / n_filled)
        for column in columns
    ]


def scaled_block(columns: list[FeatureColumn], scales: list[Scale], n_rows: int) -> np.ndarray:
    """Stack the scaled columns, centred so that a missing value is 0. An empty row is NaN."""
    parts = []
    for column, scale in zip(columns, scales, strict=True):
        numbers = scale.numbers(column.values)
        part = np.zeros((n_rows, numbers.shape[1]), np.float32)
        part[column.rows] = numbers - scale.means
        parts.append(part)
        if scale.share_missing:  # That a value is missing often tells something.
            lacks = np.full((n_rows, 1), 1 - scale.share_missing, np.float32)
            lacks[column.rows] = -scale.share_missing
            parts.append(lacks)
    block = np.hstack(parts)
    block[~_has_any(columns, n_rows)] = np.nan
    return block


def levels_of(values: np.ndarray) -> list[str]:
    return sorted(pd.unique(values))


def one_hot(values: np.ndarray, levels: list[str]) -> sparse.csr_array:
    """Return a column for each level. A value that spells none of them gets a row of zeros."""
    codes, texts = pd.factorize(values)
    place_of = {level: place for place, level in enumerate(levels)}
    if not all(text in place_of for text in texts):
        place_of = {folded(level): place for level, place in place_of.items()} | place_of
    found = [
        place_of[text] if text in place_of else place_of.get(folded(text), -1) for text in texts
    ]
    places = np.array(found, np.int32)[codes]
    rows = np.flatnonzero(places >= 0).astype(np.int32)
    entries = np.ones(len(rows), np.float32), (rows, places[rows])
    return sparse.csr_array(entries, shape=(len(values), len(levels)))


def _fit_scale(column: FeatureColumn) -> Scale:
    values = column.values
    if column.kind == "category":
        levels = levels_of(values)
        return Scale(levels, means=np.sqrt(2) * one_hot(values, levels).sum(axis=0) / len(values))
    if column.kind == "boolean":
        return Scale(unit=0.5, means=float(2 * values.mean()))
    size = np.abs(values).max()  # Or the squares may overflow.
    shift, unit = float(size * (values / size).mean()), float(size * (values / size).std())
    if has_long_tail((values - shift) / unit):
        knots, scores = RankScores.fit(values)
        return Scale(ranks=(knots, scores))
    return Scale(shift=shift, unit=unit)


def _has_any(columns: list[FeatureColumn], n_rows: int) -> np.ndarray:
    has_any = np.zeros(n_rows, bool)
    for column in columns:
        has_any[column.rows] = True
    return has_any
