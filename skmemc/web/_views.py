"""What the page shows, as JSON. Functions that read the model take the locks themselves."""

from itertools import islice

import numpy as np
import pandas as pd

from skmemc._model.layout import doubt_of
from skmemc._storage.journal.entries import Entry, Rename
from skmemc.active._audit import Audit
from skmemc.active._questions import Questions
from skmemc.plot._graph import edges_on_map, positions_on_map
from skmemc.web._actions import key_of
from skmemc.web._nodes import Json, named, surroundings, with_cells
from skmemc.web._workspace import Workspace

_MOST_REASONS = 5
_MOST_UNDONE_OFFLINE = 10


def turn(workspace: Workspace, questions: Questions, person: str) -> Json:
    """Return the person's question, with nothing of the model's guess, or why there is none."""
    network, row = workspace.network, questions.next(person)
    if isinstance(questions, Audit):
        counts = {"number": len(questions.asked) + 1, "total": len(questions.sample.rows)}
    else:
        asked = {(reply.node, reply.person) for reply in questions.replies.log if not reply.final}
        counts = {"number": len(asked) + 1}
    if row is None:
        why = {"isWaiting": workspace.is_choosing(questions), "holders": questions.holders()}
        return counts | why | {"node": None}
    return counts | {"node": with_cells(network, row) | surroundings(network, row)}


def own(workspace: Workspace, person: str) -> Json:
    """Return what this person can choose from and take back, in the questions and in the audit."""

    def described(entry: Entry) -> Json:
        if isinstance(entry, Rename):
            details = {"old": entry.old[0], "new": entry.new, "merges": entry.merges}
        else:
            name, label = workspace.network.names[entry.node], workspace.loop.present(entry.label)
            details = {"name": name, "label": label}
        return details | {"id": key_of(entry)}

    def of(questions: Questions) -> Json:
        entries = islice(questions.undoable(person), _MOST_UNDONE_OFFLINE)
        return {"places": workspace.places(questions), "undoable": list(map(described, entries))}

    return {
        "person": person,
        "isShared": workspace.people.present().count(person) > 1,
        "questions": of(workspace.loop),
        "audit": workspace.audit and of(workspace.audit),
    }


def inspection(workspace: Workspace, row: int) -> Json:
    """Return a node's cells, what people said of it, and the model's guess."""
    loop, guess = workspace.loop, _guess(workspace, row)
    with workspace.answers_lock:
        replies = [(reply.person, reply.label) for reply in loop.replies.about(row)]
        given = {"label": loop.known.get(row), "replies": replies}
        given["isTarget"] = bool(loop.is_target[row])
    return with_cells(workspace.network, row) | given | guess


def guess_for_question(workspace: Workspace, row: int) -> Json:
    """Return the model's guess, unless it is a colleague's answer, which the model was taught."""
    with workspace.model_lock:
        guess = _guess(workspace, row)
        return {"isWithheld": True} if row in workspace.loop.fitted_labels else guess


def _guess(workspace: Workspace, row: int) -> Json:
    """Return a node's likeliest classes, and the answers that moved it most."""
    network = workspace.network
    with workspace.model_lock:
        workspace.catch_up()
        neighbours = network.graph.adjacency[[row]].indices
        reasons = [
            named(network, other)
            | {"label": label, "isFor": influence > 0, "isNeighbour": other in neighbours}
            for other, label, influence in network.reasons(row, _MOST_REASONS)
        ]
        return {
            "chances": network.chances(row),
            "hints": network.hints(row),
            "reasons": reasons,
            # In a search, the class that they are about need not be the likeliest.
            "explained": network.loop.estimator.transduction_.item(row) if reasons else None,
        }


def node_map(workspace: Workspace) -> Json:
    """Return the map's nodes, with positions from -1 to 1, and labels as numbers in `classes`."""
    estimator, result = workspace.loop.estimator, workspace.result
    model, positions = estimator.model_, positions_on_map(estimator)
    with workspace.answers_lock:
        classes = workspace.classes(workspace.loop)
    labels, doubt = np.full(model.graph.n_nodes, -1), doubt_of(model)
    if workspace.sizes:
        labels[model.targets] = pd.Index(classes, dtype=object).get_indexer(result["label"])
    if "chance" in result:
        doubt[model.targets] = 1 - np.abs(2 * result["chance"] - 1)
    rows = np.flatnonzero(~np.isnan(positions[:, 0]))
    positions = positions[rows]
    x, y = (2 * (positions - positions.min(axis=0)) / (np.ptp(positions, axis=0) + 1e-9) - 1).T
    return {
        "nodes": model.graph.n_nodes,
        "ids": workspace.loop.ids[rows].tolist(),
        "names": workspace.network.names[rows].tolist(),
        "x": x.round(4).tolist(),
        "y": y.round(4).tolist(),
        "edges": edges_on_map(estimator.graph_, rows).T.tolist(),
        "classes": classes,
        "label": labels[rows].tolist(),
        "doubt": doubt[rows].round(2).tolist(),
        "given": np.flatnonzero(model.labels.is_given[rows]).tolist(),
    }
