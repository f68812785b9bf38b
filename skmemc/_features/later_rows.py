"""Rows of features that come later: check them against the first ones, encode and add them."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from skmemc._features.arrays import array_block
from skmemc._features.blocks import Block, FeatureBlocks, Recipe, spread
from skmemc._features.reduction import as_dense
from skmemc._features.table import encode_like, plain_name
from skmemc._features.text.embeddings import Embedder, Embedding
from skmemc._messages import plural

_UNUSED = "id", "constant", "empty", "drawing", "left out"


def encode_later_rows(
    features: FeatureBlocks, rows: Any, text_encoder: Any = None
) -> FeatureBlocks:
    """Return a DataFrame or a matrix as features that are encoded like these."""
    if not features.columns:
        return features._replace(blocks=(_array_rows(features, rows),))
    if len(features.recipes) < len(features.blocks):
        features = features._replace(recipes=_recipes_of_old_formats(features))
    if text_encoder is not None:
        features = features._replace(texts=_with_encoder(features, text_encoder))
    return encode_like(features, _in_first_order(features, rows))


def with_later_rows(
    features: FeatureBlocks, later: FeatureBlocks | None, nodes: np.ndarray, sizes: tuple[int, int]
) -> FeatureBlocks:
    """Give `nodes` the `later` rows. `sizes` are the numbers of nodes before and after."""
    before, after = sizes
    later = later or features._replace(
        blocks=tuple(block[:0] for block in features.blocks),
        columns=tuple((name, kind, 0) for name, kind, _ in features.columns),
    )
    blocks = [
        _filled_in(spread(old, np.arange(before), after), nodes, new)
        for old, new in zip(features.blocks, later.blocks, strict=True)
    ]
    n_without_row = after - before - len(nodes)
    columns = [
        (name, kind, n_old + n_new + n_without_row)
        for (name, kind, n_old), (*_, n_new) in zip(features.columns, later.columns, strict=True)
    ]
    return later._replace(blocks=tuple(blocks), columns=tuple(columns))


def _filled_in(block: Block, nodes: np.ndarray, rows: Block) -> Block:
    if sparse.issparse(block):
        return sparse.csr_array(block + spread(sparse.csr_array(rows), nodes, block.shape[0]))
    block = block if block.flags.writeable else block.copy()
    block[nodes] = as_dense(rows)
    return block


def _array_rows(features: FeatureBlocks, rows: Any) -> Block:
    (block,) = features.blocks
    if rows.shape[1] != block.shape[1]:
        raise ValueError(
            f"The new rows have {plural(rows.shape[1], 'column')}, but the graph's features have "
            f"{block.shape[1]:,}." + " Pass a single row as [row]." * (rows.shape[1] == 1)
        )
    if isinstance(rows, pd.DataFrame):
        try:
            rows = rows.to_numpy(dtype=float, na_value=np.nan)
        except (TypeError, ValueError) as error:
            raise ValueError(f"The new rows must be numbers, like the first: {error}.") from None
    offsets = features.recipes[0].parameters[0] if features.recipes else np.zeros(block.shape[1])
    return array_block(rows, offsets)


def _in_first_order(features: FeatureBlocks, rows: Any) -> pd.DataFrame:
    """Return the table with the first rows' columns. It may lack those that were not used."""
    names = [name for name, *_ in features.columns]
    if not isinstance(rows, pd.DataFrame):
        rows = pd.DataFrame(as_dense(rows))
    given = list(map(plain_name, rows.columns))
    if given == names:
        return rows
    lacking = [name for name, kind, _ in features.columns if kind not in _UNUSED]
    lacking = [name for name in lacking if name not in set(given)] if given else lacking
    unknown = sorted(set(given).difference(names), key=given.index)
    if lacking or unknown or len(set(given)) < len(given) or len(set(names)) < len(names):
        problems = [f"They lack {lacking!s:.200}."] * bool(lacking)
        problems += [f"They also have {unknown!s:.200}. Ids go in the index."] * bool(unknown)
        raise ValueError(
            "The new rows must have the columns of the graph's features. "
            + (" ".join(problems) or "Columns of one name must come in the same order.")
        )
    return rows.set_axis(given, axis=1).reindex(columns=names)


def _with_encoder(features: FeatureBlocks, text_encoder: Any) -> tuple[Any, ...]:
    spaces = [space for space in features.texts if isinstance(space, Embedding)]
    if not spaces:
        raise ValueError("text_encoder is for a graph whose texts were encoded by one.")
    embedder = Embedder(text_encoder)
    return tuple(Embedding(embedder.name, dict(space.known), embedder) for space in spaces)


def _recipes_of_old_formats(features: FeatureBlocks) -> tuple[Recipe, ...]:
    """Pickles of formats 1 to 3 say how texts were encoded, but not how columns were scaled."""
    if len(features.texts) < len(features.blocks):
        raise ValueError(
            "This graph was pickled by a version that did not keep the scales of its columns, so "
            "it takes new edges but no new rows. Pass all rows to Graph(graph, features=...) once."
        )
    texts = [at for at, (_, kind, _) in enumerate(features.columns) if kind == "text"]
    return tuple(Recipe("text", [at], []) for at in texts)
