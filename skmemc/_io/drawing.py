"""Labels, positions, colours and sizes in formats that store them as ordinary attributes."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import is_numeric_dtype

from skmemc._io.edge_table import EdgeTable

_NUMBER = r"-?\d+\.?\d*(?:[eE][-+]?\d+)?"


def with_drawing_apart(edges: EdgeTable) -> EdgeTable:
    """Move the attributes that only draw a node, by Gephi's names for them, to its appearance.

    A "label" that holds classes stays, and so do "y" without "x", and "size" without a drawing.
    """
    table, drawn = edges.attributes.copy(), {}
    numeric = {name for name, column in table.items() if is_numeric_dtype(column)}
    if are_captions(table.get("label")):
        drawn["label"] = table.pop("label").astype(object).map(str, na_action="ignore")
    if numeric >= set("rgb"):
        drawn["colour"] = pd.Series(map(hex_colour, *map(table.pop, "rgb")), table.index)
    elif "color" in table and table["color"].dropna().map(str).str.match("#[0-9a-fA-F]{6}").all():
        drawn["colour"] = table.pop("color")
    if numeric >= set("xy"):
        drawn |= {name: table.pop(name).astype(float) for name in "xyz" if name in numeric}
    for name in table.columns.intersection(["pos", "_pos"]):  # networkx's and graph-tool's
        pair = table[name].map(str).str.extract(rf"^\[({_NUMBER}), ({_NUMBER})\]$").astype(float)
        if "x" not in drawn and pair[0].count() == table[name].count():
            drawn |= {"x": pair[0], "y": pair[1]}
            del table[name]
    if "size" in numeric and drawn.keys() - {"label"}:
        drawn["size"] = table.pop("size").astype(float)
    appearance = edges.appearance.assign(**drawn)
    return replace(edges, attributes=table, appearance=appearance.mask(appearance == ""))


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
