"""The answers in a node table: its ``--label-column``, and any results of ours that it holds."""

from collections.abc import Collection
from pathlib import Path

import pandas as pd

from skmemc._answers.label_column import known_labels
from skmemc._answers.results import AS_READ, Results, answers_among, find_results
from skmemc._messages import naming, plural, warn
from skmemc._tables.frames import as_texts
from skmemc._tables.sheet_text import unmarked
from skmemc.cli._answers import Answer


def take_labels(
    table: pd.DataFrame, name: str | None, file: Path, keep: Collection[str]
) -> tuple[pd.DataFrame, list[Answer]]:
    """Return the table without labels and results, which are no features, and its answers."""
    with naming(file):
        results = find_results(table, name)
    answers = []
    if results and name == results.label:
        answers = _in_results(table, results, file, keep)
    elif name is not None:
        source = f"the column {name!r} of {file}"
        answers = _as_answers(known_labels(table[name], source, keep), source)
        if results and _come_from(table, results, name, answers):
            answers = _brought_up_to_date(table, results, name, answers, file, keep)
        elif results:
            _warn_of_unused(file)
    elif results:
        _warn_of_unused(file)
    return table.drop(columns={name, *(results.names if results else ())} - {None}), answers


def _as_answers(labels: pd.Series, source: str) -> list[Answer]:
    return [Answer(node, label, source) for node, label in labels.items()]


def _in_results(
    table: pd.DataFrame, results: Results, file: Path, keep: Collection[str]
) -> list[Answer]:
    source = f"the column {results.label!r} of {file}"
    with naming(file):
        is_changed = answers_among(table, results, str(file))
    labels = as_texts(table.loc[is_changed.index, results.label]).map(unmarked)
    labels = known_labels(labels, source, {*keep, *labels[~is_changed]}, is_partial=True)
    return [
        answer._replace(final=bool(is_changed[answer.node]))
        for answer in _as_answers(labels, source)
    ]


def _come_from(table: pd.DataFrame, results: Results, name: str, answers: list[Answer]) -> bool:
    """Tell whether the results began with this column, and not with another question."""
    if f"{name}{AS_READ}" in table:
        return True
    labels = as_texts(table[results.label])
    n_agreeing = sum(labels[answer.node] == answer.label for answer in answers)
    return 2 * n_agreeing >= len(answers) and len(answers) < len(table)


def _brought_up_to_date(
    table: pd.DataFrame,
    results: Results,
    name: str,
    answers: list[Answer],
    file: Path,
    keep: Collection[str],
) -> list[Answer]:
    """Join the column's answers to those that came later, and corrected them."""
    later = {answer.node: answer for answer in _in_results(table, results, file, keep)}
    if (copy := f"{name}{AS_READ}") in table:
        as_read = as_texts(table[copy])
        edits = [a._replace(final=True) for a in answers if a.label != as_read[a.node]]
        erased = table.index[(as_texts(table[name]) == "") & (as_read != "")]
        for node in later.keys() & set(erased):
            if later[node].label == as_read[node]:
                del later[node]
        return [*later.values(), *edits]
    if differ := [a.node for a in answers if later.get(a.node, a).label != a.label]:
        warn(
            f"{results.label!r} in {file} corrects the column {name!r} for "
            f"{plural(len(differ), 'node')}: {differ!s:.200}."
        )
    return [*(answer for answer in answers if answer.node not in later), *later.values()]


def _warn_of_unused(file: Path) -> None:
    warn(
        f"{file} holds results, which are no features. To use the answers among them, add "
        f"--answers {file}."
    )
