"""Finding a table's rows by their cells, since row numbers shift when it is sorted or cut."""

from collections import defaultdict
from typing import Any

import numpy as np

from skmemc._storage.journal.identity import Identity
from skmemc._storage.journal.lines import Lines, Record

Key = tuple[str, Any]  # A node's name, and the hash of its cells.


def row_key(record: Record) -> Key:
    return repr(record["node"]), record.get("cells")


def moved_rows(lines: Lines, identity: Identity) -> dict[Key, int | None] | None:
    """Return the present row of each `row_key` that is not at its number, or None for a lost one.

    Return None if the cells tell nothing, as after a column was added.
    """
    records = [record for record in lines.records.values() if type(record.get("cells")) is int]
    if (hashes := identity.cells) is None or not records:
        return None
    by_number = {row_key(record): identity.names.row_of(record["node"]) for record in records}
    staying = {
        key: row for key, row in by_number.items() if row is not None and hashes[row] == key[1]
    }
    leaving, taken = [key for key in by_number if key not in staying], set(staying.values())

    free: dict[int, list[int]] = defaultdict(
        list
    )  # Rows may be equal, and then any of them will do.
    for row in np.flatnonzero(np.isin(hashes, np.array([cells for _, cells in leaving])))[
        ::-1
    ].tolist():
        if row not in taken:
            free[int(hashes[row])].append(row)
    moved = {key: free[key[1]].pop() if free[key[1]] else None for key in leaving}
    has_moved = any(row is not None for row in moved.values())
    if not staying and not has_moved:
        return None
    # While no row has moved or gone, one with other cells was only edited.
    return moved if has_moved or len(hashes) < lines.headers[-1].get("nodes", 0) else {}
