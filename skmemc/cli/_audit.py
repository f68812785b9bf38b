"""``skmemc audit``: questions about a random sample, and how many of all labels are right."""

import math
from argparse import Namespace
from contextlib import closing, suppress
from pathlib import Path

from skmemc._messages import plural
from skmemc.active._audit import Audit, AuditResult
from skmemc.active._network import Network
from skmemc.cli._outputs import is_same
from skmemc.cli._person import read_label, show_node
from skmemc.cli._reading import read_network, require_labels
from skmemc.cli._terminal import between, blaming, say


def run(flags: Namespace) -> None:
    journal = flags.journal or Path(f"{flags.source}.audit.jsonl")
    if any(is_same(journal, other) for other in flags.answers):
        raise ValueError(
            f"--journal: {journal} is among the --answers, and a model cannot be tested on what it "
            "is taught. Give the audit a new --journal."
        )
    network = read_network(flags)
    loop = network.loop
    require_labels(network, flags)

    def person(row: int) -> str | None:
        say()
        say(f"Audit of {plural(len(audit.sample.rows), 'node')}. Asked so far: {len(audit.asked)}.")
        show_node(network, row)
        return read_label(list(dict.fromkeys([*loop.classes, *audit.classes])))

    with blaming("--journal"), closing(Audit(loop.estimator, journal, loop.spell)) as audit:
        audit.start(loop.estimator, flags.seed, flags.n, network.result_by_row())
        with suppress(StopIteration):
            while audit.next() is not None:
                audit.ask(person)
    check = audit.result(flags.confidence)
    n_targets = len(loop.estimator.model_.targets)
    _report(check, flags.confidence, n_targets)
    if check.nodes:
        _report_classes(check, network, n_targets)
        _report_hints(check)
        say(f"The answers are in {journal}. Add it to --answers to learn from them.")


def _report(check: AuditResult, confidence: float, n_nodes: int) -> None:
    if math.isnan(check.accuracy):
        say("No question was answered, so the accuracy is unknown.")
        return
    if not check.nodes and not check.skipped:
        say("Every node's label was given, so there is nothing to audit.")
        return
    answers = plural(len(check.nodes), "answer")
    say(
        f"About {check.accuracy:.0%} of the {n_nodes:,} labels are right: "
        f"{between(check.low, check.high)}, with {100 * confidence:g}% confidence, from {answers}."
    )
    if check.skipped:
        say(f"{plural(len(check.skipped), 'skip')} widened this, as each may be right or wrong.")


def _report_hints(check: AuditResult) -> None:
    if len(check.hint_accuracy):
        say("Each source's hints that are right:")
    for source, found in check.hint_accuracy.iterrows():
        if math.isnan(found["accuracy"]):
            say(f"  {'?':>6}  {source}: it has a hint for no node that was answered")
        else:
            interval, count = between(found["low"], found["high"]), int(found["answers"])
            say(f"  {found['accuracy']:6.1%}  {source}: {interval}, from {plural(count, 'answer')}")


def _report_classes(check: AuditResult, network: Network, n_nodes: int) -> None:
    say(f"Each class's share of the {n_nodes:,} nodes:")
    for label, share, low, high in check.shares.itertuples():
        say(f"  {share:6.1%}  {label}: {between(low, high)}")
    if (target := network.loop.target) in check.shares.index:
        found = len(network.loop.finds()) + check.answers.count(target)
        left = (check.shares.loc[target] * n_nodes - found).round().clip(lower=0)
        say(
            f"Found: {plural(found, 'member')} of {target}. About {left['share']:,.0f} may remain: "
            f"between {left['low']:,.0f} and {left['high']:,.0f}."
        )
    elif target is not None:
        say(f"No answer is {target}, so nothing says how many members there may be.")
