"""In Chromium, each action is stored once, in order, in its journal, or the page says so."""

import json
import shutil

import pytest

expect = pytest.importorskip("playwright.sync_api", reason="the page needs playwright").expect


def lose_a_reply(page):
    page.route("**/act", lambda route: (route.fetch(timeout=0), route.abort()), times=1)


def test_lost_replies_a_dead_line_and_a_stalled_one(serve, visit, truth):
    server = serve("--answers", "known.csv")
    page, said = visit(server.address), {}
    said[page.answer("red")] = "red"
    lose_a_reply(page)
    node = page.answer("red")
    page.find(node)
    page.button("blue", "#inspector").click()
    page.sees("#history", "Saved")
    lose_a_reply(page)
    page.button("Undo").click()
    page.sees("#history", "Taken back")
    said[node] = "red"
    assert server.labels() == said and len(server.lines()) == 4

    page.open("Answer")
    node = page.question()
    page.context.set_offline(True)
    for label in "red", "blue", "green", "Undo":
        page.button(label).click()
    page.sees("#messages", "4 changes not saved yet")
    assert page.question() == node
    said[page.ends_question(lambda: page.context.set_offline(False))] = "blue"
    expect(page.locator("#messages")).not_to_contain_text("not saved")

    held = []
    page.route("**/act", lambda route: held.append(route), times=1)
    page.button("red").click()
    page.enter("gre")  # While the first is on its way.
    page.sees("#messages", "2 changes not saved yet. The server is slow")
    said[page.ends_question(lambda: held[0].continue_())] = "green"

    tab = visit(page.url, beside=page)
    assert tab.question() == page.question()
    page.close()
    server.act("answer", person=server.lines()[-1]["person"], node=tab.question(), label="red")
    said[tab.answer("blue")] = "blue"
    tab.sees("#messages", "replaces your earlier answer")

    server.act("correct", node=tab.question(), label="green")
    said[tab.answer("red")] = "green"
    tab.sees("#messages", "does not count: Kim has set it to green")
    tab.sees("[role=status]", "Overruled")
    assert server.labels() == said


def test_an_answer_waits_for_its_own_server(serve, visit, truth, tmp_path):
    server = serve("--answers", "known.csv")
    page = visit(server.address)
    node = page.question()
    server.kill()
    page.button("red").click()
    page.sees("#messages", "1 change not saved yet")

    shutil.copy(tmp_path / "edges.csv", tmp_path / "other.csv")
    other = serve("--port", server.port, edges="other.csv")
    tab = visit(other.address, beside=page)
    tab.sees("#messages", "1 unsaved change for another journal, of edges.csv")
    page.sees("#messages", "This window is from an earlier run")
    other.kill()
    assert other.lines() == []

    page.close()
    server.start()
    tab.goto(server.address)
    tab.sees("[role=status]", f"Saved: {node} → red")
    assert server.labels() == {node: "red"} and len(server.lines()) == 1


def test_a_failed_write_is_explained_and_tried_again(serve, visit, truth):
    resource = pytest.importorskip("resource")
    if not hasattr(resource, "prlimit"):
        pytest.skip("needs Linux")
    server = serve("--answers", "known.csv")
    page, limit = visit(server.address), (server.process.pid, resource.RLIMIT_FSIZE)
    page.question()
    before = resource.prlimit(*limit)
    resource.prlimit(*limit, (server.journal.stat().st_size + 10, before[1]))
    page.button("red").click()
    page.sees("#messages", f"not saved yet. The server cannot write to {server.journal}")
    node = page.ends_question(lambda: resource.prlimit(*limit, before))
    assert server.labels() == {node: "red"}


def test_a_person_stays_one_person(serve, visit, truth):
    server = serve("--answers", "known.csv")
    owner = visit(server.address)
    nodes = [owner.answer("red") for _ in range(2)]
    server.restart()
    stranger = visit(server.address)
    theirs = stranger.question()
    expect(stranger.button("Undo")).to_be_disabled()

    owner.goto(server.address)
    assert owner.question() != theirs
    owner.call_me("Ann")
    expect(owner.get_by_label("Your name")).to_have_attribute("title", "You are answering as Ann")
    owner.press("Control+z")
    assert owner.question() == nodes[1] and list(server.labels()) == nodes[:1]
    assert server.call("progress")["progress"]["people"] == [["Ann", 1]]

    stranger.call_me("ann")
    expect(stranger.get_by_label("Your name")).to_have_value("Ann")
    for page in stranger, owner:
        page.sees("#messages", "Another browser is open as Ann")
    stranger.call_me("Bob")
    stranger.button("Someone else").click()
    expect(stranger.button("Undo")).to_be_disabled()
    owner.call_me("Anne")
    owner.button("I am Ann, under a new name").click()
    expect(owner.get_by_label("Your name")).to_have_attribute("title", "You are answering as Anne")
    assert json.loads(server.journal.read_text().splitlines()[-1])["was"] == "Ann"
    assert server.call("progress")["progress"]["people"] == [["Anne", 1]]


def test_a_second_opinion_is_another_persons_and_is_not_swayed(serve, visit, truth):
    server = serve("--answers", "known.csv", "--overlap", "1")

    def join(name):
        page = visit(server.address)
        page.get_by_role("dialog").get_by_label("Name").fill(name)
        page.keyboard.press("Enter")
        return page

    ann = join("Ann")
    nodes = [ann.answer("blue") for _ in range(2)]
    ann.call_me("Ann B")
    ann.button("I am Ann, under a new name").click()
    nodes += [ann.answer("blue") for _ in range(2)]
    assert len(set(nodes)) == 4

    bob = join("Bob")
    assert bob.question() in nodes
    bob.button("Show guess").click()
    bob.sees("#guess", "Someone else has answered")
    bob.answer("blue")
    disputed = bob.answer("red")
    # Of the four votes one differs, which is what chance would give.
    bob.sees("#people .figure", "0.00")
    bob.open("1 disagreement to settle")
    dispute = bob.locator("#disputes").get_by_role("button", name=disputed)
    dispute.focus()
    with bob.expect_response("**/disputes") as refreshed:  # A refit must leave the focus alone.
        ann.answer("blue")
    refreshed.value.finished()
    expect(dispute).to_be_focused()
    bob.keyboard.press("Enter")
    bob.button("blue", "#correction").dispatch_event("click")  # A refit may move it.
    expect(bob.locator("#disputes")).to_be_empty()
    assert server.labels()[disputed] == "blue"
