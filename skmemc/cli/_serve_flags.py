"""The flags of ``skmemc serve``, apart from `_serve` so that ``--help`` imports nothing slow."""

from argparse import ArgumentParser
from typing import Any

from skmemc.cli import _values as values

USUAL_PORT = 8470


def add_serve_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument
    file: dict[str, Any] = {"type": values.path, "metavar": "FILE"}
    share = values.number(float, lambda p: 0 <= p <= 1, "a number from 0 to 1")
    add("--journal", **file, help="keeps the answers (EDGES.journal.jsonl)")
    add("--audit-journal", **file, help="keeps an audit (EDGES.audit.jsonl)")
    add("--overlap", type=share, default=0.0, metavar="P", help="the share to ask twice (0)")
    add("--host", default="127.0.0.1", help="the address to listen on (127.0.0.1: this machine)")
    add("--allow-host", action="append", default=[], metavar="NAME",
        help="another name for the page, as behind a proxy; may be repeated")  # fmt: skip
    add("--port", type=values.at_least(0), metavar="N", help=f"0 picks a free one ({USUAL_PORT})")
    add("--no-browser", action="store_true", help="only print the address")
