"""What networkx's write_edgelist saves: two nodes and a dict of attributes on each line."""

import ast
import json
import re
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from skmemc._io.edge_attributes import by_attribute, with_attributes
from skmemc._io.edge_table import EdgeTable, number_nodes
from skmemc._io.options import Options
from skmemc._messages import warn
from skmemc._tables.source import File

# The first line that is no comment. What stands before its dict is the delimiter.
_FIRST = re.compile(r"(?:\s*#.*\n)*\s*\S.*?([ \t,;|]).+?\1\{(?:\}[ \t]*$|'[^']*': )", re.MULTILINE)
_NUMPY = re.compile(r"np\.\w+\(([^()]*)\)|np\.(True|False)_")


def recognise(file: File, options: Options) -> bool:
    return _FIRST.match(file.text.top) is not None


def read(file: File, options: Options) -> EdgeTable:
    first = _FIRST.match(file.text.top)
    mark = re.escape(options.delimiter or (first[1] if first else " "))
    node = rf"(\([^()\n]*\)|[^{mark}\n]+)"  # A tuple holds delimiters.
    line = rf"^(?:{node}{mark}{node}{mark}(\{{.*\}})[ \t]*(?:#.*)?|[ \t]*(?:#.*)?|(.+))$"
    rows = np.array(re.findall(line, file.text.utf8.decode(), re.MULTILINE), dtype=object)
    if (is_other := rows[:, 3] != "").any():
        at = int(is_other.argmax())
        raise ValueError(
            f"line {at + 1} ({rows[at, 3]!r:.200}) is not two nodes and their attributes. If the "
            "names hold the delimiter, have networkx write the file with another."
        )
    rows = rows[rows[:, 2] != ""]
    if b"#" in file.text.utf8:
        sources, targets = (np.array([name[0] == "#" for name in end]) for end in rows.T[:2])
        if sources.any() and not targets.any():  # Otherwise they are hashtags.
            warn(f"Edges that begin with # are taken for comments: {sources.sum():,}.")
            rows = rows[~sources]
    codes, texts = pd.factorize(rows[:, 2])
    records = by_attribute(_records(texts.tolist()))
    attributes = {name: pd.Series(values).array[codes] for name, values in records.items()}
    return with_attributes(number_nodes(rows[:, 0], rows[:, 1]), attributes, options)


def _records(texts: list[str]) -> list[dict]:
    listed = _NUMPY.sub(r"\1\2", "\n".join(texts))
    if '"' not in listed and "\\" not in listed:
        with suppress(ValueError, RecursionError):  # JSON's parser is many times faster.
            return json.loads("[" + listed.replace("'", '"').replace("\n", ",") + "]")
    return list(map(_record, listed.split("\n")))


def _record(text: str) -> dict:
    """Parse a dict without running anything. A value that is no literal stays as it is written."""
    with suppress(SyntaxError, ValueError, TypeError, RecursionError, MemoryError):
        if isinstance(found := ast.parse(text, mode="eval").body, ast.Dict):
            return dict(zip(map(_value, found.keys), map(_value, found.values), strict=True))
    raise ValueError(f"{text!r:.200} is no dict of an edge's attributes.")


def _value(node: Any) -> Any:
    try:
        return ast.literal_eval(node)
    except ValueError:
        return None if (text := ast.unparse(node)) == "nan" else text
