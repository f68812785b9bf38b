"""The immutable `Graph`."""

from skmemc.graph._graph import Graph

__all__ = ["Graph"]
