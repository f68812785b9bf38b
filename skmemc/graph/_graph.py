"""The immutable graph that everything else works on."""

from __future__ import annotations

import hashlib
import os
from functools import cached_property
from typing import IO, Any, NoReturn

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from sklearn.utils import check_array

from skmemc.files._pickle_format import stamped, unstamped
from skmemc.graph._adjacency import assemble, clean_adjacency
from skmemc.graph._edges import edge_list_matrix, edge_matrix, is_networkx, networkx_matrix
from skmemc.graph._features.blocks import Block, Features
from skmemc.graph._features.read import read_features
from skmemc.graph._names import Names, key_array
from skmemc.graph._neighbours import neighbour_links


class Graph:
    """An undirected graph, checked once and never changed or copied.

    One rule holds by every route. Self-loops and edges of weight 0 are dropped. An edge that is
    repeated in the same direction has the sum of its weights, as in SciPy; so have the parallel
    edges of a ``MultiGraph``. Then direction is dropped, and the heavier of the two directions
    counts. So it makes no difference whether an edge is listed one way or both.

    Weights may be in any unit. Negative, infinite and NaN ones are refused.

    Parameters
    ----------
    adjacency : sparse matrix, array-like or networkx graph
        A square matrix of weights, whose nodes are its row numbers, or a networkx graph of any
        class, whose nodes keep their keys and order. Its edge attribute ``"weight"`` is used.
    features : array-like or sparse matrix, optional
        What is known of each node besides its links, with a row for each of `nodes`.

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

    def __init__(self, adjacency: Any, *, features: Any = None) -> None:
        if isinstance(adjacency, Graph):
            self.__dict__.update(adjacency.__dict__)
        elif is_networkx(adjacency):
            self._build(*networkx_matrix(adjacency))
        else:
            self._build(adjacency, None)
        self._with(features)

    @classmethod
    def from_edges(
        cls, edges: Any, *, nodes: Any = None, weight: Any = None, features: Any = None
    ) -> Graph:
        """Build a graph from a list of edges.

        Parameters
        ----------
        edges : iterable, array or DataFrame
            Pairs of nodes, or triples that end in a weight. Of a DataFrame, the columns
            ``source`` and ``target`` in any case, or else the first two.
        nodes : iterable, optional
            All nodes in the order wanted, which may include some with no edge. By default
            integers are sorted, and other keys come in the order of their first appearance.
        weight : column name or False, optional
            The DataFrame's column of weights: by default ``weight``, or else its only other
            numeric column. ``False`` ignores weights.

        Returns
        -------
        Graph

        Examples
        --------
        >>> from skmemc import Graph
        >>> Graph.from_edges([("ann", "bo"), ("bo", "cy")]).nodes.ravel().tolist()
        ['ann', 'bo', 'cy']
        """
        return cls.__new__(cls)._build(*edge_list_matrix(edges, nodes, weight))._with(features)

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

    @classmethod
    def read_edges(
        cls,
        path: str | os.PathLike[str] | IO[Any],
        *,
        header: bool | None = None,
        delimiter: str | None = None,
        encoding: str | None = None,
        weight: str | int | bool | None = None,
        decimal: str | None = None,
        columns: tuple[str | int, str | int] | None = None,
        format: str | None = None,
        two_mode: bool | None = None,
        sheet: str | None = None,
        features: Any = None,
    ) -> Graph:
        """Read an edge list, a labelled matrix, SIF or Matrix Market from a file.

        Whatever is left out is worked out from the file, and where the file does not tell, the
        error names the argument that settles it.

        Parameters
        ----------
        path : path-like or open file
            Text, which may be compressed with gzip, or an ``.xlsx`` workbook.
        header : bool, optional
            Whether the first row names the columns.
        delimiter : str, optional
            What separates the columns.
        encoding : str, optional
            The text encoding.
        weight : str, int or False, optional
            The name or number of the column of weights. ``False`` ignores weights.
        decimal : {".", ","}, optional
            The decimal mark of the weights.
        columns : pair of str or int, optional
            The names or numbers of an edge list's two columns of nodes.
        format : {"edges", "matrix", "sif", "mtx"}, optional
            What kind of file it is.
        two_mode : bool, optional
            Whether rows and columns, or sources and targets, are different things even where
            they have the same name.
        sheet : str, optional
            The name of the workbook's sheet.

        Returns
        -------
        Graph
            Its nodes are strings, in the order of their first appearance.
        """
        from skmemc.files._edge_file import read_edge_file

        names, sources, targets, weights = read_edge_file(
            path,
            header=header,
            delimiter=delimiter,
            encoding=encoding,
            weight=weight,
            decimal=decimal,
            columns=columns,
            format=format,
            two_mode=two_mode,
            sheet=sheet,
        )
        matrix = edge_matrix(len(names), sources, targets, weights)
        return cls.__new__(cls)._build(matrix, Names(key_array(names)))._with(features)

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
        """A hash of the nodes, edges and weights that is the same in every process."""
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
            Node ids.

        Returns
        -------
        ndarray of shape (m,)
            Their rows in `adjacency`, and in an estimator's fitted attributes.
        """
        return self._names.rows_of(X)

    def _build(self, matrix: Any, names: Names | None) -> Graph:
        adjacency, unit = clean_adjacency(matrix)
        self._keep(adjacency, names, unit)
        return self

    @property
    def _feature_blocks(self) -> tuple[Block, ...]:
        return self._features.blocks

    def _with(self, features: Any) -> Graph:
        if features is not None:
            self.__dict__["_features"] = read_features(features, self._names).frozen()
        return self

    def _keep(self, adjacency: sparse.csr_array, names: Names | None, unit: float) -> None:
        for array in (adjacency.data, adjacency.indices, adjacency.indptr):
            _frozen(array)
        names = names or Names(np.arange(adjacency.shape[0]))
        self.__dict__.update(adjacency=adjacency, _names=names, _unit=unit, _features=Features())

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
        self._keep(assemble(weights, state["indices"], state["indptr"]), names, state["unit"])
        self.__dict__["_features"] = Features.from_state(state).frozen()


def _frozen(array: np.ndarray) -> np.ndarray:
    array.flags.writeable = False
    return array
