"""The block model's posterior: the SDP's solution, refined along single edges."""

from functools import partial

import numpy as np

from skmemc._embedding.sdp import SDP_EMBEDDINGS
from skmemc._kernels.threads import count_threads, one_blas_thread, together
from skmemc._learners.diffusion import diffuse
from skmemc._learners.labels import Labels
from skmemc._learners.meanfield import mean_field
from skmemc._learners.problem import Problem
from skmemc._learners.ridge import Ridge
from skmemc._learners.rough_sdp import RoughSDP
from skmemc._sdp.program import SDP
from skmemc._tuning import Tuning
from skmemc.graph import Graph

_FLOOR = 0.01


def block_weight(graph: Graph, ridge: Ridge, tuning: Tuning) -> float:
    """Return how much the block model counts.

    It counts as far as the labels follow the SDP's communities beyond chance. And it sees single
    edges, which the embeddings blur, so it adds more the fewer of those a node has.
    """
    variances = ridge.explained_variances
    of_sdp = ridge.embeddings.columns_of(SDP_EMBEDDINGS)[:-1]
    share = variances[of_sdp].sum() / (variances.sum() + tuning.faint_embeddings)
    weight = tuning.block_degree * share / max(2 * graph.n_edges / graph.n_nodes, 2)
    return float(weight) if weight >= tuning.least_block_weight else 0.0


@one_blas_thread
def block_logits(problem: Problem, sdp: RoughSDP, weight: float) -> np.ndarray:
    """Return each node's log posterior times `weight`. It is even where no label reaches."""
    labels, tuning, k = problem.labels, problem.tuning, problem.labels.n_classes
    spread = partial(diffuse, sdp.coupling, labels, tuning)
    program, diffusion = together([lambda: sdp.of_seen, spread], count_threads(labels.n_nodes))
    unreached = np.flatnonzero(np.einsum("ij,ij->i", diffusion, diffusion) == 0)
    evidence = program.alignments(k)
    evidence[unreached] = 0
    evidence += diffusion
    beliefs = mean_field(sdp.coupling, labels, evidence, k, tuning)
    beliefs[unreached] = 1 / k
    if n_unseen := problem.n_classes - k:
        # It knows only classes that have a label, so the others get a node's expected belief.
        usual = np.einsum("ij,ij->i", beliefs, beliefs)[:, None]
        beliefs = np.hstack([beliefs, np.repeat(usual, n_unseen, axis=1)])
    logs = beliefs + np.float32(_FLOOR)
    return np.multiply(np.log(logs, out=logs), np.float32(weight), out=logs)


def all_communities(program: SDP, labels: Labels, tuning: Tuning) -> np.ndarray:
    """Return beliefs from the SDP alone, which needs no label in any community."""
    r, graph = program.settings.n_communities, program.coupling.graph
    # Labels in other parts of the graph leave a part's community a matter of chance.
    if len(labels):
        unknown = ~np.isin(graph.components, graph.components[labels.nodes])
    else:
        unknown = graph.degrees == 0
    beliefs = mean_field(program.coupling, labels, 2 * program.alignments(r), r, tuning)
    return np.where(unknown[:, None], 0.1 * beliefs + 0.9 / r, beliefs).astype(float)
