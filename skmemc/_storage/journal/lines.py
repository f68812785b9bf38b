"""The lines of a journal, read without its graph."""

import codecs
import json
import os
from collections import Counter
from collections.abc import Callable, Hashable
from contextlib import suppress
from pathlib import Path
from typing import Any

import pandas as pd

from skmemc._messages import warn
from skmemc._storage.journal.entries import Rename, Reply
from skmemc._storage.journal.migrations import node_keys
from skmemc._storage.journal.replies import Replies
from skmemc._storage.journal.values import decode_answer, decode_node, encode_answer

FORMAT = 4
Record = dict[str, Any]


def read_journal(path: str | os.PathLike[str]) -> pd.Series:
    """Read the answers in a journal, without its graph and without changing it.

    Parameters
    ----------
    path : path-like
        A journal of `run_active_learning`, `audit` or the ``skmemc`` command. A run may be
        writing to it.

    Returns
    -------
    Series
        The answers by node id, in the order of asking. Those of skipped nodes are missing, and
        those that were taken back are left out. Where several people have answered, a node has
        its last correction, or else the majority's label, which is missing after a tie. A class
        that was renamed or merged in the page has its new name.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from skmemc import Graph, SemiSupervisedSDPClassifier, read_journal, run_active_learning
    >>> model = SemiSupervisedSDPClassifier(Graph.from_edges([("ann", "bo"), ("bo", "cy")]))
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "answers.jsonl")
    ...     result = run_active_learning(model, {"ann": "chess", "cy": "choir"}, 3, journal=path)
    ...     answers = read_journal(path)
    >>> answers.dropna().sort_index().to_dict()
    {'ann': 'chess', 'cy': 'choir'}
    """
    lines = Lines.read(Path(path).expanduser())
    key_of = node_keys(lines.records.values())
    names: dict[Hashable, Any] = {}

    def find(record: Record) -> Hashable:
        names.setdefault(key := key_of(record), record["node"])
        return key

    replies = lines.replies(find)
    nodes = [decode_node(names[key]) for key in replies]
    labels = list(map(replies.label, replies))
    index = pd.Index(nodes, name="node", tupleize_cols=False)
    answers = pd.Series(labels, index, dtype=object, name="label")
    if answers.hasnans:  # pandas would make floats of integers.
        return answers
    with suppress(UnicodeError):  # Arrow's strings cannot hold a lone surrogate.
        answers = answers.infer_objects()
    return answers


def renaming_in(path: Path) -> Callable[[Any], Any]:
    """Return a function from a class to its name after all of the journal's renames."""
    return Lines(path.read_bytes(), path).replies(lambda record: json.dumps(record["node"])).renamed


def is_journal(path: Path) -> bool:
    """Tell a journal, sound or not, from a table."""
    if not path.is_file():  # A pipe can be read only once.
        return path.suffix == ".jsonl"
    with path.open("rb") as file:
        return b'{"journal"' in file.read(60).replace(b"\0", b"") or path.suffix == ".jsonl"


class Lines:
    """A journal's content, split into headers, records and a last line that a crash tore.

    A journal starts with a header, and gets another when its format or its network changes.

    Attributes
    ----------
    records : dict
        The lines that say what people did, by their numbers.
    audit_seeds : list of int
        Those after the last header, which are of the network as it is now.
    audit : dict or None
        The last audit after the last header. It is empty if that one was abandoned.
    """

    def __init__(self, content: bytes, path: Path) -> None:
        self.path = path
        lines = content.rstrip().splitlines(keepends=True) or [b""]
        self._check_start(lines[0])
        # A last line that was finished and cannot be read is a slip in editing: it is refused.
        finished = content.endswith(b"\n") and b"}" in lines[-1]
        self.torn = lines.pop() if not finished and _parse(lines[-1]) is None else b""
        self.size_before_torn = sum(map(len, lines))
        self.headers: list[Record] = []
        self.audit_seeds: list[int] = []
        self.audit: Record | None = None
        self.records: dict[int, Record] = {}
        for number, line in enumerate(lines, 1):
            match record := _parse(line):
                case {"journal": "skmemc"}:
                    self._check_format(record.get("format"))
                    self.headers.append(record)
                    self.audit_seeds, self.audit = [], None
                case {"audit_seed": int(seed)}:
                    self.audit_seeds.append(seed)
                case {"audit": dict(audit)}:
                    self.audit = audit
                case (
                    {"node": _, "answer": _}
                    | {"node": _, "undo": True}
                    | {"rename": [str(), *_], "to": str()}
                    | {"person": str(), "was": str()}
                ):
                    self.records[number] = record
                case _ if line.strip():
                    raise ValueError(
                        f"Line {number} of {path} is not an answer in JSON and UTF-8: "
                        f"{line!r:.200}."
                    )

    @classmethod
    def read(cls, path: Path) -> "Lines":
        """Read a journal that a run may be writing to."""
        lines = cls(path.read_bytes(), path)
        if lines.torn:
            warn(f"Leaving out the unfinished last line of {path}: {lines.torn!r:.200}")
        return lines

    def replies(self, find_node: Callable[[Record], Hashable]) -> Replies:
        """Return the replies that stand, each about the node that `find_node` gives."""
        replies = Replies()
        for number, record in self.records.items():
            try:
                _apply(record, find_node, replies)
            except ValueError as error:
                raise ValueError(f"Line {number} of {self.path} {error}") from None
        return replies

    def _check_start(self, line: bytes) -> None:
        if line.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) or b"\0" in line[:2]:
            raise ValueError(f"{self.path} is not a journal in UTF-8. Was it saved as UTF-16?")
        if _parse(line) is None or _parse(line).get("journal") != "skmemc":
            raise ValueError(f"{self.path} is not a journal of skmemc: it starts {line!r:.80}.")

    def _check_format(self, number: Any) -> None:
        if number not in range(1, FORMAT + 1):
            raise ValueError(
                f"{self.path} is a journal of format {number!r}, and this version of skmemc "
                f"reads formats up to {FORMAT}. Upgrade skmemc."
            )


def as_line(record: Record) -> bytes:
    # A lone surrogate, as from a terminal in another encoding, becomes a JSON escape.
    return json.dumps(record, ensure_ascii=False).encode(errors="backslashreplace") + b"\n"


def lost_lines(written: bytes, found: bytes) -> bytes | None:
    """Return the written lines that a copy of a journal lacks, or None if it is no such copy.

    An answer that was edited in the copy does not count as lost.
    """
    ours, theirs = ([*filter(None, map(_parse, text.splitlines()))] for text in (written, found))
    if ours[:1] != theirs[:1]:
        return None
    kept, lost = Counter(map(_subject, theirs)), b""
    for record in ours:
        kept[_subject(record)] -= 1
        lost += as_line(record) if kept[_subject(record)] < 0 else b""
    return lost


def _subject(record: Record) -> str:
    """Return what a line is about, whatever its answer."""
    about = [record["node"], record.get("person"), "undo" in record] if "node" in record else record
    return json.dumps(about)


def _parse(line: bytes) -> Any:
    try:
        record = json.loads(line.decode("utf-8-sig"))
    except ValueError:
        return None
    return record if isinstance(record, dict) else None


def _apply(record: Record, find_node: Callable[[Record], Hashable], replies: Replies) -> None:
    person = None if record.get("person") is None else str(record["person"])
    match record:
        case {"node": _, "undo": True}:
            replies.take_back(find_node(record), person)
        case {"node": _}:
            _add_reply(record, find_node(record), person, replies)
        case {"rename": _, "undo": True}:
            replies.take_back_rename(person)
        case {"rename": old, "to": new}:
            replies.add(
                Rename(tuple(old), new, bool(record.get("merge")), person, record.get("id"))
            )
        case _:
            replies.rename_person(record["was"], record["person"])


def _add_reply(record: Record, node: Hashable, person: str | None, replies: Replies) -> None:
    try:
        answer = decode_answer(record["answer"])
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"has an answer that cannot be read. {error}") from None
    label = None if record.get("skipped") else answer
    is_final, estimate = bool(record.get("final")), record.get("estimate")
    reply = Reply(node, answer, label, person, is_final, estimate, record.get("id"))
    earlier = replies.last(person, node)
    if earlier is None or reply.final or record.get("revised"):
        replies.add(reply)
    elif earlier.label is None:
        replies.take_back(node, person)
        replies.add(reply)
    elif answer is not None and encode_answer(answer) != encode_answer(earlier.answer):
        raise ValueError(
            f"labels node {record['node']!r} as {answer!r}, but an earlier line says "
            f"{earlier.answer!r}. Delete the wrong line."
        )
