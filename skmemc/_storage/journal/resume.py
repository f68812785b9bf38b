"""Matching a journal to its network, which may have changed since the journal was written."""

from skmemc._messages import InputError, Option, warn
from skmemc._storage.journal.entries import Reply
from skmemc._storage.journal.identity import Identity, are_serial, short_hash
from skmemc._storage.journal.lines import Lines, Record
from skmemc._storage.journal.migrations import rows_in_format_1
from skmemc._storage.journal.moved_rows import moved_rows, row_key
from skmemc._storage.journal.replies import Replies

# The share of its nodes that a network must keep to count as the same one. If its ids are serial
# numbers, which any two networks share, it must also keep that share of the edges among them.
_SHARE_KEPT = 0.5
# Numbers without a gap may be rows, which shift when one is deleted. That leaves other edges too.
_SHARE_KEPT_BY_ROWS = 0.9


class AnswersIn(str):
    """A journal's path, as the value of an `Option`. It prints as the Python that reads it."""

    def __repr__(self) -> str:
        return f"skmemc.read_journal({str(self)!r}).to_dict()"


def replies_in(lines: Lines, identity: Identity, carry_over: bool = False) -> list[Reply]:
    """Return the replies of `resume`, with their classes under the present names."""
    return resume(lines, identity, carry_over).log


def resume(lines: Lines, identity: Identity, carry_over: bool = False) -> Replies:
    """Return the replies about nodes that are in the graph, by row, and say what has changed.

    A journal of a plainly different network is refused. To `carry_over` its answers, it is enough
    that the graph has all their nodes.
    """
    header, path = lines.headers[-1], lines.path
    is_same = identity.matches(header)
    row_in_format_1 = rows_in_format_1(identity, must_fit=is_same and header["format"] == 1)
    moved = None if is_same else moved_rows(lines, identity)
    if moved and not carry_over:  # One journal cannot give a number to two rows.
        raise InputError(
            f"{path} is about this table before rows were moved or deleted. Give a new ",
            Option("journal"),
            ". With the old one as its --answers, the command finds the rows by their cells.",
        )

    def find(record: Record) -> int | str:
        """Return the node's row, or else its name."""
        is_old = record.get("row") is not None
        row = row_in_format_1(record) if is_old else identity.names.row_of(record["node"])
        if moved:
            row = moved.get(row_key(record), row)
        return repr(record["node"]) if row is None else row

    replies = lines.replies(find)
    gone = [node for node in replies if isinstance(node, str)]
    if not is_same:
        doubt = _why_another(header, identity, 1 - len(gone) / len(replies) if replies else 0)
        doubt = doubt if moved is None else None  # The cells have told which row is which.
        if doubt and (gone or not carry_over):
            advice = [". To carry its answers over, add ", Option("y", AnswersIn(path))]
            raise InputError(
                f"{path} is the journal of another graph: {doubt}. ",
                *(["Leave it out"] if carry_over else ["Give a new ", Option("journal")]),
                *([] if gone or not replies else advice),
                ".",
            )
        if doubt:
            warn(f"{path} may be of another graph: {doubt}. Its answers are taken by their ids.")
        else:
            warn(f"The network has changed since {path} was written: {_change(header, identity)}.")
    if gone:
        warn(
            f"The network lacks {len(gone):,} of the {len(replies):,} nodes in {path}, such as "
            f"{', '.join(gone[:3])}. Their answers stay in the file, unused."
        )
        replies.revise(lambda reply: None if isinstance(reply.node, str) else reply)
    return replies


def _why_another(header: Record, identity: Identity, share_of_answers: float) -> str | None:
    """Return why a changed network cannot be taken for the journal's, or None if it can."""
    by_rows = "the data or their order differ, and numbers do not tell which node is which"
    if identity.extends(header):
        return None
    if identity.adjacency is None:
        return by_rows
    keys, sample = identity.names.keys, [pair.split("-") for pair in header.get("sample", [])]
    rows = {short_hash(key): row for row, key in enumerate(keys)} if sample else {}
    share = sum(end in rows for end, _ in sample) / len(sample) if sample else share_of_answers
    if share < _SHARE_KEPT:
        return "few of its nodes are in this one"

    numbers = [int(key) for key in keys if key.isdecimal()]
    if not sample:  # Formats 1 and 2 say nothing of the edges, so there small numbers are refused.
        return by_rows if len(numbers) == len(keys) and max(numbers) < 2 * len(keys) else None
    if not are_serial(keys):
        return None
    are_rows = any(sorted(numbers) == list(range(first, first + len(keys))) for first in (0, 1))
    if are_rows and len(keys) < header["nodes"]:
        return by_rows
    kept = [identity.adjacency[rows[a], rows[b]] != 0 for a, b in sample if {a, b} <= rows.keys()]
    needed = _SHARE_KEPT_BY_ROWS if are_rows else _SHARE_KEPT
    return None if kept and sum(kept) >= needed * len(kept) else by_rows


def _change(header: Record, identity: Identity) -> str:
    now = f"{identity.header['nodes']:,} nodes and {identity.header['edges']:,} edges"
    if "nodes" not in header:
        return f"it now has {now}"
    then = f"{header['nodes']:,} nodes and {header['edges']:,} edges"
    if then != now:
        return f"it had {then}, and now has {now}"
    what = "weights" if header["graph"] == identity.header["graph"] else "nodes or edges"
    return f"it still has {now}, but other {what}"
