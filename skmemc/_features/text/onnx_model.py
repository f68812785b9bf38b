"""Run a model's published ONNX file, without PyTorch, which takes gigabytes."""

import json
import os
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from joblib import cpu_count

from skmemc._features.text.settings import ModelSettings

TOKENS_AT_ONCE = 256


class OnnxModel:
    """An encoder whose file is read only once there is a text to encode."""

    def __init__(self, file: Path, settings: ModelSettings) -> None:
        self.file, self.settings = file, settings

    def encode(self, texts: list[str]) -> np.ndarray:
        settings, session = self.settings, self._session
        texts = [settings.prompt + text for text in texts]
        if settings.lowers_case:
            texts = [text.lower() for text in texts]
        tokens = [self._tokenizer.encode(text).ids for text in texts]
        wanted = [entry.name for entry in session.get_inputs()]

        def run(batch: np.ndarray) -> np.ndarray:
            ids = np.array([tokens[row] for row in batch], np.int64)
            given = {"input_ids": ids, "attention_mask": np.ones_like(ids)}
            given["token_type_ids"] = np.zeros_like(ids)
            states = session.run(None, {name: given[name] for name in given if name in wanted})[0]
            return states[:, 0] if settings.pooling == "cls" else states.mean(axis=1)

        batches = self._batches(np.array([len(ids) for ids in tokens]))
        limit = os.environ.get("OMP_NUM_THREADS", "")
        with ThreadPoolExecutor((limit.isdigit() and int(limit)) or cpu_count()) as threads:
            vectors = np.concatenate(list(threads.map(run, batches)))
        vectors = vectors[np.argsort(np.concatenate(batches))]
        if settings.normalizes:
            vectors /= np.linalg.norm(vectors, axis=1, keepdims=True)
        return vectors

    def _batches(self, lengths: np.ndarray) -> list[np.ndarray]:
        """Group texts of one length, so that nothing is padded."""
        # An 8-bit model rounds by its batch's range, so each text would depend on the others.
        if "quantized" in self.file.name:
            return list(np.arange(len(lengths))[:, None])
        batches = []
        for length in np.unique(lengths):
            rows = np.flatnonzero(lengths == length)
            batches += np.array_split(
                rows, min(len(rows), 1 + len(rows) * length // TOKENS_AT_ONCE)
            )
        return batches

    @cached_property
    def _session(self) -> Any:
        os.environ.setdefault("ORT_DISABLE_TELEMETRY", "1")  # Or it reports to its maker.
        import onnxruntime

        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = 1  # A thread for each batch is faster.
        try:
            return onnxruntime.InferenceSession(str(self.file), options, ["CPUExecutionProvider"])
        except Exception as error:  # Its errors share no narrower class.
            raise ValueError(f"{self.file} could not be loaded: {str(error)!r:.200}") from error

    @cached_property
    def _tokenizer(self) -> Any:
        from tokenizers import Tokenizer

        # The file's format is the same in every version of tokenizers, and the methods are not.
        truncation = {"strategy": "LongestFirst", "stride": 0, "direction": "Right"}
        changes = {"truncation": truncation | {"max_length": self.settings.max_tokens}}
        tokenizer = Tokenizer.from_str(
            json.dumps(self.settings.tokenizer | changes | {"padding": None})
        )
        return tokenizer.compile() if hasattr(tokenizer, "compile") else tokenizer
