"""Answers on disk: a JSON Lines file that only grows, and is synced after every line."""

import hashlib
import os
from pathlib import Path
from typing import Any

from skmemc._messages import warn
from skmemc._storage.journal.entries import Entry, Rename
from skmemc._storage.journal.file import JournalFile
from skmemc._storage.journal.identity import Identity
from skmemc._storage.journal.lines import FORMAT, Lines, Record, as_line
from skmemc._storage.journal.resume import resume
from skmemc._storage.journal.values import decode_answer, encode_answer

_HEADER_START = b'{"journal": "skmemc", "format": '


class Journal:
    """The answers given so far about one graph. Opening it locks it, and reads or starts it.

    A file is written to only after all of it has been read and accepted. It gets a new header
    before the first line that is about a changed network, or that follows an older format.

    Attributes
    ----------
    replies : Replies
        What the file held when it was opened, about nodes that the graph has, each as its row.
    action_ids : set of str
        Those of the page's actions that the file held when it was opened, undone or not.
    id : str
        Tells this journal from all others on the machine, and is the same in every run.
    """

    def __init__(self, path: str | os.PathLike[str], identity: Identity) -> None:
        # Absolute, so that an oracle which changes directory cannot split the journal.
        self.path = Path(path).expanduser().absolute()
        self._identity = identity
        self._header = as_line({"journal": "skmemc", "format": FORMAT, **identity.header})
        self._audit_seeds: list[int] = []
        self._audit: Record | None = None
        self._file = JournalFile(self.path)
        try:
            self._start_if_new()
            self._read()
        except BaseException:
            self._file.close()
            raise

    def append(self, entry: Entry, revised: bool = False) -> None:
        """Put an entry on the disk. A reply is `revised` if its person has answered that node."""
        if isinstance(entry, Rename):
            self._write(self._subject(entry), merge=entry.merges, id=entry.id)
            return
        encoded = encode_answer(entry.answer)
        self._write(
            self._subject(entry) | {"answer": encoded},
            skipped=entry.label is None and entry.answer is not None,
            final=entry.final,
            revised=revised,
            estimate=entry.estimate,
            id=entry.id,
        )
        try:
            decode_answer(encoded)
        except ValueError as error:
            raise ValueError(f"{error} Correct the last line of {self.path} to go on.") from None

    def take_back(self, entry: Entry, action_id: str | None = None) -> None:
        """Undo an entry, which must be its person's last."""
        self._write(self._subject(entry), undo=True, id=action_id)

    def rename_person(self, old: str, new: str, action_id: str | None = None) -> None:
        self._write({"person": new, "was": old}, id=action_id)

    @property
    def audit(self) -> Record | None:
        """The last audit of the network as it is now, or None. It is empty if abandoned."""
        if self._is_outdated or not self._audit:
            return None if self._is_outdated else self._audit
        audit = dict(self._audit)
        audit["rows"] = list(map(self._identity.names.row_of, audit.pop("nodes")))
        return audit | {"classes": list(map(decode_answer, audit["classes"]))}

    def keep_audit(self, audit: dict[str, Any]) -> None:
        """Store an audit's sample, whose ``rows`` and ``classes`` are written as in a reply."""
        record = dict(audit)
        if record:
            record["nodes"] = [self._identity.names.written[row] for row in record.pop("rows")]
            record["classes"] = list(map(encode_answer, record["classes"]))
        if record != self._audit or self._is_outdated:
            self._write({"audit": record})
            self._audit = record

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
            self._write({"audit_seed": seed})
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
        self._audit, self.replies = lines.audit, resume(lines, self._identity)
        self.action_ids = {record["id"] for record in lines.records.values() if "id" in record}
        start = os.fsencode(self.path.resolve()) + as_line(lines.headers[0])
        self.id = hashlib.sha256(start).hexdigest()[:16]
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
        if self._is_outdated:
            self._audit_seeds, self._audit = [], None
        seeds = [as_line({"audit_seed": seed}) for seed in self._audit_seeds]
        self._file.append(b"".join([self._header, *seeds]))
        self._format, self._is_outdated = FORMAT, False

    def _write(self, record: Record, **marks: Any) -> None:
        """Append a line, with those of the `marks` that are set."""
        if self._is_outdated or self._format < FORMAT:
            self._renew_header()
        marks = {
            name: mark for name, mark in marks.items() if mark is not None and mark is not False
        }
        self._file.append(as_line(record | marks))

    def _subject(self, entry: Entry) -> Record:
        subject: Record
        if isinstance(entry, Rename):
            subject = {"rename": list(entry.old), "to": entry.new}
        else:
            subject = {"node": self._identity.names.written[entry.node]}
            if self._identity.cells is not None:
                subject["cells"] = int(self._identity.cells[entry.node])
        return subject if entry.person is None else subject | {"person": entry.person}
