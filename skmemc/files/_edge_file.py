"""Read a graph from a file as people save one. What cannot be told is said, never guessed."""

from __future__ import annotations

import re
from typing import Any

from skmemc.files._edges import Edges, Options
from skmemc.files._formats import FORMATS
from skmemc.files._messages import naming
from skmemc.files._source import Source
from skmemc.files._text import Text

# Formats whose lines could pass for edges, and what to do with each.
_FOREIGN = {
    r"\A\s*<(\?xml|graphml|gexf)": "XML. Use Graph(networkx.read_graphml(path)) or read_gexf",
    r"^\s*graph\s*\[": "GML. Use Graph(networkx.read_gml(path))",
    r"^\*(?i:vertices)\s+\d": "a Pajek file. Use Graph(networkx.read_pajek(path))",
    r"\A\s*(strict )?(di)?graph\b.*\{$": "DOT. Read it with networkx and pass the result to Graph",
    r'\A\s*(\[\s*)?(\{\s*"|\[\s*[\["\d].*\]\s*,)': "JSON. Load it and use Graph.from_edges",
}


def read_edge_file(
    source: Source,
    *,
    encoding: str | None = None,
    sheet: str | None = None,
    format: str | None = None,
    **arguments: Any,
) -> Edges:
    """Read a file of any format. The other ``arguments`` are those of `Options`."""
    options = Options(**arguments)
    if format is not None and format not in FORMATS:
        raise ValueError(f"format must be one of {list(FORMATS)} or None, got {format!r}.")
    with naming(source):
        text = Text(source, encoding, sheet)
        if format is None:
            for pattern, advice in _FOREIGN.items():
                if re.search(pattern, text.top, re.MULTILINE):
                    raise ValueError(f"this is not a plain edge list but {advice}.")
            format = next(name for name, kind in FORMATS.items() if kind.recognise(text, options))
        if options.choose_columns and format != "edges":
            raise ValueError(
                f"it is read as format={format!r}, which has no columns for columns= or weight= "
                "to choose. Leave them out."
            )
        edges = FORMATS[format].read(text, options)
    return edges._replace(weights=None) if options.weight is False else edges
