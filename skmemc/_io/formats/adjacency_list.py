"""Adjacency lists: each line has a node, and then any number of its neighbours.

networkx's reader knows no quotes or colons, and cuts a line at the "#" of a name such as C#.
"""

import io
import re

from skmemc._io.builder import Builder
from skmemc._io.edge_table import EdgeTable
from skmemc._io.options import Options
from skmemc._messages import InputError, advice
from skmemc._tables.rows import split_rows, trim
from skmemc._tables.source import File

_COMMENT = re.compile(r"(?m)(^[ \t]*#|[ \t]#(?!\S)).*")


def recognise(file: File, options: Options) -> bool:
    from_networkx = re.match(r"#.*\n# GMT .*\n#", file.head) is not None
    return not options.choose_columns and (from_networkx or file.has_suffix(".adjlist", ".adj"))


def read(file: File, options: Options) -> EdgeTable:
    text = _COMMENT.sub("", file.text.utf8.decode()).replace(" -> ", ": ")
    top = text[: 2**16]
    if re.search(r"(?m)\s\{.*\}$", top):
        raise InputError(
            "this is networkx's multiline form, or an edge list.",
            *advice("Save the first as GraphML, or for the second pass {format}.", "edges"),
        )
    delimiter = file.text.delimiter or options.delimiter
    if not delimiter and re.fullmatch(r"[][\d\s,;:]*", top):
        # Numbers hold no separator, so between them any mixture will do, as in "1: [2, 3]".
        text, delimiter = re.sub(r"[][,;:]", " ", text), " "
    delimiter = delimiter or next((mark for mark in "\t;," if mark in top), " ")
    if all(re.match(r"[^:]+:(\s|$)", line) for line in top.split("\n")[:-1] or [top] if line):
        text = re.sub(r"(?m)^([^:\n]+):", lambda found: found[1] + delimiter, text)
    network, header = Builder(), options.header
    for line, row in split_rows(io.StringIO(text), delimiter):
        if fields := trim(row):
            if not fields[0]:
                raise ValueError(f"line {line} has neighbours, but no node in front of them.")
            if not header:
                network.node(fields[0])
                for target in filter(None, fields[1:]):
                    network.edge(fields[0], target)
            header = False
    return network.table(options)
