"""Encode texts with the user's `text_encoder`, and compare them with the classes' names."""

import os
from typing import Any

import numpy as np

from skmemc._features.text.cache import EmbeddingCache
from skmemc._features.text.models import load_model
from skmemc._messages import InputError, Option

TEXTS_AT_ONCE = 256


class Embedder:
    """Wraps a `text_encoder`. Only a named model's embeddings are cached on disk."""

    def __init__(self, encoder: Any) -> None:
        self.cache = self.name = None
        if isinstance(encoder, str | os.PathLike):
            self.name = os.path.abspath(encoder) if os.path.isdir(encoder) else os.fspath(encoder)
            encoder, model_hash = load_model(encoder)
            self.cache = EmbeddingCache(model_hash)
        elif not callable(getattr(encoder, "encode", None)):
            raise InputError(
                Option("text_encoder"),
                " must be a model's name, a folder or an object with an encode method, "
                f"got {encoder!r:.80}.",
            )
        self.model = encoder

    def embed(self, texts: list[str], column: Any) -> np.ndarray:
        """Return a float32 row for each text, each encoded once. A `column` shows progress."""
        from tqdm import tqdm

        distinct = list(dict.fromkeys(texts))
        vectors = self.cache.read(distinct) if self.cache else {}
        # Texts of like length make full batches.
        new = sorted((text for text in distinct if text not in vectors), key=len)
        title = f"Encoding {column!r:.40}"  # A repr keeps escape codes from the terminal.
        is_quiet = column is None or not new
        with tqdm(total=len(new), desc=title, unit="text", disable=is_quiet) as bar:
            for start in range(0, len(new), TEXTS_AT_ONCE):
                batch = new[start : start + TEXTS_AT_ONCE]
                encoded = dict(zip(batch, self._encode(batch), strict=True))
                if self.cache:  # At once, so that an interrupted run goes on from here.
                    self.cache.write(encoded)
                vectors.update(encoded)
                bar.update(len(batch))
        if len({len(vector) for vector in vectors.values()}) > 1:
            raise ValueError("text_encoder.encode must give rows of one length in every call.")
        return np.stack([vectors[text] for text in texts])

    def _encode(self, texts: list[str]) -> np.ndarray:
        encoded = self.model.encode(list(texts))
        vectors = np.asarray(encoded.toarray() if hasattr(encoded, "toarray") else encoded)
        if vectors.ndim != 2 or len(vectors) != len(texts) or vectors.dtype.kind not in "biuf":
            raise ValueError(
                f"text_encoder.encode must give a row of numbers for each of {len(texts)} texts, "
                f"got shape {vectors.shape} and dtype {vectors.dtype}."
            )
        vectors = vectors.astype(np.float32)
        finite = np.isfinite(vectors).all(axis=1)
        if not finite.all():
            raise ValueError(
                f"text_encoder.encode gave NaN or infinity for {texts[finite.argmin()]!r:.80}."
            )
        return vectors


class Embedding:
    """A text column's encoder, and the embeddings of the class names that it has encoded.

    A pickle keeps those and a model's name, but no object, which may be huge or hold a secret.
    """

    def __init__(self, model: str | None, known: dict, embedder: Embedder | None = None) -> None:
        self.model, self.known, self._embedder = model, known, embedder

    def to_state(self) -> dict[str, Any]:
        return {"model": self.model, "known": dict(self.known)}

    def encode(self, texts: list[str], column: Any) -> np.ndarray:
        """Return a row for each of these new texts of the column, whose name shows progress."""
        if self._embedder is None and self.model is None:
            raise InputError(
                f"The new texts in {column!r} cannot be encoded, since a pickled graph does not "
                "keep an encoder object. Pass it to extend as text_encoder=."
            )
        return self._load().embed(texts, column)

    def learn(self, names: list[str]) -> None:
        """Encode those of the names that are new."""
        if new := [name for name in names if name not in self.known]:
            if self._embedder is None and self.model is None:
                raise InputError(
                    f"{new[0]!r} in ",
                    Option("classes"),
                    " cannot be encoded, since a pickled graph does not keep an encoder object. "
                    "Make the graph again, or give it the encoder by its name or folder.",
                )
            self.known.update(zip(new, self._load().embed(new, None), strict=True))

    def _load(self) -> Embedder:
        self._embedder = self._embedder or Embedder(self.model)
        return self._embedder

    def likeness(self, rows: np.ndarray, names: list[str]) -> np.ndarray:
        """Return each row's dot product with each name, after whitening the main axes partly.

        Those axes tell of a text's length and style as much as of its topic.
        """
        self.learn(names)
        has_text = ~np.isnan(rows[:, :1])
        centred = np.where(has_text, rows - rows.sum(axis=0, where=has_text) / has_text.sum(), 0)
        variances, axes = np.linalg.eigh(centred.T @ centred)
        vectors = np.array([self.known[name] for name in names]) @ axes
        return centred @ (axes @ (vectors / np.sqrt(variances + variances.mean() + 1e-30)).T)
