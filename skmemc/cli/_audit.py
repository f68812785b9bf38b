"""Ask in the terminal about a random sample, and say how many of all labels are right.

The model's guess is not shown, since it would sway the answers. The same command
resumes.
"""

from __future__ import annotations

import math
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from skmemc.cli._flags import at_least, path
from skmemc.cli._outputs import is_same
from skmemc.cli._terminal import blaming, plural, say, working

if TYPE_CHECKING:
    from skmemc import AuditResult

HELP = "measure the accuracy on a random sample"
EXAMPLE = "  skmemc audit edges.csv --answers answers.jsonl -n 50"


def add_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("-n", type=at_least(1), default=50, metavar="N", help="how many questions (50)")
    add("--journal", type=path, metavar="FILE", help="keeps the answers (EDGES.audit.jsonl)")
    add("--confidence", type=_share, default=0.95, metavar="P", help="of the interval (0.95)")


def run(flags: Namespace) -> None:
    journal = flags.journal or Path(f"{flags.edges}.audit.jsonl")
    if any(is_same(journal, other) for other in flags.answers):
        raise ValueError(
            f"--journal: {journal} is among the --answers, and a model cannot be tested on what it "
            "is taught. Give the audit a new --journal."
        )
    with working("Starting", only_at_a_terminal=True):
        from skmemc import audit, read_journal
        from skmemc.cli._answers import as_text
        from skmemc.cli._network import Network
        from skmemc.cli._person import read_label, show_node

    network = Network(flags)
    network.require_labels()
    network.fit()
    total = min(flags.n, network.graph.n_nodes - len(network.labels))

    def person(node: str) -> str | None:
        so_far = read_journal(journal)
        say()
        say(f"Audit of {plural(total, 'node')}. In the journal: {len(so_far):,}.")
        show_node(network, node)
        return read_label(list(dict.fromkeys([*network.classes, *map(as_text, so_far.dropna())])))

    with blaming("--journal"):
        check = audit(
            network.model,
            person,
            flags.n,
            confidence=flags.confidence,
            journal=journal,
            random_state=flags.seed,
        )
    _report(check, flags.confidence, network.graph.n_nodes)
    if check.nodes:
        say(f"The answers are in {journal}. Add it to --answers to learn from them.")


def _report(check: AuditResult, confidence: float, n_nodes: int) -> None:
    if math.isnan(check.accuracy):
        say("No question was answered, so the accuracy is unknown.")
        return
    answers = plural(len(check.nodes), "answer")
    # Rounded outwards, so that the sentence claims no more than the interval.
    low, high = math.floor(100 * check.low + 1e-9), math.ceil(100 * check.high - 1e-9)
    say(
        f"About {check.accuracy:.0%} of the {n_nodes:,} labels are right: between {low}% and "
        f"{high}%, with {100 * confidence:g}% confidence, from {answers}."
    )
    if check.skipped:
        say(f"{plural(len(check.skipped), 'skip')} widened this, as each may be right or wrong.")


def _share(text: str) -> float:
    if not text.replace(".", "", 1).isdecimal() or not 0.5 <= float(text) < 1:
        raise ArgumentTypeError(f"needs a number from 0.5 to below 1, got {text!r}")
    return float(text)
