"""Who may use the server, and what the browser may do with the page. It follows Jupyter."""

import hashlib
import ipaddress
import logging
import re
import secrets
import socket
from collections.abc import Collection
from typing import Any
from urllib.parse import urlsplit

from flask import Flask, abort, redirect, request
from waitress import create_server
from werkzeug import Response

_MOST_REQUEST_BYTES = 64 * 1024
_ADVICE = "Behind a proxy, start the server with --allow-host and the name in the address bar."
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
    app: Flask, listener: socket.socket, host: str, proxies: Collection[str], journal_id: str
) -> tuple[Any, str]:
    """Return a server of `app`, and the token without which it lets nobody in.

    `proxies` are further names under which a browser may know it, each with or without a port.
    """
    token, key = secrets.token_urlsafe(24), secrets.token_urlsafe(24)
    # A browser shares cookies among a host's ports, and tunnels bring many servers to one host.
    server = f"{socket.gethostname()} {journal_id}".encode()
    cookie = f"skmemc-{hashlib.sha256(server).hexdigest()[:12]}"
    is_local = ipaddress.ip_address(listener.getsockname()[0]).is_loopback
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

    def is_a_proxy(authority: str) -> bool:
        authority = authority.lower()
        return authority in proxies or re.sub(r":\d+$", "", authority) in proxies

    @app.before_request
    def check() -> Response | None:
        authority = request.headers.get("Host", "")
        if not (is_our_name(authority) or is_a_proxy(authority)):
            abort(403, f"The server does not answer to this host name. {_ADVICE}")
        # The scripts must load from any address, to say why the page is refused there.
        if request.origin is not None and request.endpoint != "static":
            scheme, _, origin = request.origin.partition("://")
            if scheme not in ("http", "https") or not (origin == authority or is_a_proxy(origin)):
                abort(403, f"The request comes from another site. {_ADVICE}")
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
