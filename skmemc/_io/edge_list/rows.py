"""The checks on an edge list's rows that only a text file needs."""

import numpy as np

from skmemc._messages import InputError, warn
from skmemc._tables.cells import Cells
from skmemc._tables.comments import COMMENT, COMMENT_MARKS
from skmemc._tables.parser import wrong_width
from skmemc._tables.rows import split_line, trim
from skmemc._tables.table import Table


def without_counts(cells: Cells) -> Cells:
    """Drop a first row that gives the numbers of nodes and of edges, with a warning."""
    counts, n_edges = cells.row(0)[:2], len(cells.lines) - 1
    if n_edges < 4 or str(n_edges) not in counts or not all(map(str.isdecimal, counts)):
        return cells
    below = cells.only(np.arange(n_edges + 1) > 0)
    nodes = {name for end in below.columns[:2] for name in end.values[np.unique(end.codes)]}
    if set(counts) <= nodes:
        return cells
    what = f"Line {cells.lines[0]} ({counts})"
    if sorted(map(int, counts)) != sorted([len(nodes), n_edges]):
        warn(f"{what} is read as an edge. If it counts the nodes and the edges, remove it.")
        return cells
    warn(f"{what} counts the nodes and the edges, and is dropped.")
    return below


def check_widths(table: Table, lines: np.ndarray, needed: int, width: int) -> None:
    """Refuse a row among these `lines` that has fewer fields than are `needed`."""
    written = table.text.utf8.split(b"\n") if len(lines) else []
    for line in lines.tolist():
        text = written[line - 1].decode().strip(" ")
        if text.count('"') % 2 == 0 and len(row := split_line(text, table.delimiter)) < needed:
            raise wrong_width(line, trim(row), width, table.delimiter)


def without_comments(table: Table, cells: Cells) -> Cells:
    """Drop the edges that are commented out. Raise if a mark may as well belong to a name."""
    data = table.text.utf8
    if (b"#" not in data and b"%" not in data) or b'"#' in data or b'"%' in data:
        return cells
    (codes, sources), (target_codes, targets) = cells.columns[:2]
    is_marked = np.array([name.startswith(COMMENT_MARKS) for name in sources], dtype=bool)
    is_comment = is_marked.copy()
    if is_marked.all() or not all(name.isdecimal() for name in sources[~is_marked] if name):
        is_comment[is_marked] = [bool(COMMENT.match(name)) for name in sources[is_marked]]
    unclear = (is_marked & ~is_comment)[codes]
    if unclear.any() and (
        unclear.mean() > 0.5 or any(t.startswith(COMMENT_MARKS) for t in targets)
    ):
        unclear[:] = False  # They are hashtags.
    if b'"' not in data:
        unclear |= np.array([" # " in name for name in targets], dtype=bool)[target_codes]
    if unclear.any():
        at = unclear.argmax()
        raise InputError(
            f"{cells.place(at)} ({cells.row(at)}) may hold a comment or a name. Put such a name "
            "in quotes, or a comment on a line of its own with a space after its mark."
        )
    return cells.only(~is_comment[codes])


def check_quotes(table: Table, cells: Cells) -> None:
    """A name may have several lines, but with a delimiter too it has swallowed other edges."""
    for codes, names in cells.columns[:2] if b'"' in table.text.utf8 else ():
        runs_on = np.array(["\n" in name and table.delimiter in name for name in names])[codes]
        if runs_on.any():
            place = cells.place(runs_on.argmax())
            raise ValueError(f"{place} has a quoted name that runs on into the next line.")
