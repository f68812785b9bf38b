"""The flags that all commands share, and the readers' arguments that they stand for."""

import codecs
import json
import re
from argparse import ArgumentParser, ArgumentTypeError, BooleanOptionalAction, Namespace
from collections.abc import Callable
from pathlib import Path
from typing import Any

# For each kind of file, the flag of each of its reader's arguments.
EDGE_FLAGS = {
    name: name.replace("_", "-")
    for name in (
        "header",
        "delimiter",
        "weight",
        "decimal",
        "columns",
        "format",
        "two_mode",
        "sheet",
    )
}
NODE_FLAGS = {name: f"nodes-{name}" for name in ("header", "delimiter", "decimal", "sheet")}
NODE_FLAGS["id_column"] = "id-column"
ANSWER_FLAGS = {name: f"answers-{name}" for name in ("delimiter", "sheet")}
_OTHER_FLAGS = {"encoding": "encoding", "text_encoder": "text-encoder", "features": "features"}


def add_shared_flags(parser: ArgumentParser) -> None:
    parser.add_argument("edges", type=path, metavar="EDGES", help="the network's edge file")

    add = parser.add_argument_group("what is known").add_argument
    add("--answers", type=path, action="append", default=[], metavar="FILE",
        help="a filled sheet or a journal; may be repeated")  # fmt: skip
    add("--nodes", type=path, metavar="TABLE", help="a row for each node: shown, and learnt from")
    add("--label-column", metavar="NAME", help="the table's column of labels known already")
    add("--features", nargs="*", action="extend", metavar="NAME",
        help="learn from only these columns of the table")  # fmt: skip
    add("--text-encoder", metavar="MODEL", help="a sentence-transformers model for its text")
    add("--communities", type=at_least(2), metavar="N", help="how many classes you expect")
    add("--seed", type=at_least(0), default=0, metavar="N", help="of all that is random (0)")

    add = parser.add_argument_group("where a file does not tell how to read it").add_argument
    add("--encoding", type=_encoding, metavar="NAME", help="of the files that are not in Unicode")
    add("--header", action=BooleanOptionalAction, help="whether the edges' first row is a header")
    add("--delimiter", type=_delimiter, metavar="MARK", help="between columns, such as ';' or tab")
    add("--decimal", choices=".,", metavar="MARK", help="the weights' decimal mark")
    add("--weight", type=_column, metavar="COLUMN", help="of weights: a name, or a number from 0")
    add("--no-weight", dest="weight", action="store_const", const=False, help="ignore weights")
    add("--columns", type=_column, nargs=2, metavar="COLUMN", help="the two columns of nodes")
    add("--format", choices=["edges", "matrix", "sif", "mtx"], help="the kind of edge file")
    add("--two-mode", action=BooleanOptionalAction, help="whether the two sides' ids are apart")
    add("--sheet", metavar="NAME", help="the workbook's sheet of edges")
    add("--read", type=_json_object, default={}, metavar="JSON", help="""as '{"header": true}'""")
    add("--id-column", type=_column, metavar="COLUMN", help="the node table's column of ids")
    add("--nodes-header", action=BooleanOptionalAction)
    add("--nodes-delimiter", type=_delimiter, metavar="MARK")
    add("--nodes-decimal", choices=".,", metavar="MARK")
    add("--nodes-sheet", metavar="NAME")
    add("--answers-delimiter", type=_delimiter, metavar="MARK")
    add("--answers-sheet", metavar="NAME")


def reader_options(flags: Namespace, flag_of: dict[str, str], file: Path) -> dict[str, Any]:
    """Return the arguments for the reader of `file` that were given as flags."""
    options = {name: getattr(flags, flag.replace("-", "_")) for name, flag in flag_of.items()}
    if flags.encoding and not _is_unicode(file):
        options["encoding"] = flags.encoding
    return {name: value for name, value in options.items() if value is not None}


def in_flags(message: str, flag_of: dict[str, str]) -> str:
    """Reword a message of the library, so that `header=False` becomes `--no-header`."""
    flag_of = _OTHER_FLAGS | flag_of

    def as_flag(found: re.Match[str]) -> str:
        flag, value = flag_of[found[1]], found[2]
        if value in ("True", "False"):
            return f"--{flag}" if value == "True" else f"--no-{flag}"
        if value.startswith(("(", "[")):
            value = re.sub(r"(?<=['\"\d]), ", " ", value[1:-1])
        return f"--{flag} {value}".rstrip()

    value = r"""True|False|'[^']*'|"[^"]*"|\([^()]*\)|\[[^][]*\]|\d*"""
    message = re.sub(rf"(?<![^\s(])({'|'.join(flag_of)})=({value})", as_flag, message)
    message = re.sub(r"y=skmemc\.read_journal\((.*)\)\.to_dict\(\)", r"--answers \1", message)
    return message.replace("text_encoder", "--text-encoder").replace(
        "n_communities", "--communities"
    )


def path(text: str) -> Path:
    return Path(text).expanduser()


def at_least(minimum: int) -> Callable[[str], int]:
    def whole_number(text: str) -> int:
        if not text.isdecimal() or int(text) < minimum:
            raise ArgumentTypeError(f"needs a whole number of at least {minimum}, got {text!r}")
        return int(text)

    return whole_number


def _column(text: str) -> str | int:
    return int(text) if text.isdecimal() else text


def _delimiter(text: str) -> str:
    return {"tab": "\t", r"\t": "\t", "space": " "}.get(text, text)


def _encoding(text: str) -> str:
    try:
        return codecs.lookup(text).name
    except LookupError:
        raise ArgumentTypeError(f"{text!r} is not an encoding, such as cp1252") from None


def _json_object(text: str) -> dict[str, Any]:
    try:
        return dict(json.loads(text).items())
    except (ValueError, AttributeError):
        raise ArgumentTypeError(f"needs a JSON object, got {text!r}") from None


def _is_unicode(file: Path) -> bool:
    """Whether a file tells its own encoding, so that one flag can serve for all the others."""
    data = file.read_bytes() if file.is_file() else b"\0"  # A pipe can be read only once.
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return True
    return b"\0" not in data and data.decode(errors="ignore").encode() == data
