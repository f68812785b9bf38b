"""The opinions as one."""

import numpy as np

from skmemc._opinions.linear import LinearOpinion
from skmemc._opinions.tables import KINDS, program_tables
from skmemc._opinions.trust import usual_sharpness
from skmemc.graph import Graph

_BLOCK_DEGREE = 5.0
_NEGLIGIBLE = 0.06
_FLOOR = 0.01


def block_weight(graph: Graph, linear: LinearOpinion) -> float:
    """Return how much the block opinion counts.

    It counts as far as the labels follow the program's communities. And it sees single edges,
    which the tables blur, so it adds more the fewer of those a node has.
    """
    variances = (linear.weights * linear.tables.energy)[:-1]
    of_program = linear.tables.kind[:-1] == list(KINDS).index(program_tables)
    share = variances[of_program].sum() / (variances.sum() or 1)
    weight = _BLOCK_DEGREE * share / max(2 * graph.n_edges / graph.n_nodes, 2)
    return float(weight) if weight >= _NEGLIGIBLE else 0.0


def blend(scores: np.ndarray, beliefs: np.ndarray | None = None, weight: float = 0) -> np.ndarray:
    """Return the logits: sharpness · scores + weight · log beliefs."""
    logits = np.float32(usual_sharpness(scores.shape[1])) * scores
    if beliefs is not None:
        logits += np.float32(weight) * np.log(beliefs + np.float32(_FLOOR))
    return logits
