"""Lemma 1 applied to soft labels, node after node."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import scipy.sparse as sp

from skmemc._model.coupling import Coupling
from skmemc._model.lanes import table
from skmemc._model.products import weighted_sum
from skmemc._model.softmax import ABSENT
from skmemc._opinions.meanfield_kernels import add_profiles, start, sweep

_SHARPNESS = 1.1
_TEMPERING = 0.35
_SIZE_WEIGHT = 0.9
_SIZE_SMOOTHING = 5
_CONTRAST_DEGREE = 30
_RUNS = 1024


@dataclass(frozen=True)
class MeanField:
    """The update of soft labels for one graph and its labels.

    Its tables have a column for each class, and one more in which the sweeps keep a node's doubt.
    """

    coupling: Coupling
    labels: np.ndarray
    n_classes: int

    @cached_property
    def prior(self) -> np.ndarray:
        """The classes' logits before any edge is seen, as a table of one row."""
        counts = np.bincount(self.labels[self.labels >= 0], minlength=self.n_classes)
        prior = table(1, self.n_classes + 1)
        prior[:] = ABSENT
        prior[0, : self.n_classes] = _SIZE_WEIGHT * np.log(counts + _SIZE_SMOOTHING)
        return prior

    def refine(
        self, logits: np.ndarray, bias: np.ndarray, n_sweeps: int, softness: float = 1
    ) -> np.ndarray:
        """Turn a table of logits into beliefs in place, adding `bias` to each update.

        `bias` has a row for each node, or one for all. A labelled node sends its label, but its
        own row ends as what the others make of it.
        """
        coupling, k = self.coupling, self.n_classes
        edges, mass = coupling.edges, coupling.mass
        gains = self._gains / np.float32(softness)
        # The weight between two nodes of unit mass, if edges fell by chance.
        rate = np.float32(coupling.graph.degrees.mean() / len(mass))
        messages, profiles = self._messages, table(k, logits.shape[1])
        order = _mixed_order(len(mass))
        logits[:, k:] = ABSENT
        start(logits, self.labels, k, gains, messages)
        if n_sweeps:
            add_profiles(edges, messages, k, profiles)
        for _ in range(n_sweeps):
            contrast = self._contrast(profiles)
            profiles[:] = 0
            state = messages, rate * weighted_sum(messages, mass), rate, profiles, logits, order
            sweep(
                edges, self._degrees, mass, self.labels, gains, self.prior, bias, contrast, *state
            )
        return logits[:, :k]

    def new_logits(self, beliefs: np.ndarray, links: sp.csr_array) -> np.ndarray:
        """Return the logits of new nodes that have these links, given everyone's beliefs."""
        coupling, degrees = self.coupling, links.sum(axis=1)
        shares = coupling.mass @ beliefs / len(beliefs)
        expected = coupling.mass_of(degrees) * coupling.graph.degrees.mean()
        fields = np.sign(coupling.pull) * (links @ beliefs - np.outer(expected, shares))
        gains = self._gains_of(degrees, _count_neighbours(links))
        return gains[:, None] * fields + self.prior[:, : self.n_classes]

    @cached_property
    def _messages(self) -> np.ndarray:
        return table(len(self.labels), self.n_classes + 1)

    @cached_property
    def _degrees(self) -> np.ndarray:
        return self.coupling.graph.degrees.astype(np.float32)

    @cached_property
    def _neighbours(self) -> np.ndarray:
        graph = self.coupling.graph
        return _count_neighbours(graph.adjacency) if graph.weighted else self._degrees

    @cached_property
    def _mean_neighbours(self) -> float:
        return float(self._neighbours.mean())

    @cached_property
    def _gains(self) -> np.ndarray:
        return self._gains_of(self._degrees, self._neighbours)

    def _gains_of(self, degrees: np.ndarray, neighbours: np.ndarray) -> np.ndarray:
        """Return what a unit of weight counts for. Friends share friends, so many count less."""
        sharpness = _SHARPNESS * self.n_classes**0.5
        gains = sharpness * neighbours ** (1 - _TEMPERING) / np.maximum(degrees, 1e-6)
        return gains.astype(np.float32)

    def _contrast(self, profiles: np.ndarray) -> np.ndarray:
        """Return the table that turns a node's surplus of neighbours by class into its field.

        The identity is modularity, which merges two classes that mix more than chance would have
        it. The inverse of the classes' mean surpluses puts each border midway between them. Only
        a dense graph shows those well enough, so its degree sets the blend of the two.
        """
        k, sign = self.n_classes, np.sign(self.coupling.pull)
        flows = profiles[:, :k].astype(float) + 1e-3
        surplus = sign * (
            flows / flows.sum(axis=1, keepdims=True) - flows.sum(axis=0) / flows.sum()
        )
        typical = max(np.trace(surplus) / (k - 1), 1e-3)
        ridge = typical * _CONTRAST_DEGREE / max(self._mean_neighbours, 1)
        # Some pair of classes may link against the graph's sign; the inverse must survive that.
        ridge -= min(np.linalg.eigvals(surplus).real.min(), 0)
        contrast = table(k, profiles.shape[1])
        contrast[:, :k] = sign * (typical + ridge) * np.linalg.inv(surplus + ridge * np.eye(k))
        return contrast


@lru_cache(maxsize=2)
def _mixed_order(n_nodes: int) -> np.ndarray:
    """Return the nodes in short runs, which keep memory near, and the runs in a fixed shuffle.

    Many graphs come sorted by class. In that order the first class of two alike takes both.
    """
    runs = np.array_split(np.arange(n_nodes), min(_RUNS, n_nodes))
    return np.concatenate([runs[run] for run in np.random.default_rng(0).permutation(len(runs))])


def _count_neighbours(links: sp.csr_array) -> np.ndarray:
    """Return how many equal links would be as varied as each row's weighted ones."""
    links = links.astype(float)
    squares = links.power(2).sum(axis=1)
    return np.square(links.sum(axis=1)) / np.where(squares > 0, squares, 1)
