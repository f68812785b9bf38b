"""Embeddings on disk: a database for each model, which holds a hash of each text, not the text."""

import hashlib
import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import numpy as np

from skmemc.files._messages import warn


class EmbeddingCache:
    """What one model has encoded. A cache that fails is left alone, with a warning."""

    def __init__(self, model_hash: str) -> None:
        home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
        folder = Path(os.environ.get("SKMEMC_CACHE") or Path(home, "skmemc"))
        self.path = folder / f"embeddings-{model_hash}.sqlite"
        self.works = True

    def read(self, texts: list[str]) -> dict[str, np.ndarray]:
        """Return the embeddings of those texts that are here."""
        found = {}
        with self._forgiving(), self._database() as database:
            for text in texts:
                query = "SELECT vector FROM embeddings WHERE text = ?"
                if row := database.execute(query, (_hash(text),)).fetchone():
                    found[text] = np.frombuffer(row[0], "<f4")
        return found

    def write(self, vectors: dict[str, np.ndarray]) -> None:
        if self.works:
            rows = [(_hash(text), row.astype("<f4").tobytes()) for text, row in vectors.items()]
            with self._forgiving(), self._database() as database:
                database.executemany("INSERT OR REPLACE INTO embeddings VALUES (?, ?)", rows)

    @contextmanager
    def _database(self) -> Iterator[sqlite3.Connection]:
        self.path.parent.mkdir(parents=True, exist_ok=True)
        with closing(sqlite3.connect(self.path, timeout=60)) as database, database:
            database.execute("CREATE TABLE IF NOT EXISTS embeddings (text PRIMARY KEY, vector)")
            yield database

    @contextmanager
    def _forgiving(self) -> Iterator[None]:
        try:
            yield
        except (OSError, sqlite3.Error) as error:
            self.works = False
            warn(
                f"Embeddings are not cached, since {self.path} cannot be used: {error}. Delete it, "
                "or set SKMEMC_CACHE to another folder."
            )


def _hash(text: str) -> bytes:
    return hashlib.sha256(text.encode()).digest()
