"""Adjacency lists: each line has a node, and then any number of its neighbours."""

import re

from skmemc._io.builder import Builder
from skmemc._io.edge_table import EdgeTable
from skmemc._io.options import Options
from skmemc._messages import InputError, advice
from skmemc._tables.rows import Rows, trim
from skmemc._tables.source import File

_COMMENT = re.compile(r"(?m)(^[ \t]*#|[ \t]#(?!\S)).*")


def recognise(file: File, options: Options) -> bool:
    from_networkx = re.match(r"#.*\n# GMT .*\n#", file.head) is not None
    return not options.choose_columns and (from_networkx or file.has_suffix(".adjlist", ".adj"))


def read(file: File, options: Options) -> EdgeTable:
    top = _plain(file.text.utf8[: 2**16].decode(errors="ignore"))
    if re.search(r"(?m)\s\{.*\}$", top):
        raise InputError(
            "this is networkx's multiline form, or an edge list.",
            *advice("Save the first as GraphML, or for the second pass {format}.", "edges"),
        )
    rows = _Rows(file.text, file.text.delimiter or options.delimiter or "")
    if not rows.delimiter:
        # Numbers hold no separator, so between them any mixture will do, as in "1: [2, 3]".
        rows.are_numbers = re.fullmatch(r"[][\d\s,;:]*", top) is not None
        marks = [] if rows.are_numbers else [mark for mark in "\t;," if mark in top]
        rows.delimiter = marks[0] if marks else " "
    rows.has_colons = all(re.match(r"[^:]+:(\s|$)", line) for line in top.split("\n")[:-1] if line)
    network, header = Builder(), options.header
    for line, row in rows:
        if fields := trim(row):
            if not fields[0]:
                raise ValueError(f"line {line} has neighbours, but no node in front of them.")
            if not header:
                network.node(fields[0])
                for target in filter(None, fields[1:]):
                    network.edge(fields[0], target)
            header = False
    return network.table(options)


def _plain(text: str) -> str:
    """Drop the comments, and write "a -> b c" as "a: b c"."""
    return _COMMENT.sub("", text).replace(" -> ", ": ")


class _Rows(Rows):
    are_numbers = has_colons = False

    def rewritten(self, number: int, line: str) -> str:
        line = _plain(line)
        if self.are_numbers:
            return re.sub(r"[][,;:]", " ", line)
        return line.replace(":", self.delimiter, self.has_colons)
