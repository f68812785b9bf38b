"""What the page shows, as JSON. Functions that read the model take the locks themselves."""

import heapq
import math
from collections import Counter
from typing import Any

import numpy as np
import pandas as pd

from skmemc._model.layout import doubt_of
from skmemc.active._audit import Audit
from skmemc.active._audit_sample import Sample
from skmemc.active._network import Network
from skmemc.active._questions import Questions
from skmemc.graph import Graph
from skmemc.plot._canvas import COLOURS
from skmemc.plot._graph import edges_on_map, positions_on_map
from skmemc.web._workspace import Workspace

Json = dict[str, Any]
_MOST_NEIGHBOURS, _MOST_TALLIED = 16, 3
_MOST_LISTED = 8
_MOST_REASONS = 5
_MOST_CELLS = 200
_LONGEST_CAPTION = 100


def turn(network: Network, questions: Questions, row: int | None, person: str | None) -> Json:
    """Return a question, with nothing of the model's guess, and the person's last answer."""
    last = questions.last(person)
    if isinstance(questions, Audit):
        counts = {"number": len(questions.asked) + 1, "total": len(questions.sample.rows)}
    else:
        counts = {"number": sum(not reply.final for reply in questions.replies.log) + 1}
    return counts | {
        "node": None if row is None else _node(network, row) | _surroundings(network, row),
        "last": last and _named(network, last.node) | {"label": last.label},
        "classes": list(dict.fromkeys([*network.loop.classes, *questions.labels.values()])),
    }


def progress(workspace: Workspace) -> Json:
    """Return the figures of the side cards."""
    loop = workspace.loop
    classes, given = loop.classes, Counter(loop.known.values())
    people = Counter(reply.person for reply in loop.replies.log)
    finds = loop.target and {
        "target": loop.target,
        "totals": [0, *loop.find_curve()],
        "since": loop.answers_since_find,
    }
    return {
        "nodes": len(loop.ids),
        "classes": classes,
        "colours": COLOURS,
        "sizes": [workspace.sizes[label] for label in classes],
        "given": [given[label] for label in classes],
        "estimates": [] if loop.estimate is None else loop.history(),
        "finds": finds,
        "people": list(people.items()),
        "agreement": loop.replies.agreement(),
        "disputes": len(loop.replies.disagreements()),
        "fits": workspace.n_fits,
        "isFitting": loop.is_stale and not workspace.trouble,
        "trouble": workspace.trouble,
    }


def audit(workspace: Workspace) -> Json | None:
    """Return the audit's result so far, or None if none was started."""
    with workspace.answers_lock:
        if workspace.audit is None:
            return None
        sample, asked = workspace.audit.sample, tuple(workspace.audit.asked.items())
        is_current = workspace.audited_fit == workspace.n_fits
    return _audit_figures(sample, asked, workspace.loop.ids) | {"isCurrent": is_current}


def _audit_figures(sample: Sample, asked: tuple[tuple[int, Any], ...], ids: Any) -> Json:
    result = sample.evaluate(dict(asked), ids, 0.95)
    figures: Json = {"asked": len(asked), "total": len(sample.rows)}
    if not math.isnan(result["accuracy"]):
        figures["accuracy"] = [result["accuracy"], result["low"], result["high"]]
        figures["shares"] = list(result["shares"].itertuples(name=None))
    return figures


def verdict(workspace: Workspace, row: int) -> Json:
    """Return a node's given label, its likeliest classes, and the answers that moved it most."""
    network, loop = workspace.network, workspace.loop
    membership = None
    with workspace.model_lock:
        workspace.catch_up()
        chances = network.chances(row)
        reasons = [
            _named(network, other) | {"label": label, "influence": influence}
            for other, label, influence in network.reasons(row, _MOST_REASONS)
        ]
        if network.can_rank:  # A search has a model of its own, and no score for a labelled node.
            membership = max(0.0, float(loop.strategy.scores(loop.estimator, [loop.ids[row]])[0]))
    with workspace.answers_lock:
        replies = [(reply.person, reply.label) for reply in loop.replies.log if reply.node == row]
        given = {"label": loop.known.get(row), "replies": replies}
    guess = {"chances": chances, "reasons": reasons, "membership": membership}
    return _node(network, row) | given | guess


def review(workspace: Workspace) -> Json:
    """Return the answers that look wrong, and the nodes on which people differ."""
    network, loop = workspace.network, workspace.loop
    with workspace.model_lock:
        workspace.catch_up()
        suspects = loop.suspects()
    with workspace.answers_lock:
        disputes = loop.replies.disagreements()
    return {
        "suspects": [
            _named(network, row) | {"label": label, "support": support}
            for row, label, support in suspects
        ],
        "disputes": [
            _named(network, row) | {"replies": list(votes.items())}
            for row, votes in disputes.items()
        ],
    }


def node_map(workspace: Workspace) -> Json:
    """Return the map's nodes, with positions from -1 to 1, and labels as numbers in `classes`."""
    estimator = workspace.loop.estimator
    model, positions = estimator.model_, positions_on_map(estimator)
    with workspace.answers_lock:
        numbers = {label: number for number, label in enumerate(workspace.loop.classes)}
    known = numbers if workspace.network.can_guess else {}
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
        "classes": list(numbers),
        "label": [known.get(label, -1) for label in estimator.transduction_[rows]],
        "doubt": doubt_of(model)[rows].round(2).tolist(),
        "given": np.flatnonzero(model.labels.is_given[rows]).tolist(),
    }


def matches(network: Network, text: str) -> list[Json]:
    """Return the nodes whose id, name or text holds `text` in any case, the shortest first."""
    text = text.casefold()
    found = (
        (len(name), row)
        for names in (network.captions, network.loop.ids)
        for row, name in enumerate(names.tolist())
        if text in name.casefold()
    )
    rows = list(dict.fromkeys(row for _, row in heapq.nsmallest(2 * _MOST_LISTED, found)))
    return [_named(network, row) for row in rows[:_MOST_LISTED]]


def _named(network: Network, row: int) -> Json:
    name, caption = network.names[row], network.captions[row]
    caption = caption != name and caption[:_LONGEST_CAPTION]
    return {"id": network.ids[row], "name": name, "caption": caption}


def _node(network: Network, row: int) -> Json:
    """Return the node's id, its name, and those of its cells that say more than the name."""
    node = _named(network, row)
    cells = network.cells(row).items()
    return node | {
        "row": [cell for cell in cells if cell[1] not in ("", node["name"])][:_MOST_CELLS]
    }


def _surroundings(network: Network, row: int) -> Json:
    """Return the node's degree, a count of its neighbours' labels, and a few of the neighbours.

    Labelled ones come first. Each kind and direction takes its turn, with its heaviest edges and
    then its best linked nodes.
    """
    graph, known = network.graph, network.loop.known
    edges, links = graph.adjacency[[row]], _links(graph, row)
    others = edges.indices[np.lexsort((graph.degrees[edges.indices], edges.data))[::-1]]
    is_known = np.isin(others, list(known))
    turns = np.zeros(len(others))
    if len(links):
        sorts = links[~links.index.duplicated()].reindex(others, fill_value="")
        turns = sorts.groupby(["way", "kind", is_known]).cumcount().to_numpy()
    ends, table = links.index.to_numpy(), links.to_numpy()
    neighbours = []
    for other in others[np.lexsort((turns, ~is_known))[:_MOST_NEIGHBOURS]].tolist():
        ways, kinds = (sorted(set(cells) - {""}) for cells in table[ends == other].T)
        details = {"label": known.get(other), "ways": ways, "kinds": kinds}
        neighbours.append(_named(network, other) | details)
    tally = Counter(map(known.get, others[is_known].tolist())).most_common(_MOST_TALLIED)
    return {"degree": len(others), "tally": tally, "neighbours": neighbours}


def _links(graph: Graph, row: int) -> pd.DataFrame:
    """Return the direction and kind of the node's edges, or "", indexed by their other end."""
    if (arcs := graph.arcs) is None:
        return pd.DataFrame(columns=["way", "kind"])
    own = np.flatnonzero((arcs.sources == row) | (arcs.targets == row))
    leaves = arcs.sources[own] == row
    ways = np.where(leaves, "outgoing", "incoming") if graph.directed else ""
    kinds = "" if arcs.kinds is None else np.array(graph.kinds, str)[arcs.kinds[own]]
    others = np.where(leaves, arcs.targets[own], arcs.sources[own])
    return pd.DataFrame({"way": ways, "kind": kinds}, index=others)
