"""The parameter ``classes``: the classes that are known before any answer, and their names."""

import re
from collections import Counter
from collections.abc import Collection, Mapping
from contextlib import suppress
from enum import Enum
from typing import Any

import numpy as np
import pandas as pd

from skmemc._answers.labels import Labels, is_missing_label, read_labels
from skmemc._features.text.embeddings import Embedding
from skmemc._learners.names import likeness
from skmemc._learners.problem import Descriptions
from skmemc._messages import InputError, Option, parts_of, warn
from skmemc._names.named import is_numbered
from skmemc.classifier._read_y import warn_of_other_spellings
from skmemc.graph import Graph

_OPTION = Option("classes")
_RENUMBERED = (
    " cross_val_predict and VotingClassifier number the sorted labels from 0. For them, declare a "
    "dict from those numbers to the names."
)
# Digits, single Latin letters and punctuation, which is all that tells "A" or "group 2" apart.
_NUMBERING = re.compile(r"(?<![^\W\d_])[a-z](?![^\W\d_])|[\W\d_]")


def read_classes(classes: Any, missing_label: Any) -> dict[Any, str]:
    """Return the text that describes each declared class: its description, or else its label."""
    if classes is None:
        return {}
    if isinstance(classes, str | bytes | pd.DataFrame) or not isinstance(classes, Collection):
        wanted = "a list of labels, or a dict from each label to a description"
        raise InputError(_OPTION, f" must be {wanted}, got {classes!r:.80}.")
    if isinstance(classes, pd.Series) and not is_numbered(classes):
        raise InputError(_OPTION, " is a Series with names. Pass its .to_dict() or its .tolist().")
    if len(classes) == 0:
        raise InputError(_OPTION, " is empty. Name the classes, or leave it out.")
    labels = list(map(plain, classes))
    try:
        read_labels(np.fromiter(labels, object), missing_label, labels)
    except ValueError as error:
        raise InputError(_OPTION, " must hold labels as y does: ", *parts_of(error)) from None
    if marks := [label for label in labels if is_missing_label(label, missing_label)]:
        raise InputError(_OPTION, f" holds {marks[0]!r}, which stands for no label.")
    label, count = Counter(labels).most_common(1)[0]
    if count > 1:
        raise InputError(_OPTION, f" repeats the class {label!r}.")
    texts = list(classes.values()) if isinstance(classes, Mapping) else [None] * len(labels)
    for label, text in zip(labels, texts, strict=True):
        if not isinstance(text, str | None):
            raise InputError(_OPTION, f" describes {label!r} by {text!r:.80}, which is not text.")
    pairs = zip(labels, texts, strict=True)
    return {label: (text or "").strip() or str(label).replace("_", " ") for label, text in pairs}


def plain(label: Any) -> Any:
    """Return Python's own value for a NumPy scalar, or for an enum of strings or integers."""
    if isinstance(label, Enum) and isinstance(label, str | int):
        return label.value
    return label.item() if isinstance(label, np.generic) else label


def numbered_as(labels: Labels, declared: dict[Any, str]) -> dict[Any, str]:
    """Return the declared classes, numbered from 0 if scikit-learn has done that to the labels."""
    numbers = list(range(len(declared)))
    if len(numbers) < 2 or labels.classes.tolist() != numbers:
        return declared
    if isinstance(next(iter(declared)), str) or sorted(declared) == numbers:
        return declared
    warn(
        f"y has the labels 0 to {numbers[-1]} and ",
        _OPTION,
        f" has {sorted(declared)!r:.200}. They are taken for those classes, numbered in sorted "
        "order as cross_val_predict and VotingClassifier do. If 0 is a class of its own, declare "
        "it.",
    )
    return {number: declared[label] for number, label in enumerate(sorted(declared))}


def with_declared(labels: Labels, declared: dict[Any, str]) -> Labels:
    """Return the labels with the declared classes among their classes."""
    if not declared:
        return labels
    seen, first = labels.classes.tolist(), next(iter(declared))
    if seen and isinstance(seen[0], str) != isinstance(first, str):
        raise InputError(
            f"y has the label {seen[0]!r}, but ",
            _OPTION,
            f" has {first!r}. Both must hold strings, or both numbers.",
            _RENUMBERED if isinstance(first, str) else "",
        )
    warn_of_other_spellings(seen, declared, "is one more class")
    return with_classes(labels, declared)


def with_classes(labels: Labels, more: Collection) -> Labels:
    """Return the labels with more classes, of the same kind as theirs."""
    seen = list(map(plain, labels.classes.tolist()))
    classes = sorted({*more, *seen})
    codes = np.array([classes.index(label) for label in seen], int)[labels.codes]
    return labels._replace(classes=np.array(classes), codes=codes)


def usable_names(graph: Graph, declared: dict[Any, str], classes: list[Any]) -> Descriptions:
    """Return the description of each of `classes`, or () if no text can be compared with them."""
    words = {_NUMBERING.sub("", text.lower()) for text in declared.values()}
    if len(words) < 2 or words in ({"true", "false"}, {"yes", "no"}):
        return ()
    if not graph.features.texts and any(kind == "text" for _, kind, _ in graph.features.columns):
        warn(
            "The names of the classes are not compared with the texts, since this graph was "
            "stored by a release that did not keep their encoder. Make the graph again."
        )
    names = tuple(map(declared.get, classes))
    return names if graph.features.texts and likeness(graph, names).any() else ()


def name_to_search(classifier: Any, target: Any) -> str | None:
    """Return the description of a declared class, if it can be compared with the nodes' texts."""
    name = read_classes(classifier.classes, classifier.missing_label).get(target, "")
    says_something = _NUMBERING.sub("", name.lower()) not in ("", "true", "false", "yes", "no")
    graph = classifier.graph_
    has_texts = classifier.model_.settings.refine and graph.features.texts
    return name if says_something and has_texts and likeness(graph, (name,)).any() else None


def encode_ahead(graph: Any, classes: Any) -> None:
    """Encode the names before a pickle drops the encoder object, as for a worker of a search."""
    if isinstance(graph, Graph) and classes is not None:
        for space in graph.features.texts:
            if isinstance(space, Embedding) and space.model is None:
                with suppress(InputError):  # A fit will say what is wrong.
                    space.learn(list(read_classes(classes, None).values()))
