"""All that a person can change. Each action has an id, and is stored once however often it comes.

An action that is refused with status 400 is dropped by the page. After any other failure the page
sends it again, and holds back the later ones.
"""

from collections.abc import Callable

from flask import abort

from skmemc._answers.label_column import no_labels
from skmemc._storage.journal.entries import Entry, Reply
from skmemc._tables.spelling import folded
from skmemc.active._questions import Questions
from skmemc.web._request import field, node_row, typed_text
from skmemc.web._workspace import Outcome, Workspace


def perform(workspace: Workspace, questions: Questions, person: str) -> Outcome:
    """Store the request's action, and return what its person should be told. Hold the lock."""
    action, action_id = _ACTIONS.get(field("type", str)), typed_text("id")
    if action is None or not action_id:
        abort(400, "The request is no action.")
    if action_id not in workspace.done:
        try:
            workspace.done[action_id] = action(workspace, questions, person, action_id)
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", None) or workspace.describe(error)
            path = questions.journal and questions.journal.path
            abort(503, f"The server cannot write to {path}: {cause}. Is its disk full?")
    return workspace.done[action_id]


def key_of(entry: Entry) -> str:
    """Return the name by which an undo says what it is meant for."""
    return entry.id or repr(entry[0])


def _answer(workspace: Workspace, questions: Questions, person: str, action_id: str) -> Outcome:
    row, label = node_row(workspace.network), field("label", str | None)
    if not workspace.loop.is_target[row]:
        abort(400, f"{workspace.network.names[row]} is not among the --targets, so has no class.")
    classes = workspace.classes(questions)
    if label is not None and label not in classes:
        label = _new_name("label", classes)
        if not field("isNew", bool, False):  # A colleague may just have renamed it.
            label = workspace.loop.present(label)
        label = _spelt_as_in(classes, label)
    earlier, is_final = questions.replies.last(person, row), field("type", str) == "correct"
    questions.store(Reply(row, label, label, person, is_final, id=action_id))

    name, final = workspace.network.names[row], questions.replies.final(row)
    if final and final.id != action_id and final.label != label:
        return Outcome(
            f"Your answer about {name} does not count: {final.person or 'someone'} has set it to "
            f"{final.label or 'no label'}. You can correct that on the Map.",
            is_overruled=True,
        )
    if earlier and not is_final and earlier.label not in (None, label):
        return Outcome(f"This replaces your earlier answer about {name}, {earlier.label}.")
    return Outcome()


def _undo(workspace: Workspace, questions: Questions, person: str, action_id: str) -> Outcome:
    last = questions.last(person)
    if last is None or key_of(last) != field("of", str):
        abort(400, "That is no longer the last thing that you did, so nothing was taken back.")
    questions.undo(person, action_id)
    return Outcome()


def _rename(workspace: Workspace, questions: Questions, person: str, action_id: str) -> Outcome:
    old, classes = field("old", str), workspace.classes(workspace.loop)
    others = [label for label in classes if label != old]
    if old not in classes:
        abort(400, f"There is no class {old} any more.")
    if field("merges", bool):
        if (new := field("new", str)) not in others:
            abort(400, f"There is no other class {new} to merge it into.")
    elif (new := _spelt_as_in(others, _new_name("new", others))) in classes:
        abort(400, f"{new} is a class already. To make the two one, merge them.")
    workspace.loop.rename(old, new, new in classes, person, action_id)
    return Outcome()


def _take_name(workspace: Workspace, questions: Questions, person: str, action_id: str) -> Outcome:
    """Give this person all that they did under an earlier name, or without one."""
    old = workspace.people.person(typed_text("browser"), typed_text("was"))
    if old != person:
        if workspace.audit:
            workspace.audit.rename_person(old, person)
        workspace.loop.rename_person(old, person, action_id)
    return Outcome()


def _new_name(name: str, classes: list[str]) -> str:
    if not (text := typed_text(name)):
        abort(400, "A class needs a name.")
    if text in no_labels([text, *classes]):
        abort(
            400, f"{text} means no label, so skip the node. For a class, declare it in --classes."
        )
    return text


def _spelt_as_in(classes: list[str], text: str) -> str:
    alike = (label for label in classes if folded(label) == folded(text))
    return text if text in classes else next(alike, text)


_ACTIONS: dict[str, Callable[[Workspace, Questions, str, str], Outcome]] = {
    "answer": _answer,
    "correct": _answer,
    "undo": _undo,
    "rename": _rename,
    "name": _take_name,
}
