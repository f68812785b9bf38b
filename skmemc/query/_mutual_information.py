"""Ask about the node that says most about the others, under a general block model."""

import numpy as np
from scipy.special import entr

from skmemc._checks import RandomState, check_count
from skmemc._model.model import CurrentModel
from skmemc.query._base import QueryStrategy
from skmemc.query._gibbs import average_conditionals


class MutualInformationQueryStrategy(QueryStrategy):
    """Ask about the node whose label has most mutual information with the rest: the paper's MI.

    This is the method of Moore, Yan, Zhu, Rouquier and Lane, *Active learning for node
    classification in assortative and disassortative networks* (KDD 2011). It samples labellings
    from a block model with a rate for each pair of communities, integrated out under a uniform
    prior. The score, in nats, is the entropy of a node's mean conditional less the mean entropy
    of its conditional. From the learner it takes only the graph, the labels and the number of
    communities.

    Parameters
    ----------
    n_chains : int, default=40
        Gibbs chains, each from a random start.
    n_sweeps : int, default=100
        Visits to every unlabelled node in each chain. The first half is burn-in. A question takes
        time in proportion to ``n_chains * n_sweeps * n_nodes * n_communities**2``. For ten
        thousand nodes, try ``n_chains=4, n_sweeps=14``.
    random_state : int, Generator, RandomState or None, default=None
        Seeds the chains and breaks ties.

    Notes
    -----
    Where ours is a reading: edges have no direction and no weight, and a sweep visits the nodes
    in order. After each sweep, Metropolis moves offer to swap the names of two communities. They
    keep the distribution as it is, and free a chain that has the right groups under wrong names.

    Examples
    --------
    >>> from skmemc import MutualInformationQueryStrategy, SemiSupervisedSDPClassifier, datasets
    >>> adjacency, _ = datasets.make_sbm(60, 2, 12, 2, random_state=0)
    >>> strategy = MutualInformationQueryStrategy(n_chains=10, random_state=0)
    >>> strategy.scores(SemiSupervisedSDPClassifier(adjacency), list(range(60))).shape
    (60,)
    """

    def __init__(
        self, n_chains: int = 40, n_sweeps: int = 100, random_state: RandomState = None
    ) -> None:
        super().__init__(random_state)
        self.n_chains = n_chains
        self.n_sweeps = n_sweeps

    def _score(
        self, model: CurrentModel, nodes: np.ndarray, rng: np.random.Generator
    ) -> np.ndarray:
        conditionals, entropies = average_conditionals(
            model.graph,
            model.labels.by_node,
            model.n_communities,
            check_count("n_chains", self.n_chains),
            check_count("n_sweeps", self.n_sweeps),
            rng,
        )
        return entr(conditionals[nodes]).sum(axis=1) - entropies[nodes]
