"""Turn a table into blocks: one for its plain columns, and one for each text or matrix."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from skmemc._features.arrays import Place, array_block, infinite_value
from skmemc._features.blocks import Block, FeatureBlocks, TextSpace
from skmemc._features.columns import FEW_LEVELS, read_column
from skmemc._features.scaling import one_hot, scaled_block
from skmemc._features.text.embeddings import Embedder, Embedding
from skmemc._features.text.ngrams import ngram_counts
from skmemc._features.wide import find_matrices
from skmemc._messages import warn
from skmemc._tables.frames import are_colours


def table_features(
    table: pd.DataFrame, nodes: np.ndarray, n_nodes: int, text_encoder: Any
) -> FeatureBlocks:
    """Read a table whose rows belong to `nodes`, which are row numbers of the graph."""
    embedder = None if text_encoder is None else Embedder(text_encoder)
    drawing = {name: int(n_nodes - table[name].count()) for name in _drawing_columns(table)}
    table = table.drop(columns=list(drawing)) if drawing else table
    names = table.columns.tolist()
    readings: dict[int, tuple[str, int]] = {}  # Each column's kind, and how many values it has.
    blocks = []
    for kind, positions, values in find_matrices(table):
        block = array_block(values, _place(table.index, [names[place] for place in positions]))
        blocks.append(_spread(block, nodes, n_nodes))
        n_values = len(table) - _count_gaps(values)
        readings.update((place, (kind, n)) for place, n in zip(positions, n_values, strict=True))

    plain, many_levels, texts = [], [], []
    for position in sorted(set(range(len(names))).difference(readings)):
        name = names[position]
        column = read_column(name, table.iloc[:, position], has_encoder=embedder is not None)
        readings[position] = column.kind, len(column.rows)
        ids, column = table.index[column.rows], column._replace(rows=nodes[column.rows])
        if column.kind == "amount" and np.isinf(column.values).any():
            raise infinite_value(_place(ids, [name])(int(np.isinf(column.values).argmax()), 0))
        if column.kind == "text":
            texts.append((name, column))
        elif column.kind == "vector":
            block = array_block(column.values, _place(ids, [name] * column.values.shape[1]))
            blocks.append(_spread(block, column.rows, n_nodes))
        elif column.kind == "category" and len(set(column.values)) > FEW_LEVELS:
            many_levels.append(_spread(one_hot(column.values), column.rows, n_nodes))
        elif column.kind in ("amount", "boolean", "category", "date"):
            plain.append(column)

    if plain:
        blocks.insert(0, scaled_block(plain, n_nodes))
    if many_levels:
        blocks.append(sparse.csr_array(sparse.hstack(many_levels, format="csr")))
    spaces: list[TextSpace] = []
    for name, column in texts:  # Last, so that an error does not come after a long wait.
        if embedder:
            block = embedder.embed(column.values.tolist(), name)
            spaces.append(Embedding(embedder.name, {}, embedder))
        else:
            block, vocabulary = ngram_counts(column.values.tolist())
            spaces.append(vocabulary)
        blocks.append(_spread(block, column.rows, n_nodes))

    columns = tuple(
        (name if type(name) in (str, int) else str(name), kind, int(n_nodes - n_values))
        for name, (_, (kind, n_values)) in zip(names, sorted(readings.items()), strict=True)
    )
    columns += tuple((name, "drawing", n_missing) for name, n_missing in drawing.items())
    if embedder and not texts:
        warn(
            "text_encoder is unused, since no column of features was read as text. See "
            "graph.feature_columns."
        )
    return FeatureBlocks(tuple(blocks), columns, tuple(spaces))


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


def _count_gaps(values: Any) -> np.ndarray:
    if sparse.issparse(values):
        entries = values.tocoo()
        return np.bincount(entries.col[np.isnan(entries.data)], minlength=values.shape[1])
    return np.isnan(values).sum(axis=0)


def _spread(block: Block, rows: np.ndarray, n_nodes: int) -> Block:
    """Return the block with its rows at these places, and gaps in the others."""
    if sparse.issparse(block):
        entries = sparse.coo_array(block)
        places = rows.astype(entries.col.dtype)[entries.row], entries.col
        return sparse.csr_array((entries.data, places), shape=(n_nodes, block.shape[1]))
    spread = np.full((n_nodes, block.shape[1]), np.nan, np.float32)
    spread[rows] = block
    return spread
