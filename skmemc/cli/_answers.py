"""Answers from sheets, journals and a table's column, as one label for each node."""

from argparse import Namespace
from collections.abc import Callable, Collection
from functools import cache, reduce
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from skmemc._answers.sheet_reader import read_sheet
from skmemc._messages import warn
from skmemc._storage.journal.identity import identify_graph
from skmemc._storage.journal.lines import Lines, is_journal, renaming_in
from skmemc._storage.journal.replies import Replies
from skmemc._storage.journal.resume import replies_in
from skmemc._tables.frames import as_text
from skmemc._tables.spelling import usual_spellings
from skmemc.cli._flags import ANSWER_FLAGS, reader_options
from skmemc.graph import Graph


class Answer(NamedTuple):
    node: str
    label: str | None  # None for a skipped node.
    source: str
    final: bool = False  # A correction, which overrules any answer that is none.


def gather(
    column: list[Answer],
    paths: list[Path],
    graph: Graph,
    table: pd.DataFrame,
    flags: Namespace,
    keep: Collection[str],
) -> list[Answer]:
    """Return the answers in the files, after the renames that the other files hold."""
    typed: list[Answer] = []
    for path in paths:  # A class stays one, even if alone it looks like no label.
        known = {*keep, *(answer.label for answer in column + typed if answer.label)}
        answers = _read_answers(path, graph, table, flags, known)
        typed += renamed(answers, renaming([other for other in paths if other != path]))
    return typed


def renaming(paths: list[Path]) -> Callable[[str], str]:
    """Return a function from a class to its name after the renames in these files' journals."""
    steps = [renaming_in(path) for path in paths if path.is_file() and is_journal(path)]
    return cache(lambda label: reduce(lambda name, step: as_text(step(name)), steps, label))


def renamed(answers: list[Answer], rename: Callable[[str], str]) -> list[Answer]:
    """Rename the labels. A rare spelling follows the usual one, as it does before the rename."""
    usual = usual_spellings(answer.label for answer in answers if answer.label)
    names = {text: rename(text) for text in usual}
    for text, spelling in usual.items():
        if names[text] == text and names[spelling] != spelling:
            names[text] = names[spelling]
    return [answer._replace(label=answer.label and names[answer.label]) for answer in answers]


def _read_answers(
    path: Path, graph: Graph, table: pd.DataFrame, flags: Namespace, keep: Collection[str]
) -> list[Answer]:
    """Read a sheet or a journal. `keep` are classes even if they look like a skip or no label."""
    ids = graph.nodes[:, 0]
    if is_journal(path):
        log = replies_in(Lines.read(path), identify_graph(graph), carry_over=True)
        # As text before the votes are counted, since 1 from Python and "1" from here are one class.
        replies = Replies(reply._replace(label=as_text(reply.label) or None) for reply in log)
        answers = [
            Answer(ids[row], replies.label(row), str(path), bool(replies.final(row)))
            for row in replies
        ]
        if ties := [ids[row] for row in replies.disagreements() if replies.label(row) is None]:
            warn(f"The votes in {path} tie on {ties!s:.200}. These nodes are left unlabelled.")
    else:
        nodes = set(ids.tolist())
        entries = read_sheet(path, nodes, keep, table, **reader_options(flags, ANSWER_FLAGS, path))
        answers = [
            Answer(node, label, f"{path}, line {line}", is_correction)
            for line, node, label, is_correction in entries
            if label or node in nodes
        ]
    if not answers:
        warn(f"{path} holds no answer yet.")
    return answers


def merge(answers: list[Answer], graph: Graph, spell: Callable[[str], str]) -> dict[int, Answer]:
    """Return each node's answer, by row. Two labels for one are an error, unless one is final."""
    nodes, sources = [answer.node for answer in answers], [answer.source for answer in answers]
    rows = graph.names.rows_in_files(nodes, sources).tolist()
    corrected = {row for row, answer in zip(rows, answers, strict=True) if answer.final}
    merged: dict[int, Answer] = {}
    for row, answer in zip(rows, answers, strict=True):
        if row in corrected and not answer.final:
            continue
        answer = answer._replace(label=answer.label and spell(answer.label))
        earlier = merged.setdefault(row, answer)
        if earlier.label is None:
            merged[row] = answer
        elif answer.label not in (None, earlier.label):
            raise conflict(earlier, answer)
    return merged


def conflict(one: Answer, other: Answer) -> ValueError:
    return ValueError(
        f"Node {one.node!r} is {one.label!r} in {one.source}, but {other.label!r} in "
        f"{other.source}. Correct one of them."
    )
