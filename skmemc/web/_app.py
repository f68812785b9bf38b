"""The server's routes. Each checks its request, and passes it on to the loop or to a view."""

import io
import mimetypes
import tempfile
import unicodedata
from functools import lru_cache
from pathlib import Path
from typing import Any

from flask import Flask, Response, abort, request, send_file
from werkzeug.exceptions import HTTPException

from skmemc._messages import recording
from skmemc.active._questions import Questions
from skmemc.web import _views as views
from skmemc.web._workspace import Workspace

_SERIES = "/api/<any(questions, audit):series>"


def make_app(workspace: Workspace, title: str, needs_name: bool) -> Flask:
    """Return the Flask application. It has no access control: `guarded_server` adds that."""
    mimetypes.add_type("text/javascript", ".js")  # Windows may say text/plain.
    app = Flask("skmemc.web")
    network, loop = workspace.network, workspace.loop
    constants = {"title": title, "needsName": needs_name, "reading": network.graph.describe()}

    def read_node() -> int:
        return network.row_of(_read("node", str))

    def read_person() -> str | None:
        name = _read_text("person")
        if needs_name and not name:
            abort(400, "Give your name first.")
        return name or None

    def read_label() -> str | None:
        label = _read("label", str | None)
        with workspace.answers_lock:
            if label is None or label in loop.classes:
                return label
        return _read_text("label") or abort(400, "A class needs a name.")

    def questions_of(series: str) -> Questions:
        return loop if series == "questions" else workspace.audit or abort(409, "Start an audit.")

    def turn(series: str, notice: str = "") -> dict[str, Any]:
        person, questions = read_person(), questions_of(series)
        row = workspace.next(questions, person)
        with workspace.answers_lock:
            return views.turn(network, questions, row, person) | {"notice": notice}

    app.add_url_rule("/", "page", lambda: app.send_static_file("index.html"))
    app.post(f"{_SERIES}/next")(turn)

    browsers: list[str] = []

    @app.post("/api/guest")
    def guest() -> Any:
        """Let the first browser go without a name. Another would share its questions and undo."""
        browsers.append(browser := _read_text("browser"))
        return {"name": "" if browser == browsers[0] else f"Guest {browser}"}

    @app.post(f"{_SERIES}/answer")
    def answer(series: str) -> Any:
        questions = questions_of(series)
        row, label, person = read_node(), read_label(), read_person()
        with workspace.answers_lock, recording() as notices:  # Such as of a misspelt class.
            # A second tab may still show a question that was answered in the first.
            earlier = questions.replies.last(person, row)
            if earlier is None or earlier.label is None:
                questions.answer(row, label, person)
            elif earlier.label != (label and loop.spell(label)):
                notices.append(
                    f"You had already labelled {network.names[row]} as {earlier.label}. That "
                    "stands, unless you undo it or correct it on the map."
                )
        if questions is loop:
            workspace.changed.set()
        return turn(series, " ".join(notices))

    @app.post(f"{_SERIES}/undo")
    def undo(series: str) -> Any:
        with workspace.answers_lock:
            last = questions_of(series).last(read_person())
            if getattr(last, "node", None) == read_node():
                questions_of(series).undo(read_person())
        workspace.changed.set()
        return turn(series)

    @app.post("/api/correct")
    def correct() -> Any:
        row, label, person = read_node(), read_label(), read_person()
        with workspace.answers_lock:
            loop.answer(row, label, person, final=True)
        workspace.changed.set()
        return {}

    @app.post("/api/start-audit")
    def start_audit() -> Any:
        if _read("size", int) < 1:
            abort(400, "An audit needs at least one question.")
        workspace.start_audit(_read("size", int))
        return {}

    @app.post("/api/progress")
    def progress() -> Any:
        ours = constants | {"audit": views.audit(workspace)}
        with workspace.answers_lock:
            return views.progress(workspace) | ours

    @app.post("/api/node")
    def node() -> Any:
        return views.verdict(workspace, read_node())

    @app.post("/api/search")
    def search() -> Any:
        return views.matches(network, _read("text", str))

    @app.post("/api/review")
    def review() -> Any:
        return views.review(workspace)

    map_of_fit = lru_cache(maxsize=1)(lambda n_fits: views.node_map(workspace))

    @app.post("/api/map")
    def node_map() -> Any:
        with workspace.model_lock:
            workspace.catch_up()
            return map_of_fit(workspace.n_fits)

    @app.get("/download/labels.<any(csv, xlsx, gexf, graphml):ending>")
    def download(ending: str) -> Response:
        with tempfile.TemporaryDirectory() as folder, workspace.model_lock:
            workspace.catch_up()
            network.write_labels(file := Path(folder, f"labels.{ending}"))
            content = io.BytesIO(file.read_bytes())
        return send_file(content, as_attachment=True, download_name=f"{title}.{file.name}")

    @app.errorhandler(Exception)
    def as_plain_text(error: Exception) -> Response:
        if isinstance(error, HTTPException):
            return Response(error.description, error.code, mimetype="text/plain")
        status = 400 if isinstance(error, ValueError) else 500
        text = workspace.describe(error).encode(errors="backslashreplace")
        return Response(text, status, mimetype="text/plain")

    return app


def _read(field: str, kind: Any) -> Any:
    """Return a field of the request's JSON object."""
    body = request.get_json()
    if not isinstance(body, dict) or field not in body or not isinstance(body[field], kind):
        abort(400, f"The request lacks a valid {field!r}.")
    return body[field]


def _read_text(field: str) -> str:
    """Return a name that a person has typed, without needless blanks."""
    text = " ".join(_read(field, str).split())
    if len(text) > 200 or any(unicodedata.category(letter) in ("Cc", "Cs") for letter in text):
        abort(400, "A name may have at most 200 letters, and no control character.")
    return text
