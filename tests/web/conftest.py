"""A small network in files, servers on the loopback address, and one Chromium."""

import http.client
import json
import multiprocessing
import os
import shutil
import signal
import time
import uuid
from contextlib import closing
from importlib.util import find_spec
from urllib.parse import urlsplit

import pytest
from scipy import sparse

from skmemc import read_journal
from skmemc.datasets import make_sbm

CLASSES = ["red", "green", "blue"]
# Only a failing test waits this long. A first fit compiles, which takes minutes on a busy machine.
PATIENCE_SECONDS = int(os.environ.get("SKMEMC_PATIENCE", 600))
FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


# Each server is forked from a process that has done the imports, which take most of a start.
CAN_FORK = "forkserver" in multiprocessing.get_all_start_methods()
PROCESSES = multiprocessing.get_context("forkserver" if CAN_FORK else "spawn")
if CAN_FORK:
    PROCESSES.set_forkserver_preload(["skmemc.cli._serve", "skmemc.web._app"])
COMMAND = """
import os, signal, sys
from skmemc.cli import main
signal.signal(signal.SIGINT, signal.default_int_handler)
os.chdir(folder)
sys.stdout, sys.stderr = open("stdout", "w"), open("stderr", "w")
sys.exit(main(arguments))
"""


class Server:
    """A running ``skmemc serve``, and a client that has its cookie."""

    def __init__(self, folder, *flags, edges="edges.csv", prelude=""):
        self.command = prelude + COMMAND
        self.folder, self.flags, self.port = folder, [*[edges] * bool(edges), *flags], 0
        self.journal = folder / f"{edges or 'nodes.csv'}.journal.jsonl"
        self.start()

    def start(self):
        """Start it, after a kill on the port that it had."""
        arguments = ["serve", "--no-browser", "--port", str(self.port), *map(str, self.flags)]
        (output := self.folder / "stdout").write_text("")
        self.process = PROCESSES.Process(
            target=exec, args=[self.command, {"folder": self.folder, "arguments": arguments}]
        )
        self.process.start()
        while self.process.is_alive() and not output.read_text().endswith("\n"):
            time.sleep(0.02)
        self.address = output.read_text().strip()
        assert self.address.startswith("http://"), (self.folder / "stderr").read_text()
        parts = urlsplit(self.address)
        self.port, self.cookie = parts.port, ""
        self.welcome = self.send("GET", f"/?{parts.query}")
        self.cookie = self.welcome.headers["Set-Cookie"].split(";")[0]
        self.sender = {"browser": "test", "person": "Kim"}
        self.sender["journal"] = self.call("start")["journal"]

    def restart(self):
        self.kill()
        self.start()

    def send(self, method, path, body=None, **headers):
        usual = {"Cookie": self.cookie, "Content-Type": "application/json"}
        with closing(http.client.HTTPConnection("127.0.0.1", self.port, PATIENCE_SECONDS)) as link:
            link.request(method, path, body, usual | headers)
            response = link.getresponse()
            response.body = response.read()
        return response

    def call(self, path, **body):
        response = self.send("POST", f"/api/{path}", json.dumps(self.sender | body))
        assert response.status == 200, response.body
        return json.loads(response.body)

    def act(self, type, **body):
        return self.call("act", **{"type": type, "id": uuid.uuid4().hex} | body)

    def question(self, **body):
        """Return the id of the next question's node, or None if there is none."""
        while (turn := self.call("turn", **body)["turn"]).get("isWaiting"):
            pass
        return turn["node"] and turn["node"]["id"]

    def labels(self):
        return read_journal(self.journal).to_dict()

    def lines(self):
        """Return the journal's lines about nodes."""
        lines = map(json.loads, self.journal.read_text("utf-8").splitlines())
        return [line for line in lines if "node" in line]

    def interrupt(self):
        """Press Ctrl-C, and return the exit status and any further output."""
        os.kill(self.process.pid, signal.SIGINT)
        self.process.join(PATIENCE_SECONDS)
        return self.process.exitcode, (self.folder / "stdout").read_text().split("\n", 1)[1]

    def kill(self):
        self.process.kill()
        self.process.join()


class Visitor:
    """A person at a page. Whatever is not defined here is Playwright's page."""

    def __init__(self, page):
        from playwright.sync_api import expect

        self.page, self.expect = page, expect

    def __getattr__(self, name):
        return getattr(self.page, name)

    def button(self, name, within="body"):
        buttons = self.page.locator(within).get_by_role("button", name=name, exact=True)
        return buttons.locator("visible=true")

    def sees(self, selector, text):
        self.expect(self.page.locator(selector).locator("visible=true")).to_contain_text(text)

    def open(self, view):
        self.page.get_by_role("link", name=view, exact=True).click()

    def question(self):
        self.expect(self.page.locator("#about")).to_be_visible()
        return self.page.inner_text("h1")

    def ends_question(self, action):
        """Do something that ends the question, and return the question's node."""
        node = self.question()
        action()
        self.expect(self.page.locator("h1")).not_to_have_text(node)
        return node

    def press(self, key):
        return self.ends_question(lambda: self.page.keyboard.press(key))

    def answer(self, label):
        return self.ends_question(self.button(label, "#question").click)

    def enter(self, text):
        self.page.keyboard.type(text)
        self.page.keyboard.press("Enter")

    def make(self, label):
        """Answer with a new class, and return the node."""
        self.question()
        self.enter(label)
        return self.ends_question(self.button(f"Make the class “{label}”").click)

    def find(self, text):
        """Open a node on the map."""
        self.page.keyboard.press("/")
        self.enter(text)
        self.expect(self.page.locator("#inspector")).to_be_focused()

    def call_me(self, name):
        self.page.get_by_label("Your name").fill(name)
        self.page.keyboard.press("Enter")

    def fits_its_width(self):
        return self.page.evaluate("document.documentElement.scrollWidth <= innerWidth")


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
def serve(tmp_path):
    pytest.importorskip("flask")
    pytest.importorskip("waitress")
    servers = []

    def start(*flags, **options):
        servers.append(Server(tmp_path, *flags, **options))
        return servers[-1]

    yield start
    for server in servers:
        if server.process.is_alive():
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

    def open_page(address, beside=None, **options):
        if beside:  # Another tab of that browser.
            page = beside.context.new_page()
            page.goto(address)
            return Visitor(page)
        contexts.append(context := browser.new_context(**options))
        context.set_default_timeout(1000 * PATIENCE_SECONDS)
        host = urlsplit(address).hostname
        context.on("weberror", lambda error: problems.append(error.error))
        context.on("request", lambda sent: host in sent.url or problems.append(sent.url))
        context.on("console", lambda line: "Security" in line.text and problems.append(line.text))
        page = context.new_page()
        page.goto(address)
        return Visitor(page)

    yield open_page
    for context in contexts:
        context.close()
    assert not problems
