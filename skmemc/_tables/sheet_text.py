"""An apostrophe keeps a spreadsheet from turning CSV text into a formula, number or date."""

import re

_FORMULA = re.compile(r"\s*[-=+@＝＋－＠]|[\t\r]")
_SIGNED = re.compile(r"[-+]([0-9]+(\.[0-9]+)?)?")  # It starts like a formula, but is none.
_KEPT_NUMBER = re.compile(r"0|[1-9][0-9]{0,10}")  # Longer ones come back as 1.23457E+11.
# The first letters of the months, in the languages of western Europe.
_MONTH = (
    "jan|ene|gen|f[eé][bv]|m[aä]r|mrz|mrt|a[pbv]r|ma[iyg]|mei|ju[nli]|giu|lug|aug|ago|ao[uû]"
    "|se[pt]|o[ckut]t|nov|d[eéi][czs]"
)
_NUMBER_OR_DATE = re.compile(
    rf"(?=.*\d)[\W\d]*((?<=\d)[et]|({_MONTH})[^\W\d]{{0,6}})?[\W\d]*((?<=[\d ])[ap]m?)?"
    r"|true|false|wahr|falsch|vrai|faux|verdadero|falso|#.*[!?]|#n/a",
    re.IGNORECASE,
)
_LONGEST_DATE = 40


def is_formula(text: str) -> bool:
    return _FORMULA.match(text) is not None


def marked(text: str, *, only_formulas: bool = False) -> str:
    """Put an apostrophe before a formula, and before what would become a number or a date."""
    if only_formulas and _SIGNED.fullmatch(text):
        return text
    bare = text.lstrip("'")
    return f"'{text}" if is_formula(bare) or (not only_formulas and _is_converted(bare)) else text


def unmarked(cell: str) -> str:
    """Undo `marked`."""
    return cell[1:] if marked(cell[1:]) == cell else cell


def _is_converted(text: str) -> bool:
    if len(text) > _LONGEST_DATE:
        return not any(map(str.isalpha, text))
    return not _KEPT_NUMBER.fullmatch(text) and _NUMBER_OR_DATE.fullmatch(text) is not None
