"""What 8-bit encoding changes, against sentence-transformers, which must be installed."""

from pathlib import Path

import numpy as np
import pandas as pd
from clock import in_new_process
from graphs import ENCODER, load
from protocol import CHECKPOINTS, percent_right, some_labels
from summary import short

from skmemc import SemiSupervisedSDPClassifier

SEEDS = 5


def cases() -> list[dict]:
    return [{"graph": "fields/cora-text"}, {"graph": "fields/imdb"}]


def measure(folder: Path, graph: str) -> list[dict]:
    return in_new_process(scores, folder, graph)  # PyTorch's threads must not linger in other runs.


def scores(folder: Path, graph: str) -> list[dict]:
    from sentence_transformers import SentenceTransformer

    network, rows = load(folder, graph), []
    y, names = network.y, dict(enumerate(network.class_names))
    for name, encoder in ("ours", ENCODER), ("theirs", SentenceTransformer(ENCODER, device="cpu")):
        shared, right = network.graph(encoder), []
        for seed in range(SEEDS):
            for count in CHECKPOINTS:
                model = SemiSupervisedSDPClassifier(shared, random_state=seed)
                model.fit(shared.nodes, some_labels(y, count, seed))
                right.append(percent_right(model.transduction_, y))
        guess = SemiSupervisedSDPClassifier(shared, classes=names, random_state=0).fit({})
        alone = percent_right(guess.transduction_, y)
        rows.append({"encoder": name, "right": np.mean(right), "names": alone})
    return rows


def report(results: pd.DataFrame) -> dict:
    table = results.set_index(["encoder", "graph"])[["right", "names"]]
    change = (table.loc["ours"] - table.loc["theirs"]).rename(index=short)
    change.columns = ["with 25 to 200 random labels", "from the classes' names alone"]
    return {"encoders-table": change.map(lambda points: f"{points:+.2f}".replace("-", "−"))}
