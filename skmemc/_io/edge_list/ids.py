"""Numbers the nodes that an edge list's two columns of ids name."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import replace
from numbers import Real

import numpy as np
import pandas as pd
from pandas.api.types import infer_dtype

from skmemc._io.edge_list.layout import Layout
from skmemc._io.edge_table import EdgeTable, number_nodes
from skmemc._io.options import Options
from skmemc._messages import advice, warn
from skmemc._tables.cells import Column
from skmemc._tables.frames import as_text
from skmemc._tables.words import tidy

_MOST_TYPED = 10_000  # More names than this were not typed by hand, so hold no slips.


def number_columns(
    ends: list[Column], layout: Layout, options: Options, backwards: bool
) -> EdgeTable:
    """Number the nodes in order of first appearance, a target first if `backwards`.

    A missing end, whose code is -1, is the node None.
    """
    first, second = ends
    ids, prefixes = [first.texts, second.texts], layout.prefixes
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


def split_at_relation(both: Column, relations: Column, place: Callable[[int], str]) -> list[Column]:
    """Return the two ends of Cytoscape's names of edges, such as "GA1 (pp) GB2"."""
    known = "|".join(re.escape(str(relation)) for relation in relations.texts if relation)
    patterns = re.compile(rf"(.+?) \((?:{known})\) (.+)"), re.compile(r"(.+?) \([^()]*\) (.+)")
    found = [patterns[0].fullmatch(name) or patterns[1].fullmatch(name) for name in both.texts]
    if (is_other := np.array([not match for match in found])[both.codes]).any():
        row = int(is_other.argmax())
        raise ValueError(
            f"{place(row)} names its edge {both.texts[both.codes[row]]!r}, which does not show the "
            "two nodes as 'A (interaction) B' does. Export the network from Cytoscape as GraphML."
        )
    sides = ([match[side] if match else "" for match in found] for side in (1, 2))
    return [Column(both.codes, np.array(texts, dtype=object)) for texts in sides]


def _used(column: Column) -> set:
    """Return a column's ids, without those of gaps and of rows that were dropped."""
    return set(column.texts[np.unique(column.codes[column.codes >= 0])].tolist())


def _spelt_like(column: Column, other: Column) -> np.ndarray:
    """Return a column's ids, with 7 or "7.0" respelt as "7" if the other column has them so.

    A gap makes pandas read one column of integers as floats, and a word makes it read one as text.
    """
    ids = column.texts
    first = ids[column.codes[np.argmax(column.codes >= 0)]] if len(column.codes) else ""
    are_numbers = isinstance(first, Real)
    if not (are_numbers or str(first).endswith(".0")) or infer_dtype(other.texts) != "string":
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
    for name in filter(lambda name: isinstance(name, str), names):
        plain = unicodedata.normalize("NFKC", tidy(name)).casefold().rstrip(".")
        if (other := seen.setdefault(plain, name)) != name:
            one, other = sorted([other, name], key=len)
            warn(f"{one!r} and {other!r} are two {what}. If they are one, spell them alike.")
            return
