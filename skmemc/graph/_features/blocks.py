"""The form in which a graph holds and stores its features."""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from scipy import sparse

Block: TypeAlias = np.ndarray | sparse.csr_array


class Features(NamedTuple):
    """Finite float32 matrices with a row for each node, which is zero where it has no value."""

    blocks: tuple[Block, ...] = ()
    # Of a table, each column's name, how it was read, and how many nodes lack a value in it.
    columns: tuple[tuple[str | int, str, int], ...] = ()

    def frozen(self) -> "Features":
        for block in self.blocks:
            for array in _arrays(block):
                array.flags.writeable = False
        return self

    def to_state(self) -> dict[str, Any]:
        """Return plain arrays and values, which outlive SciPy's classes and ours."""
        blocks = [(block.shape, *_arrays(block)) for block in self.blocks]
        return {"feature_blocks": blocks, "feature_columns": list(self.columns)}

    @classmethod
    def from_state(cls, state: dict[str, Any]) -> "Features":
        """Undo `to_state`. Format 1 has no features."""
        blocks = [
            np.asarray(arrays[0]) if len(arrays) == 1 else sparse.csr_array(tuple(arrays), shape)
            for shape, *arrays in state.get("feature_blocks", ())
        ]
        return cls(tuple(blocks), tuple(state.get("feature_columns", ())))


def _arrays(block: Block) -> tuple[np.ndarray, ...]:
    return (block,) if isinstance(block, np.ndarray) else (block.data, block.indices, block.indptr)
