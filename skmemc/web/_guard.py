"""Who may use the server, and what the browser may do with the page. It follows Jupyter."""

import ipaddress
import logging
import secrets
import socket
from typing import Any
from urllib.parse import urlsplit

from flask import Flask, abort, redirect, request
from waitress import create_server
from werkzeug import Response

_MOST_REQUEST_BYTES = 64 * 1024
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
        "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "Cache-Control": "no-store",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


def guarded_server(
    app: Flask, listener: socket.socket, host: str, is_local: bool
) -> tuple[Any, str]:
    """Return a server of `app`, and the token without which it lets nobody in."""
    token, key = secrets.token_urlsafe(24), secrets.token_urlsafe(24)
    cookie = f"skmemc-{listener.getsockname()[1]}"  # A browser shares cookies among a host's ports.
    names = {"localhost", host.lower()}
    if not is_local:
        names |= {socket.gethostname().lower() + ending for ending in ("", ".local")}

    def is_our_name(authority: str) -> bool:
        """Check the Host header against DNS rebinding, which needs a name and not an address."""
        try:
            name = urlsplit(f"//{authority}").hostname or ""
            return name in names or ipaddress.ip_address(name).is_loopback or not is_local
        except ValueError:
            return False

    @app.before_request
    def check() -> Response | None:
        authority = request.headers.get("Host", "")
        if not is_our_name(authority):
            abort(403, "The server does not answer to this host name. Use its IP address.")
        if request.origin not in (None, f"http://{authority}", f"https://{authority}"):
            abort(403, "The request comes from another site.")
        if request.path == "/" and _is_same(request.args.get("token", ""), token):
            response = redirect("./", 303)
            # Not Strict, or a link to the address in a mail or chat would not open it.
            response.set_cookie(cookie, key, httponly=True, samesite="Lax")
            return response
        if not _is_same(request.cookies.get(cookie, ""), key):
            abort(403, "Open the address that skmemc serve printed. It changes at every start.")
        return None

    @app.after_request
    def restrict(response: Response) -> Response:
        response.headers.update(_HEADERS)
        return response

    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    limits = {"threads": 16, "max_request_body_size": _MOST_REQUEST_BYTES}
    return create_server(app, sockets=[listener], **limits), token


def _is_same(given: str, secret: str) -> bool:
    return secrets.compare_digest(given.encode(errors="replace"), secret.encode())
