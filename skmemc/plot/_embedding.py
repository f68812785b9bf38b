"""The solution of the semidefinite program, projected to two dimensions."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from sklearn.utils.validation import check_is_fitted

from skmemc.plot._canvas import MOST_NAMES, axes, community_names, literal, marker_area, palette


@dataclass(kw_only=True, eq=False, repr=False)
class EmbeddingDisplay:
    """Plot the classifier's `embedding_`, projected to two dimensions.

    Each community is a vertex of a simplex, drawn as a star. A labelled node lies on its vertex.
    With two communities the horizontal axis joins the vertices, and the vertical one is the
    remaining direction of greatest variance. With three, the plot is the simplex's own plane. With
    more, the simplex is projected to a polygon, so different mixtures can share a point.

    Parameters
    ----------
    points : ndarray of shape (n_nodes, 2)
    vertices : ndarray of shape (n_communities, 2)
    communities : ndarray of int, of shape (n_nodes,)
    names : list of str
        One for each community.

    Attributes
    ----------
    ax_, figure_ : matplotlib Axes and Figure
    scatter_, vertices_ : matplotlib PathCollection

    Examples
    --------
    >>> from skmemc import SemiSupervisedSDPClassifier, datasets
    >>> from skmemc.plot import EmbeddingDisplay
    >>> adjacency, y = datasets.make_sbm(90, 3, 15, 2, random_state=0)
    >>> model = SemiSupervisedSDPClassifier(adjacency).fit(range(20), y[:20])
    >>> EmbeddingDisplay.from_estimator(model).points.shape
    (90, 2)
    """

    points: np.ndarray
    vertices: np.ndarray
    communities: np.ndarray
    names: list[str]

    @classmethod
    def from_estimator(cls, estimator: Any, *, ax: Any = None) -> EmbeddingDisplay:
        """Draw the embedding of a fitted classifier.

        Parameters
        ----------
        estimator : fitted SemiSupervisedSDPClassifier
        ax : matplotlib Axes, optional
            By default, those of a new figure.
        """
        check_is_fitted(estimator)
        plane = _plane(estimator.embedding_, estimator.simplex_)
        return cls(
            points=estimator.embedding_ @ plane,
            vertices=estimator.simplex_ @ plane,
            communities=estimator.communities_,
            names=community_names(estimator),
        ).plot(ax)

    def plot(self, ax: Any = None) -> EmbeddingDisplay:
        """Draw on `ax`, or on a new figure, and return the display."""
        self.ax_ = ax = axes(ax)
        self.figure_ = ax.figure
        colours = palette(len(self.names))
        ax.fill(*self.vertices.T, fill=False, color="grey", linewidth=1, zorder=0)
        self.scatter_ = ax.scatter(
            *self.points.T,
            s=marker_area(len(self.points)),
            c=colours[self.communities],
            alpha=0.6,
            linewidths=0,
        )
        self.vertices_ = ax.scatter(*self.vertices.T, s=260, c=colours, marker="*", edgecolors="k")
        if len(self.names) <= MOST_NAMES:
            for name, (x, y) in zip(map(literal, self.names), self.vertices, strict=True):
                side = "left" if x > 0.1 else "right" if x < -0.1 else "center"
                ax.annotate(
                    name, (x, y), (14 * x, 14 * y), textcoords="offset points", ha=side, va="center"
                )
        ax.margins(0.15)
        ax.set_aspect("equal")
        ax.set_axis_off()
        return self


def _plane(embedding: np.ndarray, simplex: np.ndarray) -> np.ndarray:
    """Return the projection to two dimensions that puts the vertices evenly on the unit circle."""
    count = len(simplex)
    if count == 2:
        axis = simplex[0]
        rest = embedding - np.outer(embedding @ axis, axis)
        widest = np.linalg.eigh(rest.T @ rest)[1][:, -1]
        return np.column_stack([-axis, widest - (widest @ axis) * axis])
    angles = 2 * np.pi * np.arange(count) / count
    return simplex.T @ np.column_stack([np.sin(angles), np.cos(angles)]) * (count - 1) / count
