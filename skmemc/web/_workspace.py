"""The loop, shared by the server's threads, and the thread that refits while people read."""

import threading
import time
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from sklearn.base import clone

from skmemc.active._audit import Audit
from skmemc.active._audit_sample import digest_of
from skmemc.active._loop import Loop
from skmemc.active._network import Network
from skmemc.active._questions import Questions

# Questions that are chosen beyond one for each person, for those who answer faster than a fit.
_SPARE_QUESTIONS = 3
# The page gets the processor to itself for this long, to show the next question.
_PAUSE_SECONDS = 0.1


class Workspace:
    """The state that all requests share: the loop, its audit, and the locks around them.

    `audit_journal` is None if the model is trained on that file, so that it cannot test the model.

    Attributes
    ----------
    answers_lock : Lock
        Held briefly, never during a fit, to read or change the questions and answers.
    model_lock : RLock
        Held to fit or read the model. Whoever needs both locks takes this one first.
    changed : Event
        Set it to have the model refitted and more questions chosen, without waiting for that.
    n_fits : int
        Grows whenever the model's labels change, so that the page knows when to redraw.
    sizes : Counter
        The number of nodes that the model gives to each class.
    trouble : str or None
        Why the last fit failed, if it did.
    audit : Audit or None
        The one that was started last. It is about the model as it was after `audited_fit` fits.
    """

    def __init__(
        self, network: Network, describe: Callable[..., str], audit_journal: Path | None, seed: int
    ) -> None:
        self.network, self.loop, self.describe = network, network.loop, describe
        self.answers_lock, self.model_lock = threading.Lock(), threading.RLock()
        self.n_fits, self.sizes = 0, Counter[Any]()
        self.trouble: str | None = None
        self.people: set[str | None] = set()
        self.changed = threading.Event()
        self.audit: Audit | None = None
        self._audit_journal, self._seed = audit_journal, seed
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
                work = self.loop.plan(max(len(self.people), 1) + _SPARE_QUESTIONS)
            ready = work()
            self._has_run_out = not ready.queue
            with self.answers_lock:
                self.loop.adopt(ready)
            if is_new:
                labels = self.loop.estimator.transduction_.tolist()
                self.sizes = Counter(labels if self.network.can_guess else [])
                self.n_fits += 1

    def next(self, questions: Questions, person: str | None) -> int | None:
        """Return the person's question. This waits for a fit only if none is ready."""

        def take() -> int | None:
            with self.answers_lock:
                self.people.add(person)
                return questions.next(person)

        # Others may take all the new questions first, so once may not be enough.
        while take() is None and questions is self.loop:
            with self.model_lock:  # The fit that is under way may bring one.
                if take() is None:
                    self._choose()
                    if self.trouble or self._has_run_out:
                        break
        return take()

    def start_audit(self, size: int) -> None:
        """Draw the sample. The same labels give the same sample, so this also resumes one."""
        if self._audit_journal is None:
            raise ValueError(
                "The model is taught the audit's journal, and cannot be tested on it. Start the "
                "server with a new --audit-journal."
            )
        with self.model_lock:
            self.catch_up()
            if not self.network.can_guess:
                raise ValueError("There is nothing to audit before the first answers.")
            audit = self.audit or Audit(self.loop.estimator, self._audit_journal, self.loop.spell)
            with self.answers_lock:
                audit.start(self.loop.estimator, self._seed, size)
                self.audit, self.audited_fit = audit, self.n_fits

    def stop(self) -> None:
        """Wait for any fit or answer that is under way, and block all later ones.

        Python may crash if it exits while another thread is in compiled code.
        """
        self.model_lock.acquire()
        self.answers_lock.acquire()
        if self.audit:
            self.audit.close()

    def _resume_audit(self) -> None:
        """Show the audit of an earlier run, if the labels are still those that it tested."""
        if not (self._audit_journal and self._audit_journal.is_file() and self.network.can_guess):
            return
        # A journal that is locked or damaged is reported when someone starts an audit.
        with suppress(OSError, ValueError):
            audit = Audit(self.loop.estimator, self._audit_journal, self.loop.spell)
            if audit.resume(self.loop.estimator):
                is_current = audit.sample.digest == digest_of(self.loop.estimator)
                self.audit, self.audited_fit = audit, self.n_fits if is_current else -1
            else:
                audit.close()

    def _choose(self) -> None:
        try:
            self.catch_up(choose=True)
            self.trouble = None
        except Exception as error:  # An undo may mend it, so the page goes on.
            self.trouble = f"The model could not be fitted: {self.describe(error)}"

    def _work_ahead(self) -> None:
        while self.changed.wait():
            time.sleep(_PAUSE_SECONDS)
            self.changed.clear()
            self._choose()


def _warm_up(loop: Loop) -> None:
    """Fit a throwaway model to two made-up labels, to fill the graph's caches at the start.

    The first fit with two classes computes tables that later fits reuse, and is far slower.
    """
    spare = clone(loop.estimator).set_params(classes=None)
    spare.fit(dict(zip(loop.ids.tolist(), "ab", strict=False))).predict_proba(loop.ids[:1])
