"""What the sources of hints say, and what their words are taken to mean."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse


@dataclass(frozen=True, eq=False)
class Votes:
    """A row for each node, and a column for each word of each source.

    A source's entries in a row add up to 1, or it is silent there. What is computed from votes is
    cached by their identity.
    """

    matrix: sparse.csr_array
    source: np.ndarray  # Of each word, in rising order.
    kind: str = "hints"  # Or "names": what `reliance_` counts them as.

    @cached_property
    def counts(self) -> np.ndarray:
        """How often each word is used."""
        return self.matrix.sum(axis=0, dtype=float)


@dataclass(frozen=True, eq=False)
class Hints:
    """Votes, with the community that each word names, or -1 for a word of the source's own."""

    votes: Votes
    meaning: np.ndarray
    n_classes: int

    @property
    def name_a_class(self) -> bool:
        return bool((self.meaning >= 0).any())

    def renumbered(self, numbers: np.ndarray) -> "Hints":
        """Return the hints with each community's new number."""
        return replace(self, meaning=np.append(numbers, -1)[self.meaning])

    def extended_to(self, n_nodes: int) -> "Hints":
        """Return the hints for more nodes at the end, on which every source is silent."""
        matrix = self.votes.matrix.copy()
        matrix.resize((n_nodes, matrix.shape[1]))
        return replace(self, votes=replace(self.votes, matrix=matrix))
