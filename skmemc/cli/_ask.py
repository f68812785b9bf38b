"""``skmemc ask``: a batch of questions in a sheet."""

from argparse import Namespace
from typing import Any

import pandas as pd

from skmemc._answers.results import set_apart
from skmemc._messages import plural
from skmemc._tables.sheet_writer import write_sheet
from skmemc.active._network import Network
from skmemc.cli._outputs import SHEET_SUFFIXES, check_output, writing
from skmemc.cli._person import advance, guesses, nearby, neighbours
from skmemc.cli._reading import read_network
from skmemc.cli._terminal import say


def run(flags: Namespace) -> None:
    check_output("--output", flags.output, SHEET_SUFFIXES, flags)
    network = read_network(flags)
    advance(network, flags.n)
    rows = network.loop.queue
    if not rows:
        raise ValueError("--answers: every node has an answer, so nothing is left to ask.")
    questions = pd.DataFrame({"node": network.ids[rows], "label": None})
    clues = pd.DataFrame([_clues(network, row) for row in rows])
    cells = set_apart(pd.DataFrame([network.cells(row) for row in rows]), list(clues))
    table = pd.concat([questions, cells, clues], axis=1)
    with writing("--output", flags.output, flags):
        write_sheet(table, flags.output, comes_back=True, choices={"label": network.loop.classes})
    say(f"Wrote {plural(len(rows), 'question')} to {flags.output}.")
    say(f'Fill in its column "label", and add --answers {flags.output} to the next command.')
    if flags.find:
        say(f"Write {network.loop.target} for a member, and any other class for the rest.")


def _clues(network: Network, row: int) -> dict[str, Any]:
    _, n_neighbours, labelled = neighbours(network, row)
    clues: dict[str, Any] = {nearby(network): n_neighbours}
    if network.can_guess:
        clues |= {f"labelled {nearby(network)}": labelled, "guess": guesses(network, row)}
    return clues
