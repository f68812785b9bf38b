"""LGL: a line "# node", then a line for each of its neighbours, with or without a weight."""

import re

from skmemc._io.builder import Builder
from skmemc._io.edge_table import EdgeTable
from skmemc._io.options import Options
from skmemc._tables.numbers import is_number
from skmemc._tables.source import File


def recognise(file: File, options: Options) -> bool:
    if file.has_suffix(".lgl"):
        return True
    # An edge list may have comments of one word, but those are not the names of its nodes.
    heads = re.findall(r"(?m)^# (\S+)\s*?\n(?!#)", file.head)
    rows = [line.split() for line in file.head.splitlines()[:-1] if line.strip()]
    neighbours = [row for row in rows if row[0] != "#"]
    are_names = rows[:1] == [["#", *heads[:1]]] and not any(is_number(row[0]) for row in rows)
    return (
        len(heads) > 1
        and all(len(row) <= 2 for row in rows)
        and all(len(row) == 1 or is_number(row[1]) for row in neighbours)
        and (any(row[0] in heads for row in neighbours) or are_names)
    )


def read(file: File, options: Options) -> EdgeTable:
    network, source = Builder(), None
    for number, line in enumerate(file.text, 1):
        fields = line.replace("#", "# ", line.startswith("#")).split()
        if len(fields) == 2 and fields[0] == "#":
            network.node(source := fields[1])
        elif len(fields) > 2 or (fields and (source is None or fields[0] == "#")):
            raise ValueError(
                f"line {number} ({line.strip():.80}) is not LGL, which has '# node' and then "
                "lines of 'neighbour' or 'neighbour weight'."
            )
        elif fields:
            network.edge(source, fields[0])
            network.set("weight", "".join(fields[1:]))
    return network.table(options)
