"""Take page.png, on a made-up network of papers. It needs playwright, and chromium on PATH."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from playwright.sync_api import expect, sync_playwright
from scipy import sparse

from skmemc.datasets import make_sbm

TOPICS = {
    "ecology": ["coral reefs", "bird migration", "soil fungi", "pollinators", "wetlands"],
    "economics": ["wages", "inflation", "auctions", "housing markets", "trade"],
    "medicine": ["vaccines", "asthma", "blood pressure", "sleep", "antibiotics"],
    "physics": ["turbulence", "spin glasses", "plasmas", "lasers", "dark matter"],
}
TITLES = ["A model of {}", "Measuring {}", "{} revisited", "Cycles in {}", "The limits of {}"]
ENDINGS = [
    "",
    ", part I",
    ", part II",
    ": a review",
    ": new data",
    ": a reply",
    ", again",
    ": a note",
]

rng = np.random.default_rng(0)
adjacency, y = make_sbm(600, 4, 24, 8, random_state=0)
fields = np.array(list(TOPICS))[y]
topics = [rng.choice(TOPICS[field]) for field in fields]
titles = [rng.choice(TITLES).format(topic).capitalize() + rng.choice(ENDINGS) for topic in topics]
papers = pd.DataFrame({"title": titles})
papers["year"] = rng.integers(1990, 2025, len(y))
papers["keywords"] = [f"{topic}, {rng.choice(['theory', 'survey', 'data'])}" for topic in topics]
papers["venue"] = rng.choice(["journal", "conference", "preprint"], len(y))
ends = np.column_stack(sparse.triu(adjacency).nonzero())
newer_first = np.take_along_axis(ends, np.argsort(-papers["year"].to_numpy()[ends]), axis=1)

with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
    papers.to_csv(f"{folder}/papers.csv", index_label="id")
    edges = pd.DataFrame(newer_first, columns=["source", "target"])
    edges.to_csv(f"{folder}/citations.csv", index=False)
    command = [sys.executable, "-m", "skmemc", "serve", "citations.csv", "--nodes", "papers.csv"]
    command += ["--features", "year", "--directed", "--port", "0", "--no-browser"]
    command += ["--classes", *TOPICS]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as server:
        try:
            browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
            page = browser.new_page(
                viewport={"width": 1280, "height": 800}, device_scale_factor=1.5
            )
            page.goto(server.stdout.readline().strip())
            for number in range(1, 200):
                expect(page.locator("#number")).to_have_text(f"Question {number}", timeout=60_000)
                # Stop at a question that has something to show.
                drawn = page.locator("#neighbours").get_attribute("aria-label")
                counts = [drawn.count(word) for word in ("incoming", "outgoing")]
                if number > 50 and min(counts) > 2 and page.locator("figure .muted").count() > 1:
                    break
                page.keyboard.type(fields[int(page.inner_text("#node-id")[3:])])
                page.keyboard.press("Enter")
            expect(page.locator("#estimate")).to_contain_text(
                f"{number - 1} labels", timeout=60_000
            )
            page.wait_for_timeout(3_000)
            page.screenshot(path=Path(__file__).with_suffix(".png"))
        finally:
            server.terminate()
