"""Which nodes have a value in each column, and features without some of their columns."""

from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from skmemc._features.blocks import Block, FeatureBlocks, Recipe, filled_rows
from skmemc._features.scaling import Scale


class Place(NamedTuple):
    """Where a column of the user's stands in the blocks."""

    name: Any
    block: int
    columns: slice
    # In a scaled block, the column whose sign tells of a value, and that sign.
    sign: tuple[int, int] | None = None


def partly_filled(features: FeatureBlocks) -> list[tuple[Place, int]]:
    """Return each incomplete column, and its number of values. A mark counts as one."""
    counts = ((place, has_value(features, place)) for place in _places(features))
    return [(place, int(mask.sum())) for place, mask in counts if mask.any() and not mask.all()]


def without(features: FeatureBlocks, names: Collection[Any]) -> FeatureBlocks:
    """Return the features with no value in these columns."""
    places, blocks, recipes = list(_places(features)), {}, features.recipes
    for at, block in enumerate(features.blocks):
        own = [place for place in places if place.block == at]
        dropped = [place for place in own if place.name in names]
        kept = [place for place in own if place.name not in names]
        if not dropped:
            blocks[at] = block
        elif kept or recipes[at].method == "matrix":
            blocks[at] = _blanked(features, at, dropped, kept)
    first_text = len(features.blocks) - len(features.texts)
    return features._replace(
        blocks=tuple(blocks.values()),
        recipes=tuple(recipes[at] for at in blocks),
        texts=tuple(features.texts[at - first_text] for at in blocks if at >= first_text),
        columns=tuple(
            (name, "left out" if name in names else kind, n_missing)
            for name, kind, n_missing in features.columns
        ),
    )


def _places(features: FeatureBlocks) -> Iterator[Place]:
    """Yield the columns that may be incomplete. A word that few nodes have is no such column."""
    for at, (recipe, block) in enumerate(zip(features.recipes, features.blocks, strict=False)):
        names = [features.columns[position][0] for position in recipe.positions]
        if recipe.method == "scaled":
            yield from _scaled_places(at, recipe, features)
        elif recipe.method == "one-hot":
            ends = np.cumsum([0, *map(len, recipe.parameters)]).tolist()
            yield from (Place(name, at, slice(*ends[k : k + 2])) for k, name in enumerate(names))
        elif recipe.method != "matrix":
            yield Place(names[0], at, slice(None))
        elif not sparse.issparse(block) and np.isnan(block.sum()):
            for column, name in enumerate(names or range(block.shape[1])):
                yield Place(name, at, slice(column, column + 1))


def _scaled_places(at: int, recipe: Recipe, features: FeatureBlocks) -> Iterator[Place]:
    start = 0
    for position, parameters in zip(recipe.positions, recipe.parameters, strict=True):
        scale = Scale(*parameters)
        stop = start + len(scale.levels or [0]) + bool(scale.share_missing)
        sign = (stop - 1, -1) if scale.share_missing else None
        if features.forms.get(position, {}).get("is_mark"):
            sign = start, 1
        yield Place(features.columns[position][0], at, slice(start, stop), sign)
        start = stop


def has_value(features: FeatureBlocks, place: Place) -> np.ndarray:
    """Return a mask of the nodes that have a value in a column."""
    block = features.blocks[place.block]
    if place.sign:
        return np.sign(block[:, place.sign[0]]) == place.sign[1]
    return filled_rows(block if place.columns == slice(None) else block[:, place.columns])


def _blanked(features: FeatureBlocks, at: int, dropped: list[Place], kept: list[Place]) -> Block:
    block: Any = features.blocks[at].copy()
    is_dropped = np.zeros(block.shape[1], bool)
    for place in dropped:
        is_dropped[place.columns] = True
    if sparse.issparse(block):
        block.data[is_dropped[block.indices]] = 0
        block.eliminate_zeros()
    elif features.recipes[at].method == "matrix":
        block[:, is_dropped] = np.nan
    else:
        block[:, is_dropped] = 0
        has_any = filled_rows(features.blocks[at])
        if not any(place.sign and place.sign[1] > 0 for place in kept):  # No mark is a value too.
            has_any = np.any([has_value(features, place) for place in kept], axis=0)
        block[~has_any] = np.nan
    return block
