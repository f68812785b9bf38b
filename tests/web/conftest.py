"""A small network in files, servers on the loopback address, and one Chromium."""

import http.client
import json
import os
import shutil
import signal
import subprocess
import sys
from contextlib import closing
from importlib.util import find_spec
from urllib.parse import urlsplit

import pytest
from scipy import sparse

from skmemc.datasets import make_sbm

CLASSES = ["red", "green", "blue"]
# Only a failing test waits this long. A first fit compiles, which takes minutes on a busy machine.
PATIENCE_SECONDS = 600
FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


class Server:
    """A running ``skmemc serve``, and a client that has its cookie."""

    def __init__(self, folder, *flags):
        self.folder, self.journal = folder, folder / "edges.csv.journal.jsonl"
        command = [sys.executable, "-m", "skmemc", "serve", folder / "edges.csv", "--no-browser"]
        with open(folder / "stderr", "w") as errors:
            self.process = subprocess.Popen(
                [*command, "--port", "0", *flags], stdout=subprocess.PIPE, stderr=errors, text=True
            )
        self.address = self.process.stdout.readline().strip()
        assert self.address.startswith("http://"), (folder / "stderr").read_text()
        parts = urlsplit(self.address)
        self.port, self.cookie = parts.port, ""
        self.welcome = self.send("GET", f"/?{parts.query}")
        self.cookie = self.welcome.headers["Set-Cookie"].split(";")[0]

    def send(self, method, path, body=None, **headers):
        usual = {"Cookie": self.cookie, "Content-Type": "application/json"}
        with closing(http.client.HTTPConnection("127.0.0.1", self.port, PATIENCE_SECONDS)) as link:
            link.request(method, path, body, usual | headers)
            response = link.getresponse()
            response.body = response.read()
        return response

    def call(self, path, **body):
        response = self.send("POST", f"/api/{path}", json.dumps({"person": "", **body}))
        assert response.status == 200, response.body
        return json.loads(response.body)

    def lines(self):
        """Return the journal's lines about nodes."""
        lines = map(json.loads, self.journal.read_text("utf-8").splitlines())
        return [line for line in lines if "node" in line]

    def interrupt(self):
        """Press Ctrl-C, and return the exit status and any further output."""
        self.process.send_signal(signal.SIGINT)
        output, _ = self.process.communicate(timeout=PATIENCE_SECONDS)
        return self.process.returncode, output

    def kill(self):
        self.process.kill()
        self.process.communicate()


@pytest.fixture
def truth(tmp_path):
    """Write edges.csv and known.csv, with four labels of each class. Return all labels."""
    adjacency, y = make_sbm(150, 3, 24, 2, random_state=0)
    ends = zip(*sparse.triu(adjacency).nonzero(), strict=True)
    (tmp_path / "edges.csv").write_text(
        "source,target\n" + "".join(f"v{a},v{b}\n" for a, b in ends)
    )
    labels = {f"v{row}": CLASSES[code] for row, code in enumerate(y)}
    known = [[node for node in labels if labels[node] == name][:4] for name in CLASSES]
    rows = "".join(f"{node},{labels[node]}\n" for nodes in known for node in nodes)
    (tmp_path / "known.csv").write_text(f"node,label\n{rows}")
    return labels


@pytest.fixture
def serve(tmp_path, children_hear_ctrl_c):
    pytest.importorskip("flask")
    pytest.importorskip("waitress")
    servers = []

    def start(*flags):
        servers.append(Server(tmp_path, *flags))
        return servers[-1]

    yield start
    for server in servers:
        if server.process.poll() is None:
            server.kill()


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None or find_spec("playwright") is None:
        give_up = pytest.fail if os.environ.get("SKMEMC_NEEDS_BROWSER") else pytest.skip
        give_up("the page's tests need playwright, and chromium on PATH")
    from playwright import sync_api as api

    api.expect.set_options(timeout=1000 * PATIENCE_SECONDS)
    with api.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=FLAGS, timeout=0)


@pytest.fixture
def visit(browser):
    """Open an address in a browser of its own. No script may fail, and nothing else be fetched."""
    contexts, problems = [], []

    def open_page(address, **options):
        contexts.append(context := browser.new_context(**options))
        context.set_default_timeout(1000 * PATIENCE_SECONDS)
        origin = address.split("?")[0]
        context.on("weberror", lambda error: problems.append(error.error))
        context.on("request", lambda sent: sent.url.startswith(origin) or problems.append(sent.url))
        context.on("console", lambda line: "Security" in line.text and problems.append(line.text))
        page = context.new_page()
        page.goto(address)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert not problems
