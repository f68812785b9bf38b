"""Numbers the nodes that an edge list's two columns of ids name."""

import re
from collections.abc import Callable
from dataclasses import replace
from numbers import Real
from os.path import commonprefix
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import infer_dtype

from skmemc._io.edge_list.layout import Layout
from skmemc._io.edge_table import EdgeTable, number_nodes
from skmemc._io.options import Options
from skmemc._messages import advice, warn
from skmemc._tables.cells import Column
from skmemc._tables.frames import as_text
from skmemc._tables.numbers import is_number
from skmemc._tables.spelling import folded, word
from skmemc._tables.words import named_ends, paired_columns

_MOST_TYPED = 10_000  # More names than this were not typed by hand, so hold no slips.


def number_columns(
    ends: list[Column], layout: Layout, options: Options, backwards: bool
) -> EdgeTable:
    """Number the nodes in order of first appearance, a target first if `backwards`.

    A missing end, whose code is -1, is the node None.
    """
    first, second = ends
    ids, prefixes = [first.values, second.values], layout.prefixes
    if not layout.two_mode and options.integer_ids is not False:
        ids = [_spelt_like(first, second), _spelt_like(second, first)]
    elif layout.two_mode and len(set(prefixes)) < 2:
        one, other = (set(map(as_text, _used(end))) for end in ends)
        prefixes = prefixes if one.isdisjoint(other) else ("source:", "target:")
    for side, prefix in enumerate(prefixes):
        if prefix:
            ids[side] = np.array([prefix + as_text(name) for name in ids[side]], object)
    if ids[0].dtype != ids[1].dtype:
        ids = [side.astype(object) for side in ids]
    merged, names = pd.factorize(np.concatenate(ids))
    sides = [np.append(side, -1).astype(np.int32) for side in np.split(merged, [len(ids[0])])]
    sources, targets = sides[0][first.codes], sides[1][second.codes]
    edges = number_nodes(targets, sources) if backwards else number_nodes(sources, targets)
    if backwards:
        edges = replace(edges, sources=edges.targets, targets=edges.sources)
    names = (np.append(names, np.array([None])) if (edges.names < 0).any() else names)[edges.names]
    edges = replace(edges, names=names, prefixes=tuple(filter(None, prefixes)), sides=layout.sides)
    warn_of_look_alikes(names if layout.two_mode else edges.bare_names(), "nodes")
    return edges


def split_at_kind(both: Column, kinds: list[Any], place: Callable[[int], str]) -> list[Column]:
    """Return the two ends of edges that are written whole, such as "GA1 (pp) GB2"."""
    known = "|".join(re.escape(str(kind)) for kind in kinds if kind)
    patterns = re.compile(rf"(.+?) \((?:{known})\) (.+)"), re.compile(r"(.+?) \([^()]*\) (.+)")
    found = [patterns[0].fullmatch(name) or patterns[1].fullmatch(name) for name in both.values]
    if (is_other := np.array([not match for match in found])[both.codes]).any():
        row = int(is_other.argmax())
        raise ValueError(
            f"{place(row)} names its edge {both.values[both.codes[row]]!r}, which does not show "
            "the two nodes as 'A (kind) B' does. Export the network as GraphML."
        )
    sides = ([match[side] if match else "" for match in found] for side in (1, 2))
    return [Column(both.codes, np.array(texts, dtype=object)) for texts in sides]


def warn_if_two_mode(edges: EdgeTable, titles: list[Any]) -> None:
    """Warn if two columns with unrelated names, such as account and device, reuse numbers.

    The signs are a row that pairs a number with itself, or that each column counts by itself.
    """
    words = [word(title) for title in titles]
    are_alike = named_ends(titles) or paired_columns(titles) or len(commonprefix(words)) > 3
    if (
        not len(edges.sources)
        or are_alike
        or words[0] == words[1]
        or any(len(w) < 2 or w.isdecimal() for w in words)
    ):
        return
    if not any(as_text(name).isdecimal() for name in edges.names[:20].tolist()):
        return
    loops = edges.names[edges.sources[edges.sources == edges.targets]]
    shared = [name for name in map(as_text, loops[:20].tolist()) if name.isdecimal()]
    if not shared:
        one, other = (_as_range(edges.names[pd.unique(e)]) for e in (edges.sources, edges.targets))
        if one and other and one.start == other.start <= 1 and one != other:
            shared = [str(one.start)]
    if shared:
        choice = "Pass {two_mode} if they number different things, or else {two_mode}."
        warn(
            f"The id {shared[0]} in {titles[0]!r} and in {titles[1]!r} is read as one node.",
            *advice(choice, True, False),
        )


def _as_range(ids: np.ndarray) -> range | None:
    """Return the distinct ids as a range, if they are all the whole numbers in one."""
    try:
        numbers = ids.astype(np.int64)
    except (TypeError, ValueError, OverflowError):
        return None
    found = range(numbers.min(), numbers.max() + 1)
    return found if found.stop - found.start == len(numbers) else None


def _used(column: Column) -> set:
    """Return a column's ids, without those of missing ends and of rows that were dropped."""
    return set(column.values[np.unique(column.codes[column.codes >= 0])].tolist())


def _spelt_like(column: Column, other: Column) -> np.ndarray:
    """Return a column's ids, with 7 or "7.0" respelt as "7" if the other column has them so.

    pandas reads a column of integers as floats if one is missing, and as text if one is a word.
    """
    ids = column.values
    first = ids[column.codes[np.argmax(column.codes >= 0)]] if len(column.codes) else ""
    are_numbers = isinstance(first, Real)
    if not (are_numbers or str(first).endswith(".0")) or infer_dtype(other.values) != "string":
        return ids
    own, others = _used(column), _used(other)
    bare = np.array([str(name).removesuffix(".0") for name in ids.tolist()], dtype=object)
    if others.isdisjoint(bare) or not others.isdisjoint(own):
        return ids
    if not are_numbers:
        if not all(isinstance(name, str) and re.fullmatch(r"-?\d+\.0", name) for name in own):
            return ids
        warn(
            f"One column writes its ids like {first!r}. They are read like {first[:-2]!r}.",
            *advice("Pass {integer_ids} to keep them apart.", False),
        )
    return bare


def warn_of_look_alikes(names: np.ndarray, what: str) -> None:
    """Warn of two names that differ only in case, character width or a final period."""
    if names.dtype != object or len(names) > _MOST_TYPED:
        return
    seen: dict[str, str] = {}
    for name in filter(lambda name: isinstance(name, str), names.tolist()):
        other = seen.setdefault(folded(name).rstrip("."), name)
        # The spellings of a number are a matter for `integer_ids`.
        if other != name and not (
            (other + name).isascii() and is_number(name) and is_number(other)
        ):
            one, other = sorted([other, name], key=len)
            warn(f"{one!r} and {other!r} are two {what}. If they are one, spell them alike.")
            return
