"""The features with every column kept, for the learners that pick among them."""

from typing import TypeAlias

import numpy as np
from scipy import sparse

from skmemc._embedding.embedding import is_large
from skmemc._features.blocks import Block
from skmemc._features.dense import sample
from skmemc._features.reduction import (
    FEW_COLUMNS,
    Reduction,
    drop_constants,
    rescaled,
    standardise,
    varying_blocks,
)
from skmemc._remember import remembered
from skmemc.graph import Graph


class _OnDemand:
    """A dense block's standard scores, computed for the rows that are read."""

    def __init__(self, block: np.ndarray) -> None:
        self._block = block
        self._reduction = standardise(drop_constants(Reduction(sample(block))))
        self.shape = len(block), self._reduction.rows.shape[1]

    def __getitem__(self, nodes: np.ndarray | slice) -> np.ndarray:
        return self._reduction.transform(self._block[nodes])


RawBlock: TypeAlias = Block | _OnDemand


@remembered
def raw_blocks(graph: Graph) -> list[RawBlock]:
    """Return each block of features, free of its units, missing values and order of columns."""
    blocks: list[RawBlock] = []
    for block in graph.features.blocks:
        # Most fits on a large graph read only the labelled rows.
        if is_large(graph) and isinstance(block, np.ndarray) and varying_blocks([sample(block)]):
            blocks.append(_OnDemand(block))
        else:
            blocks += [_for_trees(rescaled(kept)) for kept in varying_blocks([block])]
    return blocks


@remembered
def narrow_columns(graph: Graph) -> np.ndarray:
    """Return the columns of the blocks that have few, of which there may be none."""
    narrow = [block[:] for block in raw_blocks(graph) if block.shape[1] <= FEW_COLUMNS]
    return np.hstack([np.empty((graph.n_nodes, 0), np.float32), *narrow])


def _for_trees(block: Block) -> Block:
    """Give a sparse block the 32-bit indices that scikit-learn's trees need."""
    if isinstance(block, np.ndarray):
        return block
    indices = block.indices.astype(np.int32), block.indptr.astype(np.int32)
    return sparse.csr_array((block.data, *indices), block.shape)


def side_by_side(parts: list[Block]) -> Block:
    """Join blocks of the same rows. The result is sparse if any of them is."""
    if len(parts) == 1:
        return parts[0]
    if any(map(sparse.issparse, parts)):
        return _for_trees(sparse.hstack(list(map(sparse.csr_array, parts)), format="csr"))
    return np.hstack(parts, dtype=np.float32)
