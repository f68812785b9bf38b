"""Texts through the user's `text_encoder`: each distinct one once, with progress."""

import os
from typing import Any

import numpy as np

from skmemc.graph._text.cache import EmbeddingCache
from skmemc.graph._text.models import load_model

TEXTS_AT_ONCE = 256


class Embedder:
    """A `text_encoder`. An object is not cached, as nothing tells when it is the same model."""

    def __init__(self, encoder: Any) -> None:
        self.cache = None
        if isinstance(encoder, str | os.PathLike):
            encoder, model_hash = load_model(encoder)
            self.cache = EmbeddingCache(model_hash)
        elif not callable(getattr(encoder, "encode", None)):
            raise ValueError(
                "text_encoder must be a model's name, a folder or an object with an encode method, "
                f"got {encoder!r:.80}."
            )
        self.model = encoder

    def embed(self, texts: list[str], column: Any) -> np.ndarray:
        """Return a float32 row for each text."""
        from tqdm import tqdm

        distinct = list(dict.fromkeys(texts))
        vectors = self.cache.read(distinct) if self.cache else {}
        # Texts of like length make full batches.
        new = sorted((text for text in distinct if text not in vectors), key=len)
        with tqdm(total=len(new), desc=f"Encoding {column}", unit="text", disable=not new) as bar:
            for start in range(0, len(new), TEXTS_AT_ONCE):
                batch = new[start : start + TEXTS_AT_ONCE]
                encoded = dict(zip(batch, self._encode(batch), strict=True))
                if self.cache:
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
