"""The ways to build a graph from edges that have named ends."""

from __future__ import annotations

import os
from typing import IO, TYPE_CHECKING, Any

from scipy import sparse

from skmemc.files._edge_file import read_edge_file
from skmemc.files._matrix import matrix_edges
from skmemc.graph._adjacency import edge_matrix
from skmemc.graph._edges import edge_list_matrix
from skmemc.graph._names import Names, key_array
from skmemc.graph._tables import as_frame

if TYPE_CHECKING:
    from skmemc.graph._graph import Graph


class Constructors:
    """The part of `Graph` that reads edges."""

    @classmethod
    def from_edges(  # type: ignore[misc]
        cls: type[Graph],
        edges: Any,
        *,
        nodes: Any = None,
        columns: Any = None,
        weight: Any = None,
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
        weight : name or bool, optional
            The column or attribute of weights: by default ``weight`` or the like, or else a
            table's only other numeric column. ``False`` ignores weights, and ``True`` says that
            the triples end in one.
        features, text_encoder : optional
            What is known of the nodes, as for `Graph`.

        Returns
        -------
        Graph

        Examples
        --------
        >>> from skmemc import Graph
        >>> Graph.from_edges([("ann", "bo"), ("bo", "cy")]).nodes.ravel().tolist()
        ['ann', 'bo', 'cy']
        """
        graph = cls.__new__(cls)._build(*edge_list_matrix(edges, nodes, columns, weight))
        return graph._finish(features, text_encoder, sort=nodes is None)

    @classmethod
    def from_matrix(  # type: ignore[misc]
        cls: type[Graph],
        frame: Any,
        *,
        two_mode: bool | None = None,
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
        features, text_encoder : optional
            What is known of the nodes, as for `Graph`.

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
        table = as_frame(frame)
        if table is None:
            raise ValueError(
                f"from_matrix needs a table with named rows and columns, got {type(frame).__name__}"
                ". Use Graph(matrix) for a square array, and Graph.read_edges for a file."
            )
        edges = matrix_edges(table, two_mode=two_mode)
        return cls.__new__(cls)._build(*_named(*edges))._finish(features, text_encoder)

    @classmethod
    def read_edges(  # type: ignore[misc]
        cls: type[Graph],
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
        features: Any = None,
        text_encoder: Any = None,
    ) -> Graph:
        """Read a file of edges: a list, a labelled matrix, SIF or Matrix Market.

        Whatever is left out is worked out from the file, and where the file does not tell, the
        error names the argument that settles it.

        Parameters
        ----------
        path : path-like or open file
            A text file, which may be compressed with gzip, or an ``.xlsx`` workbook.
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
        format : {"edges", "matrix", "sif", "mtx"}, optional
            The kind of file, where its name and content do not tell.
        features, text_encoder : optional
            What is known of the nodes, as for `Graph`.

        Returns
        -------
        Graph
            Its nodes are strings, in the order of their first appearance.
        """
        edges = read_edge_file(
            path,
            header=header,
            delimiter=delimiter,
            encoding=encoding,
            weight=weight,
            decimal=decimal,
            columns=columns,
            two_mode=two_mode,
            sheet=sheet,
            format=format,
        )
        return cls.__new__(cls)._build(*_named(*edges))._finish(features, text_encoder)


def _named(names: Any, sources: Any, targets: Any, weights: Any) -> tuple[sparse.coo_array, Names]:
    return edge_matrix(len(names), sources, targets, weights), Names(key_array(names))
