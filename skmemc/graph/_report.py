"""The notes on how a graph was read, for `Graph.describe`."""

from typing import NamedTuple

from scipy import sparse

from skmemc._messages import plural


class Report(NamedTuple):
    origin: str = ""  # Empty in a pickle of format 1 or 2.
    notes: tuple[str, ...] = ()  # On the columns used, and on what was left out.
    table: str = ""  # How the rows of the table of nodes were matched.
    warnings: tuple[str, ...] = ()


def some(shown: list[str], total: int) -> str:
    """Return "a, b and 3 more"."""
    return ", ".join(shown) + f" and {total - len(shown):,} more" * (total > len(shown))


def printable(value: object) -> str:
    """Return a value as text that holds no control code for the terminal."""
    return str(value) if str(value).isprintable() else repr(value)


def left_out(given: sparse.sparray, n_kept: int, is_list: bool) -> tuple[str, ...]:
    """Say why only `n_kept` of the given entries remain. A zero in a matrix is no edge at all."""
    if given.nnz == n_kept:
        return ()
    entries = given.tocoo()
    is_zero = entries.data == 0
    zeros, loops = int(is_zero.sum()), int(((entries.row == entries.col) & ~is_zero).sum())
    dropped = [plural(loops, "self-loop")] * bool(loops)
    dropped += [f"{plural(zeros, 'edge')} of weight 0"] * bool(zeros and is_list)
    notes = [f"Left out: {' and '.join(dropped)}."] * bool(dropped)
    if repeats := given.nnz - zeros - loops - n_kept:
        notes.append(f"Edges that repeat a pair of nodes, and add to its weight: {repeats:,}.")
    return tuple(notes)


def matched_rows(n_rows: int, n_joined: int, n_nodes: int) -> str:
    """Say how a table's rows fit the `n_nodes` that the edges gave."""
    found = n_rows - n_joined
    text = f"Node table: {found:,} of {plural(n_rows, 'row')} found their node"
    text += f", and {n_joined:,} joined without an edge" if n_joined else ""
    return f"{text}. Nodes without a row: {n_nodes - found:,}."
