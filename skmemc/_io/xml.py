"""XML as a stream of elements. No entity is expanded, and nothing is fetched."""

import io
import re
from collections.abc import Callable
from typing import Any
from xml.parsers import expat

from skmemc._io.builder import MAX_DEPTH, Builder
from skmemc._messages import InputError, advice
from skmemc._tables.encoding import marked_encoding
from skmemc._tables.source import File

MAX_TAG = 16 * 2**20  # bytes of one tag or comment, which the parser holds whole
_CHUNK = 2**20
# A document type that only names an outside file says nothing that is needed.
_OUTSIDE_TYPE = re.compile(r"<!DOCTYPE\s[^<>\[]{0,500}>")

Tag = dict[str, str]  # an element's XML attributes
TextUser = Callable[[str], Any] | None


def root_of(file: File) -> str | None:
    """Return the name of the first element, if the file is XML."""
    root = re.search(r"<(?:\w+:)?(\w+)", re.sub("(?s)<!--.*?-->", "", file.head))
    return root[1] if root and file.head.lstrip().startswith("<") else None


def read_xml(file: File, network: Builder, starts: dict[str, Callable[[Tag], Any]]) -> None:
    """Call a function at the start of each element. If that returns another, it gets the text.

    Elements are known by their names without a prefix, since many files give a wrong namespace.
    At an element's end, the network's current node or edge is again the one from before.
    """
    parser = expat.ParserCreate()
    around: list[tuple[Any, TextUser, list[str]]] = []  # for each element that is open

    def start(name: str, tag: Tag) -> None:
        if len(around) == MAX_DEPTH:
            raise ValueError(f"elements are nested deeper than the limit of {MAX_DEPTH}.")
        current, function = network.current, starts.get(name) or starts.get(name.partition(":")[2])
        around.append((current, use := function(tag) if function else None, []))
        if use:
            parser.CharacterDataHandler = around[-1][2].append

    def end(name: str) -> None:
        network.current, use, parts = around.pop()
        if use:
            parser.CharacterDataHandler = None
            use("".join(parts))

    def refuse(*document_type: Any) -> None:
        raise ValueError("a DOCTYPE may define entities, which are never expanded. Remove it.")

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.StartDoctypeDeclHandler, parser.buffer_text = refuse, True
    file.size()  # Too large an archive is refused before the slow work.
    encoding = file.encoding or _encoding(file)
    try:
        with file.open() as stream, io.TextIOWrapper(stream, encoding) as text:
            chunk, n_bytes = _OUTSIDE_TYPE.sub("", text.read(_CHUNK).lstrip("\ufeff \t\n"), 1), 0
            while chunk:
                parser.Parse(chunk)
                n_bytes += len(chunk.encode())
                if n_bytes - parser.CurrentByteIndex > MAX_TAG:
                    raise ValueError(f"a tag is longer than the limit of {MAX_TAG // 2**20} MiB.")
                chunk = text.read(_CHUNK)
            parser.Parse("", True)
    except (UnicodeError, LookupError):
        remedy = advice("Pass the file's {encoding}.")
        raise InputError(f"it cannot be read as {encoding}.", *remedy) from None
    except expat.ExpatError as error:
        raise ValueError(f"the XML is damaged or cut short ({error}).") from None
    except ValueError as error:
        raise ValueError(f"at line {parser.CurrentLineNumber}, {error}") from None


def _encoding(file: File) -> str:
    with file.open() as stream:
        start = stream.read(200)
    declared = re.match(rb"""\s*<\?xml[^>]*encoding=["'](?!(?i:utf))([-\w]+)""", start)
    return declared[1].decode() if declared else marked_encoding(start) or "utf-8"
