"""The paper's matrix M, as a sparse part and a part of rank one."""

from dataclasses import dataclass
from functools import cached_property
from math import log, log1p

import numpy as np
import scipy.sparse as sp

from skmemc._kernels.products import Edges, multiply, weighted_sum
from skmemc.graph import Graph


@dataclass(frozen=True)
class Coupling:
    """Off the diagonal, M = pull * A - push * outer(mass, mass); its diagonal is zero."""

    graph: Graph
    p: float
    q: float
    degree_correction: bool

    @property
    def push(self) -> float:
        """What any two nodes of unit mass pay for sharing a community."""
        return self.p - self.q if self.degree_correction else log1p(-self.q) - log1p(-self.p)

    @property
    def pull(self) -> float:
        """What an edge gains by lying inside a community."""
        return log(self.p / self.q) + (0 if self.degree_correction else self.push)

    @property
    def edges(self) -> Edges:
        """The graph, as kernels take it."""
        return Edges.of(self.graph.adjacency, self.graph.weighted)

    @cached_property
    def mass(self) -> np.ndarray:
        """Each node's share in the term of rank one, in float32."""
        return self.mass_of(self.graph.degrees).astype(np.float32)

    def mass_of(self, degrees: np.ndarray) -> np.ndarray:
        """Return the mass of nodes that have these degrees."""
        if not self.degree_correction:
            return np.ones(len(degrees))
        return degrees / (self.graph.degrees.mean() or 1)

    def fields(self, rows: np.ndarray, nodes: np.ndarray) -> np.ndarray:
        """Return some rows of M times a padded array, in float32."""
        mass = self.mass[nodes, None]
        others = weighted_sum(rows, self.mass) - mass * rows[nodes]
        return self.pull * multiply(self.edges, rows, nodes) - self.push * mass * others

    def new_fields(self, rows: np.ndarray, links: sp.csr_array) -> np.ndarray:
        """Return the fields on new nodes that have these links to the graph."""
        others = np.outer(self.mass_of(links.sum(axis=1)), self.mass @ rows)
        return self.pull * (links @ rows) - self.push * others

    def __matmul__(self, rows: np.ndarray) -> np.ndarray:
        """Return M times any matrix, in float64."""
        mass = self.mass_of(self.graph.degrees)[:, None]
        others = mass.T @ rows - mass * rows
        return self.pull * (self.graph.adjacency @ rows) - self.push * mass * others
