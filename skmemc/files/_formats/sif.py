"""Cytoscape's SIF: a node, a kind of relation and any number of targets, or a node alone."""

from __future__ import annotations

import re
from array import array
from collections import defaultdict
from itertools import count, islice

import numpy as np

from skmemc.files._edges import Edges, Options
from skmemc.files._rows import SAMPLE, Rows, trim
from skmemc.files._text import Text
from skmemc.files._words import names_the_ends

# Those of Cytoscape's manual, by which a file is known without its suffix.
_RELATION = re.compile(r"pp|pd|pr|rc|cr|gl|pm|mp|interacts[-_ ]with")


def recognise(text: Text, options: Options) -> bool:
    if options.choose_columns:
        return False
    rows = [line.split("\t" if "\t" in line else None) for line in islice(text, SAMPLE)]
    rows = [row for row in rows if len(row) > 1 and not row[0].startswith("#")]
    if text.has_suffix(".sif"):
        return not rows or any(len(row) > 2 for row in rows)
    return bool(rows) and all(len(row) > 2 and _RELATION.fullmatch(row[1]) for row in rows)


def read(text: Text, options: Options) -> Edges:
    # The format's own rule: names may hold spaces if the file has a tab anywhere.
    delimiter = text.delimiter or options.delimiter or ("\t" if b"\t" in text.utf8 else " ")
    numbers: dict[str, int] = defaultdict(count().__next__)
    sources, targets = array("q"), array("q")
    header = options.header
    for line, row in Rows(text, delimiter):
        fields = trim(row)
        if not fields or re.match(r"#+(\s|$)", fields[0]):
            continue
        if header or (header is None and not numbers and names_the_ends(fields)):
            header = False
            continue
        if len(fields) == 2 or not fields[0]:
            raise ValueError(
                f"line {line} ({fields}) is not SIF, which has a node, then a relation and at "
                "least one more node. Mend it, or pass format='edges' if this is an edge list."
            )
        source = numbers[fields[0]]
        for target in filter(None, fields[2:]):
            sources.append(source)
            targets.append(numbers[target])
    if not numbers:
        raise ValueError("there are no edges in it.")
    return Edges(np.array(list(numbers), object), np.asarray(sources), np.asarray(targets), None)
