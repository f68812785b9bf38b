"""The page on a small laptop, on a phone, and on a phone whose keyboard is open."""

import re

import pandas as pd
import pytest

expect = pytest.importorskip("playwright.sync_api", reason="the page needs playwright").expect
MARKUP = "<img src=x onerror=alert(1)>"
HUBS = [f"hub {number} {MARKUP}" + "x" * 80 for number in range(3)]
CLASSES = [MARKUP, "Brazil", *(f"United Country {number}" for number in range(32))]
IS_ON_TOP = """(element) => {
  const { x, y, width, height } = element.getBoundingClientRect();
  const at = (dy) => document.elementFromPoint(x + width / 2, y + dy);
  return element.contains(at(2)) && element.contains(at(height - 2));
}"""


@pytest.fixture
def server(serve, tmp_path):
    """Three hubs without a label, among leaves of 34 classes, with long texts and markup."""
    leaves = [f"<b>{number}</b>" for number in range(136)]
    edges = [(hub, leaf, "<i>cites</i>", 2.5) for hub in HUBS for leaf in leaves[::2]]
    edges += [(leaf, hub, "thanks", 40) for hub in HUBS for leaf in leaves[1::2]]
    edges = pd.DataFrame(edges, columns=["source", "target", "how", "weight"])
    edges.to_csv(tmp_path / "edges.csv", index=False)
    table = pd.DataFrame({"id": [*leaves, *HUBS], "known": [*CLASSES * 4, *[None] * 3]})
    table["<u>note"] = f"{MARKUP} and more words. " * 60
    table.to_csv(tmp_path / "nodes.csv", index=False)
    return serve("--nodes", "nodes.csv", "--label-column", "known", "--directed", "--kind", "how")


def test_34_classes_on_a_laptop_and_on_a_phone(server, visit):
    page = visit(server.address, viewport={"width": 1366, "height": 650})
    assert page.question() in HUBS
    for part in "figure", "#question .entry", "#commands":
        assert page.locator(part).evaluate(IS_ON_TOP), part
    n_drawn = page.locator("#neighbours .edge").count()
    page.sees("#left-out", f"136 neighbours, {136 - n_drawn} of them left out")
    assert page.locator("#neighbours .arrow").count() == n_drawn >= 5
    described = page.locator("#neighbours").get_attribute("aria-label")
    assert "<i>cites</i> 2.5, outgoing" in described and "thanks 40, incoming" in described
    assert page.locator("main :is(img, b, i, u)").count() == 0
    looks = "(paths) => paths.map((path) => path.outerHTML)"
    assert len(set(page.locator("#controls .glyph path").evaluate_all(looks))) == 34
    page.keyboard.type("Brazil")
    said = {page.press("Enter"): "Brazil"}

    page.set_viewport_size({"width": 360, "height": 700})
    assert page.fits_its_width()
    page.evaluate("document.querySelector('#facts').scrollTop = 300; scrollTo(0, 300)")
    said[page.answer("Brazil")] = "Brazil"
    assert page.evaluate("document.querySelector('#facts').scrollTop") == 0
    assert page.locator("h1").evaluate(IS_ON_TOP)

    box = page.locator("#question input")
    box.click()
    page.set_viewport_size({"width": 360, "height": 320})  # The keyboard opens.
    page.keyboard.type("country 17")
    assert box.evaluate(IS_ON_TOP) and page.button("United Country 17").evaluate(IS_ON_TOP)
    said[page.press("Enter")] = "United Country 17"
    page.sees("h1", "No question is left")
    assert server.labels() == said

    page.set_viewport_size({"width": 360, "height": 700})
    disputed = next(iter(said))
    server.act("answer", person="Maria " * 9, node=disputed, label="United Country 30")
    views = {
        "Map": "#map-note",
        "Classes": "#class-list",
        "Audit": "#audit-intro",
        "Review": "#disputes",
    }
    for view, ready in views.items():
        page.open(view)
        page.sees(ready, re.compile(r"\w"))
        assert page.fits_its_width(), view
    for vote in "Brazil", "United Country 30":
        shown = page.locator("#disputes bdi", has_text=vote)
        assert shown.evaluate("(e) => e.scrollWidth <= e.clientWidth") and shown.evaluate(IS_ON_TOP)
