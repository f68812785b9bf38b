"""The estimator's parameters that name classes, after some of those were renamed or merged."""

from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

import numpy as np
import pandas as pd


def renamed_classes(classes: Any, renamed: Callable[[Any], Any]) -> dict[Any, Any]:
    """Return each declared class with any description. A merged one has that of its new class."""
    if not isinstance(classes, Mapping):
        classes = dict.fromkeys([] if classes is None else classes)
    present: dict[Any, Any] = {}
    for label, text in classes.items():
        if (name := renamed(label)) == label or name not in present:
            present[name] = None if text == label else text
    return present


def renamed_hints(hints: Any, renamed: Callable[[Any], Any]) -> Any:
    rename = np.vectorize(cache(renamed), [object])
    if isinstance(hints, Mapping):
        return {node: renamed(hint) for node, hint in hints.items()}
    if isinstance(hints, pd.DataFrame):
        return pd.DataFrame(rename(hints.to_numpy(object)), hints.index, hints.columns)
    values = rename(np.asarray(hints, object))
    return (
        pd.Series(values, hints.index, name=hints.name) if isinstance(hints, pd.Series) else values
    )
