"""Answers on disk: a JSON Lines file that only grows, and is synced after every line."""

import os
import warnings
from pathlib import Path
from typing import Any

from skmemc.files._journal_file import JournalFile
from skmemc.files._journal_identity import Identity
from skmemc.files._journal_lines import FORMAT, Lines, Record, as_line
from skmemc.files._journal_values import decode_answer, encode_answer
from skmemc.files._stable_repr import stable_repr


class Journal:
    """The answers given so far about one graph. Opening it locks it, and reads or starts it.

    A file is written to only after all of it has been read and accepted, and keeps its format.

    Attributes
    ----------
    answers : dict
        What the file held when it was opened: an answer for each row, in the order of asking.
    """

    def __init__(self, path: str | os.PathLike[str], identity: Identity) -> None:
        # Absolute, so that an oracle which changes directory cannot split the journal.
        self.path = Path(path).expanduser().absolute()
        self._identity = identity
        self._audit_seed: int | None = None
        self._file = JournalFile(self.path)
        try:
            self._start_if_new()
            self._read()
        except BaseException:
            self.close()
            raise

    def append(self, row: int, answer: Any, skipped: bool = False) -> None:
        """Put one answer on the disk. `skipped` says that it stands for "I don't know"."""
        encoded = encode_answer(answer)
        mark = {"skipped": True} if skipped and answer is not None else {}
        self._file.append(as_line({**self._name(row), "answer": encoded, **mark}))
        try:
            decode_answer(encoded)
        except ValueError as error:
            raise ValueError(f"{error} Mend the last line of {self.path} to go on.") from None

    def take_back(self, row: int) -> None:
        self._file.append(as_line({**self._name(row), "undo": True}))

    def keep_audit_seed(self, seed: int) -> int:
        """Return the seed of the audit that was begun here, or else store this one."""
        if self._audit_seed is None:
            self._file.append(as_line({"audit_seed": seed}))
            self._audit_seed = seed
        return self._audit_seed

    def close(self) -> None:
        self._file.close()

    def _start_if_new(self) -> None:
        """Write the header, or what a crash left unwritten of it."""
        identity, content = self._identity, self._file.content
        details = {"weights": identity.weights, "lone_nodes": identity.lone_nodes}
        for fields in (
            {"format": FORMAT, "graph": identity.digest, **details},
            {"format": 1, "graph": identity.digest_of_format_1},
        ):
            header = as_line({"journal": "skmemc", **fields})
            if header.startswith(content):
                self._file.append(header[len(content) :])
                return

    def _read(self) -> None:
        lines = Lines(bytes(self._file.content), self.path)
        self._format = lines.header["format"]
        if not self._identity.matches(lines.header):
            raise self._of_another_graph()
        self.answers = {row: line["answer"] for row, line in lines.standing(self._row).items()}
        self._audit_seed = lines.audit_seed
        if lines.torn:
            beside = self._file.cut(lines.size_before_torn)
            warnings.warn(
                f"Dropping the unfinished last line of {self.path}, which is kept in {beside}: "
                f"{lines.torn!r:.200}",
                stacklevel=2,
            )
        if not self._file.content.endswith(b"\n"):
            self._file.append(b"\n")

    def _of_another_graph(self) -> ValueError:
        cause = "the nodes, edges, weights or rows of X differ."
        if self._format == 1:
            cause = (
                "the nodes, edges, weights or rows of X, or their order, differ. The skmemc that "
                "wrote it may also have read the same input otherwise: it ignored a Counter's "
                "counts, and attributes such as Weight or value."
            )
        return ValueError(
            f"{self.path} is the journal of another graph: {cause} To carry its answers over, give "
            f"a new journal and y=skmemc.read_journal({str(self.path)!r}).to_dict()."
        )

    def _name(self, row: int) -> Record:
        if self._format > 1:
            return {"node": self._identity.names.written[row]}
        node = self._identity.ids.item(row)
        return {"row": row, "node": node if type(node) in (str, int) else stable_repr(node)}

    def _row(self, record: Record) -> int:
        node, row = record["node"], record.get("row")
        if self._format > 1:
            row = self._identity.names.row_of(node)
            if row is None:
                raise ValueError(f"does not fit the graph, which has no node {node!r}.")
        elif (
            type(row) is not int
            or not 0 <= row < len(self._identity.ids)
            or node != self._name(row)["node"]
        ):
            raise ValueError(f"does not fit the graph: row {row!r} is not node {node!r}.")
        return row
