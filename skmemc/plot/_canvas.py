"""What the displays share: axes to draw on, and a colour and a name for each community."""

from types import ModuleType
from typing import Any

import numpy as np

MOST_NAMES = 20  # In a legend.
# The first six are from Okabe and Ito's palette for colour-blind readers.
COLOURS = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00"]
COLOURS += ["#7b61d1", "#999933", "#a6324f", "#8c6d4f"]


def pyplot() -> ModuleType:
    """Import matplotlib's pyplot, or say how to install it."""
    try:
        import matplotlib.pyplot as plt
    except ImportError as error:
        raise ImportError(
            "skmemc.plot needs matplotlib. Install it with `pip install matplotlib`."
        ) from error
    return plt


def axes(ax: Any) -> Any:
    """Return `ax`, or the axes of a new figure if it is None."""
    return pyplot().subplots(layout="constrained")[1] if ax is None else ax


def palette(count: int) -> np.ndarray:
    """Return `count` different RGBA colours."""
    if count <= len(COLOURS):
        return pyplot().matplotlib.colors.to_rgba_array(COLOURS[:count])
    return pyplot().colormaps["turbo"](np.linspace(0, 1, count))


def community_names(estimator: Any) -> list[str]:
    """Name each community of a fitted classifier, in the order of `communities_`."""
    seen = [str(name) for name in estimator.classes_]
    return seen + ["no label yet"] * (estimator.model_.n_communities - len(seen))


def literal(name: object) -> str:
    """Escape a class's name, since matplotlib reads "$5 to $10" as a formula."""
    return str(name).replace("$", r"\$")


def marker_area(n_nodes: int) -> float:
    """Return the area of a node's marker in square points: the more nodes, the smaller."""
    return float(np.clip(8000 / n_nodes, 2, 80))
