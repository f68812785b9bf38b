"""Ask in the terminal about one node at a time.

Type a class or its number, or skip, undo or quit. Every answer is in the journal
before the next question, and the same command resumes.
"""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from contextlib import closing, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from skmemc.cli._flags import at_least, path
from skmemc.cli._outputs import check_holds_no_answers, check_output, is_same
from skmemc.cli._terminal import blaming, plural, say, working

if TYPE_CHECKING:
    from skmemc.active._interview import Interview
    from skmemc.cli._network import Network

HELP = "answer questions in the terminal"
EXAMPLE = "  skmemc label edges.csv --journal answers.jsonl"


def add_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--journal", type=path, metavar="FILE", help="keeps the answers (EDGES.journal.jsonl)")
    add("-n", type=at_least(1), metavar="N", help="stop when the journal has this many questions")
    add("-o", "--output", type=path, metavar="FILE", help="gets all labels (EDGES.labels.csv)")
    add("--force", action="store_true", help="let the output replace a file of answers")


def run(flags: Namespace) -> None:
    flags.journal = flags.journal or Path(f"{flags.edges}.journal.jsonl")
    flags.answers = [other for other in flags.answers if not is_same(other, flags.journal)]
    with working("Starting", only_at_a_terminal=True):
        from skmemc.active._interview import Interview, identify_graph
        from skmemc.cli._network import Network

    network = Network(flags)
    output = flags.output or Path(f"{flags.edges}.labels.csv")
    check_output("--output", output, (), flags)
    if not flags.force:
        check_holds_no_answers("--output", output)
    with blaming("--journal"):
        interview = Interview(
            lambda row: _put_question(network, interview, row),
            None,
            flags.journal,
            lambda: identify_graph(network.graph),
        )
    with closing(interview), suppress(StopIteration, KeyboardInterrupt):
        _ask_until_done(network, interview, flags)

    _count_journal(network, interview, flags.journal)
    say(f"{flags.journal} holds {plural(len(interview.labels), 'answer')}.")
    if network.labels:
        _write_labels(network, output)
        say(f"A label for every node is in {output}.")


def _ask_until_done(network: Network, interview: Interview, flags: Namespace) -> None:
    from skmemc.active._interview import TakeBack

    again: list[int] = []
    while len(interview.replies) < (flags.n or network.graph.n_nodes):
        _count_journal(network, interview, flags.journal)
        network.fit()
        if not again and not (nodes := network.choose(1)):
            say("Every node has been asked about.")
            return
        row = again.pop() if again else int(network.graph.index_of(nodes)[0])
        try:
            interview.ask(row)
        except TakeBack:
            if not interview.replies:
                say("There is nothing to undo.")
                again = [row]
                continue
            last = next(reversed(interview.replies))
            interview.take_back(last)
            say(f"Took back the answer about {network.graph.nodes[last, 0]}.")
            again = [last]


def _count_journal(network: Network, interview: Interview, journal: Path) -> None:
    from skmemc.cli._answers import as_answers

    ids = network.graph.nodes[:, 0]
    pairs = ((ids[row], interview.labels.get(row)) for row in interview.replies)
    network.update(as_answers(pairs, str(journal)))


def _put_question(network: Network, interview: Interview, row: int) -> str | None:
    from skmemc.cli._person import read_label, show_node

    node = network.graph.nodes[row, 0]
    say()
    say(
        f"Question {len(interview.replies) + 1}. Labelled: {len(network.labels):,}. Errors likely "
        f"left: {network.expected_errors:,.0f} of {network.graph.n_nodes:,}."
    )
    show_node(network, node)
    if guesses := network.guesses(node):
        say(f"  Guess: {guesses}")
    return read_label(network.classes)


def _write_labels(network: Network, output: Path) -> None:
    from skmemc.files._sheet_writer import write_sheet

    network.fit()
    result = network.model.to_frame().reset_index()
    # The columns that examples/label_by_hand.py has always written.
    table = result[["node", "label"]].assign(
        confidence=result["probability"].round(3), asked=result["node"].isin(network.answers)
    )
    with blaming("--output"):
        write_sheet(table, output)
