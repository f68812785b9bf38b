"""Label every node from the answers so far.

Print the classes' sizes, the model's estimate of its accuracy, and the answers
that look wrong.
"""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Any

from skmemc.cli._flags import path
from skmemc.cli._outputs import check_holds_no_answers, check_output
from skmemc.cli._terminal import blaming, plural, say, working

if TYPE_CHECKING:
    import pandas as pd

    from skmemc.cli._network import Network

HELP = "write a label for every node"
EXAMPLE = "  skmemc predict edges.csv --answers round1.xlsx --answers round2.xlsx -o labels.xlsx"
# Right answers to hard questions often get less than chance gives, but seldom this little.
_SHARE_OF_CHANCE = 0.25


def add_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("-o", "--output", type=path, metavar="FILE", help="an .xlsx or .csv file for the labels")
    add("--plot", type=path, metavar="FILE", help="a .png, .svg or .pdf file for a picture")
    add("--force", action="store_true", help="let the output replace a file of answers")


def run(flags: Namespace) -> None:
    if flags.output:
        check_output("--output", flags.output, (".xlsx", ".csv"), flags)
    if flags.plot:
        check_output("--plot", flags.plot, (".png", ".svg", ".pdf", ".jpg"), flags)
    with working("Starting", only_at_a_terminal=True):
        from skmemc.cli._network import Network
        from skmemc.files._sheet_writer import write_sheet
        from skmemc.plot._canvas import pyplot

    if flags.plot:
        with blaming("--plot"):
            pyplot().switch_backend("agg")
    if flags.output and not flags.force:
        check_holds_no_answers("--output", flags.output)
    network = Network(flags)
    network.require_labels()
    network.fit()
    result = network.model.to_frame()
    if flags.output:
        with blaming("--output"), working("Writing the labels"):
            write_sheet(result.round({"probability": 4}).reset_index(), flags.output)

    _print_summary(network, result)
    _print_suspects(network)
    say(f"The labels are in {flags.output}." if flags.output else "Add -o FILE to keep the labels.")
    if flags.plot:
        with blaming("--plot"), working("Drawing"):
            _draw(network.model, flags.plot)
        say(f"The picture is in {flags.plot}.")


def _print_summary(network: Network, result: pd.DataFrame) -> None:
    say(f"{plural(len(result), 'node')}, from {plural(len(network.labels), 'answer')}:")
    sizes = result.groupby("label")["given"].agg(["size", "sum"])
    for label, (size, given) in sizes.sort_values("size", ascending=False).iterrows():
        say(f"  {size:9,} {size / len(result):4.0%}  {label} ({given:,} given)")
    if len(sizes) < 2:
        say("All answers are of one class, so there is no estimate of accuracy yet.")
    else:
        say(
            f"The model estimates its accuracy at {network.model.expected_accuracy_:.0%}. "
            "`skmemc audit` measures it."
        )


def _print_suspects(network: Network) -> None:
    nodes, supports = network.model.suspect_labels()
    counts = Counter(network.labels.values())
    # The only answer of its class has none to agree with.
    suspects = [
        (node, support)
        for node, support in zip(nodes, supports, strict=True)
        if len(counts) > 1
        and support < _SHARE_OF_CHANCE / len(counts)
        and counts[network.labels[node]] > 1
    ]
    say("Answers that look wrong:" if suspects else "No answer looks wrong.")
    for node, support in suspects:
        _, label, source = network.answers[node]
        say(f"  {node} as {label} ({source}): the other nodes give that {support:.0%}")
    if suspects:
        say("Questions go to hard cases, so these may well be right.")


def _draw(model: Any, file: Path) -> None:
    import matplotlib

    from skmemc.files._sheet_writer import whole_file
    from skmemc.plot import EmbeddingDisplay, GraphDisplay
    from skmemc.plot._graph import _MOST_NODES_TO_LAY_OUT

    kind: Any = GraphDisplay if model.graph_.n_nodes <= _MOST_NODES_TO_LAY_OUT else EmbeddingDisplay
    # A class with dollar signs in its name is no formula.
    with matplotlib.rc_context({"text.parse_math": False}):
        figure = kind.from_estimator(model).figure_
        with whole_file(file) as stream:
            figure.savefig(stream, format=file.suffix[1:].lower(), dpi=150)
