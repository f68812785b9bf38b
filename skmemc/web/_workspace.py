"""The loop, shared by the server's threads, and the thread that refits while people read."""

import threading
import time
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from sklearn.base import clone

from skmemc.active._audit import Audit
from skmemc.active._audit_sample import digest_of
from skmemc.active._loop import Loop
from skmemc.active._network import Network
from skmemc.active._questions import Questions
from skmemc.web._people import People

# Questions that are chosen beyond one for each person, for those who answer faster than a fit.
_SPARE_QUESTIONS = 3
# The page gets the processor to itself for this long, to show the next question.
_PAUSE_SECONDS = 0.1
_KEYS = 10  # The first classes have the digits as their keys.


class Outcome(NamedTuple):
    """What a person is told of an action that was stored."""

    notice: str = ""
    is_overruled: bool = False


class Workspace:
    """The state that all requests share: the loop, its audit, and the locks around them.

    `audit_journal` is None if the model is trained on that file, so that it cannot test the model.

    Attributes
    ----------
    answers_lock : Condition
        Held briefly, never during a fit, to read or change the questions and answers. It is
        notified when there are new questions.
    model_lock : RLock
        Held to fit or read the model. Whoever needs both locks takes this one first.
    changed : Event
        Set it to have the model refitted and more questions chosen, without waiting for that.
    n_fits : int
        Grows whenever the model's labels change, so that the page knows when to redraw.
    result : DataFrame
        The label of each target, by the last fit.
    sizes : Counter
        The number of those in each class. It is empty while the model cannot guess.
    digest : str
        Of the model's labels, to tell whether an audit is about them.
    done : dict
        The id of each action that is stored, with its `Outcome`.
    trouble : str or None
        Why the last fit failed, if it did.
    audit : Audit or None
        The one that was started last, unless it was abandoned.
    """

    def __init__(
        self, network: Network, describe: Callable[..., str], audit_journal: Path | None, seed: int
    ) -> None:
        self.network, self.loop, self.describe = network, network.loop, describe
        assert self.loop.journal is not None
        self.journal_id = self.loop.journal.id
        self.done = dict.fromkeys(self.loop.journal.action_ids, Outcome())
        self.answers_lock, self.model_lock = threading.Condition(), threading.RLock()
        self.n_fits, self.sizes, self.digest = 0, Counter[Any](), ""
        self.trouble: str | None = None
        self.people = People(entry.person for entry in self.loop.replies.entries)
        self.changed = threading.Event()
        self.audit: Audit | None = None
        self.audit_figures: tuple[Any, Any] = None, None
        self._audit_journal, self._seed = audit_journal, seed
        # A search needs an answer for all that is not a find. Hints name classes before any answer.
        self._no = [] if self.loop.first_target is None else [f"not {self.loop.first_target}"]
        has_hints = self.loop.estimator.hints is not None
        self._hinted = self.loop.estimator.classes_.tolist() if has_hints else []
        # Without warm starts, the same answers give the same labels and audit as in `predict`.
        self.loop.estimator.warm_start = False
        self.catch_up(choose=True)
        self._resume_audit()
        if len(set(self.loop.known.values())) < 2:
            _warm_up(self.loop)
        threading.Thread(target=self._work_ahead, daemon=True).start()

    def catch_up(self, choose: bool = False) -> None:
        """Fit the model to all answers so far. With `choose`, renew the questions in any case."""
        with self.model_lock:
            with self.answers_lock:
                is_new = self.loop.is_stale or not self.n_fits
                if not is_new and not choose:
                    return
                work = self.loop.plan(max(len(self.people.present()), 1) + _SPARE_QUESTIONS)
            ready = work()
            with self.answers_lock:
                self.loop.adopt(ready)
                self.answers_lock.notify_all()
            if is_new:
                result = self.result = self.network.result_by_row()
                can_guess = self.network.can_guess or self.network.can_rank
                sizes = result["label"].value_counts().to_dict() if can_guess else {}
                self.sizes, self.digest = Counter(sizes), digest_of(result)
                self.n_fits += 1

    def is_choosing(self, questions: Questions) -> bool:
        """Tell whether a person who finds no question will get one from the next fit."""
        return questions is self.loop and not self.trouble and self.loop.has_more_questions

    def places(self, questions: Questions) -> list[Any]:
        """Return the classes to choose from, each in the place that gives it its key and colour."""
        loop, fitted = self.loop, set(self.loop.estimator.classes_.tolist())
        offered = [label for label in self._hinted if loop.replies.renamed(label) in fitted]
        places = loop.places([*self._no, *offered], [*self._no, *self._hinted])
        if questions is self.loop:
            return places
        used = questions.replies.places([])
        extra = [label for label in used if label and self.loop.present(label) not in places]
        in_use = set(questions.labels.values())
        # After the last key, since those before it may yet go to the questions' new classes.
        places += [None] * (_KEYS - len(places))
        return places + [label if label in in_use else None for label in extra]

    def classes(self, questions: Questions) -> list[Any]:
        return [label for label in self.places(questions) if label is not None]

    def start_audit(self, size: int) -> None:
        """Draw the sample. The same labels give the same sample, so this also resumes one."""
        if self._audit_journal is None:
            raise ValueError(
                "The model is taught the audit's journal, and cannot be tested on it. Start the "
                "server with a new --audit-journal."
            )
        with self.model_lock:
            self.catch_up()
            if not self.sizes:
                raise ValueError("There is nothing to audit before the first answers.")
            audit = self.audit or self._open_audit()
            with self.answers_lock:
                audit.start(self.loop.estimator, self._seed, size, self.result)
                self.audit = audit

    def abandon_audit(self) -> None:
        with self.model_lock, self.answers_lock:
            if self.audit:
                self.audit.abandon()
                self.audit.close()
                self.audit = None

    def stop(self) -> None:
        """Wait for any fit or answer that is under way, and block all later ones.

        Python may crash if it exits while another thread is in compiled code.
        """
        self.model_lock.acquire()
        self.answers_lock.acquire()
        if self.audit:
            self.audit.close()

    def _open_audit(self) -> Audit:
        audit = Audit(self.loop.estimator, self._audit_journal, self.loop.spell)
        self.done |= dict.fromkeys(audit.journal.action_ids if audit.journal else [], Outcome())
        return audit

    def _resume_audit(self) -> None:
        if not (self._audit_journal and self._audit_journal.is_file()):
            return
        # A journal that is locked or damaged is reported when someone starts an audit.
        with suppress(OSError, ValueError):
            if (audit := self._open_audit()).resume(self.loop.estimator):
                self.audit = audit
            else:
                audit.close()

    def _choose(self) -> None:
        try:
            self.catch_up(choose=True)
            self.trouble = None
        except Exception as error:  # An undo may fix it, so the page goes on.
            self.trouble = f"The model could not be fitted: {self.describe(error)}"

    def _work_ahead(self) -> None:
        while self.changed.wait():
            time.sleep(_PAUSE_SECONDS)
            self.changed.clear()
            self._choose()


def _warm_up(loop: Loop) -> None:
    """Fit a throwaway model to two made-up labels, to fill the graph's caches at the start.

    The first fit with two classes computes embeddings that later fits reuse, and is far slower.
    """
    spare = clone(loop.estimator).set_params(classes=None)
    spare.fit(dict(zip(loop.ids.tolist(), "ab", strict=False))).predict_proba(loop.ids[:1])
