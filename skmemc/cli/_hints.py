"""``--hints``: labels that may be wrong, from columns of the node table or from files."""

from argparse import Namespace
from pathlib import Path

import pandas as pd

from skmemc._answers.label_column import without_marks
from skmemc._answers.results import find_results
from skmemc._io.nodes import read_nodes
from skmemc._messages import naming
from skmemc._tables.frames import as_texts
from skmemc._tables.sheet_text import unmarked
from skmemc.cli._flags import reader_options


def hint_columns(flags: Namespace) -> list[str]:
    """Return those of the ``--hints`` that are no files, and so name columns of the node table."""
    names = [name for name in dict.fromkeys(flags.hints) if not _is_file(name)]
    if flags.label_column in names:
        raise ValueError(f"--hints: {flags.label_column!r} is the --label-column. Choose one.")
    if missing := [name for name in names if name.lower().endswith((".csv", ".xlsx", ".parquet"))]:
        raise ValueError(f"--hints: {missing[0]}: No such file or directory.")
    return names


def read_hints(flags: Namespace, columns: pd.DataFrame, keep: list[str]) -> pd.DataFrame | None:
    """Return a column of texts for each source, with a missing value where it is silent."""
    sources = dict(columns.items())
    for path in (Path(name).expanduser() for name in dict.fromkeys(flags.hints) if _is_file(name)):
        for name, column in _read_file(path, flags).items():
            sources[f"{name} ({path})" if name in sources else str(name)] = column
    texts = {
        name: without_marks(as_texts(column).map(unmarked), f"the source {name!r}", keep)
        for name, column in sources.items()
    }
    return pd.DataFrame(texts) if texts else None


def _is_file(name: str) -> bool:
    path = Path(name).expanduser()
    return path.exists() and not path.is_dir()


def _read_file(path: Path, flags: Namespace) -> pd.DataFrame:
    """Return each column beside the ids. Of our own results, only the labels are a source."""
    options = reader_options(flags, {}, path)
    table = read_nodes(path, **options)
    with naming(path):
        results = find_results(table)
        if not len(table.columns):
            raise ValueError("it needs a column of ids, and one of labels for each source.")
    names = list(map(str, [results.label] if results else table.columns))
    table = read_nodes(path, text_columns=names, **options).rename(columns=str, index=unmarked)
    return table[names].set_axis([path.stem] if results else names, axis=1)
