"""A table's rows as points, whose distances say how similar the rows are."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from skmemc._features.blocks import Block, FeatureBlocks, Recipe, filled_rows
from skmemc._features.dense import fit_principal_axes, unit_rows
from skmemc._features.reduction import (
    FEW_COLUMNS,
    Reduction,
    as_dense,
    drop_constants,
    even_out,
    has_falling_spreads,
    reduce,
    standardise,
)

# A block keeps so many principal components, or up to the most if it is as wide as a vocabulary.
# Several blocks keep fewer each.
_COMPONENTS, _MOST_COMPONENTS, _FEWEST_COMPONENTS = 50, 128, 12
# A text, a vector or a matrix counts as this many plain columns.
_WIDE_WEIGHT = 16


class _Part(NamedTuple):
    position: int  # Of its block.
    reduction: Reduction
    weight: int  # The mean squared length of its rows.
    is_wide: bool


class Points:
    """The reduced blocks side by side, each weighing as much as its columns.

    Attributes
    ----------
    rows : ndarray
        The points. A row of which nothing is known is NaN.
    """

    def __init__(self, features: FeatureBlocks) -> None:
        share = 2 / (len(features.blocks) + 1)
        self._parts = []
        for at, (block, recipe) in enumerate(zip(features.blocks, features.recipes, strict=True)):
            if (reduction := drop_constants(Reduction(block))).rows.shape[1]:
                self._parts.append(_fit_part(at, reduction, recipe, share))
        self.rows = self._joined(features.blocks, [part.reduction.rows for part in self._parts])

    def transform(self, blocks: Sequence[Block]) -> np.ndarray:
        """Return the points of other rows."""
        reduced = [part.reduction.transform(blocks[part.position]) for part in self._parts]
        return self._joined(blocks, reduced)

    def _joined(self, blocks: Sequence[Block], reduced: list[np.ndarray]) -> np.ndarray:
        if not reduced:
            return np.zeros((blocks[0].shape[0], 1), np.float32)
        columns, has_any = [], np.zeros(len(reduced[0]), bool)
        for part, rows in zip(self._parts, reduced, strict=True):
            block = blocks[part.position]
            is_known = rows.any(axis=1) if part.is_wide else filled_rows(as_dense(block))
            has_any |= is_known
            columns.append(rows)
            if len(reduced) > 1:  # At the centre, a row that lacks this block would be near to all.
                columns.append(np.float32(np.sqrt(part.weight)) * np.logical_not(is_known)[:, None])
        points = np.hstack(columns)
        points[~has_any] = np.nan
        return points


def _fit_part(position: int, block: Reduction, recipe: Recipe, share: float) -> _Part:
    width = block.rows.shape[1]
    count = max(
        int(share * np.clip(width // 16, _COMPONENTS, _MOST_COMPONENTS)), _FEWEST_COMPONENTS
    )
    if recipe.method == "scaled":
        block.then(np.nan_to_num)
        if width > 2 * count:
            block.then(fit_principal_axes(block.rows, 2 * count))
    elif width > FEW_COLUMNS:
        reduce(block, count)
        if width > 2 * count:  # A row's length then says mostly how much of it was kept.
            block.then(unit_rows)
    elif has_falling_spreads(block.then(as_dense).rows):
        even_out(block)
    else:
        standardise(block)
    is_plain = recipe.method in ("scaled", "one-hot")
    weight = len(recipe.positions) if is_plain else min(width, _WIDE_WEIGHT)
    squares = np.einsum("ij,ij->i", block.rows, block.rows, dtype=float)
    scale = np.float32(np.sqrt(weight * np.count_nonzero(squares) / (squares.sum() or 1)))
    return _Part(position, block.then(lambda rows: rows * scale), weight, width > FEW_COLUMNS)
