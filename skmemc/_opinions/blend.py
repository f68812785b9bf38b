"""The opinions as one."""

import numpy as np

from skmemc._opinions.linear import LinearOpinion
from skmemc._opinions.tables import KINDS, program_tables
from skmemc._opinions.trust import usual_sharpness
from skmemc.graph import Graph

_BLOCK_DEGREE = 7.0
# Tables that explain less of a label than this, in units of the noise, may have met only chance.
_FAINT = 0.5
_LEAN, _MOST_LEAN = 0.2, 10
_NEGLIGIBLE = 0.06
_FLOOR = 0.01


def block_weight(graph: Graph, linear: LinearOpinion) -> float:
    """Return how much the block opinion counts.

    It counts as far as the labels follow the program's communities beyond chance. And it sees
    single edges, which the tables blur, so it adds more the fewer of those a node has.
    """
    variances = linear.variances
    of_program = linear.tables.kind[:-1] == list(KINDS).index(program_tables)
    share = variances[of_program].sum() / (variances.sum() + _FAINT)
    weight = _BLOCK_DEGREE * share / max(2 * graph.n_edges / graph.n_nodes, 2)
    return float(weight) if weight >= _NEGLIGIBLE else 0.0


def majority(linear: LinearOpinion, nodes: np.ndarray) -> np.ndarray:
    """Return logits for the commonest class, which the other opinions have to beat.

    Asked nodes are no sample of the classes' sizes, so those come from the scores of a sample.
    They count for more the less the tables explain, and for little among many classes, where the
    commonest is a poor guess.
    """
    n_rivals = linear.targets.shape[1] - 1
    lean = _LEAN / (linear.variances.sum() ** 2 + _LEAN / _MOST_LEAN) / n_rivals**2
    return np.float32(lean) * blend(linear.scores[nodes].mean(axis=0, keepdims=True))


def blend(scores: np.ndarray, beliefs: np.ndarray | None = None, weight: float = 0) -> np.ndarray:
    """Return the logits: sharpness · scores + weight · log beliefs."""
    logits = np.float32(usual_sharpness(scores.shape[1])) * scores
    if beliefs is not None:
        logits += np.float32(weight) * np.log(beliefs + np.float32(_FLOOR))
    return logits
