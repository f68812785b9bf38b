"""Recognises a network file's format, and hands it to that format's reader."""

import re
from dataclasses import replace
from pathlib import Path
from types import ModuleType

from skmemc._io.edge_table import EdgeTable
from skmemc._io.formats import (
    adjacency_list,
    edge_list,
    gexf,
    gml,
    graphml,
    lgl,
    matrix,
    matrix_market,
    pajek,
    parquet,
    sif,
)
from skmemc._io.ids import with_checked_ids
from skmemc._io.options import Options
from skmemc._messages import InputError, Option, naming
from skmemc._tables.source import File, Source
from skmemc._tables.workbook import Sheet

_WITH_NODES = {"graphml": graphml, "gexf": gexf, "gml": gml, "pajek": pajek}
# By the name that format= takes. The first that recognises a file reads it.
FORMATS = {
    "parquet": parquet,
    **_WITH_NODES,
    "lgl": lgl,
    "adjlist": adjacency_list,
    "mtx": matrix_market,
    "sif": sif,
    "matrix": matrix,
    "edges": edge_list,
}
_WITHOUT_COLUMNS = ("matrix", "mtx", "sif", "adjlist")
# Formats that are not read and might pass for edges: how each starts, and how its name must end.
_FOREIGN = {
    "XML of another kind": (r"\A\s*<\?xml", ()),
    "DOT": (r"\A\s*(strict )?(di)?graph\b.*\{$", ()),
    "JSON": (r'\A\s*(\[\s*)?(\{\s*"|\[\s*[\["\d].*\]\s*,)', ()),
    "GDF": (r"\Anodedef>", ()),
    "UCINET's DL or VNA": (r"(?i)\A(dl[\s,]+n[rc]?\s*=|\*node data)", ()),
    "TGF": (r"^#\s*$", (".tgf",)),
    "a project of Gephi or Cytoscape": (r"\APK", (".gephi", ".cys")),
}


def read_edge_file(source: Source, options: Options) -> EdgeTable:
    """Read a file of the given format, or else of the first that recognises it."""
    format = options.format
    if format is not None and format not in FORMATS:
        raise InputError(Option("format"), f" must be one of {list(FORMATS)}, got {format!r}.")
    with naming(source):
        file = File(source, options.encoding, Sheet(options.sheet, options.decimal))
        if format is None:
            _refuse_other_formats(file)
            format = next(name for name, kind in FORMATS.items() if kind.recognise(file, options))
        elif format in ("edges", "matrix") and parquet.recognise(file, options):
            format = "parquet"  # It can hold either.
        if options.choose_columns and format in _WITHOUT_COLUMNS:
            raise InputError(
                "it is read as ",
                Option("format", format),
                ", which has no columns to choose the nodes, weights or kinds from.",
            )
        edges = FORMATS[format].read(file, options)
        # In quotes it is a name, but a workbook's cells have none of their own.
        is_quoted = format == "edges" and not file.text.delimiter and b'"NA"' in file.text.utf8
        edges = with_checked_ids(edges, options, real_ids=["NA"] if is_quoted else [])
    name = "An open file" if file.name == "the file" else Path(file.name).name
    return replace(edges, origin=f"{name}, read as {format}")


def format_with_nodes(file: File) -> ModuleType | None:
    """Return a file's format, if that is one which can be its own table of nodes."""
    return next((kind for kind in _WITH_NODES.values() if kind.recognise(file, Options())), None)


def _refuse_other_formats(file: File) -> None:
    for name, (start, suffixes) in _FOREIGN.items():
        fits = re.search(start, file.head, re.MULTILINE) and file.has_suffix(*suffixes or [""])
        if fits and not format_with_nodes(file):
            raise ValueError(
                f"this is not a plain edge list but {name}. Export the network as GEXF, GraphML "
                "or CSV."
            )
