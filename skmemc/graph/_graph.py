"""The immutable graph that everything else works on, and the ways to make one."""

from __future__ import annotations

import os
from dataclasses import replace
from functools import partial
from typing import IO, Any, Literal

import numpy as np
from scipy import sparse

from skmemc._features.coverage import Place, has_value, partly_filled, without
from skmemc._io.edge_file import read_edge_file
from skmemc._io.matrix import frame_matrix_edges
from skmemc._io.objects.lists import listed_edges, with_weights
from skmemc._io.objects.networks import is_igraph, is_networkx
from skmemc._io.options import Options
from skmemc._remember import remembered
from skmemc.graph._base import GraphBase
from skmemc.graph._build import build, redirected, with_features
from skmemc.graph._extend import extended
from skmemc.graph._objects import of_network, of_numbered
from skmemc.graph._parts import Parts
from skmemc.graph._rows import check_rows_differ, linked, read_rows


class Graph(GraphBase):
    """A network, checked once and never changed or copied.

    One rule holds by every route. Self-loops and edges of weight 0 are dropped. An edge that is
    repeated in the same direction has the sum of its weights, as in SciPy; so have the parallel
    edges of a ``MultiGraph``. In `adjacency`, the heavier of a pair's two directions counts, so an
    undirected edge may be listed one way or both. Direction and kinds are kept beside it.

    Weights may be in any unit. Their signs become kinds. Infinite and NaN ones are refused.

    Parameters
    ----------
    adjacency : matrix, networkx graph, igraph graph, AnnData, PyTorch Geometric Data or Graph
        A square matrix of weights, sparse, dense or a tensor, whose nodes are its row numbers; a
        DataFrame's columns are matched to its rows by name. Or a graph, whose nodes keep their
        keys or names, and order. An AnnData gives ``obsp["connectivities"]``, ``obsm["X_pca"]``
        and ``obs_names``, and a Data gives ``edge_index``, ``x``, ``edge_weight`` and
        ``edge_type``. If either has no edges, its rows are linked as by `from_features`.
    nodes : iterable, optional
        Names for the rows of a matrix. For a networkx or igraph graph, its nodes in the order
        wanted, which is then that of an array of `features`.
    weight : str, bool or None, default=True
        The edge attribute of a networkx or igraph graph that holds the weights. By default it is
        ``weight``, or else one called ``Weight``, ``value`` or the like. ``False`` or ``None``
        ignores weights, also those of a matrix.
    directed : bool, optional
        Whether the edges have a direction. By default they have if the source says so: a directed
        networkx or igraph graph, a matrix that is not symmetric, or a file that declares it. A
        plain list of edges declares nothing, and is undirected.
    kind : str or False, optional
        The attribute or column that says what kind each edge is; ``"key"`` takes the keys of a
        networkx multigraph. By default it is the one that a file's format keeps for this, such as
        SIF's relation. ``False`` ignores kinds, and the weights' signs too.
    features : array-like, sparse matrix or table, optional
        What is known of each node besides its links. An array has a row for each of `nodes`. A
        DataFrame is matched by its index, and needs no preparing: see `feature_columns`. Nodes
        that only it has join without edges, and nodes that it lacks have missing values.
    text_encoder : str, path-like or object, optional
        How columns of free text become numbers: by default as n-grams. Otherwise the name or
        folder of a sentence-transformers model, which needs ``skmemc[text]``, or an object whose
        ``encode`` maps a list of texts to an array.

    Examples
    --------
    >>> from skmemc import Graph
    >>> Graph([[0, 1, 0], [1, 0, 1], [0, 1, 0]])
    Graph(n_nodes=3, n_edges=2, weighted=False)
    """

    def __init__(
        self,
        adjacency: Any,
        *,
        nodes: Any = None,
        weight: Any = True,
        directed: bool | None = None,
        kind: Any = None,
        features: Any = None,
        text_encoder: Any = None,
    ) -> None:
        weight = False if weight is None else weight
        if isinstance(adjacency, Parts):
            parts = adjacency
        elif is_networkx(adjacency) or is_igraph(adjacency):
            options = Options(weight, kind, directed)
            parts = of_network(adjacency, nodes, options, features, text_encoder)
        elif isinstance(adjacency, Graph):
            if nodes is not None or weight is not True:
                raise ValueError("A Graph keeps its nodes and weights. Pass its adjacency instead.")
            parts = redirected(adjacency._parts, _matrix_options(directed, kind))
            parts = with_features(parts, features, text_encoder)
        else:
            options = _matrix_options(directed, kind, weight)
            parts = of_numbered(adjacency, nodes, options, features, text_encoder)
        super().__init__(parts)

    @classmethod
    def from_edges(
        cls,
        edges: Any,
        *,
        nodes: Any = None,
        columns: Any = None,
        weight: Any = None,
        two_mode: bool | None = None,
        missing_id: Any = None,
        id_separator: str | Literal[False] | None = None,
        integer_ids: bool | None = None,
        directed: bool | None = None,
        kind: Any = None,
        features: Any = None,
        text_encoder: Any = None,
    ) -> Graph:
        """Build a graph from a list of edges.

        Parameters
        ----------
        edges : iterable, mapping, array or table
            Pairs of nodes, triples that end in a weight, a mapping such as a ``Counter`` from pairs
            to weights, or a pandas, polars or pyarrow table, whose columns are chosen as a file's.
        nodes : iterable, optional
            All nodes in the order wanted, which may include some with no edge. By default
            integers are sorted, and other keys come in the order of their first appearance.
        columns : pair of column names or numbers, optional
            The table's two columns of nodes: by default ``source`` and ``target``, ``from`` and
            ``to`` or the like, or else the first two.
        weight : name, bool or array-like, optional
            The column or attribute of weights: by default ``weight`` or the like, or else a
            table's only other numeric column. ``False`` ignores weights, and ``True`` says that
            the triples end in one. An array has one for each edge.
        two_mode, missing_id, id_separator, integer_ids : optional
            As for `read_edges`. `two_mode` needs a table.
        directed, kind, features, text_encoder : optional
            As for `Graph`. Among plain tuples, `kind` is a position, such as 2.

        Returns
        -------
        Graph

        Examples
        --------
        >>> from skmemc import Graph
        >>> Graph.from_edges([("ann", "bo"), ("bo", "cy")]).nodes.ravel().tolist()
        ['ann', 'bo', 'cy']
        """
        ids = {"missing_id": missing_id, "id_separator": id_separator, "integer_ids": integer_ids}
        edges, weight = with_weights(edges, weight)
        options = Options(weight, kind, directed, columns, two_mode, **ids)
        read = partial(listed_edges, edges, nodes, options)
        return cls(
            build(
                read,
                options,
                features,
                text_encoder,
                sort=nodes is None,
                is_order_given=nodes is not None,
            )
        )

    @classmethod
    def from_matrix(
        cls,
        frame: Any,
        *,
        two_mode: bool | None = None,
        directed: bool | None = None,
        kind: Any = None,
        features: Any = None,
        text_encoder: Any = None,
    ) -> Graph:
        """Build a graph from a table of weights with named rows and columns.

        Parameters
        ----------
        frame : pandas, polars or pyarrow table
            The rows' names are its index, or else its first column. An empty cell is no edge.
        two_mode : bool, optional
            Whether rows and columns are different things, such as people and clubs. By default
            they are if they share no name, and are not if they share all.
        directed, kind, features, text_encoder : optional
            As for `Graph`.

        Returns
        -------
        Graph
            Its nodes are the rows' names, and then those of the columns that are no row.

        Examples
        --------
        >>> import pandas as pd
        >>> from skmemc import Graph
        >>> clubs = pd.DataFrame({"chess": [1, 1], "choir": [0, 1]}, index=["ann", "bo"])
        >>> Graph.from_matrix(clubs).nodes.ravel().tolist()
        ['ann', 'bo', 'chess', 'choir']
        """
        read = partial(frame_matrix_edges, frame, two_mode)
        return cls(build(read, _matrix_options(directed, kind), features, text_encoder))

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
        columns: Any = None,
        two_mode: bool | None = None,
        sheet: str | None = None,
        format: str | None = None,
        missing_id: Any = None,
        id_separator: str | Literal[False] | None = None,
        integer_ids: bool | None = None,
        directed: bool | None = None,
        kind: Any = None,
        features: Any = None,
        text_encoder: Any = None,
    ) -> Graph:
        """Read a network from a file: a list of edges, a labelled matrix, or a network format.

        Whatever is left out is worked out from the file, and where the file does not tell, the
        error names the argument that settles it. `describe` shows how the file was read.

        Parameters
        ----------
        path : path-like or open file
            A text file, which may be compressed with gzip, an ``.xlsx`` workbook, or Parquet.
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
            The names or numbers of the two columns of nodes.
        two_mode : bool, optional
            Whether the two ends of an edge are different things, whose ids are kept apart.
        sheet : str, optional
            The workbook's sheet.
        format : str, optional
            The kind of file, where its name and content do not tell: "edges", "matrix", "sif",
            "mtx", "parquet", "graphml", "gexf", "gml", "pajek", "lgl" or "adjlist".
        missing_id : str or False, optional
            The id that stands for no node, such as ``"NA"``. A row with it at one end gives the
            other node, and no edge. By default only R's unquoted NA among quoted ids does.
            ``False`` says that every id is a node.
        id_separator : str or False, optional
            What separates several nodes in one cell, such as ``"|"``. Each gets an edge.
        integer_ids : bool, optional
            Whether ``1e+05``, ``100000.0`` and ``100000`` are one node, called ``"100000"``.
        directed, kind, features, text_encoder : optional
            As for `Graph`.

        Returns
        -------
        Graph
            Its nodes are strings, in the order of their first appearance.
        """
        ids = missing_id, id_separator, integer_ids
        layout = columns, two_mode, header, delimiter, decimal
        options = Options(weight, kind, directed, *layout, *ids, encoding, sheet, format)
        read = partial(read_edge_file, path, options)
        return cls(build(read, options, features, text_encoder))

    @classmethod
    def from_features(cls, X: Any, n_neighbors: int = 10, *, text_encoder: Any = None) -> Graph:
        """Build a graph from a table with no edges, by linking each row to the most similar ones.

        The rows stay the graph's features, and are compared as features are encoded. So the
        columns need no scaling, and may hold text, categories, dates and missing values.

        Parameters
        ----------
        X : array-like, sparse matrix or table
            Whatever `features` of `Graph` takes. The nodes are a pandas table's index, another
            table's column of ids, or else the row numbers.
        n_neighbors : int, default=10
            Two rows are linked if either is among this many nearest to the other, and nearer ones
            more heavily. Beyond 30,000 rows the search is approximate.
        text_encoder : optional
            As for `Graph`.

        Returns
        -------
        Graph

        Examples
        --------
        >>> from skmemc import Graph
        >>> Graph.from_features([[0.0], [0.1], [5.0], [5.1]], n_neighbors=1).n_edges
        2
        """
        return cls(linked(check_rows_differ(read_rows(X, n_neighbors, text_encoder))))

    def extend(self, edges: Any = None, features: Any = None, *, text_encoder: Any = None) -> Graph:
        """Return a new graph with more edges, more rows of features, or both.

        They are read and encoded as the first ones were, and only the new texts are encoded. The
        old nodes keep their ids and their order, and new ones come last.

        Parameters
        ----------
        edges : optional
            Whatever `from_edges` takes, a file, or a networkx or igraph graph. An edge that the
            graph has already adds to its weight. A graph of `from_features` takes none, and links
            its rows anew.
        features : array-like, sparse matrix or table, optional
            Rows for nodes that have none yet, with the columns of the first rows. A table is
            matched by its index. Rows without ids, such as an array or a table whose index only
            counts from 0, go to the new nodes in order.
        text_encoder : object, optional
            The encoder of the first texts, for a graph that was pickled, which keeps only a
            model's name.

        Returns
        -------
        Graph

        Examples
        --------
        >>> from skmemc import Graph
        >>> Graph.from_edges([("ann", "bo")]).extend([("bo", "cy")]).nodes.ravel().tolist()
        ['ann', 'bo', 'cy']
        """
        return Graph(extended(self._parts, edges, features, text_encoder))

    def without_features_only_of(self, is_labelled: np.ndarray) -> tuple[Graph, list[Any]]:
        """Leave out the columns in which only the nodes of this mask have a value.

        Returns
        -------
        graph : Graph
            This one if there is no such column, and else the same object for the same columns.
        names : list
            Those columns' names, or an array's column numbers.
        """
        n_labelled = np.count_nonzero(is_labelled)
        names = tuple(
            place.name
            for place, n_values in (_partly_filled(self) if n_labelled < self.n_nodes else ())
            if n_values <= n_labelled and is_labelled[has_value(self.features, place)].all()
        )
        return _without(self, names, parts=self._parts) if names else self, list(names)

    def reweighted(self, weights: sparse.csr_array) -> Graph:
        """Return the graph with other weights on its edges, and everything else as it is."""
        return Graph(self._parts.reweighted(weights))


@remembered
def _partly_filled(graph: Graph) -> list[tuple[Place, int]]:
    return partly_filled(graph.features)


@remembered
def _without(graph: Graph, names: tuple[Any, ...], *, parts: Parts) -> Graph:
    parts = replace(parts, features=without(parts.features, names))
    return Graph(linked(check_rows_differ(parts)) if parts.n_neighbors else parts)


def _matrix_options(directed: bool | None, kind: Any, weight: Any = True) -> Options:
    if not isinstance(weight, bool | np.bool_):
        raise ValueError(f"weight={weight!r:.80} is only for a networkx or igraph graph.")
    if kind is not None and kind is not False:
        raise ValueError(
            f"kind={kind!r} names a column or an attribute of the edges, and a matrix or a Graph "
            "has none. Give the edges as a table to Graph.from_edges."
        )
    return Options(None if weight else False, kind, directed)
