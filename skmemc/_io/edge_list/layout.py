"""The role of each column of an edge list."""

from typing import Any, NamedTuple

from skmemc._tables.words import named_ends


class Layout(NamedTuple):
    """The position of the column with each role, from 0, or None if there is none."""

    names: list[Any]  # Without a header, the numbers from 0.
    ends: tuple[int, int] | None = None  # Twice the same column if it holds "A (kind) B".
    weight: int | None = None
    kind: int | None = None
    direction: int | None = None  # The column that says of each edge whether it is directed.
    directed: bool | None = None
    two_mode: bool = False  # Whether an id at both ends is two nodes.
    prefixes: tuple[str, ...] = ()  # For each end, the group that its ids are in, as "Person:".
    is_export: bool = False  # Whether a network program saved it, with its own statistics.
    weight_is_guess: bool = False

    @property
    def wanted(self) -> list[int]:
        """The columns to read: the two ends, then any weights, then the others."""
        roles = *(self.ends or ()), self.weight, self.kind, self.direction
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
        are_known = ends_are_given or self.is_export or named_ends(names)
        roles = [f"ends {ends}" + ("" if are_known else " (guessed)")]
        others = {"weight": self.weight, "kind": self.kind, "direction": self.direction}
        for role, at in others.items():
            if at is not None:
                is_guess = role == "weight" and self.weight_is_guess
                roles.append(f"{role} {names[at]!r}" + (" (guessed)" if is_guess else ""))
        unused = [name for at, name in enumerate(names) if at not in self.wanted and name != ""]
        if unused:
            roles.append(f"not used {unused!s:.300}")
        is_numbered = names == list(range(len(names)))
        how = ", numbered from 0 as there is no header" if is_numbered else ""
        return f"Columns{how}: {'; '.join(roles)}."
