"""Sentence-transformers models of the BERT family, without PyTorch, which takes gigabytes."""

import json
import os
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from joblib import cpu_count

from skmemc._features.text.layers import Layers, read_weights

SETTINGS = (
    "config.json",
    "modules.json",
    "1_Pooling/config.json",
    "sentence_bert_config.json",
    "config_sentence_transformers.json",
    "tokenizer_config.json",
    "tokenizer.json",
)
WEIGHTS = "model.safetensors"
TOKENS_AT_ONCE = 256
# The largest error of 8-bit arithmetic that is accepted, relative to how much embeddings differ.
MOST_ROUNDING = 0.2
PROBES = ["Jazz", "Ministry of Health", "We prove a bound for sparse graphs.", "Rain in May, again"]
_STEPS = [("Transformer", ""), ("Pooling", "1_Pooling"), ("Normalize", "2_Normalize")]
_IMPLEMENTED = {
    *("max_seq_length", "do_lower_case", "transformer_task", "modality_config", "unpad_inputs"),
    *("module_output_name", "__version__", "prompts", "similarity_fn_name", "model_type"),
}


class Bert:
    """The model in a folder. Its weights are read only once there is a text to encode."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        settings: list[Any] = [
            json.loads((folder / name).read_bytes()) if (folder / name).is_file() else {}
            for name in SETTINGS
        ]
        self.config, modules, pooling, options, more, self.tokenizing, self.recipe = settings
        self.options = options | more
        self.steps = [(step["type"].rpartition(".")[2], step["path"]) for step in modules]
        # Older models have a flag for each way of pooling, and newer ones name theirs.
        flags = (key for key, on in pooling.items() if "pooling_mode_" in key and on)
        self.pooling = pooling.get("pooling_mode") or "+".join(flags).removeprefix("pooling_mode_")

    def is_supported(self) -> bool:
        """Whether the settings describe just what `encode` computes."""
        return (
            self.config.get("model_type") == "bert"
            and self.config.get("hidden_act") == "gelu"
            and self.config.get("position_embedding_type", "absolute") == "absolute"
            and not (self.config.get("is_decoder") or self.config.get("auto_map"))
            and self.steps in (_STEPS[:2], _STEPS)
            and self.pooling in ("mean", "mean_tokens", "cls", "cls_token")
            and {key for key, value in self.options.items() if value} <= _IMPLEMENTED
            and self.tokenizing.get("truncation_side", "right") == "right"
            and self._casing_agrees()
        )

    def _casing_agrees(self) -> bool:
        """Whether tokenizer.json does what tokenizer_config.json says, which overrules it."""
        if not self.tokenizing.get("tokenizer_class", "Bert").startswith("Bert"):
            return bool(self.recipe)
        normalizer = self.recipe.get("normalizer") or {}
        return (
            normalizer.get("lowercase") == self.tokenizing.get("do_lower_case", True)
            and normalizer.get("strip_accents") == self.tokenizing.get("strip_accents")
            and normalizer.get("handle_chinese_chars")
            == self.tokenizing.get("tokenize_chinese_chars", True)
        )

    def encode(self, texts: list[str]) -> np.ndarray:
        return self._encode(texts, self._layers)

    def _encode(self, texts: list[str], layers: Layers) -> np.ndarray:
        if self.options.get("do_lower_case"):
            texts = [text.lower() for text in texts]
        tokens = [self._tokenizer.encode(text).ids for text in texts]
        lengths = np.array([len(ids) for ids in tokens])
        vectors = np.empty((len(texts), self.config["hidden_size"]), np.float32)

        def fill(batch: np.ndarray) -> None:
            states = layers(np.array([tokens[row] for row in batch]))
            vectors[batch] = states[:, 0] if "cls" in self.pooling else states.mean(axis=1)

        # Texts of one length go together, so that nothing is padded or masked.
        groups = [np.flatnonzero(lengths == length) for length in np.unique(lengths)]
        counts = [min(len(rows), 1 + lengths[rows].sum() // TOKENS_AT_ONCE) for rows in groups]
        batches = [batch for split in map(np.array_split, groups, counts) for batch in split]
        limit = os.environ.get("OMP_NUM_THREADS", "")
        with ThreadPoolExecutor((limit.isdigit() and int(limit)) or cpu_count()) as threads:
            list(threads.map(fill, batches))
        if self.steps == _STEPS:
            vectors /= np.linalg.norm(vectors, axis=1, keepdims=True)
        return vectors

    @cached_property
    def _layers(self) -> Layers:
        """The layers in 8 bits, unless this model's embeddings suffer from the rounding."""
        from safetensors import SafetensorError

        try:
            weights = read_weights(self.folder / WEIGHTS)
            both = [Layers(weights, self.config, rounded) for rounded in (False, True)]
        except (KeyError, SafetensorError) as error:
            raise ValueError(f"{self.folder / WEIGHTS} is damaged: {error!r}") from None
        exact, rounded = (self._encode(PROBES, layers) for layers in both)
        loss = np.linalg.norm(rounded - exact) / np.linalg.norm(exact - exact.mean(axis=0))
        return both[1] if loss <= MOST_ROUNDING else both[0]

    @cached_property
    def _tokenizer(self) -> Any:
        from tokenizers import Tokenizer

        most = self.config["max_position_embeddings"]
        wanted = self.options.get("max_seq_length") or self.tokenizing.get("model_max_length")
        # The file's format is the same in every version of tokenizers, and the methods are not.
        cut = {"max_length": min(wanted or most, most), "strategy": "LongestFirst", "stride": 0}
        recipe = self.recipe | {"truncation": cut | {"direction": "Right"}, "padding": None}
        tokenizer = Tokenizer.from_str(json.dumps(recipe))
        return tokenizer.compile() if hasattr(tokenizer, "compile") else tokenizer
