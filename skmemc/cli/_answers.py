"""Answers from sheets, journals and a table's column, as one label for each node."""

import datetime
import re
import warnings
from argparse import Namespace
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from skmemc import Graph, read_journal
from skmemc.cli._flags import ANSWER_FLAGS, reader_options
from skmemc.cli._terminal import plural
from skmemc.files._journal_lines import is_journal
from skmemc.files._sheet_reader import read_sheet
from skmemc.files._words import tidy
from skmemc.graph._nearest import nearest_ids


class Answer(NamedTuple):
    node: str
    label: str | None  # None for a skipped node.
    source: str


def read_answers(path: Path, graph: Graph, flags: Namespace) -> list[Answer]:
    """Read a sheet or a journal, all of whose nodes must be in the graph."""
    nodes = set(graph.nodes[:, 0].tolist())
    if is_journal(path):
        answers = as_answers(read_journal(path).items(), str(path))
    else:
        entries = read_sheet(path, nodes, **reader_options(flags, ANSWER_FLAGS, path))
        answers = [Answer(node, label, f"{path}, line {line}") for line, node, label in entries]
    if not answers:
        warnings.warn(f"{path} holds no answer yet.", stacklevel=2)
    if unknown := [answer for answer in answers if answer.label and answer.node not in nodes]:
        node, _, source = unknown[0]
        nearest = ", ".join(map(repr, nearest_ids(node, graph.nodes[:, 0])))
        others = ", ".join(repr(answer.node) for answer in unknown[1:6])
        raise ValueError(
            f"{node!r} in {source} is no node of the network. Did a spreadsheet change it?"
            + (f" Nearest to it: {nearest}." if nearest else "")
            + (f" {plural(len(unknown), 'id')} are unknown, such as {others}." if others else "")
        )
    return [answer for answer in answers if answer.node in nodes]


def as_answers(pairs: Iterable[tuple[Any, Any]], source: str) -> list[Answer]:
    return [Answer(str(node), as_text(label) or None, source) for node, label in pairs]


def as_text(value: Any) -> str:
    """Write a value as it stood in a table, where a gap has made floats of the integers."""
    if pd.isna(value) is True:
        return ""
    if isinstance(value, datetime.datetime):
        return str(value).removesuffix(" 00:00:00")
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)


def folded(label: str) -> str:
    """Return what all spellings of one class have in common."""
    return re.sub(r"^(-?\d+)\.0$", r"\1", " ".join(tidy(label).casefold().split()))


def merge(answers: list[Answer]) -> dict[str, Answer]:
    """Return each node's answer, with every class in its commonest spelling."""
    spellings: dict[str, list[str]] = {}
    for label, _ in Counter(answer.label for answer in answers if answer.label).most_common():
        spellings.setdefault(folded(label), []).append(label)
    for usual, *others in spellings.values():
        if others:
            listed = ", ".join(map(repr, others))
            warnings.warn(
                f"{listed} and {usual!r} are taken for one class, {usual!r}.", stacklevel=1
            )

    merged: dict[str, Answer] = {}
    for answer in answers:
        if answer.label:
            answer = answer._replace(label=spellings[folded(answer.label)][0])
        earlier = merged.setdefault(answer.node, answer)
        if earlier.label is None:
            merged[answer.node] = answer
        elif answer.label not in (None, earlier.label):
            raise ValueError(
                f"Node {answer.node!r} is {earlier.label!r} in {earlier.source}, but "
                f"{answer.label!r} in {answer.source}. Correct one of them."
            )
    return merged
