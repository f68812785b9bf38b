"""What every reader of a graph returns."""

from typing import NamedTuple

import numpy as np


class Edges(NamedTuple):
    """A graph as read, before repeats, loops and direction are dealt with."""

    names: np.ndarray  # of objects: every node once, those without an edge too
    sources: np.ndarray  # positions in names
    targets: np.ndarray
    weights: np.ndarray | None  # None where the edges have none
