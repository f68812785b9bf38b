"""Time the page of `skmemc serve` in Chromium, from a key's press to the next question's frame.

A script gives 30 true answers about the 22,470 nodes of facebook-pages, and takes a second to read
each question. Beside it stands a round of `run_active_learning`, which a page that did not work
ahead would wait for. It needs playwright, and chromium on PATH.
"""

import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
from graphs import Network, load

from skmemc import SemiSupervisedSDPClassifier, run_active_learning

ANSWERS, READING_SECONDS = 30, 1
PAGE, LOOP = "skmemc serve", "skmemc.run_active_learning"
TITLES = {"median": "median wait, ms", "p95": "95th percentile", "longest": "longest"}
# A task that is queued in a frame's callback runs once that frame is painted.
STOPWATCH = """() => {
  let pressed, shown = document.querySelector("h1").textContent;
  window.waits = [];
  addEventListener("keydown", (event) => (pressed = event.timeStamp), true);
  new MutationObserver(([{ target }]) => {
    if (target.textContent === shown) return;
    shown = target.textContent;
    requestAnimationFrame(() => setTimeout(() => waits.push(performance.now() - pressed)));
  }).observe(document.querySelector("h1"), { childList: true });
}"""


def cases() -> list[dict]:
    return [{"graph": "wild/facebook-pages", "method": name} for name in (PAGE, LOOP)]


def measure(folder: Path, graph: str, method: str) -> list[dict]:
    network = load(folder, graph).edges_alone()
    waits = use_page(network) if method == PAGE else use_loop(network)
    return [dict(zip(TITLES, np.percentile(waits, [50, 95, 100]), strict=True))]


def report(results: pd.DataFrame) -> dict:
    return {"page-table": results.set_index("method")[list(TITLES)].rename(columns=TITLES)}


def use_loop(network: Network) -> np.ndarray:
    model, times = SemiSupervisedSDPClassifier(network.graph(), random_state=0), []
    run_active_learning(
        model, network.y, ANSWERS, callback=lambda _: times.append(time.perf_counter())
    )
    return 1000 * np.diff(times)


def use_page(network: Network) -> list[float]:
    """Return the milliseconds that each next question took."""
    from playwright.sync_api import sync_playwright

    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        edges = Path(folder, "edges.csv")
        pd.DataFrame(network.edges, columns=["source", "target"]).to_csv(edges, index=False)
        command = [sys.executable, "-m", "skmemc", "serve", edges, "--port", "0", "--no-browser"]
        command += ["--classes", *(f"class {label}" for label in np.unique(network.y))]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
            try:
                browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
                page = browser.new_page()
                page.goto(server.stdout.readline().strip())
                return answer(page, network.y)
            finally:
                server.terminate()


def answer(page, truth: np.ndarray) -> list[float]:
    """Give each class by its key, which is its place among the classes."""
    page.locator("h1").wait_for()
    page.evaluate(STOPWATCH)
    for done in range(1, ANSWERS + 1):
        key = str(truth[int(page.inner_text("h1"))] + 1)
        time.sleep(READING_SECONDS)
        page.keyboard.press(key)
        while page.evaluate("waits.length") < done:
            time.sleep(0.1)
    return page.evaluate("waits")
