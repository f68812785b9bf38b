"""The one rule for which texts mean "no value" or "no label"."""

import re
from collections.abc import Iterable

SPREADSHEET_ERRORS = frozenset(
    ["#N/A", "#NAME?", "#REF!", "#VALUE!", "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!"]
)
# What R, pandas, spreadsheets and databases write for no value.
MISSING = SPREADSHEET_ERRORS | {"", "NA", "N/A", "n/a", "<NA>", "NaN", "nan", "NULL", "null", r"\N"}

# What people write, in lower case.
_WORDS = {"na", "n.a.", "n.a", "n/a.", "nat", "none", "nil", "missing", "tbd", "skip", "(blank)"}
_WORDS |= {"unk", "unknown", "not known", "not available", "unlabeled", "unlabelled"}
_WORDS |= {"unclassified", "unassigned", "undefined"} | {text.lower() for text in MISSING}
_WORDS |= {mark * count for mark in "?-–—._" for count in range(1, 6)}
_LONGEST = max(map(len, _WORDS))
_OFTEN_A_CLASS = {"none", "nil", "nat"}


def is_placeholder(text: str) -> bool:
    """Whether a program or a person may write this for no value, as NA, "?" or "unknown".

    Among numbers or dates it is then a missing value. Among words, ask `missing_among`.
    """
    return text.strip().lower() in _WORDS


def placeholders_in(texts: Iterable[str]) -> set[str]:
    """Return those of many tidy texts that `is_placeholder` holds for."""
    return {text for text in texts if len(text) <= _LONGEST and text.lower() in _WORDS}


def missing_among(texts: Iterable[str], *, placeholders: bool = False) -> set[str]:
    """Return those of a column's texts that mean no value.

    They are the marks that programs write and, with `placeholders`, as for labels, those that
    people write too. NA among two-letter codes is Namibia, and "-" beside "+" is a sign.
    """
    texts = set(texts)
    missing = texts & MISSING
    if placeholders:
        missing |= {t for t in texts if is_placeholder(t) and t.lower() not in _OFTEN_A_CLASS}
    values = texts - missing if "NA" in missing else set()
    if values and all(re.fullmatch("[A-Z]{2}", text) for text in values):
        missing.remove("NA")
    return missing - {"-"} if "+" in texts else missing
