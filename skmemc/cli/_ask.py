"""Write a batch of questions to a sheet.

Fill in its column "label", or write skip there, and give it back with --answers.
"""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING, Any

from skmemc.cli._flags import at_least, path
from skmemc.cli._outputs import check_output
from skmemc.cli._terminal import blaming, plural, say, working

if TYPE_CHECKING:
    from skmemc.cli._network import Network

HELP = "write questions to a spreadsheet"
EXAMPLE = """\
  skmemc ask edges.csv -n 20 -o round1.xlsx
  skmemc ask edges.csv --answers round1.xlsx -n 20 -o round2.xlsx"""


def add_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("-n", type=at_least(1), default=20, metavar="N", help="how many questions (20)")
    add("-o", "--output", type=path, required=True, metavar="FILE", help="an .xlsx or .csv file")
    add("--force", action="store_true", help="replace that file if it exists")


def run(flags: Namespace) -> None:
    check_output("--output", flags.output, (".xlsx", ".csv"), flags)
    _check_is_new(flags)
    with working("Starting", only_at_a_terminal=True):
        import pandas as pd

        from skmemc.cli._network import Network
        from skmemc.files._sheet_writer import write_sheet

    network = Network(flags)
    network.fit()
    nodes = network.choose(flags.n)
    if not nodes:
        raise ValueError("--answers: every node has an answer, so nothing is left to ask.")
    table = pd.DataFrame([_question(network, node) for node in nodes])
    _check_is_new(flags)
    with blaming("--output"):
        write_sheet(table, flags.output, comes_back=True)
    say(f"Wrote {plural(len(nodes), 'question')} to {flags.output}.")
    say(f'Fill in its column "label", and add --answers {flags.output} to the next command.')


def _check_is_new(flags: Namespace) -> None:
    if flags.output.exists() and not flags.force:
        raise ValueError(f"--output: {flags.output} exists. Give another name, or --force.")


def _question(network: Network, node: str) -> dict[str, Any]:
    from skmemc.files._words import word

    _, n_neighbours, labelled = network.neighbours(node)
    hints: dict[str, Any] = {"neighbours": n_neighbours}
    if network.labels:
        hints |= {"labelled neighbours": labelled, "guess": network.guesses(node)}
    # Gephi's tables have a column "Label", which must not be taken for the answers.
    ours = {"node", "label", "probability", "confidence", *map(word, hints)}
    cells = {
        f"{name} (table)" if word(name) in ours else name: text
        for name, text in network.row(node).items()
    }
    return {"node": node, "label": None, **cells, **hints}
