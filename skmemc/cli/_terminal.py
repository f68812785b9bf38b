"""All that the command prints goes through here, so that no control character gets out."""

import math
import re
import sys
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from skmemc._messages import Message
from skmemc.cli._flags import as_flag

# Controls, line and paragraph separators, what turns the direction of text, and broken UTF-8.
UNPRINTABLE = re.compile("[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def say(line: str = "", end: str = "\n") -> None:
    print(_printable(line), end=end, flush=True)


def notice(line: str) -> None:
    start = "\r" if sys.stderr.isatty() else ""  # Over a line of progress.
    print(f"{start}skmemc: {_printable(line)}", file=sys.stderr, flush=True)


def between(low: float, high: float) -> str:
    """Say an interval in percent, rounded outwards so that it claims no more than it may."""
    return f"between {math.floor(100 * low + 1e-9)}% and {math.ceil(100 * high - 1e-9)}%"


def describe(error: BaseException | str, flag_of: dict[str, str] | None = None) -> str:
    """Return an error or a warning as one line, whose advice names flags."""
    if isinstance(error, Message):
        return error.spelled(lambda option: as_flag(option, flag_of or {})).replace("\n", " ")
    if isinstance(error, OSError) and error.filename and error.strerror:
        return f"{error.filename}: {error.strerror}."
    if isinstance(error, OSError | ValueError | ImportError | Warning | str):
        return str(error).replace("\n", " ")
    return f"{type(error).__name__}: {error}. `python -X dev -m skmemc` shows where."


@contextmanager
def blaming(flag: str, flag_of: dict[str, str] | None = None) -> Iterator[None]:
    """Prefix this block's errors and warnings with `flag`, and spell their advice as flags."""
    show = warnings.showwarning

    def blamed(message: BaseException | str) -> str:
        return f"{flag}: {describe(message, flag_of)}"

    warnings.showwarning = lambda message, *where: show(blamed(message), *where)  # type: ignore
    try:
        yield
    except (OSError, ValueError, ImportError) as error:
        raise ValueError(blamed(error)) from error
    finally:
        warnings.showwarning = show


@contextmanager
def working(task: str, only_at_a_terminal: bool = False) -> Iterator[None]:
    """Show the task if it takes long: with a clock at a terminal, and once in a log."""
    done = threading.Event()

    def show() -> None:
        if not sys.stderr.isatty():
            if not only_at_a_terminal and not done.wait(5):
                notice(f"{task} ...")
            return
        seconds, line = 0, ""
        while not done.wait(1):
            seconds += 1
            line = f"{task} ... {seconds} s"
            print(f"\r{line}", end="", file=sys.stderr, flush=True)
        if line:
            print(f"\r{' ' * len(line)}\r", end="", file=sys.stderr, flush=True)

    thread = threading.Thread(target=show, daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()


def _printable(text: str) -> str:
    return UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], text)
