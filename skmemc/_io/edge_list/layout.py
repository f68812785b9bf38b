"""The role of each column of an edge list, and the layouts of known programs' exports."""

import re
from typing import Any, NamedTuple

from skmemc._tables.words import names_the_ends, word

_KONECT = re.compile(r"\s*% (a?sym|bip)\b")
_SNAP = re.compile(r"\s*# (Directed|Undirected) graph\b")
# The header of Neo4j's importer, with the ids' group in brackets, and that of its APOC export.
_NEO4J = [
    re.compile(rf"(?i).*:{end}[_ ]id(?:\((.+)\))?(?:\{{.*\}})?|_{end}") for end in ("start", "end")
]
# The values of Gephi's column Type and of Kumu's Direction, and whether they mean one way.
ONE_WAY = {"directed": True, "mixed": True, "undirected": False, "mutual": False}


class Layout(NamedTuple):
    """The position of the column with each role, from 0, or None if there is none."""

    names: list[Any]  # Without a header, the numbers from 0.
    program: str = ""
    ends: tuple[int, int] | None = None
    weight: int | None = None
    kind: int | None = None
    direction: int | None = None  # The column that says of each edge whether it is directed.
    relation: int | None = None  # Cytoscape's, if one column has both ends, as "A (relation) B".
    directed: bool | None = None
    two_mode: bool = False  # Whether an id at both ends is two nodes.
    prefixes: tuple[str, ...] = ()  # For each end, the group that its ids are in, as "Person:".
    weight_is_guess: bool = False

    @property
    def wanted(self) -> list[int]:
        """The columns to read: the two ends, then any weights, then the others."""
        roles = *(self.ends or ()), self.weight, self.kind, self.direction, self.relation
        return [at for at in roles if at is not None]

    @property
    def sides(self) -> tuple[str, ...]:
        """The names of the two kinds of node, if the ends hold two."""
        if not self.two_mode and len(set(self.prefixes)) < 2:
            return ()
        names = tuple(self.names[at] for at in self.ends or ())
        are_names = all(isinstance(name, str) for name in names) and len(set(names)) == 2
        return names if are_names else ("source", "target")

    def described(self, ends_are_given: bool) -> str:
        """Say in a sentence what the columns are used for."""
        names = self.names
        ends = " and ".join(repr(names[at]) for at in dict.fromkeys(self.ends or ()))
        are_known = ends_are_given or self.program or named_ends(names)
        roles = [f"ends {ends}" + ("" if are_known else " (guessed)")]
        others = {"weight": self.weight, "kind": self.kind, "direction": self.direction}
        for role, at in others.items():
            if at is not None:
                is_guess = role == "weight" and self.weight_is_guess
                roles.append(f"{role} {names[at]!r}" + (" (guessed)" if is_guess else ""))
        if unused := [
            name for at, name in enumerate(names) if at not in self.wanted and name != ""
        ]:
            roles.append(f"not used {unused!s:.300}")
        how = f" as {self.program} saves them" if self.program else ""
        if names == list(range(len(names))):
            how += ", numbered from 0 as there is no header"
        return f"Columns{how}: {'; '.join(roles)}."


def named_ends(names: list[Any]) -> list[int]:
    """Return the two columns that a header calls the ends, or none."""
    return list(_of_header(names).ends or names_the_ends(names))


def declared_layout(names: list[Any], values: list[list[str]], top: str) -> Layout:
    """Recognise a known export by its header, its first values and the file's `top` lines."""
    if konect := _KONECT.match(top):
        weight = 2 if names[:3] == [0, 1, 2] and values[0] else None  # Then comes a time.
        directed, two_mode = konect[1] == "asym", konect[1] == "bip"
        return Layout(names, "KONECT", weight=weight, directed=directed, two_mode=two_mode)
    if snap := _SNAP.match(top):
        return Layout(names, "SNAP", directed=snap[1] == "Directed")
    words = list(map(word, names))
    firsts = {name: column[0] for name, column in zip(words, values, strict=True) if column}
    layout = _of_header(names, f" ({firsts.get('interaction')}) " in firsts.get("name", ""))
    for at, name in enumerate(words):
        stated = [value.lower() in ONE_WAY for value in values[at]]
        if name in ("type", "direction") and 2 * sum(stated) > len(stated):
            kind = _position(words, "kind") if name == "type" else layout.kind
            return layout._replace(direction=at, kind=kind)
    return layout


def _of_header(names: list[Any], shows_relations: bool = False) -> Layout:
    """Recognise the header of Neo4j, NodeXL or Cytoscape."""
    texts, words = list(map(str, names)), list(map(word, names))
    found = [
        [(at, match[1]) for at, text in enumerate(texts) if (match := end.fullmatch(text))]
        for end in _NEO4J
    ]
    if all(found):
        (start, start_group), (stop, stop_group) = found[0][0], found[1][0]
        prefixes = tuple(f"{group}:" if group else "" for group in (start_group, stop_group))
        kinds = (at for at, text in enumerate(texts) if re.fullmatch(r"(?i).*:type|_type", text))
        kind = next(kinds, None)
        return Layout(names, "Neo4j", (start, stop), kind=kind, directed=True, prefixes=prefixes)
    if {"vertex1", "vertex2", "color"} <= set(words):
        ends = words.index("vertex1"), words.index("vertex2")
        return Layout(names, "NodeXL", ends, kind=_position(words, "relationship"))
    relation = _position(words, "interaction", "sharedinteraction")
    is_named = not {"suid", "sharedname", "sharedinteraction"}.isdisjoint(words)
    if relation is not None and (is_named or shows_relations):
        name = _position(words, "name", "sharedname")
        if name is None or names_the_ends(names):
            return Layout(names, "Cytoscape", kind=relation)
        return Layout(names, "Cytoscape", (name, name), kind=relation, relation=relation)
    return Layout(names)


def _position(words: list[str], *wanted: str) -> int | None:
    return next((words.index(name) for name in wanted if name in words), None)
