"""Labels, positions, colours and sizes in formats that store them as ordinary attributes."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from skmemc._io.edge_table import EdgeTable
from skmemc._tables.frames import are_colours

SHAPES = "shapes"
_NUMBER = r"-?\d+\.?\d*(?:[eE][-+]?\d+)?"


def with_drawing_apart(edges: EdgeTable) -> EdgeTable:
    """Move the attributes that only draw a node, by Gephi's names for them, to its appearance.

    A "label" that holds classes stays, and so do "y" without "x", and "size" without a drawing.
    """
    table, drawn = edges.attributes.copy(), {}
    numeric = {name for name in (*"xyzXYZrgb", "size", "Size") if _are_numbers(table.get(name))}
    # Beside "x" and "y", an attribute "Size" is the user's own.
    in_capitals = numeric >= set("XY") and not numeric >= set("xy")
    spelt = {name.lower(): name for name in sorted(numeric)[::-1] if in_capitals or name.islower()}
    if are_captions(table.get("label")):
        drawn["label"] = table.pop("label").astype(object).map(str, na_action="ignore")
    if numeric >= set("rgb"):
        drawn["colour"] = pd.Series(map(hex_colour, *map(table.pop, "rgb")), table.index)
    for name in table.columns.intersection(["color", "Color"]):
        if "colour" not in drawn and are_colours(table[name]):
            drawn["colour"] = table.pop(name)
    if spelt.keys() >= set("xy"):
        drawn |= {axis: table.pop(spelt[axis]).astype(float) for axis in "xyz" if axis in spelt}
    for name in table.columns.intersection(["pos", "_pos"]):  # networkx's and graph-tool's
        pair = table[name].map(str).str.extract(rf"^\[({_NUMBER}), ({_NUMBER})\]$").astype(float)
        if "x" not in drawn and pair[0].count() == table[name].count():
            drawn |= {"x": pair[0], "y": pair[1]}
            del table[name]
    if "size" in spelt and drawn.keys() - {"label"}:
        drawn["size"] = table.pop(spelt["size"]).astype(float)
    if moved := [name for name in edges.attributes if name not in table and name != "label"]:
        note = f"Attributes that draw the nodes, and so are no features: {moved}."
        edges = replace(edges, notes=(*edges.notes, note))
    appearance = edges.appearance.assign(**drawn)
    return replace(edges, attributes=table, appearance=appearance.mask(appearance == ""))


def _are_numbers(column: pd.Series | None) -> bool:
    """Tell whether a column holds only numbers, even if its file declares them as text."""
    if column is None:
        return False
    try:
        column.astype(float)
    except (TypeError, ValueError):
        return False
    return True


def are_captions(labels: pd.Series | None) -> bool:
    """Tell whether most nodes have a label of their own, so that these are names, not classes."""
    return labels is not None and 2 * labels.nunique() > len(labels)


def named_by(edges: EdgeTable, *names: str) -> EdgeTable:
    """Use the first of these attributes that is complete and unique as the nodes' ids."""
    columns = {**edges.attributes, **edges.appearance}
    for name in filter(columns.__contains__, names):
        ids = np.array([str(value) for value in columns[name].dropna()], object)
        if len(set(ids)) == len(edges.names):
            note = f"The ids are the nodes' {name}s."
            return replace(edges, names=ids, notes=(note, *edges.notes))
        note = f"The ids are the file's numbers, as the nodes' {name}s repeat or are missing."
        edges = replace(edges, notes=(note, *edges.notes))
    return edges


def hex_colour(*red_green_blue: Any) -> str:
    """Return "#rrggbb", or no text if one of the three is not a number from 0 to 255."""
    with suppress(ValueError, TypeError, OverflowError):
        return "#" + bytes(int(float(part)) for part in red_green_blue).hex()
    return ""
