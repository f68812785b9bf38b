"""The checks on the nodes' ids that every format gets, and the options that settle them."""

import re
from collections.abc import Callable, Collection
from dataclasses import replace
from typing import Any

import numpy as np
from pandas.api.types import infer_dtype

from skmemc._io.edge_table import EdgeTable, renamed
from skmemc._io.options import Options
from skmemc._messages import InputError, advice, warn
from skmemc._names.nearest import whole_number
from skmemc._tables.frames import as_text
from skmemc._tables.missing import SPREADSHEET_ERRORS, placeholders_in
from skmemc._tables.odd_ids import warn_of_odd_ids
from skmemc._tables.rows import SAMPLE

_ONE_OR_TWO = "Pass {integer_ids} if they are one node, or {integer_ids} if they are two."
_LIST = re.compile(r"[\[{].*[\]}]", re.DOTALL)
_THOUSANDS = re.compile(r"[1-9]\d{0,2}(,\d{3})+")
_ROUNDED = re.compile(r"^\d(([.,]\d+)?E\+\d\d|\.\d+e\+(1[5-9]|[2-9]\d))$", re.MULTILINE)


def with_checked_ids(
    edges: EdgeTable, options: Options, real_ids: Collection[str] = ()
) -> EdgeTable:
    """Apply `id_separator`, `missing_id` and `integer_ids`, or check whether one is needed.

    `real_ids` are known to name nodes, though they may read like a missing value.
    """
    if edges.declares_nodes:
        if options.missing_id or options.id_separator or options.integer_ids:
            raise ValueError("its nodes are declared, so their ids are read as they are.")
        return edges
    if separator := options.id_separator:
        # A DataFrame may have the node 2 in one cell, and "2|3" in another.
        numbers = {as_text(name): name for name in edges.bare_names().tolist()}
        edges = _changed(edges, lambda name: [numbers.get(p, p) for p in _pieces(name, separator)])
    if options.missing_id is not None and options.missing_id is not False:
        no_node, before = str(options.missing_id), len(edges.targets)
        edges = _changed(edges, lambda name: [] if str(name) == no_node else [name])
        if count := before - len(edges.targets):
            note = f"Rows with {no_node!r} at one end are no edges: {count:,}."
            edges = replace(edges, notes=(*edges.notes, note))
    if options.integer_ids:
        edges = _changed(edges, lambda name: [_as_integer(name)])
    if edges.layout or infer_dtype(edges.names) != "string":
        return edges

    names = edges.bare_names()
    listed = "\n".join(names.tolist())  # Searching one text is much faster than looking at each id.
    if options.integer_ids is None:
        _check_numbers(names, listed)
    if listed.encode().replace(b"\n", b"").isdigit():
        return edges
    if options.id_separator is None:
        _check_marks(names, listed)
    if options.missing_id is None:
        _check_hubs(names, edges, real_ids)
    _check_forms(names, edges)
    return edges


def _changed(edges: EdgeTable, change: Callable[[Any], list[Any]]) -> EdgeTable:
    """Replace each id by those that `change` makes of it, behind the same prefix if it has one."""
    new_names = [
        change(bare) if name == bare else [name.removesuffix(bare) + new for new in change(bare)]
        for name, bare in zip(edges.names.tolist(), edges.bare_names().tolist(), strict=True)
    ]
    return renamed(edges, new_names)


def _pieces(name: Any, separator: str) -> list[Any]:
    """Return the ids in a cell such as elm|oak or ['elm', 'oak']."""
    if not isinstance(name, str):
        return [name]
    inner, padding = (name[1:-1], " '\"") if _LIST.fullmatch(name) else (name, " ")
    return list(filter(None, (piece.strip(padding) for piece in inner.split(separator))))


def _as_integer(name: Any) -> Any:
    """Return "1000" for "1e+03", "1e3", "1000.0", "1,000" and "01000"."""
    if not isinstance(name, str):
        return name
    plain = name.replace(",", "") if _THOUSANDS.fullmatch(name) else name
    number = whole_number(re.sub(r"[eE](?=\d)", "e+", re.sub(r"^0+(?=\d)", "", plain)))
    return name if number is None else str(number)


def _check_numbers(names: np.ndarray, listed: str) -> None:
    """Look for one number in two spellings."""
    if "+" in listed and (rounded := _ROUNDED.search(listed)):
        warn(
            f"The id {rounded[0]!r} looks like a long number that a spreadsheet has rounded, which "
            "makes one node of several. Export the ids again, as text."
        )
    if len(names) and all(re.fullmatch(r"-?\d+\.0", name) for name in names):
        choice = "Pass {integer_ids} to take that off, or {integer_ids} to keep it."
        warn(f"All ids end in .0, such as {names[0]!r}.", *advice(choice, True, False))
    odd = [name for name in names if "e+" in name] if "e+" in listed else []
    # Among ids such as 1.1 or 3f2, the spelling is what tells 1.0 from 1, and 1e2 from 100.
    if not re.search(r"[^-+\d\n.,eE]", listed):
        others = re.findall(r"(?m)^(?:0\d+|\d+[.,eE].*)$", listed)
        odd += others if all(_as_integer(name).isdecimal() for name in others) else []
    known = set(names) if odd else set()
    for name in odd:
        if (plain := _as_integer(name)) != name and plain in known:
            parts = (
                f"The ids {name!r} and {plain!r} are one number in two spellings.",
                *advice(_ONE_OR_TWO, True, False),
            )
            if "e+" in name or (name.endswith(".0") and not re.search(r"(?m)^0\d", listed)):
                raise InputError(*parts)  # R and pandas do this by themselves.
            warn(*parts)
            return


def _check_marks(names: np.ndarray, listed: str) -> None:
    """Look for cells that list several nodes, and for pieces of a cell that was cut in two."""
    marks = [mark for mark in "|;,/&" if mark in listed]
    for mark in marks + ["\n"] * (listed.count("\n") >= len(names)):
        known, marked = set(names), [name for name in names if mark in name]
        for name in marked[:SAMPLE]:
            pieces = _pieces(name, mark)
            if mark not in "|;":  # "Lee, Ann" is one name, even beside a node called Lee.
                are_nodes = sum(piece in known for piece in pieces) > 1
            else:  # A mark that nearly all ids have, as in gi|123, is part of them.
                are_nodes = len(marked) < 0.75 * len(names) or not known.isdisjoint(pieces)
            if len(pieces) > 1 and (are_nodes or name.startswith(("['", '["', "{'"))):
                warn(
                    f"The id {name!r} is read as one node, but the {mark!r} in it may separate "
                    "several.",
                    *advice(
                        "Pass {id_separator} if it does, or {id_separator} if not.", mark, False
                    ),
                )
                return
    for left, right in "()", "[]", "{}":
        if left not in listed and right not in listed:
            continue
        cut = [name for name in names if name.count(left) != name.count(right)]
        if len(cut) > max(1, len(names) / 5):
            warn(
                f"Ids such as {cut[0]!r} hold half a pair of brackets, so their cells may have "
                "been cut in the wrong place.",
                *advice("Put such ids in quotes, or pass the file's {delimiter}."),
            )
            return


def _check_forms(names: np.ndarray, edges: EdgeTable) -> None:
    """Look at each end by itself, since the two may hold different kinds of node."""
    for end, which in (edges.sources, "first"), (edges.targets, "second"):
        is_used = np.zeros(len(names), bool)
        is_used[end] = True
        warn_of_odd_ids(names[is_used], f"the {which} end")


def _check_hubs(names: np.ndarray, edges: EdgeTable, real_ids: Collection[str]) -> None:
    """Warn of a hub called NA, unknown or the like, which would link unrelated nodes."""
    for name in sorted(placeholders_in(names.tolist()).difference(real_ids)):
        is_source, is_target = ((names == name)[ends] for ends in (edges.sources, edges.targets))
        counts = is_source.sum(), is_target.sum()
        if max(counts) > 1 or (is_source & is_target).any() or name in SPREADSHEET_ERRORS:
            choice = "Pass {missing_id} if it stands for no node, or {missing_id} if it is one."
            warn(
                f"{name!r} is read as a node, at {sum(counts):,} of the edges' ends.",
                *advice(choice, name, False),
            )
