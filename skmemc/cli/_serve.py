"""``skmemc serve``: the page, on a server that runs until Ctrl-C."""

import ipaddress
import socket
import sys
import threading
import webbrowser
from argparse import Namespace
from contextlib import closing, suppress
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from urllib.parse import urlsplit

from skmemc.cli._outputs import is_same
from skmemc.cli._reading import read_network
from skmemc.cli._serve_flags import USUAL_PORT
from skmemc.cli._terminal import blaming, describe, notice, say, working
from skmemc.web._workspace import Workspace


def run(flags: Namespace) -> None:
    if not (find_spec("flask") and find_spec("waitress")):
        raise ImportError(
            "The page needs the extra skmemc[web]. Install it with `pip install flask waitress`."
        )
    from skmemc.web._app import make_app
    from skmemc.web._guard import guarded_server

    proxies = [_authority(name) for name in flags.allow_host]
    with _listen(flags.host, flags.port) as listener:
        address, port = listener.getsockname()[:2]
        is_local = ipaddress.ip_address(address).is_loopback
        workspace = open_workspace(flags)
        # Requests wait this long for the GIL while a fit runs. The default of 5 ms adds up.
        sys.setswitchinterval(0.0005)
        with closing(workspace.loop):
            app = make_app(workspace, flags.source.name, flags.overlap > 0 or not is_local)
            server, token = guarded_server(app, listener, flags.host, proxies, workspace.journal_id)
            with suppress(KeyboardInterrupt):
                _announce(flags, address, f":{port}/?token={token}", is_local)
                server.run()
            with working("Waiting for the model (Ctrl-C again stops at once)"):
                workspace.stop()
    notice(f"stopped. The answers are in {flags.journal}.")


def open_workspace(flags: Namespace) -> Workspace:
    """Read the files, open the journal, and choose the first questions."""
    flags.journal = flags.journal or Path(f"{flags.source}.journal.jsonl")
    audit_journal = flags.audit_journal or Path(f"{flags.source}.audit.jsonl")
    is_taught = any(is_same(audit_journal, other) for other in [flags.journal, *flags.answers])
    network = read_network(flags, flags.journal, flags.overlap)
    with blaming("The model"), working("Preparing the questions"):
        return Workspace(network, describe, None if is_taught else audit_journal, flags.seed)


def _authority(name: str) -> str:
    """Return the host and any port of an --allow-host, which may be a whole address."""
    authority = urlsplit(name if "//" in name else f"//{name}").netloc.lower()
    if not authority or "*" in authority:
        raise ValueError(f"--allow-host: {name!r} is no host name, such as hub.example.org.")
    return authority


def _listen(host: str, port: int | None) -> socket.socket:
    """Open the port. If none was given, take the usual one, or any free one if that is busy."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    is_both = host == "::" and socket.has_dualstack_ipv6()
    create = partial(socket.create_server, family=family, dualstack_ipv6=is_both)
    if port is None:
        with suppress(OSError):
            return create((host, USUAL_PORT))
    try:
        return create((host, port or 0))
    except (OSError, OverflowError) as error:
        raise ValueError(
            f"Cannot listen on --host {host} and --port {port or 0}: {error}"
        ) from None


def _announce(flags: Namespace, address: str, rest: str, is_local: bool) -> None:
    """Print the page's address, and open it. `rest` is what follows the host's name."""
    is_everywhere = ipaddress.ip_address(address).is_unspecified
    host = "localhost" if is_everywhere else f"[{address}]" if ":" in address else address
    if not is_local:
        notice(
            "warning: the traffic is not encrypted, so anyone on the network between can read the "
            "data and the token. An SSH tunnel to the default --host is safer."
        )
    if is_everywhere:
        notice(f"others can open http://{socket.gethostname()}{rest}")
    notice(f"the answers go to {flags.journal}. Stop with Ctrl-C. The page is at:")
    say(f"http://{host}{rest}")
    if not flags.no_browser:  # A browser in the terminal does not return until it is closed.
        threading.Thread(target=webbrowser.open, args=[f"http://{host}{rest}"], daemon=True).start()
