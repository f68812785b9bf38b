"""The questions put to an oracle, its replies, and their journal."""

import os
from collections.abc import Callable
from typing import Any

from skmemc.files._journal import Journal
from skmemc.files._journal_identity import Identity, identify_network
from skmemc.graph import Graph
from skmemc.graph._labels import read_labels


class TakeBack(Exception):
    """Raised by the command's oracle in place of an answer, to get its last question again."""


class Interview:
    """Replies by row, in the order of asking. A reply is a label, or says "I don't know".

    With a journal it starts from the replies in that file, and holds its lock until `close`.
    """

    def __init__(
        self,
        oracle: Callable[[int], Any],
        missing_label: Any,
        path: str | os.PathLike[str] | None,
        identify: Callable[[], Identity],
    ) -> None:
        self._oracle, self._missing_label = oracle, missing_label
        self.journal = None if path is None else Journal(path, identify())
        self.replies: dict[int, Any] = dict(self.journal.answers) if self.journal else {}
        self.labels = {row: reply for row, reply in self.replies.items() if self._is_label(reply)}

    def ask(self, row: int) -> None:
        reply = self.replies[row] = self._oracle(row)
        if self._is_label(reply):
            self.labels[row] = reply
        if self.journal:
            self.journal.append(row, reply, skipped=row not in self.labels)

    def take_back(self, row: int) -> None:
        if self.journal:
            self.journal.take_back(row)
        del self.replies[row]
        self.labels.pop(row, None)

    def explain(self, error: ValueError) -> ValueError:
        """Add to an error about the answers where they can be mended."""
        if self.journal:
            error.args = (
                f"{error} Every answer is in {self.journal.path}, where a wrong one can be mended.",
            )
        return error

    def close(self) -> None:
        if self.journal:
            self.journal.close()

    def _is_label(self, reply: Any) -> bool:
        try:
            return len(read_labels([reply], self._missing_label).rows) > 0
        except ValueError:
            return True  # Kept all the same. Whatever uses it says what is wrong with it.


def identify_graph(graph: Graph) -> Identity:
    has_features = bool(graph._feature_blocks)
    return identify_network(graph.nodes[:, 0], graph.adjacency, graph.fingerprint, has_features)
