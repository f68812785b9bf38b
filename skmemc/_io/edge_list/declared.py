"""What an edge list says of itself: in its first comment, its columns' names and their values."""

import re
from typing import Any

from skmemc._io.edge_list.layout import Layout
from skmemc._tables.spelling import word
from skmemc._tables.words import annotated, named_ends

# The values of a column of directions, and whether they mean one way.
ONE_WAY = {"directed": True, "mixed": True, "undirected": False, "mutual": False}

_FIRST_COMMENT = re.compile(r"\s*[#%] (a?sym|bip|(?:Und|D)irected(?= graph))\b")
_RESERVED = re.compile(r"[_~:]|.*:\w+[_ ](?i:id)")  # A graph database marks its own columns.
_KINDS = ("interaction", "sharedinteraction", "relationship")
# What network programs add to a table of edges. One such name may be the user's.
_OF_PROGRAMS = {*_KINDS, "color", "width", "opacity", "style", "selected", "suid", "sharedname"}


def declared_layout(names: list[Any], values: list[list[str]], top: str) -> Layout:
    """Return the roles that need no guess. `top` is the start of the file."""
    if comment := _FIRST_COMMENT.match(top):
        stated = comment[1]
        layout = Layout(names, directed=stated in ("asym", "Directed"), two_mode=stated == "bip")
        if stated in ("sym", "asym", "bip") and names[:2] == [0, 1]:  # KONECT's fixed columns
            weight = 2 if names[2:] and values[2] else None
            return layout._replace(ends=(0, 1), weight=weight, is_export=True)
        return layout

    words, ends = list(map(word, names)), named_ends(names)
    if ends and all(_RESERVED.match(str(names[at])) for at in ends):
        return _of_a_database(names, (ends[0], ends[1]))
    layout = Layout(names)
    kind = next((words.index(name) for name in _KINDS if name in words), None)
    both = None if kind is None or ends else _column_of_both_ends(values, kind)
    if both is not None:
        layout = Layout(names, (both, both), kind=kind, is_export=True)
    elif len(_OF_PROGRAMS.intersection(words)) > 1:
        layout = Layout(names, kind=kind, is_export=True)
    for at, name in enumerate(words):
        is_direction = [value.lower() in ONE_WAY for value in values[at]]
        if name in ("type", "direction") and 2 * sum(is_direction) > len(is_direction):
            kind = words.index("kind") if name == "type" and "kind" in words else layout.kind
            return layout._replace(direction=at, kind=kind)
    return layout


def _of_a_database(names: list[Any], ends: tuple[int, int]) -> Layout:
    """A graph database's edges are directed and have a type, and its ids may be in groups."""
    groups = (annotated(names[at]).group for at in ends)
    types = (
        at for at, name in enumerate(names) if re.fullmatch(r"(?i)(.*:|[_~]\w*)type", str(name))
    )
    prefixes = tuple(f"{group}:" if group else "" for group in groups)
    kind = next(types, None)
    return Layout(names, ends, kind=kind, directed=True, prefixes=prefixes, is_export=True)


def _column_of_both_ends(values: list[list[str]], kind: int) -> int | None:
    """Return the first column that holds whole edges, as "GA1 (pp) GB2" for the kind "pp"."""
    marks = [f" ({value}) " for value in values[kind][:1]]
    return next((at for at, own in enumerate(values) if own and marks and marks[0] in own[0]), None)
