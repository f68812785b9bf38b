"""Cytoscape's SIF: a node, a kind of relation and any number of targets, or a node alone."""

import re
from itertools import islice

from skmemc._io.builder import Builder
from skmemc._io.edge_table import EdgeTable
from skmemc._io.options import Options
from skmemc._messages import InputError, advice
from skmemc._tables.rows import SAMPLE, split_rows, trim
from skmemc._tables.source import File
from skmemc._tables.words import named_ends

# Those of Cytoscape's manual, by which a file is known without its suffix.
_RELATION = re.compile(r"pp|pd|pr|rc|cr|gl|pm|mp|interacts[-_ ]with")


def recognise(file: File, options: Options) -> bool:
    if options.choose_columns:
        return False
    rows = [line.split("\t" if "\t" in line else None) for line in islice(file.text, SAMPLE)]
    rows = [row for row in rows if len(row) > 1 and not row[0].startswith("#")]
    if file.has_suffix(".sif"):
        return not rows or any(len(row) > 2 for row in rows)
    return bool(rows) and all(len(row) > 2 and _RELATION.fullmatch(row[1]) for row in rows)


def read(file: File, options: Options) -> EdgeTable:
    text = file.text
    # The format's own rule: names may hold spaces if the file has a tab anywhere.
    delimiter = text.delimiter or options.delimiter or ("\t" if b"\t" in text.utf8 else " ")
    rows = ((line, trim(row)) for line, row in split_rows(text, delimiter))
    rows = ((line, row) for line, row in rows if row and not re.match(r"#+(\s|$)", row[0]))
    network = Builder()
    for at, (line, fields) in enumerate(rows):
        if at == 0 and (named_ends(fields) if options.header is None else options.header):
            continue
        if len(fields) == 2 or not fields[0]:
            raise InputError(
                f"line {line} ({fields}) is not SIF, which has a node, then a relation and at "
                "least one more node.",
                *advice("Correct it, or pass {format} if this is an edge list.", "edges"),
            )
        network.node(fields[0])
        for target in filter(None, fields[2:]):
            network.edge(fields[0], target)
            network.set("kind", fields[1])
    return network.table(options)
