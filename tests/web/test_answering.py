"""Answering in Chromium: the keyboard, the classes, and a search."""

import re

import pandas as pd
import pytest

from skmemc import Graph, SemiSupervisedSDPClassifier, run_active_learning
from skmemc.cli import main

expect = pytest.importorskip("playwright.sync_api", reason="the page needs playwright").expect


def test_no_keystroke_saves_what_was_not_meant(serve, visit, truth):
    server = serve()
    page, said = visit(server.address), {}
    assert "token" not in page.url
    for label in "Reinforcement Learning", "Neural Networks":  # These have the letters g, n, s, u.
        page.question()
        page.enter(label)
        assert server.labels() == said
        said[page.press("Enter")] = label
    page.keyboard.type("networks")
    said[page.press("Enter")] = "Neural Networks"

    page.enter("Nueral Netwroks")
    expect(page.button("Neural Networks", ".step")).to_be_focused()
    page.keyboard.press("Escape")
    for gap in "NA", "?":
        page.enter(gap)
        page.keyboard.press("Enter")
        page.sees("#messages", f"Not saved. {gap} means no label")
    said[page.make("work")] = "work"  # It is inside "Networks", but begins no word of it.

    said[page.answer("work")] = "work"
    page.keyboard.press("Space")
    page.keyboard.type("zzz")
    said[page.ends_question(page.button("Skip").click)] = None
    page.keyboard.press("Space")
    expect(page.locator("#question .classes button:visible")).to_have_count(3)
    skipped = page.press("ArrowRight")
    page.press("Control+z")
    page.reload()
    assert page.question() == skipped

    # The second click of a double click, and a key that is held, meet the next question.
    said[page.answer("work")] = "work"
    page.button("work").dispatch_event("click", {"detail": 2})
    said[page.ends_question(lambda: page.keyboard.down("1"))] = "Reinforcement Learning"
    page.keyboard.down("1")
    page.keyboard.up("1")

    assert "%" not in page.inner_text("#question")
    page.keyboard.press("=")
    page.sees("#guess", re.compile(r"\d%.*Answers that make .* more likely.*answered"))
    page.sees("#estimate", re.compile(r"Probably \d+% to \d+%"))
    said[page.make("to 3D")] = "to 3D"
    expect(page.locator("#guess")).to_be_hidden()

    # Once a name begins with a digit, a digit is text.
    page.get_by_label("Class", exact=True).first.click()
    said[page.make("1990s")] = "1990s"
    page.keyboard.type("1990s")
    said[page.press("Enter")] = "1990s"
    assert server.labels() == said and len(server.lines()) == len(said) + 2


def test_a_class_keeps_its_key(serve, visit, truth):
    server = serve()
    slip = server.act("answer", id="slip", node="v0", label="gren")["own"]["questions"]
    assert slip["places"] == ["gren"]
    page = visit(server.address)
    first, second = page.make("red"), page.make("blue")
    server.act("undo", of="slip")
    expect(page.button("gren")).to_have_count(0)
    node = page.press("3")
    assert server.labels()[node] == "blue"
    server.act("correct", node=first, label="blue")
    server.act("rename", old="blue", new="navy", merges=False)
    server.restart()
    page.goto(server.address)
    expect(page.locator("#question .classes button")).to_have_text(["navy3"])
    node = page.question()
    page.keyboard.press("2")  # Its class is gone.
    expect(page.locator("#question input")).to_have_value("2")
    assert node not in server.labels() and server.labels()[second] == "navy"


def test_classes_are_renamed_merged_and_listed(serve, visit, truth, tmp_path):
    server = serve("--answers", "known.csv")
    page = visit(server.address)
    page.make("THeory")
    page.press("Control+z")
    first = page.make("Theory")
    assert server.labels() == {first: "Theory"}
    second = page.answer("red")

    page.find("v149")
    page.enter("THEORY")  # This takes the class. Another spelling of it is a rename.
    page.sees("#history", "Saved: v149 → Theory")
    page.keyboard.type("theory")
    page.button("New class…").click()
    page.button("Rename it to “theory”").click()
    page.sees("#history", "Saved: Theory renamed to theory")
    for taken_back in "Theory renamed to theory", "v149 → Theory":
        page.button("Undo").click()
        page.sees("#history", f"Taken back: {taken_back}")
    page.enter("bleu")
    expect(page.button("blue", "#inspector .step")).to_be_focused()
    assert server.labels() == {first: "Theory", second: "red"}

    page.open("Classes")
    page.locator("#class-list a", has_text="red").click()
    page.sees("#class-name", "red: 5 answers")
    expect(page.locator("#members li").first).to_contain_text(second)
    for name, outcome in ("Blue", "Not saved"), ("crimson", "Saved: red renamed to crimson"):
        page.get_by_label("New name").fill(name)
        page.keyboard.press("Enter")
        page.sees("#history", outcome)
    page.sees("#class-name", "crimson: 5 answers")
    for _ in range(2):
        page.locator("#class-list a", has_text="Theory").click()
        page.sees("#class-name", "Theory: 1 answer")
        page.get_by_label("Merge into").select_option("green")
        page.button("Merge").click()
        page.sees("#class-name", "green: 5 answers")
        assert server.labels() == {first: "green", second: "crimson"}
        if _ == 0:
            page.keyboard.press("Control+z")

    with page.expect_download() as download:
        page.button("CSV").click()
    assert set(pd.read_csv(download.value.path())["label"]) == {"crimson", "green", "blue"}
    server.kill()
    edges, known, output = (tmp_path / name for name in ("edges.csv", "known.csv", "out.csv"))
    flags = edges, "--answers", known, "--answers", server.journal, "-o", output
    assert main(["predict", *map(str, flags)]) == 0
    assert set(pd.read_csv(output)["label"]) == {"crimson", "green", "blue"}
    model = SemiSupervisedSDPClassifier(Graph.read_edges(edges), classes=["red", "green", "blue"])
    y = pd.read_csv(known, index_col="node")["label"]
    result = run_active_learning(model, lambda node: "red", 3, y=y, journal=server.journal)
    assert result.answers == ["green", "crimson", "crimson"]
    assert set(result.estimator.classes_) == {"crimson", "green", "blue"}


def test_a_search_goes_by_the_name_takes_a_no_and_lists_its_finds(serve, visit, truth, tmp_path):
    topics = {"red": "music and songs", "green": "rivers and hills", "blue": "stars and planets"}
    texts = {
        node: f"A long text on {topics[label]}, number {node}." for node, label in truth.items()
    }
    pd.Series(texts, name="text").rename_axis("id").to_csv(tmp_path / "nodes.csv")
    server = serve("--nodes", "nodes.csv", "--find", "Music")
    page, finds = visit(server.address), []
    for _ in range(3):
        assert truth[page.question()] == "red"
        finds.append(page.press("1"))
    other = page.answer("not Music")
    assert server.labels() == dict.fromkeys(finds, "Music") | {other: "not Music"}
    page.sees("#finds .figure", "3 in 4 questions")
    page.open("List the finds")
    expect(page.locator("#members li bdi")).to_have_text(finds[::-1])


def test_skips_steer_the_questions(serve, visit, truth):
    """A third of the nodes, a community of their own, fit no class."""
    page, n_skips = visit(serve("--classes", "red", "green").address), 0
    for _ in range(24):
        label = truth[page.question()]
        n_skips += label == "blue"
        page.answer("Skip" if label == "blue" else label)
    assert n_skips <= 8
