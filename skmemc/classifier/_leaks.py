"""Columns of features that give the labels away, such as the reason for an exclusion."""

from skmemc._learners.labels import Labels
from skmemc._messages import warn
from skmemc._sdp.settings import Settings
from skmemc.graph import Graph


def without_leaks(graph: Graph, labels: Labels, settings: Settings, quiet: bool = False) -> Graph:
    """Return the graph to learn from. What no unlabelled node has can say nothing of them."""
    if not settings.refine:
        return graph
    graph, names = graph.without_features_only_of(labels.is_given)
    if names and not quiet:
        warn(
            f"Only labelled nodes have a value in the features {names!s:.200}. These can say "
            "nothing of the other nodes, and are left out."
        )
    return graph
