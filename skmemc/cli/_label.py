"""``skmemc label``: one question at a time in the terminal."""

import math
from argparse import Namespace
from contextlib import closing, suppress
from itertools import count
from pathlib import Path
from typing import Any

from skmemc._messages import plural
from skmemc._storage.journal.entries import Rename
from skmemc.active._network import Network
from skmemc.active._questions import TakeBack
from skmemc.cli._outputs import RESULT_SUFFIXES, check_output, is_free, is_input, writing
from skmemc.cli._person import advance, guesses, read_label, show_node
from skmemc.cli._reading import read_network
from skmemc.cli._terminal import say, working

_MOST_FINDS_SHOWN, _MOST_REASONS_SHOWN = 5, 3


def run(flags: Namespace) -> None:
    if flags.patience and not flags.find:
        raise ValueError("--patience ends a search, so it needs --find.")
    flags.journal = flags.journal or Path(f"{flags.source}.journal.jsonl")
    if flags.source.exists():  # Or else the error should be about that.
        check_output("--output", _output(flags), RESULT_SUFFIXES, flags)
    network = read_network(flags, flags.journal)
    loop = network.loop
    if flags.find:
        say(f"Answer {loop.target} for a member, and any other class, such as no, for the rest.")
    with closing(loop), suppress(StopIteration, KeyboardInterrupt):
        while flags.n is None or len(loop.replies) < flags.n:
            if flags.patience and loop.answers_since_find >= flags.patience:
                say("The search has run dry. `skmemc audit` with --find says how many may remain.")
                break
            advance(network, 1)
            if loop.next() is None:
                say("Every node has been asked about.")
                break
            loop.ask(lambda row: _put_question(network, row))

    say(f"{flags.journal} holds {plural(len(loop.labels), 'answer')}.")
    if flags.find:
        say(_describe_finds(network))
    if loop.known:
        advance(network, 0)
        with writing("--output", output := _output(flags), flags), working("Writing the labels"):
            network.write_labels(output)
        say(f"A label for every node is in {output}.")


def _output(flags: Namespace) -> Path:
    """Return the --output, or else the first of the usual names that holds nobody's work."""
    names = (Path(f"{flags.source}.labels{f'-{at}' if at > 1 else ''}.csv") for at in count(1))
    free = (path for path in names if not is_input(path, flags) and (flags.force or is_free(path)))
    return flags.output or next(free)


def _describe_finds(network: Network) -> str:
    loop, finds = network.loop, network.loop.finds()
    if not finds:
        return f"Found: no member of {loop.target} yet."
    latest = ", ".join(network.names[finds[::-1][:_MOST_FINDS_SHOWN]])
    return (
        f"Found: {plural(len(finds), 'member')} of {loop.target} (latest: {latest}). "
        f"Answers since the last find: {loop.answers_since_find:,}."
    )


def _describe_errors(estimator: Any) -> str:
    n_targets = len(estimator.model_.targets)
    most, fewest = (n_targets * (1 - end) for end in estimator.expected_accuracy_interval_)
    return (
        f"Errors likely left: {estimator.expected_errors_:,.0f} of {n_targets:,} "
        f"({math.floor(fewest + 1e-9):,} to {math.ceil(most - 1e-9):,})."
    )


def _put_question(network: Network, row: int) -> str | None:
    loop = network.loop
    say()
    progress = _describe_finds(network) if loop.target else _describe_errors(loop.estimator)
    say(f"Question {len(loop.replies) + 1}. Labelled: {len(loop.known):,}. {progress}")
    show_node(network, row)
    if guess := guesses(network, row):
        say(f"  Guess: {guess}")
    reasons = [
        f"{network.names[other]} ({label}{', against' if influence < 0 else ''})"
        for other, label, influence in network.reasons(row, _MOST_REASONS_SHOWN)
    ]
    if reasons:
        say(f"  Because of: {', '.join(reasons)}")
    try:
        return read_label(loop.classes)
    except TakeBack:
        if isinstance(last := loop.last(), Rename):
            say(f"Took back the renaming of a class to {last.new}.")
        elif last:
            say(f"Took back the answer about {loop.ids[last.node]}.")
        else:
            say("There is nothing to undo.")
        raise
