"""Which words of the hints name a class. The others are a source's own, such as cluster numbers."""

from typing import Any

import numpy as np

from skmemc._answers.labels import Labels
from skmemc._learners.hints.votes import Votes
from skmemc._tables.spelling import folded
from skmemc.classifier._hints import Sources

# Answers that should have had a source's words, or one of them, before those name no class.
_MISSES_OF_SOURCE, _MISSES_OF_WORD = 3, 5


def classes_of_words(
    sources: Sources, labels: Labels, nodes: np.ndarray, most_classes: int
) -> list[Any]:
    """Return the class that each word names, or None.

    `labels` has the classes known so far, and answers for `nodes`. Words that are not among those
    classes join them, the commonest first, until there are `most_classes`.
    """
    votes, words, known = sources.votes, sources.words, labels.classes.tolist()
    answers = votes.matrix[nodes].T @ np.eye(len(known))[labels.codes]
    named = _matched(words, known)
    of_sources = [np.flatnonzero(votes.source == source) for source in np.unique(votes.source)]
    numbered = [own for own in of_sources if _are_other_numbers(own, words, named, known, answers)]
    is_own = np.isin(np.arange(len(words)), np.concatenate([[], *numbered]))
    named = [None if own else label for label, own in zip(named, is_own, strict=True)]

    # How many answers would have had each word, if it were a class.
    misses = np.maximum(answers.sum(axis=1), len(nodes) * _shares(votes))
    # A source that shares a word with the classes, or with a source before it, speaks of classes.
    vocabulary = {folded(label) for label in named if label is not None}
    example, may_join = known[:1], np.zeros(len(words), bool)
    for own in sorted(of_sources, key=lambda own: not isinstance(words[own[0]], str)):
        spoken = {folded(words[word]) for word in own}
        is_first = len(own) == 1 or not vocabulary
        is_first &= round(misses[own].sum()) < _MISSES_OF_SOURCE
        is_first &= not example or _kind(example[0]) is _kind(words[own[0]])
        if not is_own[own[0]] and (is_first or spoken & vocabulary):
            may_join[own], example = True, example or [words[own[0]]]
            vocabulary |= spoken
    may_join &= misses < _MISSES_OF_WORD

    wanted = [word for word in np.flatnonzero(may_join) if named[word] is None]
    joining = {word: _converted(words[word], example[0]) for word in wanted}
    joined = _commonest(joining, votes.counts, most_classes - len(known))
    for word, label in joining.items():
        named[word] = label if label in joined else None
    return named


def _shares(votes: Votes) -> np.ndarray:
    """Return each word's share of its source's hints, or for a source's only word, of the nodes."""
    totals, widths = np.bincount(votes.source, votes.counts), np.bincount(votes.source)
    return votes.counts / np.where(widths > 1, totals, votes.matrix.shape[0])[votes.source]


def _matched(words: list[Any], classes: list[Any]) -> list[Any]:
    """Return the class that each word equals, or is another spelling of, or None."""
    by_value = dict(zip(classes, classes, strict=True))
    by_spelling = {folded(label): label for label in classes}
    return [by_value.get(word, by_spelling.get(folded(word))) for word in words]


def _are_other_numbers(
    own: np.ndarray, words: list[Any], named: list[Any], classes: list[Any], answers: np.ndarray
) -> bool:
    """Tell whether a source's numbers only happen to be those of classes, as clusters' may be.

    Then each answer is told far better from the other answers with its word than from the word.
    """
    if not answers[own].any() or not all(folded(words[word]).isdigit() for word in own):
        return False
    literal = sum(answers[w, classes.index(named[w])] for w in own if named[w] is not None)
    ranked = np.sort(np.pad(answers[own], ((0, 0), (1, 0))), axis=1)
    held_out = ranked[ranked[:, -1] > ranked[:, -2] + 1, -1].sum()
    return bool(held_out > max(2 * literal + 2, answers[own].sum(axis=0).max()))


def _kind(label: Any) -> type:
    return next((kind for kind in (str, bool) if isinstance(label, kind)), float)


def _converted(word: Any, example: Any) -> Any:
    """Return the word as a label of the same kind as `example`, or None if it can be none."""
    if _kind(word) is _kind(example):
        return word
    if isinstance(example, str):
        return str(word)
    return int(folded(word)) if _kind(example) is float and folded(word).isdecimal() else None


def _commonest(label_of: dict[Any, Any], counts: np.ndarray, count: int) -> set[Any]:
    totals: dict[Any, float] = {}
    for word, label in label_of.items():
        if label is not None:
            totals[label] = totals.get(label, 0) + counts[word]
    return set(sorted(totals, key=lambda label: -totals[label])[: max(count, 0)])
