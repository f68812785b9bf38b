"""A drawing of the graph, with the classifier's predictions."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse
from sklearn.utils.validation import check_is_fitted

from skmemc._model.layout import doubt_of, lay_out
from skmemc._names.named import in_node_order
from skmemc.classifier._fitted import communities_of_classes
from skmemc.graph import Graph
from skmemc.plot._canvas import MOST_NAMES, axes, community_names, literal, marker_area, palette

_MOST_EDGES_TO_DRAW = 5_000
_MOST_QUESTIONS_TO_NUMBER = 30


@dataclass(kw_only=True, eq=False, repr=False)
class GraphDisplay:
    """Draw the graph, with each node in the colour of its predicted community.

    The less certain a prediction, the paler the node. Nodes that were asked about have a ring.
    Of more than 5,000 edges, a sample is drawn.

    Parameters
    ----------
    graph : Graph
    positions : ndarray of shape (n_nodes, 2)
        NaN for a node that is not drawn.
    communities : ndarray of int, of shape (n_nodes,)
    doubt : ndarray of shape (n_nodes,)
        From 0 for a certain node to 1 for one whose communities are all equally likely.
    asked : ndarray of int
        The row numbers of the nodes to ring.
    names : list of str
        One for each community.
    numbered : bool, default=False
        Whether to write the order of `asked` beside the rings.

    Attributes
    ----------
    ax_, figure_ : matplotlib Axes and Figure
    nodes_, rings_ : matplotlib PathCollection
    edges_ : matplotlib Line2D

    Examples
    --------
    >>> from skmemc import SemiSupervisedSDPClassifier, datasets, run_active_learning
    >>> from skmemc.plot import GraphDisplay
    >>> adjacency, y = datasets.make_sbm(40, 2, 10, 1, random_state=0)
    >>> run = run_active_learning(SemiSupervisedSDPClassifier(adjacency), y, budget=6)
    >>> display = GraphDisplay.from_estimator(run.estimator, questions=run.questions)
    """

    graph: Graph
    positions: np.ndarray
    communities: np.ndarray
    doubt: np.ndarray
    asked: np.ndarray
    names: list[str]
    numbered: bool = False

    @classmethod
    def from_estimator(
        cls,
        estimator: Any,
        *,
        questions: Any = None,
        positions: Any = None,
        classes: Any = (),
        ax: Any = None,
    ) -> GraphDisplay:
        """Draw the graph of a fitted classifier.

        Parameters
        ----------
        estimator : fitted SemiSupervisedSDPClassifier
        questions : array-like of node ids, optional
            The nodes to ring, in the order asked. Up to 30 are numbered. By default all
            labelled nodes are ringed.
        positions : array-like of shape (n_nodes, 2), or mapping from node ids, optional
            Where to draw the nodes: a networkx layout serves. By default it is the map of
            ``skmemc serve``, on which nodes that the model sees as alike lie together. Of
            more than 20,000 nodes, that shows a random sample and the labelled ones.
        classes : list, optional
            The order in which the classes get their colours. Any others follow, sorted.
        ax : matplotlib Axes, optional
            By default, those of a new figure.
        """
        check_is_fitted(estimator)
        graph, model = estimator.graph_, estimator.model_
        asked = (
            np.flatnonzero(model.labels.is_given)
            if questions is None
            else graph.index_of(questions)
        )
        if positions is None:
            positions = positions_on_map(estimator)
        names, seen = community_names(estimator), estimator.classes_.tolist()
        first = [seen.index(label) for label in classes if label in seen]
        order = list(dict.fromkeys([*first, *range(len(names))]))
        return cls(
            graph=graph,
            positions=_check_positions(graph, positions),
            communities=np.argsort(order)[estimator.communities_],
            doubt=doubt_of(model),
            asked=asked,
            names=[names[at] for at in order],
            numbered=questions is not None and len(asked) <= _MOST_QUESTIONS_TO_NUMBER,
        ).plot(ax)

    def plot(self, ax: Any = None) -> GraphDisplay:
        """Draw on `ax`, or on a new figure, and return the display."""
        # A new figure's layout would cut the legend off. The caller's axes keep their setting.
        adjustable = "datalim" if ax is None else None
        self.ax_ = ax = axes(ax)
        self.figure_ = ax.figure
        is_drawn = ~np.isnan(self.positions).any(axis=1)
        area, colours = marker_area(is_drawn.sum()), palette(len(self.names))
        self.edges_ = self._draw_edges(ax, is_drawn)
        full = colours[self.communities[is_drawn]]
        faded = full + (1 - full) * np.clip(self.doubt[is_drawn], 0, 1)[:, None]
        x, y = self.positions[is_drawn].T
        self.nodes_ = ax.scatter(x, y, area, faded, edgecolors=full, linewidths=min(area / 20, 0.4))
        ring = {"s": 2 * area + 30, "facecolors": "none", "edgecolors": "k", "linewidths": 1.1}
        self.rings_ = ax.scatter(*self.positions[self.asked].T, **ring)
        if self.numbered:
            for number, place in enumerate(self.positions[self.asked], start=1):
                ax.annotate(str(number), place, (5, 5), textcoords="offset points", fontsize=8)
        if len(self.names) <= MOST_NAMES:
            keys = [ax.scatter([], [], color=colour) for colour in colours]
            keys += [ax.scatter([], [], color="w", edgecolors="grey", linewidths=0.4), self.rings_]
            words = [*map(literal, self.names), "in doubt", "asked"]
            ax.legend(keys, words, loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
        else:  # Nobody tells so many colours apart, so the names go on the map.
            communities = self.communities[is_drawn]
            for community in np.unique(communities):
                middle = np.median(self.positions[is_drawn][communities == community], axis=0)
                ax.text(*middle, literal(self.names[community]), size=7, ha="center", va="center")
        ax.set_aspect("equal", adjustable=adjustable)
        ax.set_axis_off()
        return self

    def _draw_edges(self, ax: Any, is_drawn: np.ndarray) -> Any:
        starts, ends = self.positions[is_drawn][edges_on_map(self.graph, is_drawn)]
        # One line broken by NaN draws much faster than a line for each edge.
        path = np.hstack([starts, ends, np.full(starts.shape, np.nan)]).reshape(-1, 2)
        width = np.clip(10 / np.sqrt(len(starts) + 1), 0.05, 0.6)
        return ax.plot(*path.T, color="0.78", linewidth=width, zorder=0)[0]


def positions_on_map(estimator: Any) -> np.ndarray:
    """Return each node's place on the map, or NaN if it is not in the map's sample."""
    rows, places = lay_out(estimator.model_.current, communities_of_classes(estimator))
    positions = np.full((estimator.graph_.n_nodes, 2), np.nan)
    positions[rows] = places
    return positions


def edges_on_map(graph: Graph, drawn: np.ndarray) -> np.ndarray:
    """Return the two ends of the edges to draw, as positions among the `drawn` nodes."""
    edges = sparse.triu(graph.adjacency[drawn][:, drawn])
    return np.stack([edges.row, edges.col])[:, :: edges.nnz // _MOST_EDGES_TO_DRAW + 1]


def _check_positions(graph: Graph, positions: Any) -> np.ndarray:
    if isinstance(positions, Mapping):
        nodes = graph.nodes.ravel().tolist()
        missing = [node for node in nodes if node not in positions]
        if missing:
            raise ValueError(f"positions lacks {len(missing)} nodes, such as {missing[0]!r}.")
        positions = [positions[node] for node in nodes]
    places = np.asarray(in_node_order(positions, graph.names, "positions"), dtype=float)
    if places.shape != (graph.n_nodes, 2):
        raise ValueError(f"positions must have shape {(graph.n_nodes, 2)}, got {places.shape}.")
    return places
