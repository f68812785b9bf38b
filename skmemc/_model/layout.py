"""A map of the network: a place in the plane for each node, from what the model relies on.

Nodes that the model sees as alike attract each other and all others repel, as in UMAP (McInnes,
Healy and Melville, 2018). Each class is also drawn towards a fixed point, which keeps it in one
piece and in the same place from one fit to the next.
"""

from typing import NamedTuple

import numpy as np
from sklearn.neighbors import NearestNeighbors
from sklearn.preprocessing import normalize

from skmemc._model.model import CurrentModel, Model

_MOST_NODES = 20_000
# Only this many nodes are moved by forces. The others are put among their nearest neighbours.
_MOST_MOVED = 3_000
_DIMENSIONS = 32
_NEIGHBOURS = 10
_STEPS = 150
_REPELLED_BY = 12  # The number of random nodes that repel a node in each step.
_CLASS_WEIGHT = 0.6  # Of the class probabilities beside the coordinates, in finding neighbours.
_GRAVITY = 0.03
_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))


class Layout(NamedTuple):
    """The nodes on the map, as rows of the graph, and their positions, of shape (len(rows), 2)."""

    rows: np.ndarray
    positions: np.ndarray


def lay_out(model: CurrentModel, order: np.ndarray) -> Layout:
    """Place all nodes, or on a large graph a fixed random sample and the labelled nodes.

    The communities in `order` take the first of the fixed points. The model's own numbering would
    not do, as it changes with the labels.
    """
    rng = np.random.default_rng(0)
    sample = rng.permutation(model.graph.n_nodes)[:_MOST_NODES]
    rows = np.concatenate([sample, np.setdiff1d(model.labels.nodes, sample)])
    coordinates, probabilities = model.coordinates(rows), model.probabilities[rows]
    coordinates = normalize(coordinates - coordinates[:_MOST_MOVED].mean(axis=0))
    space = np.hstack([_reduce(coordinates), _CLASS_WEIGHT * np.sqrt(probabilities)], dtype="f4")

    n_moved = min(len(rows), _MOST_MOVED)
    index = NearestNeighbors(n_neighbors=min(_NEIGHBOURS, n_moved), algorithm="brute")
    neighbours = index.fit(space[:n_moved]).kneighbors(space, return_distance=False)

    # Points of the plane are complex numbers from here on.
    size = n_moved**0.25
    columns = list(dict.fromkeys([*order, *range(probabilities.shape[1])]))
    homes = size * _homes(probabilities[:n_moved, columns])
    # Unlike principal axes, a fixed projection cannot flip or turn between two fits.
    projection = rng.standard_normal((coordinates.shape[1], 2)) @ [1, 1j]
    start = homes + size / 4 * (coordinates[:n_moved] @ projection)
    moved = _settle(start, homes, neighbours[:n_moved], rng)

    nearest, second = moved[neighbours[n_moved:, :2].T] if len(rows) > n_moved else np.empty((2, 0))
    between = nearest + np.where(abs(second - nearest) < 1.5, (second - nearest) / 2, 0)
    places = np.concatenate([moved, between])
    places += 0.15 * np.random.default_rng(1).standard_normal((len(rows), 2)) @ [1, 1j]
    return Layout(np.sort(rows), np.column_stack([places.real, places.imag])[np.argsort(rows)])


def doubt_of(model: Model) -> np.ndarray:
    """Return 0 for each certain node, up to 1 where all communities are equally likely."""
    probabilities = model.probabilities
    return (1 - probabilities.max(axis=1).astype(float)) / (1 - 1 / probabilities.shape[1])


def _reduce(coordinates: np.ndarray) -> np.ndarray:
    """Return the rows' leading principal components, scaled to length one."""
    some = coordinates[:_MOST_MOVED]
    axes = np.linalg.eigh(some.T @ some)[1][:, -_DIMENSIONS:]
    return normalize(coordinates @ axes)


def _homes(probabilities: np.ndarray) -> np.ndarray:
    """Return the point that each node is drawn to: near that of its likeliest class."""
    count = probabilities.shape[1]
    numbers = np.arange(count)
    if count <= 6:
        points = -np.exp(-2j * np.pi * (numbers + 0.5 * (count == 4)) / count)
    else:  # A sunflower's pattern fills a disc evenly.
        points = 1.5 * np.sqrt((numbers + 0.5) / count) * np.exp(1j * _GOLDEN_ANGLE * numbers)
    return normalize(probabilities**3, norm="l1") @ points


def _settle(
    places: np.ndarray, homes: np.ndarray, neighbours: np.ndarray, rng: np.random.Generator
) -> np.ndarray:
    """Move the nodes along the forces on them, in ever smaller steps."""
    n_nodes = len(places)
    for step in np.linspace(1, 0, _STEPS, endpoint=False):
        towards = places[neighbours] - places[:, None]
        pull = (towards / (1 + abs(towards) ** 2)).mean(axis=1)
        away = places[:, None] - places[rng.integers(n_nodes, size=(n_nodes, _REPELLED_BY))]
        squares = abs(away) ** 2
        push = (away / ((0.1 + squares) * (1 + squares))).mean(axis=1)
        places = places + step * (pull + 4 * push + _GRAVITY * (homes - places))
    return places
