"""Texts encoded in a second, beside sentence-transformers, which must be installed.

Both run on one thread, and are timed by the processor's clock. Our time includes writing to an
empty cache, and neither includes loading the model.
"""

import os
import tempfile
import time
from pathlib import Path

import pandas as pd
from clock import in_new_process, medians
from graphs import ENCODER, load
from summary import digits

from skmemc._features.text.embeddings import Embedder

TEXTS = {"wild/facebook-pages": ("names of pages", 512), "fields/cora-text": ("abstracts", 96)}


def cases() -> list[dict]:
    return [{"graph": graph} for graph in TEXTS]


def measure(folder: Path, graph: str) -> list[dict]:
    texts = list(dict.fromkeys(load(folder, graph).texts))[: TEXTS[graph][1]]
    return [in_new_process(rates, texts)]  # PyTorch's threads must not linger in other runs.


def rates(texts: list[str]) -> dict[str, float]:
    import torch
    from sentence_transformers import SentenceTransformer

    os.environ["OMP_NUM_THREADS"] = "1"
    torch.set_num_threads(1)
    embedder, peer = Embedder(ENCODER), SentenceTransformer(ENCODER, device="cpu")

    def encode() -> None:
        with tempfile.TemporaryDirectory() as folder:
            embedder.cache.path = Path(folder, "cache")
            embedder.embed(texts, "text")

    times = medians({"ours": encode, "peer": lambda: peer.encode(texts)}, 3, time.process_time)
    return {name: len(texts) / seconds for name, seconds in times.items()}


def report(results: pd.DataFrame) -> dict:
    results.index = results.graph.map(lambda graph: TEXTS[graph][0]).rename("texts a second")
    table = {"skmemc": results.ours, "sentence-transformers": results.peer}
    return {"texts-table": pd.DataFrame(table | {"ratio": results.ours / results.peer}).map(digits)}
