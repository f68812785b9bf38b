"""A table's rows as points, whose distances say how similar the rows are."""

from collections.abc import Iterable

import numpy as np

from skmemc._features.blocks import Block
from skmemc._features.dense import unit_rows
from skmemc._features.reduction import reduced, standardised, varying_blocks

_FEW_COLUMNS = 32
_COMPONENTS = 64


def as_points(blocks: Iterable[Block]) -> np.ndarray:
    """Return the reduced blocks side by side, each with a mean squared length of 1."""
    parts = []
    for block in varying_blocks(blocks):
        if block.shape[1] <= _FEW_COLUMNS:
            parts.append(standardised(block) / np.float32(np.sqrt(block.shape[1])))
        else:
            parts.append(unit_rows(reduced(block, _COMPONENTS)))
    return np.hstack(parts)
