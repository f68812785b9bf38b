"""The one rule for which texts are spellings of the same thing."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable

_WHOLE_NUMBER = re.compile(r"(-?)0*(\d+)(?:\.0)?")
_NO_LETTER = re.compile(r"[\W_]")
_LONGEST_CODE = 2


def tidy(name: str) -> str:
    """Strip blanks and byte-order marks and compose accents, so that look-alikes are equal."""
    if name.isascii():
        return name.strip()
    return unicodedata.normalize("NFC", name).replace("\xa0", " ").replace("\ufeff", "").strip()


def folded(value: object) -> str:
    """Return what all spellings of a value share: its case, blanks and width do not count.

    Nor does what a spreadsheet does to a whole number, so "07" and "7.0" fold to "7".
    """
    text = str(value)
    if not text.isascii():
        text = unicodedata.normalize("NFKC", tidy(text))
    text = " ".join(text.casefold().split())
    number = _WHOLE_NUMBER.fullmatch(text)
    return number[1] + number[2] if number else text


def word(name: object) -> str:
    """Return a column's name `folded`, and without blanks and punctuation."""
    return _NO_LETTER.sub("", folded(name))


def usual_spellings(texts: Iterable[str]) -> dict[str, str]:
    """Map each text to the commonest of those that fold alike: "ELY" to "Ely".

    In codes as short as the genotypes "AA" and "Aa" the case may be the meaning, so they stay.
    """
    counts = Counter(texts)
    usual: dict[str, str] = {}
    spellings = {}
    for text in sorted(counts, key=lambda text: (-counts[text], text)):
        key = folded(text)
        is_code = len(key) <= _LONGEST_CODE and key.isalpha() and key.isascii()
        spellings[text] = usual.setdefault(tidy(text) if is_code else key, text)
    return spellings
