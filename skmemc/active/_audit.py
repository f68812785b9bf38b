"""The audit: a fitted estimator's accuracy, measured on a random sample of nodes."""

import os
from collections.abc import Iterator
from contextlib import closing, suppress
from dataclasses import asdict, dataclass, field, replace
from functools import partial
from itertools import takewhile
from numbers import Real
from typing import Any

import pandas as pd
from sklearn.exceptions import NotFittedError
from sklearn.utils.validation import check_is_fitted

from skmemc._answers.labels import read_labels
from skmemc._checks import RandomState, check_count, draw_seed
from skmemc._storage.journal.entries import Entry, Reply
from skmemc._storage.journal.identity import Identity, identify_graph, identify_rows
from skmemc._storage.journal.migrations import links_of_format_3
from skmemc.active._audit_sample import Sample
from skmemc.active._oracle import classes_in, read_oracle
from skmemc.active._questions import Questions
from skmemc.classifier._fitted import fitted_inputs, node_names
from skmemc.classifier._inputs import Features
from skmemc.classifier._read_y import warn_of_other_spellings
from skmemc.graph import Graph
from skmemc.query._unwrap import unwrap

_INDEXES = {"shares": "class", "hint_accuracy": "source"}


@dataclass(frozen=True)
class AuditResult:
    """What `audit` has found, with the questions of its journal included.

    Attributes
    ----------
    accuracy : float
        The estimated share of all nodes that are right. NaN if no question got a label.
    low, high : float
        The ends of the interval.
    nodes : list
        The ids of the nodes that got a label, in the order of asking.
    answers : list
        The label of each, as the oracle gave it.
    skipped : list
        The ids of the nodes that the oracle did not know.
    shares : DataFrame
        Each class's share of all nodes, indexed by class: the estimate ``share``, and the ends
        ``low`` and ``high`` of its interval. It has the estimator's classes and those answered.
    hint_accuracy : DataFrame
        The accuracy of each source of hints where it speaks, indexed by source: ``accuracy``,
        ``low``, ``high``, and the number of ``answers`` that they rest on. Empty without hints.
    """

    accuracy: float
    low: float
    high: float
    nodes: list[Any]
    answers: list[Any]
    skipped: list[Any]
    shares: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False, compare=False)
    hint_accuracy: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False, compare=False)

    def __getstate__(self) -> dict[str, Any]:
        # A pickled DataFrame may not open with another version of pandas.
        tables = {name: getattr(self, name) for name in _INDEXES}
        return vars(self) | {n: (t.index.tolist(), t.to_dict("list")) for n, t in tables.items()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        for name, index in _INDEXES.items():
            rows, columns = state.get(name, ([], {}))  # Older formats lack them.
            self.__dict__[name] = pd.DataFrame(columns, pd.Index(rows, name=index))


class Audit(Questions):
    """The questions of an audit, under `audit`, the command and the page.

    Call `start` or `resume` first.
    """

    def __init__(
        self, classifier: Any, journal: Any = None, spell: Any = None, keep: Any = ()
    ) -> None:
        self._ids, self._classes = classifier.graph_.nodes[:, 0], classifier.classes_.tolist()
        identify = partial(_identify, classifier)
        super().__init__(
            identify, journal, classifier.missing_label, spell=spell, keep=[*self._classes, *keep]
        )

    def start(self, classifier: Any, seed: int, size: int, result: Any = None) -> None:
        """Draw the sample. If the journal holds a seed, that one is used, so the audit resumes.

        `result` has the labels to judge, if they are not the classifier's ``to_frame``.
        """
        seed = self.journal.keep_audit_seed(seed) if self.journal else seed
        result = classifier.to_frame() if result is None else result
        sample = Sample.draw(classifier, result, seed, size)
        if self.journal:
            self.journal.keep_audit(asdict(sample))
        self._take(sample)

    def resume(self, classifier: Any) -> bool:
        """Take up the journal's last audit, whatever the labels are now. Tell if there is one."""
        if not self.journal:
            return False
        if (stored := self.journal.audit) is not None:
            if is_whole := bool(stored) and None not in stored["rows"]:
                self._take(Sample(**stored))
            return is_whole
        # Before format 4 only the seed was stored. It gives the sample while the labels last.
        if not (self.journal.has_audit and self.replies.log and len(classifier.classes_)):
            return False
        draw = partial(
            Sample.draw, classifier, classifier.to_frame(), self.journal.keep_audit_seed(0)
        )
        asked = list(takewhile(self.replies.__contains__, draw(len(self.replies)).rows))
        self._take(draw(len(asked)))
        return self.replies.log[-1].node in asked

    def abandon(self) -> None:
        """Note in the journal that its audit is not to be resumed. The answers stay."""
        if self.journal:
            self.journal.keep_audit({})

    @property
    def classes(self) -> list[Any]:
        return list(dict.fromkeys([*self._classes, *super().classes]))

    @property
    def asked(self) -> dict[int, Any]:
        """The label of each node of the sample that was asked about. A skip is None."""
        return {row: self.replies.label(row) for row in self.sample.rows if row in self.replies}

    def undoable(self, person: str | None = None) -> Iterator[Entry]:
        """Yield the person's last replies, up to one from an earlier audit in the journal."""
        rows = set(self.sample.rows)
        return takewhile(
            lambda e: isinstance(e, Reply) and e.node in rows, super().undoable(person)
        )

    def result(self, confidence: float = 0.95) -> AuditResult:
        return AuditResult(**self.sample.evaluate(self.asked, self._ids, confidence))

    def _take(self, sample: Sample) -> None:
        self.sample, self.queue = sample, list(sample.rows)
        self._leases.clear()


def audit(
    estimator: Any,
    oracle: Any,
    budget: int,
    *,
    confidence: float = 0.95,
    journal: str | os.PathLike[str] | None = None,
    random_state: RandomState = None,
) -> AuditResult:
    """Ask about a random sample of unlabelled nodes, and give an interval for the accuracy.

    The interval holds whatever the model believes. It takes the oracle for the truth, and counts
    the nodes that the estimator was told as right.

    Parameters
    ----------
    estimator : fitted SemiSupervisedSDPClassifier, or a Pipeline or learner around one
        It is left as it is.
    oracle : callable, mapping or array-like
        As in `run_active_learning`. A person should not see the estimator's guess. A skipped node
        counts as wrong for `low` and as right for `high`, because those that are hard to answer
        may be hard to predict. So each one widens the interval by about ``1 / budget``.
    budget : int
        The most questions, counting skipped ones and those of this audit in the journal.
    confidence : float, default=0.95
        The share of audits whose interval should hold the true accuracy.
    journal : path-like, optional
        As in `run_active_learning`. It also keeps the seed, so the same call resumes the same
        sample, and a greater budget extends it. An estimator with other labels gets a new sample.
    random_state : int, Generator or RandomState, optional
        Seeds the sample, unless the journal holds a seed.

    Returns
    -------
    AuditResult

    Notes
    -----
    The unlabelled nodes are sorted by the probability of their predicted class and cut into five
    strata of equal size. Questions take turns among the strata, so every node is as likely to be
    asked as any other, however many questions there are. The interval inverts a stratified score
    test, with binomial tails and a correction for a finite population. It is narrower than
    Clopper and Pearson's where the probabilities tell right from wrong, and about as wide where
    they do not. With fewer than 40 questions the strata are pooled.

    The classes' `shares` are bounded by the same test, with a class's predicted members and all
    other nodes as the two strata. Each class's interval holds on its own, not all at once.

    The oracle may end the audit early with `StopIteration`, which only widens the interval. But
    do not choose when to stop, or which of several audits to report, by how the answers look.
    Any other exception is passed on, with the result so far as its ``partial_result``.

    The interval is about this estimator. One that was taught the answers needs a new audit.

    Examples
    --------
    >>> from skmemc import SemiSupervisedSDPClassifier, audit, datasets
    >>> adjacency, truth = datasets.make_sbm(400, 2, 12, 4, random_state=0)
    >>> known = list(range(0, 400, 20))
    >>> model = SemiSupervisedSDPClassifier(adjacency, random_state=0).fit(known, truth[known])
    >>> check = audit(model, truth, 50, random_state=0)
    >>> len(check.nodes), check.low <= check.accuracy <= check.high
    (50, True)
    """
    budget = check_count("budget", budget, minimum=0)
    if not (isinstance(confidence, Real) and 0.5 <= float(confidence) < 1):
        raise ValueError(f"confidence must be at least 0.5 and below 1, got {confidence!r}.")
    classifier, _ = unwrap(estimator)
    check_is_fitted(classifier)
    if len(classifier.classes_) == 0:
        raise NotFittedError("The estimator has seen no class yet, so there is nothing to audit.")

    names, seed = classifier.graph_.names, draw_seed(random_state)
    # The columns of a fitted matrix of links name its rows too.
    row_names = None if (fitted := node_names(classifier)) is names else fitted
    ask = read_oracle(oracle, names, classifier.graph is not None, row_names)
    with closing(Audit(classifier, journal, keep=classes_in(oracle))) as questions:
        questions.start(classifier, seed, budget)
        try:
            with suppress(StopIteration):
                for row in questions.sample.rows:
                    if row not in questions.replies:
                        questions.answer(row, ask(row))
                    _check_answer(questions, row, classifier)
        except BaseException as error:
            error.partial_result = questions.result(confidence)  # type: ignore[attr-defined]
            raise
    return questions.result(confidence)


def _check_answer(questions: Audit, row: int, classifier: Any) -> None:
    """Catch an answer that would count as wrong only because of its type or its spelling."""
    answer, classes = questions.replies.label(row), classifier.classes_
    try:
        read_labels([classes.item(0), answer], None, classes)
    except ValueError:
        error = ValueError(
            f"The oracle labels node {classifier.graph_.nodes.item(row)!r} as {answer!r}, which is "
            f"not of the kind of the estimator's classes, such as {classes.item(0)!r}."
        )
        raise questions.naming_the_journal(error) from None
    if isinstance(answer, str):
        warn_of_other_spellings([answer], classes.tolist(), "counts as wrong")


def _identify(classifier: Any) -> Identity:
    inputs, graph = fitted_inputs(classifier), classifier.graph_
    if not isinstance(inputs, Features):
        return identify_graph(graph)
    links = partial(links_of_format_3, Graph, inputs.features, inputs.n_neighbors)
    identity = identify_rows(inputs.features, graph.nodes[:, 0])
    return replace(identity, earlier=lambda: identify_graph(links()))
