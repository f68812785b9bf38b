"""Normalises names, and recognises the usual names of columns."""

import re
from collections.abc import Sequence

from skmemc._tables.spelling import tidy as tidy
from skmemc._tables.spelling import word as word

WEIGHT = re.compile(r"(edge)?weights?|w|value|count|strength")
TIME = re.compile(r"(unix)?(time|ts)|.*timestamp|(start|end)?(date|time)+|year|createdat")
ROW_NUMBER = re.compile(r"(edge)?id|index|key|row")
UNNAMED = re.compile(r"((unnamed|indexlevel)\d+)?")  # as pandas and pyarrow call an empty name
TOTAL = re.compile(r"(grand|sub|row|column)?(totals?|sum)|all|summe|gesamt|totale|totaal|suma")
NODE_ID = re.compile(r"(node|vertex)(id|name|key)?|id")

_ID_NAME = re.compile(
    r"(^|[\W_])(id|uuid|guid|key|zip|zipcode|postcode|code)$|^(node|index|__index_level_0__)$", re.I
)
_FIRST_OF_TWO = re.compile(r"(\w{2,}?)(1|a)")
_ENDS = [
    ("source", "target"),
    ("source", "destination"),
    ("origin", "destination"),
    ("from", "to"),
    ("src", "dst"),
    ("src", "tgt"),
    ("sender", "recipient"),
    ("sender", "receiver"),
    ("head", "tail"),
    ("subject", "object"),
]


def is_named_like_an_id(name: object) -> bool:
    """Whether a column is called user_id, teamId, zip or the like."""
    return bool(_ID_NAME.search(re.sub(r"([a-z])(I[Dd])$", r"\1_\2", str(name))))


def names_the_ends(fields: Sequence[object]) -> list[int]:
    """Return the positions of the columns called source and target or the like, or []."""
    exact = [word(field) for field in fields]
    loose = [re.sub(r"(node|vertex)?(id|name)?$", "", name) for name in exact]
    for pair in _ENDS:
        for words in (exact, loose):
            if set(pair) <= set(words):
                return [words.index(end) for end in pair]
    return []


def are_a_pair(fields: Sequence[str]) -> bool:
    """Whether the first two are named like user1 and user2, or gene_a and gene_b."""
    stem = len(fields) > 1 and _FIRST_OF_TWO.fullmatch(word(fields[0]))
    return word(fields[1]) == stem[1] + chr(ord(stem[2]) + 1) if stem else False


def is_note(text: str) -> bool:
    """Whether a cell that is alone in its row reads like a remark under a table."""
    return re.match(r"[#%*(]|.*: |(\S+\s+){3}|\d+ (rows|records)", text) is not None
