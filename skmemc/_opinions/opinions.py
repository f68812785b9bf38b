"""Three opinions of every node, each good on some graphs."""

import numpy as np

from skmemc._model.lanes import table
from skmemc._model.softmax import exact_softmax
from skmemc._opinions.diffusion import Diffusion
from skmemc._opinions.meanfield import MeanField
from skmemc._solvers.program import Program
from skmemc.graph import Graph

_PROGRAM_START = 3.0
_PROGRAM_BIAS = 1.2
_PROGRAM_SOFTNESS = 1.33
_PROGRAM_SWEEPS = 5
_DIFFUSION_START = 3.6
# More sweeps would forget the labels, and drift to the split that the edges like best.
_DIFFUSION_SWEEPS = 2
_PLAIN_START = 5.0


def usual_weights(graph: Graph) -> np.ndarray:
    """Return the opinions' weights before any evidence. With few edges, refining gains less."""
    plain = np.clip(1.5 / max(graph.degrees.mean(), 1), 0.1, 0.4)
    return np.array([0.45 * (1 - plain), 0.55 * (1 - plain), plain])


def form_opinions(program: Program, diffusion: Diffusion) -> np.ndarray:
    """Return probabilities of shape (3, nodes, classes), with every class seen.

    They are the program's solution refined, the labels' diffusion refined, and that diffusion as
    it is. Where they differ, a question pays.
    """
    coupling, labels, k = program.coupling, program.labels, program.settings.n_communities
    mean_field = MeanField(coupling, labels, k)
    evidence, reached = diffusion
    alignments = program.alignments(k + 1)
    # Where no label reaches, the program's rows say nothing about the classes.
    alignments[~reached] = 0
    no_bias = table(1, k + 1)

    opinions = np.empty((3, len(labels), k), np.float32)
    # One table serves all three starts: on a large graph, fresh memory costs as much as a sweep.
    start = table(*evidence.shape)
    np.add(evidence, alignments, out=start)
    start *= _PROGRAM_START
    alignments *= _PROGRAM_BIAS
    opinions[0] = mean_field.refine(start, alignments, _PROGRAM_SWEEPS, _PROGRAM_SOFTNESS)
    np.multiply(evidence, _DIFFUSION_START, out=start)
    opinions[1] = mean_field.refine(start, no_bias, _DIFFUSION_SWEEPS)
    np.multiply(evidence, _PLAIN_START, out=start)
    opinions[2] = mean_field.refine(start, no_bias, 0)
    opinions[:, ~reached] = exact_softmax(mean_field.prior[:, :k])
    return opinions


def refine_alone(program: Program) -> np.ndarray:
    """Return the program's solution refined, which needs no label in any community."""
    r = program.settings.n_communities
    alignments = program.alignments(r + 1)
    parts = program.coupling.graph.components
    # Labels in other parts of the graph leave a part's community a matter of chance.
    if (program.labels >= 0).any():
        unknown = ~np.isin(parts, parts[program.labels >= 0])
    else:
        unknown = program.coupling.graph.degrees == 0
    mean_field = MeanField(program.coupling, program.labels, r)
    beliefs = mean_field.refine(
        _PROGRAM_START * alignments, _PROGRAM_BIAS * alignments, _PROGRAM_SWEEPS
    )
    return np.where(unknown[:, None], 0.1 * beliefs + 0.9 / r, beliefs)
