"""Matrix Market, read by SciPy once its banner is as the standard has it."""

import io
import re

import numpy as np
from scipy import sparse

from skmemc._io.edge_table import EdgeTable, kept_apart
from skmemc._io.options import Options
from skmemc._tables.source import File

SPARE_NODES = 1_000_000  # that a file may declare beyond one for each of its bytes


def recognise(file: File, options: Options) -> bool:
    text = file.text
    if re.match(r"\s*%+\s*MatrixMarket", text.top, re.IGNORECASE):
        return True
    sizes = re.search(r"^\s*\d+\s+\d+[ \t]+(\d+)\s*\n", text.top, re.MULTILINE)
    if not sizes or not file.has_suffix(".mtx"):
        return False
    # Without a banner, only its count of entries tells the line of sizes from an edge.
    return int(sizes[1]) == text.utf8.rstrip().count(b"\n") + 1 - text.top.count(
        "\n", 0, sizes.end()
    )


def read(file: File, options: Options) -> EdgeTable:
    from scipy.io import mmread

    text = file.text
    banner = text.top.lstrip().partition("\n")[0].lower().split()
    if "complex" in banner or "skew-symmetric" in banner:
        raise ValueError("a complex or skew-symmetric matrix does not hold weights of edges.")
    lines = ((n, line.split()) for n, line in enumerate(text, 1) if line.strip()[:1] not in "%")
    (line, sizes), (_, entry) = next(lines, (1, [])), next(lines, (0, []))
    dense = "array" in banner
    if len(sizes) != 3 - dense or not all(size.isdecimal() for size in sizes):
        raise ValueError(f"line {line} ({sizes}) should hold the matrix's sizes.")
    n_rows, n_columns = int(sizes[0]), int(sizes[1])
    entries = n_rows * n_columns // 2 if dense else int(sizes[2])
    if entries > len(text.utf8) or max(n_rows, n_columns) > len(text.utf8) + SPARE_NODES:
        raise ValueError(f"line {line} gives the sizes {sizes}, far more than the file holds.")

    # Collections have banners that say "pattern" over weights, or "symmetric" over both halves.
    if dense:
        kind = f"array real {'symmetric' if 'symmetric' in banner else 'general'}"
    else:
        kind = f"coordinate {'real' if len(entry) > 2 else 'pattern'} general"
    top = f"%%MatrixMarket matrix {kind}\n" + "%\n" * max(line - 2, 0) + " ".join(sizes) + "\n"
    body = text.from_line(line + 1).rstrip() + b"\n" if entry else b""
    if b"," in body:  # SciPy would stop at it and keep the digits before
        raise ValueError("it holds a comma. Matrix Market has blanks, and a decimal point.")
    try:
        matrix = sparse.coo_array(mmread(io.BytesIO(top.encode() + body)))
    except (ValueError, OverflowError) as error:
        raise ValueError(f"its entries do not fit its sizes {sizes}: {error}") from None

    names = list(map(str, range(1, max(n_rows, n_columns) + 1)))
    targets, directed = matrix.col, False if "symmetric" in banner else None
    two_mode = n_rows != n_columns if options.two_mode is None else options.two_mode
    if two_mode:
        rows, columns = kept_apart(names[:n_rows], names[:n_columns])
        names, targets, directed = rows + columns, targets + n_rows, False
    kept = matrix.data != 0
    cells = matrix.row[kept], targets[kept], matrix.data[kept]
    sides = ("row", "column") if two_mode else ()
    return EdgeTable(np.array(names, object), *cells, directed=directed, layout="coo", sides=sides)
