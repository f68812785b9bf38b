"""Recognises a table of our own results, and tells its answers from its guesses."""

import re
from collections.abc import Collection, Hashable
from typing import NamedTuple

import pandas as pd

from skmemc._messages import plural, warn
from skmemc._tables.frames import as_texts
from skmemc._tables.spelling import folded, word

# A copy of the labels, against which a person's changes show.
AS_WRITTEN = "label_as_written"
# In a network, this ends the name of a copy of its own column of labels, for the same purpose.
AS_READ = "_as_read"
_EXTRAS = "chance", "hint", "overruled"

# As spreadsheets spell them in the languages of western Europe, and as people tick a row.
YES = {"true", "t", "1", "yes", "y", "x", "wahr", "vrai", "verdadero", "vero", "waar"}
NO = {"false", "f", "0", "no", "n", "falsch", "faux", "falso", "onwaar", ""}
# Nobody corrects so many guesses in the same way and leaves none of their class.
_FEWEST_RENAMED = 10


class Results(NamedTuple):
    """The names of a table's columns that hold results."""

    label: Hashable
    given: Hashable
    probability: Hashable | None
    as_written: Hashable | None
    names: list[Hashable]  # These and all others that are ours.


def find_results(table: pd.DataFrame, label: Hashable | None = None) -> Results | None:
    """Find results by their columns' names, in any order and case.

    `label` is the column that is wanted for its labels. If it holds results that no longer say
    which labels were given, that is an error.
    """
    ours = _named(table, "class_label") or _named(table, "label")
    if ours is None:
        if label is None or not _is_full(table[label]):
            return None
        ours = label  # It may have been renamed.
    probability, given = _named(table, "probability"), _named(table, "given")
    if not given and _named(table, "asked") and _named(table, "confidence"):
        # The names under which `skmemc label` once stored its results.
        probability, given = _named(table, "confidence"), _named(table, "asked")
    as_written = _named(table, AS_WRITTEN)

    if not given:
        is_ours = word(ours) in ("label", "classlabel") and _is_full(table[ours])
        has_every_row = probability and is_ours and _is_full(table[probability])
        if ours == label and (as_written or has_every_row):
            raise ValueError(
                f"its column {as_written or probability!r} shows that it holds predictions, but "
                "it has no column 'given' to say which labels are answers. Put that back, or "
                "else keep only the answers and remove this column."
            )
        return None
    if not (probability or as_written):
        marks = {folded(text) for text in set(as_texts(table[given]))}
        if not (marks <= YES | NO - {""} and _is_full(table[ours])):
            return None

    # A network's own attributes stand before our class_label, and may have these names too.
    first = list(table).index(ours) if word(ours).startswith("class") else 0
    extras = [_named(table.iloc[:, first:], name) for name in _EXTRAS]
    copies = [f"{name}{AS_READ}" for name in table if f"{name}{AS_READ}" in table]
    names = [ours, given, probability, as_written, *extras, *copies]
    return Results(ours, given, probability, as_written, [name for name in names if name])


def answers_among(table: pd.DataFrame, results: Results, source: str) -> pd.Series:
    """Return the rows that hold an answer, each with whether a person changed its label there."""
    labels, marks = as_texts(table[results.label]), as_texts(table[results.given])
    is_given = _truths(marks, results.given)
    is_changed = pd.Series(False, table.index)
    if results.probability:
        probabilities = as_texts(table[results.probability])
        is_changed = (marks == "") & (probabilities == "") & (labels != "")  # A row that was added.
        if word(results.given) == "asked":  # That includes skipped nodes, which are in doubt.
            is_given &= probabilities.str.startswith("1")
    if results.as_written:
        is_changed = _changes(labels, as_texts(table[results.as_written]), is_given, source)

    if not (is_answer := is_given | is_changed).all():
        changed = f", and the {is_changed.sum():,} changed there" if is_changed.any() else ""
        warn(
            f"{source} holds predictions. Only the {plural(is_given.sum(), 'label')} marked as "
            f"{results.given}{changed} count as answers. To make an answer of another, "
            f"{'change it, or ' if results.as_written else ''}set its {results.given!r} to TRUE."
        )
    return is_changed[is_answer]


def set_apart(table: pd.DataFrame, others: Collection[str] = ()) -> pd.DataFrame:
    """Rename a table's columns that would be taken for ids, answers or results, or for `others`."""
    ours = "node", "label", "class_label", "probability", "given", "asked", AS_WRITTEN
    taken = {word(name) for name in (*ours, *others)}
    return table.rename(columns=lambda name: f"{name} (table)" if word(name) in taken else name)


def _named(table: pd.DataFrame, name: str) -> Hashable | None:
    """Return the column of this name. A network numbers it if it has an attribute of that name."""
    alike = [other for other in table if re.fullmatch(rf"{word(name)}\d?", word(other))]
    exact = [other for other in alike if word(other) == word(name)]
    numbered = [other for other in alike if re.fullmatch(rf"{name}_\d", folded(other))]
    if len(exact) > 1 and name != "label":
        raise ValueError(f"more than one column is called {name!r}. Rename one.")
    if exact and numbered and name != "label":
        return max(numbered, key=word)
    return name if name in exact else next(iter(exact), None)


def _is_full(column: pd.Series) -> bool:
    return len(column) > 0 and bool((as_texts(column) != "").all())


def _truths(marks: pd.Series, name: Hashable) -> pd.Series:
    spelt = {text: folded(text) for text in marks.unique()}
    if odd := [text for text, key in spelt.items() if key not in YES | NO]:
        raise ValueError(
            f"it holds predictions, so its column {name!r} must be TRUE for an answer and FALSE "
            f"for a guess, but it has {odd[0]!r}."
        )
    return marks.isin([text for text, key in spelt.items() if key in YES])


def _changes(labels: pd.Series, written: pd.Series, is_given: pd.Series, source: str) -> pd.Series:
    """Tell which labels were changed one by one. To respell or rename a class changes no guess."""
    classes = set(written)
    is_changed = pd.Series(False, labels.index)
    for old, some in labels.groupby(written):
        others = [new for new in some.unique() if new != old]
        others = [new for new in others if new in classes or folded(new) != folded(old)]
        is_changed[some.index[some.isin(others)]] = True
        guesses = some[~is_given[some.index]]
        if not old or guesses.empty or not guesses.isin(others).all():
            continue
        new = guesses.mode()[0]
        rows = guesses.index[guesses == new]
        if len(rows) >= _FEWEST_RENAMED or (some[is_given[some.index]] == new).any():
            is_changed[rows] = False
            warn(
                f"{old!r} is {new!r} throughout {source}, so it is taken as renamed, and its "
                f"{len(rows):,} guesses stay guesses. Mark those that are answers as given."
            )
    return is_changed
