"""The two sides of a two-mode network, each of which has ids of its own."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from skmemc._names.names import Names, key_array
from skmemc._tables.frames import as_text
from skmemc._tables.spelling import word


class Sides(NamedTuple):
    names: tuple[str, ...]  # Such as ("account", "device").
    prefixes: tuple[str, ...]  # What stands before each side's ids: "source:", or nothing.
    of_node: np.ndarray  # Each node's side, or -1.

    def position(self, name: Any) -> int | None:
        """Return the side of this name, also spelt as "account_id", "Accounts" or its prefix."""
        for side, spellings in enumerate(zip(self.names, self.prefixes, strict=True)):
            if word(name) and word(name) in map(word, spellings):
                return side
        stems = [_stem(each) for each in self.names]
        return stems.index(_stem(name)) if stems.count(_stem(name)) == 1 else None

    def rows(self, side: int) -> np.ndarray:
        return np.flatnonzero(self.of_node == side)

    def own_ids(self, side: int, names: Names) -> Names:
        """Return the ids of a side's `rows` without its prefix."""
        keys, prefix = names.keys[self.rows(side)], self.prefixes[side]
        return Names(key_array([key.removeprefix(prefix) for key in keys] if prefix else keys))

    def grown(self, n_nodes: int, side: int = -1) -> "Sides":
        """Put the nodes that have joined on this side."""
        more = np.full(n_nodes - len(self.of_node), side, np.int8)
        return self._replace(of_node=np.r_[self.of_node, more])


def side_of_table(ids: pd.Index, sides: Sides, names: Names) -> int | None:
    """Return the side whose own ids are a table's index, if there is one."""
    keys = ids.tolist()
    if len(found := (rows := names.find(keys))[rows >= 0]):
        found_on = set(sides.of_node[found].tolist())
        side = found_on.pop()
        return side if side >= 0 and not found_on and not sides.prefixes[side] else None
    counts = [np.sum(sides.own_ids(side, names).find(keys) >= 0) for side in (0, 1)]
    if not any(counts):
        return None
    if ids.name is not None and (side := sides.position(ids.name)) is not None:
        return side
    fitting = [side for side in (0, 1) if counts[side] == max(counts)]
    if len(fitting) > 1:
        fitting = [side for side in fitting if counts[side] == len(sides.rows(side))]
    if len(fitting) != 1:
        raise ValueError(
            f"The ids of the table of nodes fit both sides of the network, {sides.names[0]!r} and "
            f"{sides.names[1]!r}. Give its index or its column of ids the name of its side."
        )
    return fitting[0]


def without_prefix(side: int, sides: Sides, names: Names, ids: pd.Index) -> tuple[Sides, Names]:
    """Call a side's nodes by their own ids, as a table with these `ids` does."""
    if not sides.prefixes[side]:
        return sides, names
    own, keys = sides.own_ids(side, names).keys.tolist(), names.keys.copy()
    keys[sides.rows(side)] = Names(key_array(ids.tolist())).spelt_alike(own)
    prefixes = tuple("" if at == side else prefix for at, prefix in enumerate(sides.prefixes))
    return sides._replace(prefixes=prefixes), Names(keys)


def join_side(
    ids: list[Any], side: int, sides: Sides, names: Names
) -> tuple[np.ndarray, Sides, Names]:
    """Find ids among a side's nodes, and add those that are new. Return their rows too."""
    on_side = np.r_[sides.rows(side), -1]
    own = sides.own_ids(side, names)
    rows, ids = on_side[own.find(ids)], own.spelt_alike(ids)
    as_given = names.find(ids)
    is_free = np.r_[sides.of_node, side][as_given] != 1 - side
    rows = np.where((rows < 0) & is_free, as_given, rows)
    # An id that the other side has taken needs a prefix, even where the first ones had none.
    spare = sides.prefixes[side] or f"{('source', 'target')[side]}:"
    new = np.flatnonzero(rows < 0)
    keys = [
        ids[at] if is_free[at] and not sides.prefixes[side] else spare + as_text(ids[at])
        for at in new
    ]
    rows[new] = names.find(keys)
    unknown = [key for key, row in zip(keys, rows[new], strict=True) if row < 0]
    names = names.joined(list(dict.fromkeys(unknown)))
    rows[new] = names.find(keys)
    sides = sides.grown(len(names.keys))
    sides.of_node[rows] = side
    return rows, sides, names


def _stem(name: Any) -> str:
    return word(name).removesuffix("id").removesuffix("s")
