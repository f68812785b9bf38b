"""Reads a file's column of labels as text, and drops marks such as "?" that mean no label."""

import re
from collections.abc import Collection

import pandas as pd

from skmemc._messages import advice, warn
from skmemc._tables.numbers import MISSING, SPREADSHEET_ERRORS, are_letter_codes

_NO_LABEL = re.compile(
    r"\?+|[-–—._]+|n\.?/?a\.?|null|nan|missing|tbd|skip|\(blank\)|unk|not (known|available)"
    r"|un(known|labell?ed|classified|assigned|defined)",
    re.IGNORECASE,
)
_MAYBE_NO_LABEL = re.compile(r"none|nil|9{3,}", re.IGNORECASE)
_NEGATIVE_MARK = re.compile(r"-(1|9+)(\.0)?")


def known_labels(
    labels: pd.Series, source: str, keep: Collection[str], is_typed: bool = False
) -> pd.Series:
    """Return the cells that hold a class, and warn of the others that are not empty.

    `keep` are classes even if they look like gaps. `is_typed` says that a person typed the labels.
    Then only NA, NULL and the like mean no label, and only if no cell is empty.
    """
    labels = labels.fillna("")
    counts = labels[labels != ""].value_counts()
    gaps, doubts = _marks(set(counts.index), counts.sum() < len(labels), is_typed)
    gaps.difference_update(keep)
    for text in sorted(gaps):
        warn(
            f"{text!r} in {source} is taken for an empty cell, with no label, in {counts[text]:,} "
            f"of {len(labels):,} rows.",
            *advice("If it is a class, pass {classes}.", [text]),
        )
    for text in sorted(doubts.difference(keep)):
        warn(f"{text!r} in {source} is read as a class. If it means no label, empty those cells.")
    return labels[~labels.isin(gaps | {""})]


def _marks(texts: set[str], has_blanks: bool, is_typed: bool) -> tuple[set[str], set[str]]:
    """Return the texts that mean no label, and those that may but are kept as classes.

    A column with empty cells has a way to say no label already, so it leaves fewer doubts.
    """
    if is_typed:
        gaps = set() if has_blanks else texts & MISSING
    else:
        gaps = texts & (MISSING | SPREADSHEET_ERRORS)
        gaps |= set(filter(_NO_LABEL.fullmatch, texts - {"-"} if "+" in texts else texts))
    classes = texts - gaps
    doubts = set(filter(_MAYBE_NO_LABEL.fullmatch, classes))
    are_capitals = has_blanks and all(re.fullmatch("[A-Z]{2,5}", text) for text in classes)
    if "NA" in gaps and classes and (are_letter_codes(classes) or are_capitals):
        gaps.remove("NA")
        doubts.add("NA")
    if is_typed:
        return gaps, set()

    doubts = set() if has_blanks else doubts
    negative = {text for text in classes if re.match(r"-\d", text)}
    if all(map(_NEGATIVE_MARK.fullmatch, negative)):
        are_signs = {text.lstrip("+-").removesuffix(".0") for text in classes} == {"1"}
        (doubts if has_blanks or (are_signs and len(classes) > 1) else gaps).update(negative)
    return gaps, doubts
