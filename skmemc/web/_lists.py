"""The page's lists of nodes. Each gives its first `count` items, and how many there are."""

from collections.abc import Callable, Sequence
from typing import Any

from skmemc.active._network import Network
from skmemc.classifier._fitted import favoured_classes
from skmemc.web._nodes import Json, named
from skmemc.web._workspace import Workspace

_FEWEST_HINTS = 5


def suspects(workspace: Workspace, count: int) -> Json:
    """List the answers that look wrong, with the class that the other answers favour."""
    network, loop = workspace.network, workspace.loop

    def item(suspect: tuple[int, Any, float]) -> Json:
        row, label, support = suspect
        rival = None if favoured[row] == label else favoured[row]
        return named(network, row) | {"label": label, "support": support, "favoured": rival}

    with workspace.model_lock:
        workspace.catch_up()
        found = loop.suspects(len(loop.fitted_labels))
        favoured = favoured_classes(loop.estimator) if found else {}
        with workspace.answers_lock:
            found = [suspect for suspect in found if not loop.is_confirmed(suspect[0])]
        return _first(found, count, item)


def hints(workspace: Workspace, count: int) -> Json:
    """List the hints that are most likely wrong, with the model's label."""
    network, loop = workspace.network, workspace.loop

    def item(suspect: tuple[str, float]) -> Json:
        node, support = suspect
        hint, label = workspace.result.loc[node, ["hint", "label"]]
        details = {"hint": hint, "label": label, "support": float(support)}
        return named(network, network.row_of(node)) | details

    with workspace.model_lock:
        workspace.catch_up()
        if "overruled" not in workspace.result:
            return {"items": [], "total": 0}
        # As many as the model overrules, and at least the few that it doubts most.
        total = max(int(workspace.result["overruled"].sum()), _FEWEST_HINTS)
        nodes, supports = loop.estimator.suspect_hints(total)
        return _first(list(zip(nodes, supports, strict=True)), count, item)


def disputes(workspace: Workspace, count: int) -> Json:
    """List the nodes on which people differ."""
    with workspace.answers_lock:
        votes = workspace.loop.replies.disagreements()

    def item(row: int) -> Json:
        return named(workspace.network, row) | {"votes": list(votes[row].items())}

    return _first(list(votes), count, item)


def members(workspace: Workspace, label: str | None, count: int) -> Json:
    """List the nodes that were given a class, or with None the skipped ones, the latest first."""
    network, loop = workspace.network, workspace.loop

    def item(row: int) -> Json:
        people = (r.person for r in loop.replies.about(row) if r.person and r.label == label)
        return named(network, row) | {"people": list(dict.fromkeys(people))}

    with workspace.answers_lock:
        rows = loop.skipped if label is None else [r for r, c in loop.known.items() if c == label]
        return _first(rows[::-1], count, item)


def matches(network: Network, rows: list[int], count: int) -> Json:
    return _first(rows, count, lambda row: named(network, row))


def _first(found: Sequence[Any], count: int, item: Callable[[Any], Json]) -> Json:
    return {"items": list(map(item, found[:count])), "total": len(found)}
