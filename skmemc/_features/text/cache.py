"""Cache embeddings in a database for each model. It holds each text's hash, not the text."""

import hashlib
import sqlite3
from collections.abc import Iterable
from contextlib import closing

import numpy as np

from skmemc._cache_folder import cache_folder
from skmemc._messages import warn


class EmbeddingCache:
    """What one model has encoded. A cache that fails is left alone, with a warning."""

    def __init__(self, model_hash: str) -> None:
        self.path = cache_folder() / f"embeddings-{model_hash}.sqlite"
        self.works = True

    def read(self, texts: list[str]) -> dict[str, np.ndarray]:
        """Return the embeddings of those texts that are here."""
        query = "SELECT vector FROM embeddings WHERE text = ?"
        found = zip(texts, self._execute(query, ((_hash(text),) for text in texts)), strict=False)
        return {text: np.frombuffer(row[0], "<f4") for text, row in found if row}

    def write(self, vectors: dict[str, np.ndarray]) -> None:
        rows = [(_hash(text), row.astype("<f4").tobytes()) for text, row in vectors.items()]
        self._execute("INSERT OR REPLACE INTO embeddings VALUES (?, ?)", rows)

    def _execute(self, statement: str, rows: Iterable[tuple]) -> list[tuple | None]:
        """Return the statement's result for each row of parameters, or [] if the cache fails."""
        if not self.works:
            return []
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            with closing(sqlite3.connect(self.path, timeout=60)) as database, database:
                database.execute("CREATE TABLE IF NOT EXISTS embeddings (text PRIMARY KEY, vector)")
                return [database.execute(statement, row).fetchone() for row in rows]
        except (OSError, sqlite3.Error) as error:
            self.works = False
            warn(
                f"Embeddings are not cached, since {self.path} cannot be used: {error}. Delete it, "
                "or set SKMEMC_CACHE to another folder."
            )
            return []


def _hash(text: str) -> bytes:
    return hashlib.sha256(text.encode()).digest()
