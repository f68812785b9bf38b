"""From flags to the library's arguments, and back for the advice in its messages."""

import codecs
import re
import shlex
from argparse import Namespace
from pathlib import Path
from typing import Any

from skmemc._messages import Option

# For each kind of file, the flag of each of its reader's arguments.
EDGE_FLAGS = {
    name: name.replace("_", "-")
    for name in ("header", "delimiter", "weight", "decimal", "columns", "format", "two_mode")
    + ("sheet", "directed", "kind", "missing_id", "id_separator", "integer_ids")
}
NODE_FLAGS = {name: f"nodes-{name}" for name in ("header", "delimiter", "decimal", "sheet")}
NODE_FLAGS["id_column"] = "id-column"
ANSWER_FLAGS = {name: f"answers-{name}" for name in ("delimiter", "sheet")}
_OTHER_FLAGS = {
    name: name.replace("_", "-")
    for name in ("classes", "encoding", "features", "id_column", "journal", "label_column")
    + ("hints", "targets", "text_encoder", *EDGE_FLAGS)
} | {"n_communities": "communities", "target": "find", "y": "answers"}


def reader_options(flags: Namespace, flag_of: dict[str, str], file: Path) -> dict[str, Any]:
    """Return the arguments for the reader of `file` that were given as flags."""
    options = {name: getattr(flags, flag.replace("-", "_")) for name, flag in flag_of.items()}
    if flags.encoding and not _is_unicode(file):
        options["encoding"] = flags.encoding
    return {name: value for name, value in options.items() if value is not None}


def as_flag(option: Option, flag_of: dict[str, str]) -> str:
    """Spell an argument of the library as it is typed here: ``header=False`` is ``--no-header``."""
    flag, value = (_OTHER_FLAGS | flag_of).get(option.name), option.value
    if flag is None:
        return str(option)
    if value is ... or isinstance(value, bool):
        return f"--no-{flag}" if value is False else f"--{flag}"
    typed = " ".join(map(_as_typed, value if isinstance(value, list | tuple) else [value]))
    looks_like_a_flag = re.match(r"'?-[^\d']", typed)
    return f"--{flag}{'=' if looks_like_a_flag else ' '}{typed}"


def _as_typed(value: Any) -> str:
    if not isinstance(value, str):
        return str(value)
    quoted = shlex.quote(str(value))
    return {"\t": "tab", " ": "space", "\n": "newline"}.get(
        value, quoted if quoted != value else f"'{value}'"
    )


def _is_unicode(file: Path) -> bool:
    """Whether a file is in UTF-8 or UTF-16, in which case ``--encoding`` does not apply to it."""
    data = file.read_bytes() if file.is_file() else b"\0"  # A pipe can be read only once.
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return True
    return b"\0" not in data and data.decode(errors="ignore").encode() == data
