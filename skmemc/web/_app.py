"""The server's routes. Each checks its request, and passes it on to an action or to a view."""

import io
import json
import mimetypes
import tempfile
from functools import lru_cache
from pathlib import Path
from typing import Any

from flask import Blueprint, Flask, Response, abort, send_file
from werkzeug.exceptions import HTTPException

from skmemc._messages import recording
from skmemc.active._questions import Questions
from skmemc.plot._canvas import COLOURS
from skmemc.web import _lists as lists
from skmemc.web import _views as views
from skmemc.web._actions import perform
from skmemc.web._nodes import Json
from skmemc.web._progress import progress
from skmemc.web._request import field, node_row, typed_text
from skmemc.web._search import NodeSearch
from skmemc.web._workspace import Workspace

# A request for a question waits this long for a fit. Then the page asks again.
_PATIENCE_SECONDS = 2
_MOST_WARNINGS, _LONGEST_WARNING = 4, 300  # They go in a header, which a proxy keeps short.


def make_app(workspace: Workspace, title: str, needs_name: bool) -> Flask:
    """Return the Flask application. It has no access control: `guarded_server` adds that."""
    mimetypes.add_type("text/javascript", ".js")  # Windows may say text/plain.
    app, api = Flask("skmemc.web"), Blueprint("api", __name__, url_prefix="/api")
    network, loop, search = workspace.network, workspace.loop, NodeSearch(workspace.network)

    def read_person() -> str:
        browser, name = typed_text("browser"), typed_text("person")
        if not (name or browser):
            abort(400, "The request does not say whose it is.")
        with workspace.answers_lock:
            return workspace.people.person(browser, name)

    def read_questions() -> Questions:
        if field("series", str, "questions") != "audit":
            return loop
        return workspace.audit or abort(400, "That audit was abandoned.")

    @api.before_request
    def check_the_journal() -> None:
        """Refuse a window that is left from a run on other data."""
        if field("journal", str) != workspace.journal_id:
            abort(409, f"This window is from an earlier run. The server now has {title}.")

    app.add_url_rule("/", "page", lambda: app.send_static_file("index.html"))

    @app.post("/api/start")
    def start() -> Any:
        return {
            "journal": workspace.journal_id,
            "title": title,
            "needsName": needs_name,
            "isTable": network.graph.n_neighbors is not None,
            "reading": network.graph.describe(),
            "colours": COLOURS,
        }

    @api.post("/act")
    def act() -> Any:
        questions, person = read_questions(), read_person()
        with workspace.answers_lock:
            notice, is_overruled = perform(workspace, questions, person)
            saved: Json = {"saved": True, "notice": notice, "isOverruled": is_overruled}
            if questions is loop:
                workspace.changed.set()
            if field("asks", bool, False):  # This saves the page a request.
                saved["turn"] = views.turn(workspace, questions, person)
            return saved | {"own": views.own(workspace, person)}

    @api.post("/turn")
    def turn() -> Any:
        questions, person = read_questions(), read_person()
        if needs_name and not typed_text("person"):  # An answer from before is taken all the same.
            abort(400, "Give your name first.")
        with workspace.answers_lock:
            if questions.next(person) is None and workspace.is_choosing(questions):
                workspace.changed.set()
                workspace.answers_lock.wait(_PATIENCE_SECONDS)
            own = views.own(workspace, person)
            return {"turn": views.turn(workspace, questions, person), "own": own}

    @api.post("/progress")
    def show_progress() -> Any:
        person = read_person()
        with workspace.answers_lock:
            workspace.people.see(typed_text("browser"), person)
            own = views.own(workspace, person)
        return {"progress": progress(workspace), "own": own}

    @api.post("/start-audit")
    def start_audit() -> Any:
        if field("size", int) < 1:
            abort(400, "An audit needs at least one question.")
        workspace.start_audit(field("size", int))
        return {}

    @api.post("/abandon-audit")
    def abandon_audit() -> Any:
        workspace.abandon_audit()
        return {}

    @api.post("/node")
    def node() -> Any:
        return views.inspection(workspace, node_row(network))

    @api.post("/guess")
    def guess() -> Any:
        return views.guess_for_question(workspace, node_row(network))

    @api.post("/list/<any(suspects, disputes, hints, members, matches):name>")
    def list_nodes(name: str) -> Any:
        count = max(field("count", int), 0)
        if name == "matches":
            return lists.matches(network, search.rows(field("text", str)), count)
        if name == "members":
            return lists.members(workspace, field("label", str | None), count)
        return getattr(lists, name)(workspace, count)

    map_of_fit = lru_cache(maxsize=1)(lambda n_fits: views.node_map(workspace))

    @api.post("/map")
    def node_map() -> Any:
        with workspace.model_lock:
            workspace.catch_up()
            return map_of_fit(workspace.n_fits)

    @api.post("/labels.<any(csv, xlsx, gexf, graphml):ending>")
    def download(ending: str) -> Response:
        with tempfile.TemporaryDirectory() as folder, workspace.model_lock:
            workspace.catch_up()
            with recording() as warnings:
                network.write_labels(file := Path(folder, f"labels.{ending}"), with_names=True)
            response = send_file(io.BytesIO(file.read_bytes()), download_name=file.name)
        texts = [text.replace(str(file), file.name)[:_LONGEST_WARNING] for text in warnings]
        response.headers["X-Warnings"] = json.dumps(texts[:_MOST_WARNINGS])
        return response

    @app.errorhandler(Exception)
    def as_plain_text(error: Exception) -> Response:
        if isinstance(error, HTTPException):
            status, text = error.code, error.description or ""
        else:
            status, text = 400 if isinstance(error, ValueError) else 500, workspace.describe(error)
        return Response(text.encode(errors="backslashreplace"), status, mimetype="text/plain")

    app.register_blueprint(api)
    return app
