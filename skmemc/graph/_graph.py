"""The immutable graph that everything else works on."""

from __future__ import annotations

import hashlib
from functools import cached_property
from typing import Any, NoReturn

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from sklearn.utils import check_array

from skmemc.files._pickle_format import stamped, unstamped
from skmemc.graph._adjacency import assemble, clean_adjacency, spread
from skmemc.graph._constructors import Constructors
from skmemc.graph._features.blocks import Block, Features
from skmemc.graph._features.read import read_features
from skmemc.graph._frames import in_row_order
from skmemc.graph._names import Names
from skmemc.graph._neighbours import neighbour_links
from skmemc.graph._networks import is_igraph, is_networkx, network_matrix


class Graph(Constructors):
    """An undirected graph, checked once and never changed or copied.

    One rule holds by every route. Self-loops and edges of weight 0 are dropped. An edge that is
    repeated in the same direction has the sum of its weights, as in SciPy; so have the parallel
    edges of a ``MultiGraph``. Then direction is dropped, and the heavier of the two directions
    counts. So it makes no difference whether an edge is listed one way or both.

    Weights may be in any unit. Negative, infinite and NaN ones are refused.

    Parameters
    ----------
    adjacency : sparse matrix, array-like, networkx graph, igraph graph or Graph
        A square matrix of weights, whose nodes are its row numbers; a DataFrame's columns are
        matched to its rows by name. Or a graph, whose nodes keep their keys or names, and order.
    weight : str, bool or None, default=True
        The edge attribute of a networkx or igraph graph that holds the weights. By default it is
        ``weight``, or else one called ``Weight``, ``value`` or the like. ``False`` or ``None``
        ignores weights.
    features : array-like, sparse matrix or table, optional
        What is known of each node besides its links. An array has a row for each of `nodes`. A
        DataFrame is matched by its index, and needs no preparing: see `feature_columns`. Nodes
        that only it has join without edges, and nodes that it lacks have missing values.
    text_encoder : str, path-like or object, optional
        How columns of free text become numbers: by default as n-grams. Otherwise the name or
        folder of a sentence-transformers model, which needs ``skmemc[text]``, or an object whose
        ``encode`` maps a list of texts to an array.

    Attributes
    ----------
    adjacency : scipy.sparse.csr_array of shape (n_nodes, n_nodes)
        Symmetric and read-only, with the weights scaled to a mean of 1.

    Examples
    --------
    >>> from skmemc import Graph
    >>> Graph([[0, 1, 0], [1, 0, 1], [0, 0, 0]])
    Graph(n_nodes=3, n_edges=2, weighted=False)
    """

    adjacency: sparse.csr_array
    _names: Names
    _features: Features
    _unit: float  # The user's weight that became 1.

    def __init__(
        self, adjacency: Any, *, weight: Any = True, features: Any = None, text_encoder: Any = None
    ) -> None:
        if is_networkx(adjacency) or is_igraph(adjacency):
            self._build(*network_matrix(adjacency, weight))
        elif weight is not True:
            raise ValueError(f"weight={weight!r} is only for a networkx or igraph graph.")
        elif isinstance(adjacency, Graph):
            self._keep(adjacency.adjacency, adjacency._names, adjacency._unit, adjacency._features)
        else:
            is_frame = isinstance(adjacency, pd.DataFrame)
            self._build(in_row_order(adjacency) if is_frame else adjacency, None)
        self._finish(features, text_encoder)

    @classmethod
    def from_features(cls, X: Any, n_neighbors: int = 10) -> Graph:
        """Link each row to its nearest neighbours, by Euclidean distance and without weights.

        Parameters
        ----------
        X : array-like or sparse matrix of shape (n_nodes, n_features)
            The nodes are its row numbers.
        n_neighbors : int, default=10
            Two rows are linked if either is among this many nearest to the other.

        Returns
        -------
        Graph

        Examples
        --------
        >>> from skmemc import Graph
        >>> Graph.from_features([[0.0], [0.1], [5.0], [5.1]], n_neighbors=1).n_edges
        2
        """
        features = check_array(X, accept_sparse="csr", dtype=np.float64, input_name="X")
        return cls(neighbour_links(features, n_neighbors))

    @property
    def n_nodes(self) -> int:
        """The number of nodes."""
        return self.adjacency.shape[0]

    @property
    def n_edges(self) -> int:
        """The number of undirected edges."""
        return self.adjacency.nnz // 2

    @property
    def nodes(self) -> np.ndarray:
        """The ids of all nodes, of shape (n_nodes, 1): the ``X`` that goes with this graph."""
        return self._names.keys.reshape(-1, 1)

    @property
    def feature_columns(self) -> pd.DataFrame:
        """What each column of a table of features was read as, and how many nodes lack a value."""
        fields = ["column", "read_as", "missing"]
        return pd.DataFrame(list(self._features.columns), columns=fields).set_index("column")

    @cached_property
    def weighted(self) -> bool:
        """Whether the edges differ in weight."""
        return bool((self.adjacency.data != 1).any())

    @cached_property
    def degrees(self) -> np.ndarray:
        """The row sums of `adjacency`."""
        if self.weighted:
            return _frozen(self.adjacency @ np.ones(self.n_nodes))
        return _frozen(np.diff(self.adjacency.indptr).astype(np.float64))

    @cached_property
    def components(self) -> np.ndarray:
        """The number of each node's connected component."""
        # Strong components need no transpose, and are the same thing in a symmetric matrix.
        _, numbers = connected_components(self.adjacency, connection="strong")
        return _frozen(numbers)

    @cached_property
    def fingerprint(self) -> str:
        """A hash of the nodes, edges and weights, not the features, the same in every process."""
        digest = hashlib.sha256(self.n_nodes.to_bytes(8, "little"))
        digest.update(np.ascontiguousarray(self.adjacency.indptr, "<i4").data)
        digest.update(np.ascontiguousarray(self.adjacency.indices, "<i4").data)
        digest.update(np.ascontiguousarray(self.adjacency.data, "<f4").data)
        if not self._names.are_rows:
            digest.update(self._names.as_text().encode())
        return digest.hexdigest()

    def index_of(self, X: Any) -> np.ndarray:
        """Find nodes by their ids.

        Parameters
        ----------
        X : array-like of shape (m, 1) or (m,)
            Node ids. A number also finds the node whose id is its text, and the other way round.

        Returns
        -------
        ndarray of shape (m,)
            Their rows in `adjacency`, and in an estimator's fitted attributes.
        """
        return self._names.rows_of(X)

    @property
    def _feature_blocks(self) -> tuple[Block, ...]:
        return self._features.blocks

    def _reweighted(self, links: sparse.csr_array) -> Graph:
        """Return a graph with other weights on the same edges, and the same names and features."""
        graph = type(self)(links)
        graph._keep(graph.adjacency, self._names, graph._unit, self._features)
        return graph

    def _build(self, matrix: Any, names: Names | None) -> Graph:
        adjacency, unit = clean_adjacency(matrix)
        self._keep(adjacency, names, unit, Features())
        return self

    def _finish(self, features: Any, text_encoder: Any, *, sort: bool = False) -> Graph:
        """Add the features, and the nodes that only they have."""
        if features is not None:
            blocks, names = read_features(features, text_encoder, self._names, sort=sort)
            adjacency = self.adjacency
            if names is not self._names:
                adjacency = spread(adjacency, names.find(self._names.keys), len(names.keys))
            self._keep(adjacency, names, self._unit, blocks)
        elif text_encoder is not None:
            raise ValueError("text_encoder encodes the text in features, so pass features= too.")
        if self.n_nodes == 0:
            raise ValueError("A graph needs at least one node, got none.")
        return self

    def _keep(
        self, adjacency: sparse.csr_array, names: Names | None, unit: float, features: Features
    ) -> None:
        for array in (adjacency.data, adjacency.indices, adjacency.indptr):
            _frozen(array)
        names = names or Names(np.arange(adjacency.shape[0]))
        features = features.frozen()
        self.__dict__.update(adjacency=adjacency, _names=names, _unit=unit, _features=features)

    def __repr__(self) -> str:
        return f"Graph(n_nodes={self.n_nodes}, n_edges={self.n_edges}, weighted={self.weighted})"

    def __setattr__(self, name: str, value: Any) -> NoReturn:
        raise AttributeError(f"A Graph cannot be changed: {name} is read-only.")

    def __copy__(self) -> Graph:
        return self

    def __deepcopy__(self, memo: dict) -> Graph:
        return self

    def __getstate__(self) -> dict[str, Any]:
        return stamped(
            {
                "indptr": self.adjacency.indptr,
                "indices": self.adjacency.indices,
                "weights": self.adjacency.data if self.weighted else None,
                "keys": None if self._names.are_rows else self._names.keys,
                "unit": self._unit,
                **self._features.to_state(),
            }
        )

    def __setstate__(self, state: dict[str, Any]) -> None:
        state = unstamped(state, self)
        weights = state["weights"]
        if weights is None:
            weights = np.ones(len(state["indices"]), np.float32)
        names = None if state["keys"] is None else Names(np.asarray(state["keys"]))
        adjacency = assemble(weights, state["indices"], state["indptr"])
        self._keep(adjacency, names, state["unit"], Features.from_state(state))


def _frozen(array: np.ndarray) -> np.ndarray:
    array.flags.writeable = False
    return array
