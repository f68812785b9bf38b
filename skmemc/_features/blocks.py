"""The form in which a graph holds and stores its features."""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from scipy import sparse

from skmemc._features.text.embeddings import Embedding
from skmemc._features.text.ngrams import Vocabulary

Block: TypeAlias = np.ndarray | sparse.csr_array
TextSpace: TypeAlias = Embedding | Vocabulary


class FeatureBlocks(NamedTuple):
    """Float32 matrices with a row for each node. NaN is a gap, as is a sparse row without entry."""

    blocks: tuple[Block, ...] = ()
    # Of a table, each column's name, how it was read, and how many nodes lack a value in it.
    columns: tuple[tuple[str | int, str, int], ...] = ()
    # How each of the last blocks was made from a column of text.
    texts: tuple[TextSpace, ...] = ()

    def text_blocks(self) -> list[tuple[Any, TextSpace]]:
        return list(zip(self.blocks[len(self.blocks) - len(self.texts) :], self.texts, strict=True))

    def arrays(self) -> list[np.ndarray]:
        return [array for block in self.blocks for array in _arrays(block)]

    def to_state(self) -> dict[str, Any]:
        """Return plain arrays and values, which outlive SciPy's classes and ours."""
        blocks = [(block.shape, *_arrays(block)) for block in self.blocks]
        state = {"feature_blocks": blocks, "feature_columns": list(self.columns), "gaps": "NaN"}
        return state | {"text_spaces": [space.to_state() for space in self.texts]}

    @classmethod
    def from_state(cls, state: dict[str, Any]) -> "FeatureBlocks":
        """Undo `to_state`. Format 1 has no features."""
        blocks = [
            np.asarray(arrays[0]) if len(arrays) == 1 else sparse.csr_array(tuple(arrays), shape)
            for shape, *arrays in state.get("feature_blocks", ())
        ]
        if "gaps" not in state:
            blocks = [_with_gaps(block) for block in blocks]
        texts = [
            Embedding(**space) if "model" in space else Vocabulary(**space)
            for space in state.get("text_spaces", ())
        ]
        return cls(tuple(blocks), tuple(state.get("feature_columns", ())), tuple(texts))


def _arrays(block: Block) -> tuple[np.ndarray, ...]:
    return (block,) if isinstance(block, np.ndarray) else (block.data, block.indices, block.indptr)


def _with_gaps(block: Block) -> Block:
    """Mark the gaps of format 2, which stored a node without values as a row of zeros.

    Such rows are taken for gaps if some column's other values all lie well to one side of zero.
    """
    if isinstance(block, np.ndarray):
        values = block
    elif 2 * block.nnz >= np.count_nonzero(np.diff(block.indptr)) * block.shape[1]:
        values = block.toarray()
    else:
        return block
    is_known = np.count_nonzero(values, axis=1) > 0
    if is_known.all() or not is_known.any():
        return block
    known = values[is_known]
    distances = np.maximum(known.min(axis=0), -known.max(axis=0))
    spreads = known.std(axis=0, dtype=float)
    if not ((spreads > 0) & (distances > spreads)).any():
        return block
    return np.where(is_known[:, None], values, np.float32("nan"))
