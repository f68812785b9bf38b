"""The page in Chromium on a table with no edges, with targets, and with hints."""

import re

import numpy as np
import pandas as pd
import pytest

expect = pytest.importorskip("playwright.sync_api", reason="the page needs playwright").expect


def test_a_table_with_no_edges(serve, visit, tmp_path):
    kinds = np.arange(90) % 2
    table = pd.DataFrame(np.random.default_rng(0).normal(size=(90, 2)) + 6 * kinds[:, None])
    table.round(2).set_axis(["width", "height"], axis=1).to_csv(tmp_path / "nodes.csv", index=False)
    server = serve("--nodes", "nodes.csv", "--classes", "small", "large", "--balanced", edges=None)
    page = visit(server.address)
    for _ in range(6):
        page.question()
        page.press("2" if float(page.locator("#facts dd").first.inner_text()) > 3 else "1")
    page.sees("#left-out", "similar rows")
    expect(page.locator("#similar li").first).to_contain_text(re.compile("width .* height"))
    page.sees("#sizes", re.compile(r"small45 .*large45 .*90 rows, 6 with"))
    page.sees("#estimate", "small classes more weight")
    assert "neighbour" not in page.inner_text("main")


def test_only_targets_are_asked_counted_audited_and_downloaded(serve, visit, truth, tmp_path):
    known = pd.read_csv(tmp_path / "known.csv")["node"].tolist()
    targets = list(dict.fromkeys([*known, *list(truth)[:40]]))
    pd.DataFrame({"id": targets}).to_csv(tmp_path / "targets.csv", index=False)
    server = serve("--answers", "known.csv", "--targets", "targets.csv")
    page = visit(server.address)
    assert {page.answer(truth[page.question()]) for _ in range(5)} <= set(targets)
    page.sees("#sizes", f"{len(targets)} nodes, 17 with")
    page.find("v149")
    page.sees("#inspector", "not among the targets")
    expect(page.locator("#correction")).to_be_hidden()
    shown = server.call("map")
    assert {n for n, label in zip(shown["ids"], shown["label"], strict=True) if label >= 0} == {
        *targets
    }
    page.open("Audit")
    page.button("Start the audit").click()
    page.sees("#number", f"of {len(targets) - 17}")
    with page.expect_download() as download:
        page.button("CSV").click()
    assert set(pd.read_csv(download.value.path())["node"]) == set(targets)


def test_hints_are_hidden_reviewed_renamed_and_audited(serve, visit, truth, tmp_path):
    wrong = list(truth)[::10]
    hints = truth | {node: "red" if truth[node] != "red" else "blue" for node in wrong}
    pd.Series(hints, name="llm").rename_axis("id").to_csv(tmp_path / "nodes.csv")
    server = serve("--nodes", "nodes.csv", "--hints", "llm")
    page = visit(server.address)
    node = page.question()
    expect(page.locator("#question .classes button")).to_have_count(3)
    assert not re.search("llm|red|green|blue", page.inner_text("#about")) and server.labels() == {}
    page.button("Show guess").click()
    page.sees("#guess", f"Hint from llm:{hints[node]}")

    page.open("Review")
    first = page.locator("#hints li").first
    node = first.locator(".node").get_attribute("value")
    assert node in wrong
    first.get_by_role("button", name=f"Answer {truth[node]}").click()
    expect(page.locator(f"#hints [value={node}]")).to_have_count(0)
    assert server.labels() == {node: truth[node]}

    server.act("rename", old="green", new="lime", merges=False)
    page.sees("#sizes", re.compile(r"lime[45]\d "))
    assert "green" not in page.inner_text("#sizes")
    server.call("start-audit", size=149)
    while node := server.question(series="audit"):
        server.act("answer", series="audit", node=node, label=truth[node].replace("green", "lime"))
    page.sees("#audit-result", "llm: 90%, 90% to 90%")
