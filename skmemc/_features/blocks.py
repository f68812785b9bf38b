"""The form in which a graph holds and stores its features."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from scipy import sparse

from skmemc._features.text.embeddings import Embedding
from skmemc._features.text.ngrams import Vocabulary

Block: TypeAlias = np.ndarray | sparse.csr_array
TextSpace: TypeAlias = Embedding | Vocabulary


class Recipe(NamedTuple):
    """How a block is made, in plain values, so that later rows can be encoded alike."""

    method: str  # "scaled", "one-hot", "vector", "matrix" or "text".
    positions: list[int]  # Of its columns in the table. An array has none.
    parameters: list[Any]  # Each column's scale or levels, or one array of offsets.


class FeatureBlocks(NamedTuple):
    """Float32 matrices with a row for each node. NaN is missing, as is an empty sparse row."""

    blocks: tuple[Block, ...] = ()
    # Of a table, each column's name, how it was read, and how many nodes lack a value in it.
    columns: tuple[tuple[str | int, str, int], ...] = ()
    # How each of the last blocks was made from a column of text.
    texts: tuple[TextSpace, ...] = ()
    recipes: tuple[Recipe, ...] = ()  # One for each block, but none in pickles of formats 1 to 3.
    forms: Mapping[int, dict[str, Any]] = MappingProxyType({})  # Some columns' `form`, by position.

    def text_blocks(self) -> list[tuple[Any, TextSpace]]:
        return list(zip(self.blocks[len(self.blocks) - len(self.texts) :], self.texts, strict=True))

    def has_values(self, n_nodes: int) -> np.ndarray:
        """Tell for each node whether anything is known of it."""
        is_known = np.zeros(n_nodes, bool)
        for block in self.blocks:
            is_known |= filled_rows(block)
        return is_known

    def arrays(self) -> list[np.ndarray]:
        return [array for block in self.blocks for array in _arrays(block)]

    def to_state(self) -> dict[str, Any]:
        """Return plain arrays and values, which outlive SciPy's classes and ours."""
        blocks = [(block.shape, *_arrays(block)) for block in self.blocks]
        return {
            "feature_blocks": blocks,
            "feature_columns": list(self.columns),
            "text_spaces": [space.to_state() for space in self.texts],
            "recipes": list(map(tuple, self.recipes)),
            "forms": dict(self.forms),
        }

    @classmethod
    def from_state(cls, state: dict[str, Any]) -> "FeatureBlocks":
        """Undo `to_state`."""
        blocks = [
            np.asarray(arrays[0]) if len(arrays) == 1 else sparse.csr_array(tuple(arrays), shape)
            for shape, *arrays in state["feature_blocks"]
        ]
        texts = [
            Embedding(**space) if "model" in space else Vocabulary(**space)
            for space in state["text_spaces"]
        ]
        return cls(
            tuple(blocks),
            tuple(state["feature_columns"]),
            tuple(texts),
            tuple(Recipe(*recipe) for recipe in state["recipes"]),
            state["forms"],
        )


def filled_rows(block: Block) -> np.ndarray:
    """Tell for each row whether it has a value."""
    if isinstance(block, np.ndarray):
        return np.logical_not(np.isnan(block).all(axis=1))
    return np.diff(block.indptr) > 0


def spread(block: Block, rows: np.ndarray, n_rows: int) -> Block:
    """Return the block with its rows at these places, and missing values in the others."""
    if np.array_equal(rows, np.arange(n_rows)):
        return block
    if sparse.issparse(block):
        entries = sparse.coo_array(block)
        places = rows.astype(entries.col.dtype)[entries.row], entries.col
        return sparse.csr_array((entries.data, places), shape=(n_rows, block.shape[1]))
    result = np.full((n_rows, block.shape[1]), np.nan, np.float32)
    result[rows] = block
    return result


def _arrays(block: Block) -> tuple[np.ndarray, ...]:
    return (block,) if isinstance(block, np.ndarray) else (block.data, block.indices, block.indptr)
