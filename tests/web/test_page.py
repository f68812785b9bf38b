"""The page, in Chromium."""

import re

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.spatial import KDTree

from skmemc import read_journal

expect = pytest.importorskip("playwright.sync_api", reason="the page needs playwright").expect
PHONE = {"viewport": {"width": 360, "height": 700}}


def question(page):
    expect(page.locator("h1")).to_be_visible()
    return page.locator("h1").inner_text()


def act(page, action):
    """Do something that ends the question, and return the question's node."""
    node = question(page)
    action()
    expect(page.locator("h1")).not_to_have_text(node)
    return node


def press(page, key):
    return act(page, lambda: page.keyboard.press(key))


def button(page, label):
    return page.get_by_role("button", name=label, exact=True).locator("visible=true")


def click_while_it_moves(element):
    """Click what a refit or a notice may move or redraw between the mouse's down and up."""
    element.dispatch_event("click")


def answer(page, truth):
    label = truth[question(page)]
    return act(page, button(page, label).click)


def fits_its_width(page):
    return page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_by_keyboard_from_no_label_and_nothing_is_lost_or_doubled(serve, visit, truth):
    server, said = serve(), {}
    page = visit(server.address)
    assert "token" not in page.url
    # The questions depend on how far the fits have come. So go on for six answers after the last
    # class was met, by when a fit must have seen it.
    while len(said) < 12 or len(set(list(said.values())[:-6])) < 3:
        label, classes = truth[question(page)], list(dict.fromkeys(said.values()))
        if label in classes:
            said[press(page, str(classes.index(label) + 1))] = label
        else:
            if classes:
                page.keyboard.press("n")
            page.keyboard.type(label)
            said[press(page, "Enter")] = label
        assert read_journal(server.journal).to_dict() == said
    expect(page.locator("#estimate polyline")).to_be_attached()
    expect(page.locator("#sizes")).to_contain_text(f"150 nodes, {len(said)} with a given label")

    assert "%" not in page.locator("#question").inner_text()
    page.keyboard.press("g")
    expect(page.locator("#guess")).to_contain_text(re.compile(r"\d%.*moved it most"))
    skipped = press(page, "s")
    expect(page.locator("#guess")).to_be_hidden()
    press(page, "u")
    page.reload()
    assert question(page) == skipped and read_journal(server.journal).to_dict() == said

    # The second click of a double click, and a key that is held, meet the next question.
    n_lines = len(server.lines())
    red = button(page, "red")
    said[act(page, red.click)] = "red"
    red.dispatch_event("click", {"detail": 2})
    said[act(page, lambda: page.keyboard.down("1"))] = next(iter(said.values()))
    page.keyboard.down("1")
    page.keyboard.up("1")

    tab = page.context.new_page()
    tab.goto(page.url)
    assert question(tab) == question(page)
    said[act(page, red.click)] = "red"
    act(tab, button(tab, "blue").click)
    expect(tab.get_by_role("alert")).to_contain_text("already labelled")
    tab.close()

    # The answer arrives, but the reply to it is lost.
    page.route("**/answer", lambda route: (route.fetch(timeout=0), route.abort()), times=1)
    said[act(page, red.click)] = "red"
    page.context.set_offline(True)
    node = question(page)
    click_while_it_moves(red)
    expect(page.get_by_role("alert")).to_contain_text("does not answer")
    assert question(page) == node
    said[act(page, lambda: page.context.set_offline(False))] = "red"
    assert read_journal(server.journal).to_dict() == said and len(server.lines()) == n_lines + 5


def test_the_result_can_be_searched_corrected_audited_and_kept(serve, visit, truth, tmp_path):
    wrong = [node for node in truth if truth[node] == "red"][-1]
    with open(tmp_path / "known.csv", "a") as file:
        file.write(f"{wrong},blue\n")
    flags = ["--answers", str(tmp_path / "known.csv")]
    server = serve(*flags)
    page = visit(server.address)

    page.get_by_role("link", name="Review").click()
    page.locator("#suspects").get_by_role("button", name=wrong).click()
    page.locator("#inspector").get_by_role("button", name="red", exact=True).click()
    expect(page.locator("#suspects")).to_have_text("None does.")
    assert read_journal(server.journal).to_dict() == {wrong: "red"}

    page.keyboard.press("/")
    page.keyboard.type("V77")
    page.keyboard.press("Enter")
    expect(page.locator("#inspector h2")).to_have_text("v77")
    expect(page.locator("#inspector .bar").first).to_contain_text(truth["v77"])
    expect(page.locator("#inspector li").first).to_contain_text(truth["v77"])
    expect(page.locator("#map-note")).to_contain_text("lie together")
    shown, box = server.call("map"), page.locator("canvas").bounding_box()
    points = np.column_stack([shown["x"], shown["y"]])
    loneliest = KDTree(points).query(points, k=2)[0][:, 1].argmax()
    x = box["width"] / 2 + (box["width"] / 2 - 16) * shown["x"][loneliest]
    y = box["height"] / 2 - (box["height"] / 2 - 16) * shown["y"][loneliest]
    page.locator("canvas").hover(position={"x": x, "y": y})
    expect(page.locator("#tip")).to_have_text(shown["ids"][loneliest])
    page.locator("canvas").click(position={"x": x, "y": y})
    expect(page.locator("#inspector h2")).to_have_text(shown["ids"][loneliest])
    pixel = "(c, [x, y]) => [...c.getContext('2d').getImageData(x, y, 1, 1).data]"
    assert page.locator("canvas").evaluate(pixel, [x, y])[3] > 0

    for name in "CSV", "GraphML":
        with page.expect_download() as download:
            page.get_by_role("link", name=name).click()
        download.value.save_as(tmp_path / name)
    labels = pd.read_csv(tmp_path / "CSV", index_col="node")["label"]
    assert labels[wrong] == "red" and (labels == pd.Series(truth)[labels.index]).mean() > 0.9
    assert dict(nx.read_graphml(tmp_path / "GraphML").nodes("class_label")) == labels.to_dict()

    page.get_by_role("link", name="Audit").click()
    page.get_by_label("Questions").fill("10")
    button(page, "Start the audit").click()
    expect(page.locator("#number")).to_have_text("Audit question 1 of 10")
    expect(page.locator("#reveal")).to_be_hidden()
    for _ in range(10):
        answer(page, truth)
    expect(page.locator("#audit-result")).to_contain_text("from 10 of 10")
    assert len(read_journal(server.journal)) == 1
    expect(page.locator("#audit-result .bar")).to_have_count(3)
    low, high = re.search(r"(\d+%) to (\d+%) with", page.inner_text("#audit-result")).groups()
    assert len(read_journal(tmp_path / "edges.csv.audit.jsonl")) == 10
    assert int(low[:-1]) < 100 * (labels == pd.Series(truth)[labels.index]).mean() <= int(high[:-1])
    page.get_by_label("Questions").fill("12")
    click_while_it_moves(button(page, "Extend the audit"))
    expect(page.locator("#number")).to_have_text("Audit question 11 of 12")


def test_two_people_disagree_and_settle_it_during_a_search(serve, visit, truth, tmp_path):
    server = serve("--answers", tmp_path / "known.csv", "--overlap", "1", "--find", "blue")

    def join(name):
        page = visit(server.address)
        page.get_by_role("dialog").get_by_label("Name").fill(name)
        page.keyboard.press("Enter")
        return page

    ann = join("Ann")
    assert truth[question(ann)] == "blue"
    nodes = [act(ann, button(ann, "blue").click) for _ in range(3)]
    expect(ann.locator("#finds .figure")).to_have_text("3 in 3 questions")
    bob = join("Bob")
    assert question(bob) in nodes
    act(bob, button(bob, "blue").click)
    disputed = act(bob, button(bob, "red").click)
    assert {line["person"] for line in server.lines() if line["node"] == disputed} == {"Ann", "Bob"}
    # Of the four votes one differs, which is what chance would give.
    expect(bob.locator("#people .figure")).to_contain_text("0.00")
    click_while_it_moves(bob.get_by_role("link", name="1 disagreement to settle"))
    dispute = bob.locator("#disputes").get_by_role("button", name=disputed)
    dispute.focus()
    with bob.expect_response("**/review") as refreshed:  # A refit must leave the focus alone.
        act(ann, button(ann, "blue").click)
    refreshed.value.finished()
    expect(dispute).to_be_focused()
    bob.keyboard.press("Enter")
    click_while_it_moves(bob.locator("#inspector").get_by_role("button", name="blue", exact=True))
    expect(bob.locator("#disputes")).to_be_empty()
    assert read_journal(server.journal)[disputed] == "blue"


def test_two_browsers_without_a_name_are_two_people(serve, visit, truth, tmp_path):
    server = serve("--answers", tmp_path / "known.csv")
    first = visit(server.address)
    mine = answer(first, truth)
    second = visit(server.address)
    assert question(second) not in (mine, question(first))
    expect(second.locator("#undo")).to_be_disabled()
    guest, theirs = second.get_by_label("Your name").input_value(), answer(second, truth)
    assert [line.get("person") for line in server.lines()] == [None, guest]
    for page in second, first:
        page.reload()
    press(first, "u")
    assert question(first) == mine and list(read_journal(server.journal).index) == [theirs]
    expect(second.get_by_label("Your name")).to_have_value(guest)


def test_a_hub_sixty_classes_and_markup_in_names_on_a_phone(serve, visit, tmp_path):
    markup = "<img src=x onerror=alert(1)>"
    hub, leaves = f"hub {markup}" + "x" * 80, [f"<b>{number}</b>" for number in range(120)]
    edges = [(hub, leaf, "<i>cites</i>") for leaf in leaves[::2]]
    edges += [(leaf, hub, "thanks") for leaf in leaves[1::2]]
    pd.DataFrame(edges, columns=["source", "target", "how"]).to_csv(
        tmp_path / "edges.csv", index=False
    )
    classes = [markup, *(f"class {number}" for number in range(1, 60))]
    table = pd.DataFrame({"id": [*leaves, hub], "known": [*classes * 2, None], "<u>note": markup})
    table["title"] = [f"Paper {number}." for number in range(121)]
    table.to_csv(tmp_path / "nodes.csv", index=False)
    flags = ["--label-column", "known", "--directed", "--kind", "how"]
    server = serve("--nodes", tmp_path / "nodes.csv", *flags)
    page = visit(server.address, **PHONE)

    assert question(page) == hub
    expect(page.locator("#facts")).to_have_text(f"<u>note{markup}titlePaper 120.")
    n_drawn = page.locator("#neighbours .edge").count()
    expect(page.locator("#left-out")).to_have_text(
        f"120 neighbours, {120 - n_drawn} of them left out"
    )
    assert page.locator("#neighbours .arrow").count() == n_drawn > 3
    expect(page.locator("#tally")).to_have_text(re.compile(r"labels: .* \(2\)$"))
    described = page.locator("#neighbours").get_attribute("aria-label")
    assert "<i>cites</i>, outgoing" in described and "thanks, incoming" in described
    assert page.locator("main :is(img, b, i, u)").count() == 0 and fits_its_width(page)
    assert len(set(page.locator("#picker .classes kbd").all_text_contents())) == 60
    looks = "(paths) => paths.map((path) => path.outerHTML)"
    assert len(set(page.locator("#picker .glyph path").evaluate_all(looks))) == 60

    page.keyboard.press("n")
    page.keyboard.type("CLASS 5")
    expect(page.locator("#picker .classes button:visible")).to_have_count(11)
    press(page, "Enter")
    assert question(page) == "No question is left"
    assert read_journal(server.journal).to_dict() == {hub: "class 5"}
    page.keyboard.press("/")
    page.keyboard.type("paper 17.")
    expect(page.locator("#matches")).to_have_text("<b>17</b> Paper 17.")
    for view, ready in ("Map", "#map-note"), ("Review", "#suspects p"), ("Audit", "#audit-intro p"):
        page.get_by_role("link", name=view).click()
        expect(page.locator(ready)).to_have_text(re.compile(r"\.$"))
        assert fits_its_width(page)
