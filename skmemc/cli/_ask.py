"""``skmemc ask``: a batch of questions in a sheet."""

from argparse import Namespace
from typing import Any

import pandas as pd

from skmemc._messages import plural
from skmemc._tables.sheet_writer import write_sheet
from skmemc._tables.spelling import word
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
    table = pd.DataFrame([_question(network, row) for row in rows])
    with writing("--output", flags.output, flags):
        write_sheet(table, flags.output, comes_back=True, choices={"label": network.loop.classes})
    say(f"Wrote {plural(len(rows), 'question')} to {flags.output}.")
    say(f'Fill in its column "label", and add --answers {flags.output} to the next command.')
    if flags.find:
        say(f"Write {network.loop.target} for a member, and any other class for the rest.")


def _question(network: Network, row: int) -> dict[str, Any]:
    _, n_neighbours, labelled = neighbours(network, row)
    clues: dict[str, Any] = {nearby(network): n_neighbours}
    if network.can_guess:
        clues |= {f"labelled {nearby(network)}": labelled, "guess": guesses(network, row)}
    # The table's own columns, such as Gephi's "Label", must not be taken for answers or results.
    ours = {"node", "label", "classlabel", "probability", "given", "asked", *map(word, clues)}
    cells = {
        f"{name} (table)" if word(name) in ours else name: text
        for name, text in network.cells(row).items()
    }
    return {"node": network.ids[row], "label": None, **cells, **clues}
