"""When X is refused, tell the user about the other ways to pass a graph."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from skmemc._io.objects.containers import is_container
from skmemc._io.objects.networks import is_igraph, is_networkx
from skmemc.graph import Graph


@contextmanager
def naming_the_way(X: Any, advice: str) -> Iterator[None]:
    """Append `advice` to any error in reading X, which may be meant for another `affinity`."""
    is_network = isinstance(X, Graph) or is_networkx(X) or is_igraph(X) or is_container(X)
    if is_network or type(X) is dict:
        raise ValueError(f"X is a {type(X).__name__}, not a matrix. {advice}")
    try:
        yield
    except ValueError as error:
        raise ValueError(f"{error}\n{advice}") from None
