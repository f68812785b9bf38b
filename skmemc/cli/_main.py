"""Parse the command line, run a command, and turn whatever goes wrong into a line on stderr."""

import argparse
import io
import os
import sys
import warnings
from collections.abc import Sequence
from functools import cache
from typing import NoReturn

import skmemc
from skmemc.cli import _ask, _audit, _label, _predict
from skmemc.cli._flags import add_shared_flags
from skmemc.cli._terminal import describe, notice

_COMMANDS = {"label": _label, "ask": _ask, "predict": _predict, "audit": _audit}


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    for stream, errors in (sys.stdin, "surrogateescape"), (sys.stdout, "backslashreplace"):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=errors)
    flags = _parser().parse_args(arguments)
    try:
        with warnings.catch_warnings():
            note_once = cache(lambda text: notice(f"note: {text}"))
            warnings.showwarning = lambda message, *_, **__: note_once(str(message))
            _COMMANDS[flags.command].run(flags)
        sys.stdout.flush()
    except KeyboardInterrupt:
        notice("interrupted.")
        return 130
    except BrokenPipeError:  # Whoever read our output has gone. Python would flush it once more.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except Exception as error:
        if sys.flags.dev_mode:
            raise
        notice(f"error: {describe(error)}")
        return 1
    return 0


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        notice(f"error: {message}. See `{self.prog} --help`.")
        self.exit(2)


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="skmemc",
        description="Label a whole network by answering a few well-chosen questions.",
        epilog="examples:\n" + "\n".join(command.EXAMPLE for command in _COMMANDS.values()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"skmemc {skmemc.__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, command in _COMMANDS.items():
        own = commands.add_parser(
            name,
            help=command.HELP,
            usage=f"skmemc {name} EDGES [options]",
            prog=f"skmemc {name}",
            description=command.__doc__,
            epilog=f"example:\n{command.EXAMPLE}",
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )
        command.add_flags(own)
        add_shared_flags(own)
    return parser
