"""The opinions as one."""

import numpy as np

from skmemc._model.linear import LinearOpinion
from skmemc._model.tables.program import PROGRAM_TABLES
from skmemc._model.tuning import Tuning
from skmemc.graph import Graph

SLIP = 0.001  # No label is quite certain until it is given.
_FLOOR = 0.01


def block_weight(graph: Graph, linear: LinearOpinion, tuning: Tuning) -> float:
    """Return how much the block opinion counts.

    It counts as far as the labels follow the program's communities beyond chance. And it sees
    single edges, which the tables blur, so it adds more the fewer of those a node has.
    """
    variances = linear.variances
    of_program = linear.tables.columns_of(PROGRAM_TABLES)[:-1]
    share = variances[of_program].sum() / (variances.sum() + tuning.faint_tables)
    weight = tuning.block_degree * share / max(2 * graph.n_edges / graph.n_nodes, 2)
    return float(weight) if weight >= tuning.least_block_weight else 0.0


def majority(linear: LinearOpinion, scores: np.ndarray, tuning: Tuning) -> np.ndarray:
    """Return logits for the commonest class, which the other opinions have to beat.

    Asked nodes are no sample of the classes' sizes, so those come from the `scores` of a sample.
    They count for more the less the tables explain, and for little among many classes, where the
    commonest is a poor guess.
    """
    n_rivals = linear.targets.shape[1] - 1
    lean = tuning.majority / (linear.variances.sum() ** 2 + tuning.majority / tuning.most_majority)
    sizes = scores.mean(axis=0, keepdims=True)
    return np.float32(lean / n_rivals**2) * linear_logits(sizes, tuning)


def linear_logits(scores: np.ndarray, tuning: Tuning) -> np.ndarray:
    """Return the linear opinion's part of the logits."""
    return np.float32(tuning.sharpness * np.sqrt(scores.shape[1] - 1)) * scores


def block_logits(beliefs: np.ndarray, weight: float) -> np.ndarray:
    """Return the block opinion's part of the logits."""
    logs = beliefs + np.float32(_FLOOR)
    return np.multiply(np.log(logs, out=logs), np.float32(weight), out=logs)


def with_slip(probabilities: np.ndarray) -> np.ndarray:
    """Spread a little of each row evenly, in place; ties then go to the first column."""
    even = 1 - 1e-6 * np.arange(probabilities.shape[1])
    probabilities *= ((1 - SLIP) / np.einsum("ij->i", probabilities))[:, None]
    probabilities += SLIP * even / even.sum()
    return probabilities
