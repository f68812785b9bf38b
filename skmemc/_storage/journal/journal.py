"""Answers on disk: a JSON Lines file that only grows, and is synced after every line."""

import os
from pathlib import Path

from skmemc._messages import warn
from skmemc._storage.journal.file import JournalFile
from skmemc._storage.journal.identity import Identity
from skmemc._storage.journal.lines import FORMAT, Lines, Record, as_line
from skmemc._storage.journal.replies import Reply
from skmemc._storage.journal.resume import replies_in
from skmemc._storage.journal.values import decode_answer, encode_answer, name_in_format_1

_HEADER_START = b'{"journal": "skmemc", "format": '


class Journal:
    """The answers given so far about one graph. Opening it locks it, and reads or starts it.

    A file is written to only after all of it has been read and accepted. It gets a new header
    before the first line that is about a changed network, or that its format cannot hold.

    Attributes
    ----------
    log : list of Reply
        What the file held when it was opened, about nodes that the graph has, each as its row.
    """

    def __init__(self, path: str | os.PathLike[str], identity: Identity) -> None:
        # Absolute, so that an oracle which changes directory cannot split the journal.
        self.path = Path(path).expanduser().absolute()
        self._identity = identity
        self._header = as_line({"journal": "skmemc", "format": FORMAT, **identity.header})
        self._audit_seeds: list[int] = []
        self._file = JournalFile(self.path)
        try:
            self._start_if_new()
            self._read()
        except BaseException:
            self._file.close()
            raise

    def append(self, reply: Reply, revised: bool = False) -> None:
        """Put a reply on the disk. It is `revised` if its person has answered that node before."""
        needs_format_3 = reply.person is not None or reply.final or revised
        if self._is_outdated or (self._format < 3 and needs_format_3):
            self._renew_header()
        encoded = encode_answer(reply.answer)
        skipped = reply.label is None and reply.answer is not None
        marks = {"skipped": skipped, "final": reply.final, "revised": revised}
        record = {**self._name(reply.node, reply.person), "answer": encoded}
        record |= {name: True for name, is_set in marks.items() if is_set}
        if reply.estimate is not None:
            record["estimate"] = reply.estimate
        self._file.append(as_line(record))
        try:
            decode_answer(encoded)
        except ValueError as error:
            raise ValueError(f"{error} Mend the last line of {self.path} to go on.") from None

    def take_back(self, row: int, person: str | None = None) -> None:
        if self._is_outdated:
            self._renew_header()
        self._file.append(as_line({**self._name(row, person), "undo": True}))

    @property
    def has_audit(self) -> bool:
        """Whether an audit of the network, as it is now, was begun here."""
        return bool(self._audit_seeds) and not self._is_outdated

    def keep_audit_seed(self, seed: int) -> int:
        """Return the seed of the audit that was begun here, or else store this one."""
        if self._is_outdated:
            if self._audit_seeds:
                warn(
                    f"The audit's sample in {self.path} no longer stands for the changed network, "
                    "so a new one is drawn. An earlier answer counts if its node is drawn again."
                )
            self._renew_header()
        if not self._audit_seeds:
            self._file.append(as_line({"audit_seed": seed}))
            self._audit_seeds = [seed]
        return self._audit_seeds[0]

    def close(self) -> None:
        try:
            if not self._file.closed:
                self._file.restore()
        except (OSError, ValueError) as error:  # An error here would hide the run's result.
            warn(str(error))
        finally:
            self._file.close()

    def _start_if_new(self) -> None:
        """Write the header in an empty file, or over one that a crash left unfinished."""
        content = bytes(self._file.content)
        if _HEADER_START.startswith(content[: len(_HEADER_START)]) and b"}" not in content:
            self._file.cut(0)
            self._file.append(self._header)

    def _read(self) -> None:
        lines = Lines(bytes(self._file.content), self.path)
        self._format, self._audit_seeds = lines.headers[-1]["format"], lines.audit_seeds
        self._is_outdated = not self._identity.matches(lines.headers[-1])
        self.log = replies_in(lines, self._identity)
        if lines.torn:
            beside = self._file.keep_beside("torn", lines.torn + b"\n")
            self._file.cut(lines.size_before_torn)
            warn(
                f"Dropping the unfinished last line of {self.path}, which is kept in {beside}: "
                f"{lines.torn!r:.200}"
            )
        if not self._file.content.endswith(b"\n"):
            self._file.append(b"\n")

    def _renew_header(self) -> None:
        """Go on in today's format, and with the network as it is now."""
        self._audit_seeds = [] if self._is_outdated else self._audit_seeds
        seeds = [as_line({"audit_seed": seed}) for seed in self._audit_seeds]
        self._file.append(b"".join([self._header, *seeds]))
        self._format, self._is_outdated = FORMAT, False

    def _name(self, row: int, person: str | None = None) -> Record:
        if self._format == 1:
            return {"row": row, "node": name_in_format_1(self._identity.ids.item(row))}
        name = {"node": self._identity.names.written[row]}
        return name if person is None else name | {"person": person}
