"""The edges without their weights, which may say nothing and only hide the communities."""

from skmemc._embedding.embedding import Embedding
from skmemc._embedding.sdp import sdp_embeddings
from skmemc._sdp.coupling import Coupling
from skmemc._sdp.rates import neutral_coupling
from skmemc._tuning import Tuning
from skmemc.graph import Graph


def unweighted_embeddings(coupling: Coupling, width: int, tuning: Tuning) -> list[Embedding]:
    """Return the communities of the bare edges, for the labels to weigh against the others."""
    if not coupling.graph.weighted:
        return []
    bare = neutral_coupling(Graph(coupling.graph.adjacency.sign()), True, coupling.pull > 0)
    communities = sdp_embeddings(bare, width, tuning)[-1]
    return [communities._replace(name="unweighted", prior=tuning.spectral)]
