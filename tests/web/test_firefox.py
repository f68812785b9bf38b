"""The main path in Firefox, through its Marionette protocol, which Playwright does not speak."""

import json
import shutil
import socket
import subprocess
import time

import pytest

from skmemc import read_journal

ENTER, RIGHT, CONTROL = "\ue007", "\ue014", "\ue009"
PATIENCE_SECONDS = 300


def wait_for(function):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (result := function()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return result


class Firefox:
    def __init__(self, stream):
        self.stream = stream
        self.receive()
        self.send("NewSession")

    def receive(self):
        length = b"".join(iter(lambda: self.stream.read(1) or pytest.fail("Firefox quit."), b":"))
        return json.loads(self.stream.read(int(length)))

    def send(self, command, **parameters):
        message = json.dumps([0, 1, f"WebDriver:{command}", parameters]).encode()
        self.stream.write(b"%d:%s" % (len(message), message))
        self.stream.flush()
        _, _, error, result = self.receive()
        assert not error, error
        return result and result.get("value")

    def text(self, selector):
        script = (
            "const e = document.querySelector(arguments[0]); return e?.offsetParent && e.innerText"
        )
        return self.send("ExecuteScript", script=script, args=[selector]) or ""

    def sees(self, selector, text):
        wait_for(lambda: text in self.text(selector))

    def click(self, selector):
        wait_for(lambda: self.text(selector))
        (element,) = self.send("FindElement", using="css selector", value=selector).values()
        self.send("ElementClick", id=element)

    def type(self, text, holding=""):
        steps = [("keyDown", key) for key in holding]
        steps += [(step, key) for key in text for step in ("keyDown", "keyUp")]
        steps += [("keyUp", key) for key in holding]
        actions = [{"type": step, "value": key} for step, key in steps]
        self.send("PerformActions", actions=[{"type": "key", "id": "keys", "actions": actions}])

    def question(self):
        wait_for(lambda: self.text("#about"))
        return self.text("h1")

    def answer(self, keys, holding=""):
        node = self.question()
        self.type(keys, holding)
        wait_for(lambda: self.text("h1") != node)
        return node


@pytest.fixture
def firefox(tmp_path):
    if not (program := shutil.which("firefox-esr") or shutil.which("firefox")):
        pytest.skip("needs Firefox on PATH")
    (profile := tmp_path / "profile").mkdir()
    settings = {"marionette.port": 0, "browser.download.folderList": 2}
    settings |= {"browser.download.dir": str(tmp_path)}
    lines = (f'user_pref("{name}", {json.dumps(value)});\n' for name, value in settings.items())
    (profile / "user.js").write_text("".join(lines))
    command = [program, "--headless", "--marionette", "--no-remote", "--profile", profile]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        try:
            file = profile / "MarionetteActivePort"
            port = int(wait_for(lambda: file.exists() and file.read_text()))
            with socket.create_connection(("127.0.0.1", port)) as link, link.makefile("rwb") as io:
                yield Firefox(io)
        finally:
            process.terminate()


def test_answer_correct_audit_and_download(firefox, serve, truth, tmp_path):
    server, said = serve("--answers", "known.csv"), {}
    firefox.send("Navigate", url=server.address)
    for _ in range(3):
        label = truth[firefox.question()]
        said[firefox.answer(label[:3] + ENTER)] = label
    said[firefox.answer("1")] = "red"
    said[firefox.answer(RIGHT)] = None
    firefox.answer(f"sun's/gone{ENTER}{ENTER}")  # Two of these start Firefox's own search.
    firefox.sees("#commands", "sun's/gone")
    firefox.answer("z", holding=CONTROL)
    assert server.labels() == said

    firefox.type(f"/v149{ENTER}")
    firefox.sees("#inspector h2", "v149")
    firefox.sees("#map-note", "lie together")
    firefox.type(f"blue{ENTER}")
    firefox.sees("#history", "Saved: v149 → blue")
    firefox.click("a[href='#review']")
    firefox.sees("#suspects", "Answers that look wrong")

    firefox.click("a[href='#audit']")
    firefox.click("#audit-start")
    firefox.sees("#number", "1 OF 50")
    firefox.answer(truth[firefox.question()] + ENTER)
    firefox.sees("#audit-result", "from 1 of 50")
    assert len(read_journal(tmp_path / "edges.csv.audit.jsonl")) == 1
    firefox.click("#downloads [value=csv]")
    file = tmp_path / "edges.csv.labels.csv"
    wait_for(lambda: file.exists() and "v149,blue" in file.read_text())
