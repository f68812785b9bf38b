"""From whatever is passed as `features=` to blocks in the order of the nodes."""

from typing import Any

import numpy as np
from scipy import sparse

from skmemc.graph._features.arrays import array_block
from skmemc.graph._features.blocks import Features
from skmemc.graph._names import Names


def read_features(features: Any, names: Names) -> Features:
    """Return the features of these nodes."""
    values = features if sparse.issparse(features) else np.asarray(features)
    if values.ndim == 1:
        values = values.reshape(-1, 1)
    if values.ndim != 2 or values.shape[0] != len(names.keys):
        raise ValueError(
            f"features must have a row for each of the {len(names.keys):,} nodes, got shape "
            f"{values.shape}."
        )
    return Features((array_block(values),) if values.shape[1] else ())
