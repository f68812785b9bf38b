"""``skmemc predict``: a label for every node, and how far to trust them."""

from argparse import Namespace
from dataclasses import replace
from pathlib import Path

import pandas as pd

from skmemc._messages import plural
from skmemc._tables.whole_file import whole_file
from skmemc.active._network import Network
from skmemc.cli._outputs import RESULT_SUFFIXES, check_output, writing
from skmemc.cli._reading import read_network, require_labels
from skmemc.cli._terminal import between, blaming, say, working

_MOST_OVERRULED_SHOWN = 5


def run(flags: Namespace) -> None:
    if flags.output:
        check_output("--output", flags.output, RESULT_SUFFIXES, flags)
    if flags.plot:
        check_output("--plot", flags.plot, (".png", ".svg", ".pdf", ".jpg"), flags)
        with blaming("--plot"):
            from skmemc.plot._canvas import pyplot

            pyplot().switch_backend("agg")
    network = read_network(flags)
    require_labels(network, flags)
    if flags.output:
        with writing("--output", flags.output, flags), working("Writing the labels"):
            network.write_labels(flags.output)

    result = network.result()
    _print_summary(network, result)
    if "overruled" in result:
        _print_hints(network, result)
    if network.can_rank:
        say(f"The likeliest members of {network.loop.target} that have no answer:")
        for node, chance in result.loc[~result["given"], "chance"].head(10).items():
            say(f"  {chance:4.0%}  {network.names[network.row_of(node)]}")
    elif flags.find:
        say(f"No member of {network.loop.target} is known, so the nodes are not ranked.")
    if network.loop.known:
        _print_suspects(network)
    say(f"The labels are in {flags.output}." if flags.output else "Add -o FILE to keep the labels.")
    if flags.plot:
        with writing("--plot", flags.plot, flags), working("Drawing"):
            _draw(network, flags.plot)
        say(f"The picture is in {flags.plot}.")


def _print_summary(network: Network, result: pd.DataFrame) -> None:
    say(f"{plural(len(result), 'node')}, from {plural(len(network.loop.known), 'answer')}:")
    sizes = result.groupby("label")["given"].agg(["size", "sum"])
    for label, (size, given) in sizes.sort_values("size", ascending=False).iterrows():
        say(f"  {size:9,} {size / len(result):4.0%}  {label} ({given:,} given)")
    _print_estimate(network, "hint" in result)


def _print_estimate(network: Network, has_hints: bool) -> None:
    estimator, answers = network.loop.estimator, network.loop.known.values()
    if network.can_rank:
        say("A search's answers are no fair sample. `skmemc audit` measures what is left to find.")
    elif not answers and len(estimator.classes_) == 1:
        say("Only one class is declared, so every node has it.")
    elif not network.can_guess:
        say("No text fits the classes' names, so which group has which class is only a guess.")
    elif not answers:
        basis = "hints" if has_hints else "classes' names"
        say(f"This is a guess from the {basis}. It has no estimate of accuracy.")
    elif len(set(answers)) < 2:
        say("All answers are of one class, so there is no estimate of accuracy yet.")
    else:
        say(
            f"The model estimates its accuracy at {estimator.expected_accuracy_:.0%}, likely "
            f"{between(*estimator.expected_accuracy_interval_)}. `skmemc audit` measures it."
        )
        shares = estimator.reliance_.nlargest(5).items()
        if used := [f"{part} ({share:.0%})" for part, share in shares if share >= 0.005]:
            say(f"It relies on {', '.join(used)}.")
            say("Each is the share of the doubt about the labels that it removes.")


def _print_hints(network: Network, result: pd.DataFrame) -> None:
    overruled, n_hints = result[result["overruled"]], result["hint"].count()
    say(f"Overruled: {len(overruled):,} of {plural(n_hints, 'hint')}.")
    surest = overruled[~overruled["given"]].nlargest(_MOST_OVERRULED_SHOWN, "probability")
    for node, row in surest.iterrows():
        name = network.names[network.row_of(node)]
        say(f"  {name}: {row['label']} ({row['probability']:.0%}), and not {row['hint']}")
    if network.loop.known:  # Without answers, hints can only agree with themselves.
        accuracies = network.loop.estimator.hint_accuracy_.dropna().items()
        if sources := [f"{source} ({accuracy:.0%})" for source, accuracy in accuracies]:
            say(f"The model estimates each source's accuracy: {', '.join(sources)}.")


def _print_suspects(network: Network) -> None:
    suspects = network.loop.suspects()
    say("Answers that look wrong:" if suspects else "No answer looks wrong.")
    for row, label, support in suspects:
        answer = f"{network.names[row]} as {label} ({network.sources[row]})"
        say(f"  {answer}: the other nodes give that {support:.0%}")
    if suspects:
        say("Questions go to hard cases, so these may well be right.")


def _draw(network: Network, file: Path) -> None:
    import matplotlib

    from skmemc.plot import GraphDisplay

    # A class with dollar signs in its name is no formula.
    with matplotlib.rc_context({"text.parse_math": False}):
        loop = network.loop
        display = GraphDisplay.from_estimator(loop.estimator, classes=loop.classes)
        if network.can_rank:  # A search's labels are not the classifier's.
            shown = network.result().reindex(network.ids)
            codes, names = pd.factorize(shown["label"].fillna("no class"))
            doubt = (2 * (1 - shown["probability"].fillna(1))).to_numpy()
            display = replace(display, communities=codes, names=list(names), doubt=doubt).plot()
        with whole_file(file) as stream:
            display.figure_.savefig(stream, format=file.suffix[1:].lower(), dpi=150)
