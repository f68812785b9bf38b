"""Parse the command line, run a command, and turn whatever goes wrong into a line on stderr."""

import atexit
import gc
import io
import os
import sys
import warnings
from collections.abc import Sequence
from functools import cache
from importlib import import_module

from skmemc._messages import InputWarning
from skmemc.cli._parser import make_parser
from skmemc.cli._terminal import describe, notice, working


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    for stream, errors in (sys.stdin, "surrogateescape"), (sys.stdout, "backslashreplace"):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=errors)
    flags = make_parser().parse_args(arguments)
    if arguments is None:  # The process is ours.
        # Imports make many objects that live to the end. Searching them for garbage, as they come
        # and again at exit, would take a third of a short command's time.
        atexit.register(gc.freeze)
        if flags.command in ("ask", "predict"):
            gc.set_threshold(1_000_000)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", InputWarning)  # Whatever PYTHONWARNINGS says.
            note_once = cache(lambda text: notice(f"note: {text}"))
            warnings.showwarning = lambda message, *_, **__: note_once(describe(message))
            with working("Starting", only_at_a_terminal=True):
                command = import_module(f"skmemc.cli._{flags.command}")
            command.run(flags)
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
