"""Node ids as text that is the same in every process."""

from typing import Any

import numpy as np


def stable_repr(key: Any) -> str:
    """Return a key as text that holds no address and no order of hashes."""
    if isinstance(key, np.generic):
        key = key.item()
    if isinstance(key, tuple):
        return f"({','.join(map(stable_repr, key))})"
    if isinstance(key, frozenset):
        return f"{{{','.join(sorted(map(stable_repr, key)))}}}"
    return type(key).__name__ if type(key).__repr__ is object.__repr__ else repr(key)
