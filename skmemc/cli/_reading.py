"""What every command starts from: the graph, its table, the answers so far, and their loop."""

from argparse import Namespace
from collections import Counter
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from skmemc._messages import InputError, Option, plural, warn
from skmemc.active._loop import Loop
from skmemc.active._network import Network
from skmemc.active._working_model import WorkingModel, warn_of_more_classes
from skmemc.classifier._estimator import SemiSupervisedSDPClassifier
from skmemc.cli._answers import Answer, conflict, gather, merge, renamed, renaming
from skmemc.cli._classes import Spellings, declared_classes, renamed_classes
from skmemc.cli._data import read_data
from skmemc.cli._flags import ANSWER_FLAGS
from skmemc.cli._hints import read_hints
from skmemc.cli._outputs import is_same
from skmemc.cli._targets import read_targets
from skmemc.cli._terminal import blaming, notice, say, working
from skmemc.query._search import SearchQueryStrategy

_MOST_CLASSES_SHOWN = 20


def read_network(flags: Namespace, journal: Path | None = None, overlap: float = 0.0) -> Network:
    """Read the files, say what they hold, and fit to their labels. Close the loop of a journal."""
    report = notice if flags.command == "serve" else say  # Its output is the page's address.
    classes = declared_classes(flags)
    keep = [*classes, flags.find] if flags.find else list(classes)
    data = read_data(flags, keep)
    graph = data.graph
    for line in graph.summary():
        report(line)

    with blaming("--answers", ANSWER_FLAGS), working("Reading the answers"):
        paths = [path for path in flags.answers if not (journal and is_same(path, journal))]
        typed = gather(data.answers, paths, graph, data.table, flags, keep)
        rename = renaming(paths)  # The loop applies those of its own journal.
    column, classes = renamed(data.answers, rename), renamed_classes(classes, rename)
    in_column, in_files = ([a.label for a in answers if a.label] for answers in (column, typed))
    spell = Spellings(classes, in_column, in_files, rename)
    with blaming("--answers", ANSWER_FLAGS):
        given = merge(column + typed, graph, spell)
    search = SearchQueryStrategy(spell(flags.find)) if flags.find else None
    # The class to find is declared too, so that its name is compared with the nodes' texts.
    sought = {search.target: search.target} if search and search.target not in classes else {}

    estimator = SemiSupervisedSDPClassifier(graph, missing_label=None)
    estimator.set_params(classes=(classes | sought) or None, n_communities=flags.communities)
    estimator.set_params(class_weight="balanced" if flags.balanced else None)
    with blaming("--targets"):
        estimator.set_params(targets=read_targets(flags, graph, data.table))
    with blaming("--hints"), working("Reading the hints"):
        if (hints := read_hints(flags, data.hints, keep)) is not None:
            estimator.set_params(hints=hints.map(rename, na_action="ignore"))
    model = _fit(estimator, given, flags.seed)
    with blaming("--journal"):
        loop = Loop(model, search, skipped=given, journal=journal, overlap=overlap, spell=spell)
    _settle_conflicts(loop, given, journal)
    for line in _describe_scope(loop, hints):
        report(line)
    report(_describe_labels(loop, given))
    if sought:
        _check_target(loop)
    sources = {row: answer.source for row, answer in given.items()}
    return Network(loop, data.table, data.unwritten, sources)


def require_labels(network: Network, flags: Namespace) -> None:
    if not (network.can_rank or set(network.loop.estimator.classes_) - {network.loop.target}):
        kept = Path(f"{flags.source}.journal.jsonl")
        answers = Option("y", str(kept) if kept.exists() else ...)
        raise InputError(
            "No node has a label yet. Give ", answers, ", --label-column, --hints or --classes."
        )


def _fit(estimator: Any, given: dict[int, Answer], seed: int) -> WorkingModel:
    ids, classes = estimator.graph.nodes[:, 0], estimator.classes or {}
    labels = {ids[row]: answer.label for row, answer in given.items() if answer.label}
    n_communities, n_classes = estimator.n_communities, len({*labels.values(), *classes})
    if n_communities and len(classes) <= n_communities < n_classes:
        warn_of_more_classes(n_classes, n_communities)
        estimator.set_params(n_communities=n_classes)
    with blaming("The model"), working("Fitting the model (the first run also compiles it)"):
        model = WorkingModel(estimator, None, labels, seed)
    # In the order of the files, which gives the classes their numbers, keys and colours.
    model.given = {row: model.given[row] for row in given if row in model.given}
    return model


def _settle_conflicts(loop: Loop, given: dict[int, Answer], journal: Path | None) -> None:
    """Enter in the journal the corrections that were made elsewhere. Other conflicts are errors."""
    conflicts = loop.conflicts()
    for row, _, label in conflicts:
        if not given[row].final:
            loop.close()
            raise conflict(given[row], Answer(loop.ids[row], label, str(journal)))
    for row, label, _ in conflicts:
        loop.answer(row, label, final=True)


def _describe_scope(loop: Loop, hints: pd.DataFrame | None) -> Iterator[str]:
    if loop.estimator.targets is not None:
        yield f"Targets: {len(loop.estimator.model_.targets):,} of the {len(loop.ids):,} nodes."
    if hints is not None:
        sources = (f"{name} ({plural(count, 'node')})" for name, count in hints.count().items())
        yield f"Hints: {', '.join(sources):.500}."


def _describe_labels(loop: Loop, given: Collection[int]) -> str:
    counts, known = Counter(dict.fromkeys(loop.classes, 0)), loop.known
    counts.update(known.values())
    sizes = [f"{label} ({count:,})" for label, count in counts.most_common(_MOST_CLASSES_SHOWN)]
    if len(counts) > len(sizes):
        sizes.append(f"and {len(counts) - len(sizes):,} more classes")
    n_skipped = len({*given, *loop.replies}) - len(known)
    line = f"Labels: {', '.join(sizes) or 'none yet'}."
    return f"{line} Skipped: {plural(n_skipped, 'node')}." if n_skipped else line


def _check_target(loop: Loop) -> None:
    """Warn if the search's class may be a slip."""
    others = [label for label in loop.classes if label != loop.target]
    if others and not loop.finds():
        warn(f"--find: {loop.target!r} is none of the classes so far, {others!r:.300}.")
