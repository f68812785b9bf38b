"""The features with every column kept, for the learners that pick among them."""

import numpy as np
from scipy import sparse

from skmemc._features.blocks import Block
from skmemc._features.reduction import FEW_COLUMNS, rescaled, varying_blocks
from skmemc._remember import remembered
from skmemc.graph import Graph


@remembered
def raw_blocks(graph: Graph) -> list[Block]:
    """Return each block of features, free of its units, missing values and order of columns."""
    return [rescaled(block) for block in varying_blocks(graph.features.blocks)]


@remembered
def narrow_columns(graph: Graph) -> np.ndarray:
    """Return the columns of the blocks that have few, of which there may be none."""
    narrow = [block for block in raw_blocks(graph) if block.shape[1] <= FEW_COLUMNS]
    return np.hstack([np.empty((graph.n_nodes, 0), np.float32), *narrow])


def side_by_side(parts: list[Block]) -> Block:
    """Join blocks of the same rows. The result is sparse if any of them is."""
    if len(parts) == 1:
        return parts[0]
    if any(map(sparse.issparse, parts)):
        return sparse.csr_array(sparse.hstack(list(map(sparse.csr_array, parts)), format="csr"))
    return np.hstack(parts, dtype=np.float32)
