"""Answers on disk: a JSON Lines file that only grows, and is synced after every line."""

import codecs
import json
import math
import os
import warnings
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from skmemc.files._stable_repr import stable_repr

FORMAT = 1


class Journal:
    """The answers given so far about one graph. Opening it reads it, or starts it.

    The first line is a header. Each other line has a node's `row` in the graph, its id as `node`,
    and the `answer`. A file is written to only after all of it has been read and accepted.

    Attributes
    ----------
    answers : dict
        What the file held when it was opened: an answer for each row, in the order of asking.
    """

    def __init__(self, path: str | os.PathLike[str], fingerprint: str, ids: np.ndarray) -> None:
        # Absolute, so that an oracle which changes directory cannot split the journal.
        self.path = Path(path).expanduser().absolute()
        self.answers: dict[int, Any] = {}
        self._ids = ids
        header = _line({"journal": "skmemc", "format": FORMAT, "graph": fingerprint})
        content = self.path.read_bytes() if self.path.exists() else b""
        if header.startswith(content):
            self.path.parent.mkdir(parents=True, exist_ok=True)
            self._write(header[len(content) :])
            _sync_folder(self.path.parent)
            return

        lines = content.rstrip().splitlines(keepends=True) or [b""]
        self._check_header(lines[0], fingerprint)
        # A last line that was finished and cannot be read is a slip in editing: it is refused.
        finished = content.endswith(b"\n") and b"}" in lines[-1]
        torn = lines.pop() if not finished and _parse(lines[-1]) is None else b""
        for number, line in enumerate(lines[1:], start=2):
            if line.strip():
                self._read_answer(number, line)
        if torn:
            warnings.warn(
                f"Dropping the unfinished last line of {self.path}: {torn!r:.200}", stacklevel=2
            )
            content = b"".join(lines)
            os.truncate(self.path, len(content))
        # Even an empty write shows, before any question, that the file can be written.
        self._write(b"" if content.endswith(b"\n") else b"\n")

    def append(self, row: int, answer: Any) -> None:
        """Put one answer on the disk."""
        encoded = _encode(answer)
        self._write(_line({"row": row, "node": self._node(row), "answer": encoded}))
        try:
            _decode(encoded)
        except ValueError as error:
            raise ValueError(f"{error} Mend the last line of {self.path} to go on.") from None

    def _write(self, data: bytes) -> None:
        with self.path.open("ab") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())

    def _node(self, row: int) -> Any:
        node = self._ids.item(row)
        return node if type(node) in (str, int) else stable_repr(node)

    def _check_header(self, line: bytes, fingerprint: str) -> None:
        if line.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) or b"\0" in line[:2]:
            raise ValueError(f"{self.path} is not a journal in UTF-8. Was it saved as UTF-16?")
        header = _parse(line)
        if not isinstance(header, dict) or header.get("journal") != "skmemc":
            raise ValueError(f"{self.path} is not a journal of skmemc: it starts {line!r:.80}.")
        if header.get("format") != FORMAT:
            raise ValueError(
                f"{self.path} is a journal of format {header.get('format')!r}, and this version "
                f"of skmemc reads format {FORMAT}. Upgrade skmemc."
            )
        if header.get("graph") != fingerprint:
            raise ValueError(
                f"{self.path} is the journal of another graph: the nodes, their order, the edges "
                "or the features differ. Give the same data, or a new path."
            )

    def _read_answer(self, number: int, line: bytes) -> None:
        where = f"Line {number} of {self.path}"
        record = _parse(line)
        if not isinstance(record, dict) or not {"row", "node", "answer"} <= record.keys():
            raise ValueError(f"{where} is not an answer in JSON and UTF-8: {line!r:.200}.")
        row, node = record["row"], record["node"]
        if type(row) is not int or not 0 <= row < len(self._ids) or node != self._node(row):
            raise ValueError(f"{where} does not fit the graph: row {row!r} is not node {node!r}.")
        try:
            answer = _decode(record["answer"])
        except (TypeError, ValueError, OverflowError) as error:
            raise ValueError(f"{where} has an answer that cannot be read. {error}") from None
        earlier = self.answers.get(row)
        if earlier is None:
            self.answers[row] = answer
        elif answer is not None and _encode(answer) != _encode(earlier):
            raise ValueError(
                f"{where} labels node {node!r} as {answer!r}, but an earlier line says "
                f"{earlier!r}. Delete the wrong line."
            )


def _line(record: dict[str, Any]) -> bytes:
    # A lone surrogate, as from a terminal in another encoding, becomes a JSON escape.
    return json.dumps(record, ensure_ascii=False).encode(errors="backslashreplace") + b"\n"


def _parse(line: bytes) -> Any:
    try:
        return json.loads(line.decode("utf-8-sig"))
    except ValueError:
        return None


def _encode(value: Any) -> Any:
    """Return a value as JSON, tagged with its type where JSON has none. It never fails."""
    if isinstance(value, np.generic) and value.dtype.kind in "biufUS":
        plain = float(value) if isinstance(value, np.floating) else value.item()
        return {"numpy": np.dtype(type(value)).name, "value": _encode(plain)}
    if isinstance(value, float) and not math.isfinite(value):
        return {"float": repr(value)}
    if value is None or isinstance(value, bool | int | float | str):
        return value
    if isinstance(value, tuple):
        return {"tuple": [_encode(item) for item in value]}
    if isinstance(value, bytes):
        return {"bytes": value.hex()}
    return {"repr": repr(value)}


def _decode(value: Any) -> Any:
    match value:
        case None | bool() | int() | float() | str():
            return value
        case {"numpy": str(name), "value": plain}:
            return np.dtype(name).type(_decode(plain))
        case {"float": str(text)}:
            return float(text)
        case {"tuple": list(items)}:
            return tuple(map(_decode, items))
        case {"bytes": str(digits)}:
            return bytes.fromhex(digits)
    raise ValueError(
        f"A journal holds strings, numbers, booleans and tuples of them, but the answer is {value}."
    )


def _sync_folder(folder: Path) -> None:
    """Make a new file's name survive a power cut, on the systems that can."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
