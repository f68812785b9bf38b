"""The lines of a journal, read without its graph."""

from __future__ import annotations

import codecs
import json
import os
import warnings
from collections.abc import Callable, Hashable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from skmemc.files._journal_values import decode_answer, decode_node, encode_answer

if TYPE_CHECKING:
    import pandas as pd

FORMAT = 2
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
        those that were taken back are left out.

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
    import pandas as pd

    path = Path(path).expanduser()
    lines = Lines(path.read_bytes(), path)
    if lines.torn:
        warnings.warn(
            f"Leaving out the unfinished last line of {path}: {lines.torn!r:.200}", stacklevel=2
        )
    # Format 1 may give two nodes one name.
    records = lines.standing(lambda record: (record.get("row"), json.dumps(record["node"])))
    nodes = [decode_node(record["node"]) for record in records.values()]
    labels = [None if record.get("skipped") else record["answer"] for record in records.values()]
    index = pd.Index(nodes, name="node", tupleize_cols=False)
    answers = pd.Series(labels, index, dtype=object, name="label")
    # With a gap, pandas would make floats of integers.
    return answers if answers.hasnans else answers.infer_objects()


def is_journal(path: Path) -> bool:
    """Tell a journal, sound or not, from a table."""
    if not path.is_file():  # A pipe can be read only once.
        return path.suffix == ".jsonl"
    with path.open("rb") as file:
        return b'{"journal"' in file.read(60).replace(b"\0", b"") or path.suffix == ".jsonl"


class Lines:
    """A journal's content, split into a header, records and a last line that a crash tore."""

    def __init__(self, content: bytes, path: Path) -> None:
        self._path = path
        lines = content.rstrip().splitlines(keepends=True) or [b""]
        self.header = self._read_header(lines[0])
        # A last line that was finished and cannot be read is a slip in editing: it is refused.
        finished = content.endswith(b"\n") and b"}" in lines[-1]
        self.torn = lines.pop() if not finished and _parse(lines[-1]) is None else b""
        self.size_before_torn = sum(map(len, lines))
        self._lines = [(number, line) for number, line in enumerate(lines[1:], 2) if line.strip()]

    @property
    def audit_seed(self) -> int | None:
        seeds = (_seed(_parse(line)) for _, line in self._lines)
        return next((seed for seed in seeds if seed is not None), None)

    def standing(self, find_node: Callable[[Record], Hashable]) -> dict[Any, Record]:
        """Return each node's record, if it was not taken back, in the order of asking."""
        records: dict[Any, Record] = {}
        for number, line in self._lines:
            record = _parse(line)
            if _seed(record) is None:
                try:
                    _check_record(record, line)
                    _apply(record, find_node(record), records)
                except ValueError as error:
                    raise ValueError(f"Line {number} of {self._path} {error}") from None
        return records

    def _read_header(self, line: bytes) -> Record:
        if line.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) or b"\0" in line[:2]:
            raise ValueError(f"{self._path} is not a journal in UTF-8. Was it saved as UTF-16?")
        header = _parse(line)
        if not isinstance(header, dict) or header.get("journal") != "skmemc":
            raise ValueError(f"{self._path} is not a journal of skmemc: it starts {line!r:.80}.")
        if header.get("format") not in range(1, FORMAT + 1):
            raise ValueError(
                f"{self._path} is a journal of format {header.get('format')!r}, and this version "
                f"of skmemc reads formats up to {FORMAT}. Upgrade skmemc."
            )
        return header


def as_line(record: Record) -> bytes:
    # A lone surrogate, as from a terminal in another encoding, becomes a JSON escape.
    return json.dumps(record, ensure_ascii=False).encode(errors="backslashreplace") + b"\n"


def _parse(line: bytes) -> Any:
    try:
        return json.loads(line.decode("utf-8-sig"))
    except ValueError:
        return None


def _seed(record: Any) -> int | None:
    match record:
        case {"audit_seed": int(seed)}:
            return seed
    return None


def _check_record(record: Any, line: bytes) -> None:
    match record:
        case {"node": _, "answer": _} | {"node": _, "undo": True}:
            return
    raise ValueError(f"is not an answer in JSON and UTF-8: {line!r:.200}.")


def _apply(record: Record, node: Hashable, records: dict[Any, Record]) -> None:
    if record.get("undo") is True:
        records.pop(node, None)
        return
    try:
        answer = record["answer"] = decode_answer(record["answer"])
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"has an answer that cannot be read. {error}") from None
    earlier = records.get(node)
    if earlier is None or earlier["answer"] is None or earlier.get("skipped"):
        records[node] = record
    elif answer is not None and encode_answer(answer) != encode_answer(earlier["answer"]):
        raise ValueError(
            f"labels node {record['node']!r} as {answer!r}, but an earlier line says "
            f"{earlier['answer']!r}. Delete the wrong line."
        )
