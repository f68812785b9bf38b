"""The usual names of columns, and the one rule for the names of an edge's two ends."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from skmemc._tables.spelling import word

# These match a name as `word` returns it.
WEIGHT = re.compile(r"(edge)?weights?|w|value|count|strength")
TIME = re.compile(r"(unix)?(time|ts)|.*timestamp|(start|end)?(date|time)+|year|createdat")
ROW_NUMBER = re.compile(r"(edge)?id|index|key|row|no|nr")
UNNAMED = re.compile(r"((unnamed|indexlevel)\d+)?")  # as pandas and pyarrow call an empty name
TOTAL = re.compile(
    r"(grand|sub|row|column)?(totals?|sum|mean|average)|all|summe|gesamt|totale|totaal|suma"
)
NODE_ID = re.compile(r"(node|vertex)(id|name|key)?|id")

_ID_NAME = re.compile(
    r"(^|[\W_])(id|uuid|guid|key|zip|zipcode|postcode|code)$|^(node|index|__index_level_0__)$", re.I
)
_OF_A_NODE = re.compile(r"(node|vertex)?(id|name)?$")
_ANNOTATED = re.compile(r"(.*?):([\w ]+)(?:\[\])?(?:\((.*)\))?(?:\{.*\})?")
_ROLES = [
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
    ("start", "end"),
]
_COUNTS = [("1", "2"), ("a", "b")]
_WIDEST_LIST = 200  # The names of more columns than this are those of a matrix's nodes.


class Annotated(NamedTuple):
    """The parts of a column's name such as "born:int" or "key:ID(Person)"."""

    name: str
    role: str = ""  # as `word` returns it
    group: str = ""  # The kind of node that the column's ids are numbered within.


def annotated(name: object) -> Annotated:
    found = _ANNOTATED.fullmatch(str(name))
    return Annotated(found[1], word(found[2]), found[3] or "") if found else Annotated(str(name))


def is_named_like_an_id(name: object) -> bool:
    """Whether a column is called user_id, teamId, zip or the like."""
    return bool(_ID_NAME.search(re.sub(r"([a-z])(I[Dd])$", r"\1_\2", str(name))))


def named_ends(names: Sequence[object]) -> list[int]:
    """Return the two columns whose names say that they are the ends, or [].

    They are called source and target, from and to or the like, perhaps with "node" or "id" behind.
    """
    for words in _spellings(names):
        for pair in _ROLES:
            if set(pair) <= set(words):
                ends = [words.index(end) for end in pair]
                if str(names[ends[0]]).lower() != "start":  # By itself it is a time or a place.
                    return ends
    return []


def paired_columns(names: Sequence[object]) -> list[tuple[int, int]]:
    """Return the pairs that are named like user1 and user2, or from_city and to_city, in order."""
    found = set()
    for words in _spellings(names):
        for at, name in enumerate(words):
            partners = [
                name.removesuffix(one) + other
                for one, other in _ROLES + _COUNTS
                if name.endswith(one) and (one, other) in _ROLES + _COUNTS * (len(name) > 2)
            ]
            partners += [other + name[len(one) :] for one, other in _ROLES if name.startswith(one)]
            found |= {(at, words.index(partner)) for partner in partners if partner in words}
    return sorted(found, key=sorted)


def _spellings(names: Sequence[object]) -> list[list[str]]:
    """Return the names as words, and once more without "node" or "id" at their end."""
    parts = map(annotated, names[:_WIDEST_LIST])
    exact = [part.role if part.role.endswith("id") else word(part.name) for part in parts]
    return [exact, [_OF_A_NODE.sub("", name) for name in exact]]


def is_note(text: str) -> bool:
    """Whether a cell that is alone in its row reads like a remark under a table."""
    return re.match(r"[#%*(]|.*: |(\S+\s+){3}|\d+ (rows|records)", text) is not None
