"""Checking the result in Chromium: the map, the search, Review, the audit and the downloads."""

import re

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.spatial import KDTree

from skmemc import read_journal

expect = pytest.importorskip("playwright.sync_api", reason="the page needs playwright").expect


def test_the_map_the_search_and_the_downloads(serve, visit, truth, tmp_path):
    table = pd.DataFrame({"id": list(truth), "title": [f"Item {node[1:]}x" for node in truth]})
    table["text"] = [f"Some long words on the subject {node}, and more." for node in truth]
    table.loc[7, "title"], table.loc[8, "title"] = "Pokémon Red", "Moore’s law"
    table.loc[9, "text"] = "Some long words on the platypus, and more."
    table.loc[10, "title"] = "Item " + "long " * 7000
    table.to_csv(tmp_path / "nodes.csv", index=False)
    for file in "edges.csv", "nodes.csv", "known.csv":  # Ids that are only numbers.
        (tmp_path / file).write_text(re.sub(r"v(\d)", r"\1", (tmp_path / file).read_text()))
    server = serve("--answers", "known.csv", "--nodes", "nodes.csv")
    page = visit(server.address)
    page.question()

    found = {"red pokemon": "Pokémon Red", "moore's": "Moore’s law", "platypus": "Item 9x"}
    for text, name in (found | {"77": "Item 77x"}).items():
        page.find(text)
        page.sees("#inspector h2", name)
    expect(page.locator("#inspector .bar").first).to_contain_text(truth["v77"])
    page.sees("#inspected", f"Answers that make {truth['v77']} more likely")
    page.keyboard.press("/")
    page.keyboard.type("item")
    page.sees("#matches", "8 of 148")
    page.button("Show more").click()
    expect(page.locator("#matches li")).to_have_count(24)
    page.keyboard.press("Escape")

    page.sees("#map-note", "lie together")
    shown, box, canvas = (
        server.call("map"),
        page.locator("canvas").bounding_box(),
        page.locator("canvas"),
    )
    points = np.column_stack([shown["x"], shown["y"]])
    loneliest = KDTree(points).query(points, k=2)[0][:, 1].argmax()
    x = box["width"] / 2 + (box["width"] / 2 - 16) * shown["x"][loneliest]
    y = box["height"] / 2 - (box["height"] / 2 - 16) * shown["y"][loneliest]
    canvas.click(position={"x": x, "y": y})
    page.sees("#inspector h2", shown["names"][loneliest])
    pixel = "(c, [x, y]) => [...c.getContext('2d').getImageData(x, y, 1, 1).data]"
    assert canvas.evaluate(pixel, [x, y])[3] > 0
    for _ in range(5):
        page.button("Zoom in").click()
    edge = next(at for at in np.argsort(points[:, 0]) if at != loneliest)
    page.find(shown["ids"][edge])
    canvas.hover()  # At its centre.
    page.sees("#tip", shown["names"][edge])

    files = {}
    for name in "CSV", "GraphML":
        with page.expect_download() as download:
            page.button(name).click()
        files[name] = download.value.path()
    assert download.value.suggested_filename == "edges.csv.labels.graphml"
    page.button("Excel").click()
    page.sees("#messages", "is cut to the 32,767 characters")
    result = pd.read_csv(files["CSV"], index_col="node")
    assert result.loc[7, "name"] == "Pokémon Red"
    assert np.mean([label == truth[f"v{node}"] for node, label in result["label"].items()]) > 0.9
    written = nx.read_graphml(files["GraphML"], node_type=int)
    assert dict(written.nodes("class_label")) == result["label"].to_dict()
    assert "Pokémon Red" in written.nodes[7].values()


def test_review_reaches_every_answer_that_looks_wrong(serve, visit, truth, tmp_path):
    nodes, others = list(truth), {"red": "blue", "blue": "green", "green": "red"}
    labels = truth | {node: others[truth[node]] for node in nodes[:15]}
    pd.Series(labels, name="label").rename_axis("node")[:140].to_csv(tmp_path / "known.csv")
    server = serve("--answers", "known.csv")
    page = visit(server.address)
    page.open("Review")
    page.sees("#suspects .more", re.compile(r"10 of 1\d"))
    total = int(page.inner_text("#suspects .more span").split()[-1])
    page.button("Show more").click()
    rows = page.locator("#suspects li")
    expect(rows).to_have_count(total)

    def row_of(node):
        return rows.filter(has=page.locator(f"button[value={node}]"))

    kept, mended = (rows.nth(at).locator(".node").get_attribute("value") for at in (0, 10))
    expect(row_of(mended)).to_contain_text(f"They favour{truth[mended]}")
    row_of(kept).get_by_role("button", name="Keep").click()
    expect(row_of(kept)).to_have_count(0)
    row_of(mended).get_by_role("button", name="Set to").click()
    expect(row_of(mended)).to_have_count(0)
    assert server.labels() == {kept: labels[kept], mended: truth[mended]}
    page.button("Undo").click()
    expect(row_of(mended)).to_have_count(1)


def test_an_audit_is_a_record(serve, visit, truth, tmp_path):
    server = serve("--answers", "known.csv")
    page = visit(server.address)

    def start(size, words):
        page.get_by_label("Questions").fill(str(size))
        page.button(words).click()

    def restart():
        server.restart()
        page.goto(f"{server.address}#audit")

    page.open("Audit")
    start(8, "Start the audit")
    page.sees("#number", "Audit question 1 of 8")
    expect(page.locator("#reveal")).to_be_hidden()
    page.enter("gren")
    expect(page.button("green", ".step")).to_be_focused()
    page.keyboard.press("Escape")
    misses = [page.make("pink"), page.answer("pink")]
    page.answer(truth[page.question()])
    restart()
    page.sees("#number", "Audit question 4 of 8")

    held = server.question(series="audit")
    for _ in range(4):
        page.answer(truth[page.question()])
    page.sees("h1", "Kim has the last question")
    server.act("answer", series="audit", node=held, label=truth[held])
    page.sees("#audit-result", "from 8 of 8")
    expect(page.locator("#misses .node bdi").first).to_have_text(misses[0])
    figure = page.inner_text("#audit-result .figure")
    assert server.labels() == {} and len(read_journal(tmp_path / "edges.csv.audit.jsonl")) == 8
    assert page.get_by_label("Questions").get_attribute("min") == "9"

    page.button("Teach them all").click()
    expect(page.button("Teach")).to_have_count(0)
    assert server.labels().items() >= dict.fromkeys(misses, "pink").items()
    restart()
    page.sees("#audit-result", re.compile("from 8 of 8.*have changed since"))
    assert page.inner_text("#audit-result .figure") == figure

    start(5, "Start a new audit")
    page.sees("#number", re.compile("of 5"))
    server.act("correct", node=misses[0], label=truth[misses[0]])
    page.button("Abandon the audit").click()
    expect(page.locator("#audit-result")).to_be_hidden()
    restart()
    expect(page.button("Start the audit")).to_be_visible()
