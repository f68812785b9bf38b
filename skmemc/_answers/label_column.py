"""Which texts in a column of labels are classes, in a file and in Python alike."""

import re
from collections.abc import Collection

import pandas as pd

from skmemc._messages import InputError, advice, warn
from skmemc._tables.missing import is_placeholder, missing_among
from skmemc._tables.spelling import folded

_NINES = re.compile(r"9{3,}")
_NEGATIVE_MARK = re.compile(r"-(1|9+)(\.0)?")
_FRACTION = re.compile(r"[-+]?\d*[.,]\d*[1-9]\d*([eE][-+]?\d+)?")
_BETWEEN_CLASSES = re.compile(r"[,;|\n]")
_LIST = re.compile(r"""[\[({]\s*(['"].*['"]|\d+)\s*,\s*(['"].*['"]|\d[\d, ]*)\s*[\])}]""")
_FEWEST_MEASUREMENTS = 4
_MOST_CLASSES = 1000


def known_labels(
    labels: pd.Series, source: str, keep: Collection[str], is_partial: bool = False
) -> pd.Series:
    """Return the cells of a file that hold a class. Measurements and lists are refused.

    `keep` are classes whatever they look like. `is_partial` says that some nodes have no cell.
    """
    labels = without_marks(labels, source, keep, is_partial)
    counts = labels.value_counts()
    _refuse_measurements(counts, source, keep)
    refuse_lists(counts.index, source, keep)
    return labels


def without_marks(
    labels: pd.Series, source: str, keep: Collection[str], is_partial: bool = False
) -> pd.Series:
    """Drop the empty cells, and with a warning those such as "?" and -1, which mean no label."""
    labels = labels.fillna("")
    counts = labels[labels != ""].value_counts()
    marks, doubts = _marks(set(counts.index), is_partial or counts.sum() < len(labels))
    marks.difference_update(keep)
    for text in sorted(marks):
        warn_of_mark(text, source, counts[text], len(labels))
    for text in sorted(doubts.difference(keep)):
        warn(f"{text!r} in {source} is read as a class. If it means no label, empty those cells.")
    return labels[~labels.isin(marks | {""})]


def no_labels(texts: Collection[str]) -> set[str]:
    """Return those of a column's texts that mean no label, such as "?" and "Unknown"."""
    marks = missing_among(texts, placeholders=True)
    classes = set(texts) - marks
    # Among EMEA and APAC, NA is North America.
    if classes and all(re.fullmatch("[A-Z]{2,5}", text) for text in classes):
        marks.discard("NA")
    return marks


def warn_of_mark(text: str, source: str, count: int, n_rows: int) -> None:
    warn(
        f"{text!r} in {source} is taken for an empty cell, with no label, in {count:,} of "
        f"{n_rows:,} rows.",
        *advice("If it is a class, pass {classes}.", [text]),
    )


def is_list(text: str, classes: Collection[str]) -> bool:
    """Tell whether a text names several classes, as "red; blue" does."""
    if not _BETWEEN_CLASSES.search(text) or _FRACTION.fullmatch(text):
        return False
    parts = {folded(part.strip("[](){}'\" ")) for part in _BETWEEN_CLASSES.split(text)}
    return len(parts.intersection(map(folded, classes))) > 1 or bool(_LIST.fullmatch(text))


def refuse_lists(texts: Collection[str], source: str, keep: Collection[str]) -> None:
    # More are no classes at all, which the estimator says.
    for text in texts if len(texts) <= _MOST_CLASSES else ():
        if text not in keep and is_list(text, [*texts, *keep]):
            raise InputError(
                f"{text!r} in {source} is a list of classes, but a node has only one. Choose one.",
                *advice("If it is a class of its own, pass {classes}.", [text]),
            )


def _refuse_measurements(counts: pd.Series, source: str, keep: Collection[str]) -> None:
    """Refuse fractions that seldom repeat. Others may be codes, as 250.01 is for a disease."""
    fractions = [text for text in counts.index if _FRACTION.fullmatch(text) and text not in keep]
    if len(fractions) >= _FEWEST_MEASUREMENTS and 2 * len(fractions) > counts.sum():
        raise InputError(
            f"The labels in {source} are fractions, such as {fractions[0]} and {fractions[1]}. "
            "Those are measurements, and only classes can be learned: cut them into ranges.",
            *advice("If they are classes, name them with {classes}."),
        )


def _marks(texts: set[str], has_blanks: bool) -> tuple[set[str], set[str]]:
    """Return the texts that mean no label, and those that may but are kept as classes.

    A column with empty cells has a way to say no label already, so it leaves fewer doubts.
    """
    marks = no_labels(texts)
    classes = texts - marks
    doubts = {text for text in classes - {"-"} if is_placeholder(text) or _NINES.fullmatch(text)}
    doubts = set() if has_blanks else doubts
    negative = {text for text in classes if re.match(r"-\d", text)}
    if all(map(_NEGATIVE_MARK.fullmatch, negative)):
        are_signs = {text.lstrip("+-").removesuffix(".0") for text in classes} == {"1"}
        (doubts if has_blanks or (are_signs and len(classes) > 1) else marks).update(negative)
    return marks, doubts
