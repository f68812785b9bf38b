"""Turn a table into blocks: one for its plain columns, and one for each text or matrix.

The first rows settle how each block is made, and later rows are encoded by the same recipes.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from skmemc._answers.results import find_results
from skmemc._features.arrays import Place, array_block, far_offsets, infinite_value
from skmemc._features.blocks import Block, FeatureBlocks, Recipe, TextSpace, spread
from skmemc._features.columns import FEW_LEVELS, FeatureColumn, read_column, read_column_as
from skmemc._features.scaling import Scale, fit_scales, levels_of, one_hot, scaled_block
from skmemc._features.text.embeddings import Embedder, Embedding
from skmemc._features.text.ngrams import ngram_counts
from skmemc._features.wide import find_matrices, matrix_of
from skmemc._messages import warn
from skmemc._tables.frames import are_colours


def table_features(
    table: pd.DataFrame, nodes: np.ndarray, n_nodes: int, text_encoder: Any
) -> FeatureBlocks:
    """Read a table whose rows belong to `nodes`, which are row numbers of the graph."""
    embedder = None if text_encoder is None else Embedder(text_encoder)
    unused = dict.fromkeys(_drawing_columns(table), "drawing") | dict.fromkeys(
        _results(table), "left out"
    )
    left_out = tuple(
        (name, kind, int(n_nodes - table[name].count())) for name, kind in unused.items()
    )
    table = table.drop(columns=list(unused)) if unused else table
    names = table.columns.tolist()
    readings: dict[int, tuple[str, int]] = {}  # Each column's kind, and how many values it has.
    made: list[tuple[Recipe, Block]] = []
    for kind, positions, values in find_matrices(table):
        recipe = Recipe("matrix", positions, [far_offsets(values)])
        made.append((recipe, _matrix_block(recipe, values, table)))
        n_values = len(table) - _count_missing(values)
        readings.update((place, (kind, n)) for place, n in zip(positions, n_values, strict=True))

    columns = {}
    for position in sorted(set(range(len(names))).difference(readings)):
        column = read_column(names[position], table.iloc[:, position], has_encoder=bool(embedder))
        columns[position] = column
        readings[position] = column.kind, len(column.rows)
    _check_finite(columns, table)
    for recipe in _recipes(columns, len(table)):
        block = _block(recipe, [columns[position] for position in recipe.positions], table)
        made.insert(0 if recipe.method == "scaled" else len(made), (recipe, block))

    spaces: list[TextSpace] = []
    for position, column in columns.items():  # Last, so that no error comes after a long wait.
        if column.kind != "text":
            continue
        if embedder:
            block = embedder.embed(column.values.tolist(), names[position])
            spaces.append(Embedding(embedder.name, {}, embedder))
        else:
            block, vocabulary = ngram_counts(column.values.tolist())
            spaces.append(vocabulary)
        made.append((Recipe("text", [position], []), spread(block, column.rows, len(table))))
    if embedder and not spaces:
        warn(
            "text_encoder is unused, since no column of features was read as text. See "
            "graph.feature_columns."
        )

    described = tuple(
        (plain_name(name), kind, int(n_nodes - n_values))
        for name, (_, (kind, n_values)) in zip(names, sorted(readings.items()), strict=True)
    )
    return FeatureBlocks(
        tuple(spread(block, nodes, n_nodes) for _, block in made),
        described + left_out,
        tuple(spaces),
        tuple(recipe for recipe, _ in made),
        {position: column.form for position, column in columns.items() if column.form},
    )


def encode_like(features: FeatureBlocks, table: pd.DataFrame) -> FeatureBlocks:
    """Encode more rows, which have the first ones' columns in the same order."""
    n_missing = table.isna().sum().tolist()
    columns = {}
    for recipe in features.recipes:
        for position in recipe.positions if recipe.method != "matrix" else ():
            name, kind, _ = features.columns[position]
            form = features.forms.get(position, {})
            columns[position] = read_column_as(name, table.iloc[:, position], kind, **form)
            n_missing[position] = len(table) - len(columns[position].rows)
    _check_finite(columns, table)

    blocks, spaces = [], iter(features.texts)
    for recipe, old in zip(features.recipes, features.blocks, strict=True):
        if recipe.method == "matrix":
            values = matrix_of(table.iloc[:, recipe.positions], is_sparse=sparse.issparse(old))
            blocks.append(_matrix_block(recipe, values, table))
        elif recipe.method == "text":
            (position,), space = recipe.positions, next(spaces)
            _, rows, texts, _ = columns[position]
            block = space.encode(texts.tolist(), table.columns[position]) if len(rows) else old[:0]
            blocks.append(spread(block, rows, len(table)))
        else:
            blocks.append(_block(recipe, [columns[at] for at in recipe.positions], table))
    described = (
        (name, kind, n) for (name, kind, _), n in zip(features.columns, n_missing, strict=True)
    )
    return features._replace(blocks=tuple(blocks), columns=tuple(described))


def plain_name(name: Any) -> str | int:
    return name if type(name) in (str, int) else str(name)


def _recipes(columns: dict[int, FeatureColumn], n_rows: int) -> Iterator[Recipe]:
    """Yield the recipes for all columns but matrices and texts."""
    plain, many_levels = {}, {}
    for position, column in columns.items():
        if column.kind == "vector":
            yield Recipe("vector", [position], [far_offsets(column.values)])
        elif column.kind == "category" and len(levels := levels_of(column.values)) > FEW_LEVELS:
            many_levels[position] = levels
        elif column.kind in ("amount", "boolean", "category", "date"):
            plain[position] = column
    if plain:
        yield Recipe("scaled", list(plain), list(map(tuple, fit_scales([*plain.values()], n_rows))))
    if many_levels:
        yield Recipe("one-hot", list(many_levels), list(many_levels.values()))


def _block(recipe: Recipe, columns: list[FeatureColumn], table: pd.DataFrame) -> Block:
    if recipe.method == "scaled":
        return scaled_block(columns, [Scale(*scale) for scale in recipe.parameters], len(table))
    if recipe.method == "one-hot":
        parts = [
            spread(one_hot(column.values, levels), column.rows, len(table))
            for column, levels in zip(columns, recipe.parameters, strict=True)
        ]
        return sparse.csr_array(sparse.hstack(parts, format="csr"))
    (column,), (offsets,), name = columns, recipe.parameters, table.columns[recipe.positions[0]]
    if len(column.rows) and column.values.shape[1] != len(offsets):
        raise ValueError(
            f"The vectors in column {name!r} have {len(offsets)} numbers, but the new ones have "
            f"{column.values.shape[1]}."
        )
    place = _place(table.index[column.rows], [name] * len(offsets))
    block = array_block(column.values.reshape(-1, len(offsets)), offsets, place)
    return spread(block, column.rows, len(table))


def _matrix_block(recipe: Recipe, values: Any, table: pd.DataFrame) -> Block:
    place = _place(table.index, table.columns[recipe.positions].tolist())
    return array_block(values, recipe.parameters[0], place)


def _check_finite(columns: dict[int, FeatureColumn], table: pd.DataFrame) -> None:
    for position, column in columns.items():
        if column.kind == "amount" and (is_infinite := np.isinf(column.values)).any():
            place = _place(table.index, table.columns.tolist())
            raise infinite_value(place(column.rows[is_infinite.argmax()], position))


def _results(table: pd.DataFrame) -> list[Any]:
    """Return the columns that hold our own guesses, which would confirm themselves."""
    results = find_results(table) if table.columns.is_unique else None
    if results is None:
        return []
    warn(
        f"The columns {results.names} hold skmemc's own results, and are no features. To start "
        "from them, pass the labels as hints=."
    )
    return results.names


def _drawing_columns(table: pd.DataFrame) -> list[str]:
    """Return the columns of positions, sizes and colours, if Gephi exported the table.

    It takes two of three signs, since an ordinary table may have an X, a Y or a Size of its own.
    """
    if not table.columns.is_unique:
        return []
    names = set(table.columns)
    has_position = names >= {"X", "Y"}
    has_colours = "Color" in names and are_colours(table["Color"])
    if ("timeset" in names) + has_position + has_colours < 2:
        return []
    position = ["X", "Y", "Z"] if has_position else []
    return [name for name in (*position, "Size", "Color") if name in names]


def _place(ids: pd.Index, names: list[Any]) -> Place:
    return lambda row, column: f"column {names[column]!r}, for node {ids[[row]].tolist()[0]!r}"


def _count_missing(values: Any) -> np.ndarray:
    if sparse.issparse(values):
        entries = values.tocoo()
        return np.bincount(entries.col[np.isnan(entries.data)], minlength=values.shape[1])
    return np.isnan(values).sum(axis=0)
