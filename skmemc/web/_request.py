"""The fields of a request's JSON object, checked."""

import unicodedata
from typing import Any

from flask import abort, request

from skmemc.active._network import Network

_LONGEST_TEXT = 200


def field(name: str, kind: Any, default: Any = ...) -> Any:
    body = request.get_json()
    value = body.get(name, default) if isinstance(body, dict) else ...
    if not isinstance(value, kind):
        abort(400, f"The request lacks a valid {name!r}.")
    return value


def typed_text(name: str) -> str:
    """Return a name that a person has typed, without needless blanks."""
    text = " ".join(field(name, str).split())
    has_control = any(unicodedata.category(letter) in ("Cc", "Cs") for letter in text)
    if has_control or len(text) > _LONGEST_TEXT:
        abort(400, f"A name may have at most {_LONGEST_TEXT} letters, and no control character.")
    return text


def node_row(network: Network) -> int:
    try:
        return network.row_of(field("node", str))
    except ValueError:
        abort(400, f"There is no node {field('node', str)!r:.200}.")
