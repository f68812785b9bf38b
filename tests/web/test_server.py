"""The server, through HTTP."""

import json
import re
import socket
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

from skmemc import Graph, SemiSupervisedSDPClassifier, read_journal
from skmemc.cli import main
from skmemc.plot import GraphDisplay
from skmemc.plot._canvas import pyplot


def test_only_the_token_lets_in_and_bad_requests_change_nothing(serve, truth):
    server = serve()
    assert server.address.startswith(f"http://127.0.0.1:{server.port}/?token=")
    cookie = server.welcome.headers["Set-Cookie"]
    assert "HttpOnly" in cookie and "SameSite" in cookie
    assert server.address.split("=")[1] not in cookie + server.welcome.headers["Location"]
    policy = server.send("GET", "/").headers["Content-Security-Policy"]
    assert "default-src 'none'" in policy and "unsafe" not in policy

    for path in "/", "/?token=wrong", "/?token=%C3%A9", "/static/main.js", "/api/labels.csv":
        for cookie in "", server.cookie + "x":
            assert server.send("GET", path, Cookie=cookie).status == 403
    answer = server.sender | {"type": "answer", "id": "1", "node": "v1", "label": "red"}

    def status(body=answer, **headers):
        text = body if isinstance(body, str) else json.dumps(body)
        return server.send("POST", "/api/act", text, **headers).status

    assert status(Cookie="") == 403
    for host in f"other.test:{server.port}", "localhost.other.test", "192.0.2.1", "[":
        assert status(Host=host) == 403
    for origin in "http://other.test", "null", f"http://127.0.0.1:{server.port + 1}":
        assert status(Origin=origin) == 403
    assert status(**{"Content-Type": "text/plain"}) == 415
    assert status("", **{"Content-Length": "1000000"}) == 413
    assert server.send("GET", "/api/act").status == 405
    assert server.send("GET", "/static/../_app.py").status == 404
    wrong = [{"node": "nobody"}, {"node": 1}, {"label": 5}, {"label": " "}, {"label": "\x1b[2J"}]
    wrong += [{"label": "\ud800"}, {"label": "x" * 201}, {"person": ["ann"]}]
    wrong += [{"type": "delete"}, {"id": ""}, {"label": "NA"}, {"series": "audit"}]
    for body in "{", "[]", {"person": "", "node": "v1"}, *(answer | change for change in wrong):
        assert status(body) == 400, body
    assert status(answer | {"journal": "another"}) == 409
    assert not server.journal.exists() or server.lines() == []

    assert status(Host=f"localhost:{server.port}", Origin=f"http://localhost:{server.port}") == 200
    assert read_journal(server.journal).to_dict() == {"v1": "red"}
    assert server.interrupt() == (0, "")


def test_eight_people_at_once_leave_a_whole_journal_that_outlives_a_kill(serve, truth, capsys):
    server = serve()

    def work(person):
        asked = []
        for _ in range(8):
            asked.append(node := server.question(person=person))
            for _ in range(2):  # As after a lost connection.
                server.act("answer", id=node, person=person, node=node, label=truth[node])
        return [(node, person) for node in asked]

    with ThreadPoolExecutor(8) as pool:
        said = sum(pool.map(work, "abcdefgh"), [])
    server.kill()
    assert len(dict(said)) == 64
    assert sorted((line["node"], line["person"]) for line in server.lines()) == sorted(said)
    assert server.labels() == {node: truth[node] for node, _ in said}
    edges = str(server.folder / "edges.csv")
    assert main(["predict", edges, "--answers", str(server.journal)]) == 0
    assert "from 64 answers" in capsys.readouterr().out


def test_the_map_and_the_audit_are_those_of_the_other_commands(serve, truth, tmp_path, capsys):
    known = pd.read_csv(tmp_path / "known.csv", index_col="node")["label"].to_dict()
    server = serve()
    for node, label in known.items():
        server.act("correct", node=node, label=label)
        server.call("node", node=node)  # This waits for a fit.
    shown = server.call("map")
    model = SemiSupervisedSDPClassifier(Graph.read_edges(tmp_path / "edges.csv"), random_state=0)
    display = GraphDisplay.from_estimator(model.fit(known), classes=known.values())
    assert (shown["classes"], shown["label"]) == (display.names, display.communities.tolist())
    for axis, plotted in zip("xy", display.positions.T, strict=True):
        assert np.corrcoef(shown[axis], plotted)[0, 1] > 0.9999

    server.call("start-audit", size=20)
    while node := server.question(series="audit"):
        server.act("answer", series="audit", node=node, label=truth[node])
    _, low, _ = server.call("progress")["progress"]["audit"]["accuracy"]
    server.kill()
    flags = [str(tmp_path / "edges.csv"), "--answers", str(server.journal), "-n", "20"]
    assert main(["predict", *flags[:3], "--plot", str(tmp_path / "map.png")]) == 0
    assert [text.get_text() for text in pyplot().gca().get_legend().texts[:3]] == shown["classes"]
    assert main(["audit", *flags]) == 0  # It has nothing left to ask.
    assert re.search(f"between {int(100 * low)}% .* from 20 answers", capsys.readouterr().out)


def test_undo_in_an_audit_leaves_an_earlier_audit_alone(serve, truth, tmp_path):
    server = serve("--answers", "known.csv")
    server.call("start-audit", size=1)
    old = server.question(series="audit")
    assert server.act("answer", series="audit", node=old, label="red")["own"]["audit"]["undoable"]
    server.act("correct", node=old, label=truth[old])  # Other labels give another sample.
    server.call("start-audit", size=1)
    assert server.question(series="audit") != old
    assert server.call("progress")["own"]["audit"]["undoable"] == []


def test_an_audit_of_format_3_shows_while_its_labels_last(serve, truth, tmp_path):
    server = serve("--answers", "known.csv")
    server.call("start-audit", size=5)
    while node := server.question(series="audit"):
        server.act("answer", series="audit", node=node, label=truth[node])
    result, path = server.call("progress")["progress"]["audit"], tmp_path / "edges.csv.audit.jsonl"
    server.kill()
    lines = [line for line in path.read_text().splitlines(True) if '{"audit":' not in line]
    path.write_text("".join(lines).replace('"format": 4', '"format": 3'))
    server.start()
    assert result["asked"] == 5 and server.call("progress")["progress"]["audit"] == result


@pytest.mark.parametrize(("column", "name"), [("page_name", "On item 7x"), ("abstract", "7")])
def test_a_node_is_shown_and_found_by_its_name_or_its_text(serve, truth, tmp_path, column, name):
    table = pd.DataFrame({"id": list(truth), "label": list(truth.values())})
    table[column] = [f"On item {node[1:]}x" for node in truth]
    table.to_csv(tmp_path / "nodes.csv", index=False)
    for file in tmp_path / "edges.csv", tmp_path / "nodes.csv":  # Ids that are only numbers.
        file.write_text(re.sub(r"v(\d)", r"\1", file.read_text()))
    (found,) = serve("--nodes", "nodes.csv").call("list/matches", text="ITEM 7X", count=1)["items"]
    assert (found["id"], found["name"]) == ("7", name)
    assert (found["caption"] or found["name"]) == "On item 7x"


def test_another_host_brings_a_warning_and_needs_names(serve, truth):
    server = serve("--host", "0.0.0.0")
    assert "not encrypted" in (server.folder / "stderr").read_text()
    assert server.send("GET", "/", Host="192.0.2.1").status == 200
    assert server.send("GET", "/", Host="other.test").status == 403
    assert (
        server.send("POST", "/api/turn", json.dumps(server.sender | {"person": " "})).status == 400
    )


def test_an_allowed_host_passes_both_checks_and_no_other_does(serve, truth):
    server = serve("--allow-host", "https://Hub.test/user/kim/", "--allow-host", "lab.test:8443")

    def status(**headers):
        return server.send("POST", "/api/start", "{}", **headers).status

    for name in "hub.test", "hub.test:8000", "lab.test:8443":
        assert status(Host=name) == status(Origin=f"https://{name}") == 200
    for name in "other.test", "lab.test:1", "hub.test.other.test", "a.hub.test":
        assert status(Host=name) == status(Origin=f"https://{name}") == 403
    assert status(Host="hub.test", Cookie="") == 403


@pytest.mark.skipif(not socket.has_dualstack_ipv6(), reason="needs IPv6")
def test_all_addresses_of_ipv6_include_those_of_ipv4(serve, truth):
    assert serve("--host", "::").send("GET", "/").status == 200  # It goes to 127.0.0.1.


def test_a_busy_port_is_named(truth, tmp_path, capsys):
    pytest.importorskip("waitress")
    with socket.create_server(("127.0.0.1", 0)) as busy:
        port = str(busy.getsockname()[1])
        assert main(["serve", str(tmp_path / "edges.csv"), "--port", port]) == 1
    assert f"--port {port}" in capsys.readouterr().err


def test_without_the_extra_the_command_says_what_to_install(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "flask", None)
    assert main(["serve", "edges.csv"]) == 1
    assert "skmemc[web]" in capsys.readouterr().err
