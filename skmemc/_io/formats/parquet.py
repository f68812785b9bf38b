"""Parquet, which is read as the DataFrame that it holds."""

import io

import pandas as pd

from skmemc._io.edge_table import EdgeTable, renamed
from skmemc._io.matrix import frame_matrix_edges
from skmemc._io.objects.frames import frame_edges, is_matrix
from skmemc._io.options import Options
from skmemc._tables.frames import as_frame, as_text
from skmemc._tables.source import File
from skmemc._tables.unpacking import check_unpacked


def recognise(file: File, options: Options) -> bool:
    with file.open() as stream:
        return stream.read(5) == b"PAR1\x15"


def read(file: File, options: Options) -> EdgeTable:
    frame = read_frame(file)
    if options.format == "matrix" or (options.format != "edges" and is_matrix(frame, options)):
        edges = frame_matrix_edges(frame, options.two_mode)
    else:
        edges = frame_edges(frame, options)
    return renamed(edges, [[as_text(name)] for name in edges.names.tolist()])  # As from any file.


def read_frame(file: File) -> pd.DataFrame:
    """Return the columns with their own types, and the index if pandas stored one."""
    try:
        import pyarrow.parquet
    except ImportError:
        raise ValueError("Parquet needs pyarrow: pip install 'skmemc[parquet]'.") from None
    with file.open() as stream:
        data = stream.read()
    try:
        parquet = pyarrow.parquet.ParquetFile(io.BytesIO(data))
        about = parquet.metadata
        size = sum(about.row_group(at).total_byte_size for at in range(about.num_row_groups))
        # A few bytes can stand for a long run of one value.
        check_unpacked(max(size, about.num_rows * about.num_columns), len(data), "use pandas")
        return pd.DataFrame(as_frame(parquet.read()))
    except (pyarrow.ArrowException, OSError) as error:
        raise ValueError(f"this Parquet file is damaged or cut short ({error}).") from None
