"""The compiled loops of `meanfield`.

A node's message is its belief or its label, and after those columns its doubt times its gain.
"""

import numpy as np

from skmemc._model.compile import inline, kernel
from skmemc._model.lanes import LANES, load, spread, store, total
from skmemc._model.products import Edges, gather
from skmemc._model.softmax import soften

_ECHO = 0.35
_PROFILED = 50_000


@kernel
def start(
    logits: np.ndarray,
    labels: np.ndarray,
    n_classes: int,
    gains: np.ndarray,
    messages: np.ndarray,
) -> None:
    """Turn logits into beliefs, and write every node's first message."""
    for node in range(len(logits)):
        soften(logits, node)
        if labels[node] >= 0:
            messages[node] = 0
            messages[node, labels[node]] = 1
        else:
            _send(logits, node, n_classes, gains[node], messages)


@inline
def _send(
    beliefs: np.ndarray, node: int, n_classes: int, gain: np.float32, messages: np.ndarray
) -> None:
    squares = spread(0)
    for column in range(0, beliefs.shape[1], LANES):
        belief = load(beliefs, node, column)
        store(messages, node, column, belief)
        squares = squares + belief * belief
    messages[node, n_classes] = gain * (np.float32(1) - total(squares))


@inline
def _likeliest(messages: np.ndarray, node: int, n_classes: int) -> int:
    best, highest = 0, messages[node, 0]
    for other in range(1, n_classes):
        best = other if messages[node, other] > highest else best
        highest = max(highest, messages[node, other])
    return best


@kernel
def add_profiles(edges: Edges, messages: np.ndarray, n_classes: int, profiles: np.ndarray) -> None:
    """Add up, by likeliest class, what a sample of the nodes hears."""
    for node in range(0, len(messages), len(messages) // _PROFILED + 1):
        best = _likeliest(messages, node, n_classes)
        for column in range(0, messages.shape[1], LANES):
            heard = gather(edges, messages, node, column, 1)
            store(profiles, best, column, load(profiles, best, column) + heard)


@kernel
def sweep(
    edges: Edges,
    degrees: np.ndarray,
    mass: np.ndarray,
    labels: np.ndarray,
    gains: np.ndarray,
    prior: np.ndarray,
    bias: np.ndarray,
    contrast: np.ndarray,
    messages: np.ndarray,
    crowd: np.ndarray,
    rate: np.float32,
    profiles: np.ndarray,
    beliefs: np.ndarray,
    order: np.ndarray,
) -> None:
    """Update each node from its neighbours' messages, and add what it heard to `profiles`."""
    n_classes, width = contrast.shape
    one = np.float32(1)
    sign = np.sign(contrast[0, 0])
    heard, classes = np.zeros((1, width), np.float32), np.zeros((1, width), np.float32)
    classes[0, :n_classes] = 1
    for node in order:
        best = _likeliest(messages, node, n_classes)
        per_degree = one / max(degrees[node], np.float32(1e-6))
        squares = products = spread(0)
        for column in range(0, width, LANES):
            part = gather(edges, messages, node, column, 1)
            store(heard, 0, column, part)
            store(profiles, best, column, load(profiles, best, column) + part)
            mean = part * load(classes, 0, column) * per_degree
            squares = squares + mean * mean
            products = products + mean * load(messages, node, column)
        # Doubtful neighbours repeat what this node told them. That echo is no news (Onsager).
        echo = np.float32(_ECHO) * sign * heard[0, n_classes] * per_degree
        echo /= np.float32(1.001) - total(squares)
        agreement, weight = total(products), mass[node] * rate
        for column in range(0, width, LANES):
            part, own = load(heard, 0, column), load(messages, node, column)
            by_chance = mass[node] * (load(crowd, 0, column) - weight * own)
            store(heard, 0, column, part - echo * part * (own - agreement) - by_chance)
        for column in range(0, width, LANES):
            field = spread(0)
            for other in range(n_classes):
                field = field + heard[0, other] * load(contrast, other, column)
            before = load(prior, 0, column) + load(bias, min(node, len(bias) - 1), column)
            store(beliefs, node, column, gains[node] * field + before)
        soften(beliefs, node)
        if labels[node] < 0:
            for column in range(0, width, LANES):
                change = load(beliefs, node, column) - load(messages, node, column)
                store(crowd, 0, column, load(crowd, 0, column) + weight * change)
            _send(beliefs, node, n_classes, gains[node], messages)
