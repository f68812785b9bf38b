"""How far along the work is: the figures of the page's side cards, and the audit's."""

import math
from collections import Counter
from dataclasses import replace

from skmemc.web._nodes import Json, named
from skmemc.web._workspace import Workspace

_CONFIDENCE = 0.95
_MOST_POINTS = 300  # Of a curve, which is about as many pixels wide.


def progress(workspace: Workspace) -> Json:
    loop, audit = workspace.loop, _audit(workspace)
    with workspace.answers_lock:
        classes, given = workspace.classes(loop), Counter(loop.known.values())
        history = [] if loop.estimate is None else loop.history()
        finds = loop.target and {
            "target": loop.target,
            "totals": [0, *loop.find_curve()],
            "since": loop.answers_since_find,
        }
        return {
            "nodes": int(loop.is_target.sum()),
            "isBalanced": loop.estimator.class_weight is not None,
            "classes": [[label, workspace.sizes[label], given[label]] for label in classes],
            "skipped": len(loop.skipped),
            "estimates": history[:: -(len(history) // _MOST_POINTS + 1)][::-1],
            "interval": loop.interval,
            "finds": finds,
            "people": list(Counter(reply.person for reply in loop.replies.log).items()),
            "agreement": loop.replies.agreement(),
            "disputes": len(loop.replies.disagreements()),
            "audit": audit,
            "version": [workspace.n_fits, len(workspace.done)],
            "isFitting": loop.is_stale and not workspace.trouble,
            "trouble": workspace.trouble,
        }


def _audit(workspace: Workspace) -> Json | None:
    """Return the audit's result so far, with the classes under their present names."""
    loop = workspace.loop
    with workspace.answers_lock:
        if (audit := workspace.audit) is None:
            return None
        asked, sample, known = audit.asked, audit.sample, loop.known
        present = {label: loop.present(label) for label in {*sample.classes, *asked.values()}}
    asked = {row: present[label] for row, label in asked.items()}
    sample = replace(sample, classes=list(map(present.get, sample.classes)))
    figures: Json = {"asked": len(asked), "total": len(sample.rows)}
    figures["isCurrent"] = sample.digest == workspace.digest

    if workspace.audit_figures[0] != (sample, asked):  # The intervals are slow to find.
        workspace.audit_figures = (sample, asked), sample.evaluate(asked, loop.ids, _CONFIDENCE)
    result = workspace.audit_figures[1]
    if not math.isnan(result["accuracy"]):
        figures["accuracy"] = [result["accuracy"], result["low"], result["high"]]
        figures["shares"] = list(result["shares"].itertuples(name=None))
        figures["hints"] = list(result["hint_accuracy"].dropna().itertuples(name=None))
    if len(asked) == len(sample.rows):  # Before that, the model's labels would sway the answers.
        figures["misses"] = [
            named(workspace.network, row)
            | {"label": asked[row], "predicted": label, "isTaught": known.get(row) == asked[row]}
            for row, label in sample.predicted.items()
            if asked[row] not in (None, label)
        ]
    return figures
