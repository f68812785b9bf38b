"""Sentence-transformers models of the BERT family, in NumPy, since PyTorch takes gigabytes."""

import json
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from scipy.special import ndtr

SETTINGS = (
    "config.json",
    "modules.json",
    "1_Pooling/config.json",
    "sentence_bert_config.json",
    "config_sentence_transformers.json",
    "tokenizer_config.json",
)
WEIGHTS = ("tokenizer.json", "model.safetensors")
TOKENS_AT_ONCE = 1024


class Bert:
    """The model in a folder. Its weights are read only once there is a text to encode."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        settings: list[Any] = [
            json.loads((folder / name).read_bytes()) if (folder / name).is_file() else {}
            for name in SETTINGS
        ]
        self.config, modules, pooling, self.options, prompts, self.tokenizer_options = settings
        self.steps = [module["type"].rpartition(".")[2] for module in modules]
        # Older models have a flag for each way of pooling, and newer ones name theirs.
        self.pooling = pooling.get("pooling_mode") or "+".join(
            key.split("_")[2] for key, on in pooling.items() if "pooling_mode_" in key and on
        )
        self.prompt = prompts.get("default_prompt_name")

    def is_supported(self) -> bool:
        """Whether the settings describe just what `encode` computes."""
        return (
            self.config.get("model_type") == "bert"
            and self.config.get("hidden_act") == "gelu"
            and self.config.get("position_embedding_type", "absolute") == "absolute"
            and "bfloat16" not in (self.config.get("dtype"), self.config.get("torch_dtype"))
            and self.steps in (["Transformer", "Pooling"], ["Transformer", "Pooling", "Normalize"])
            and self.pooling in ("mean", "cls")
            and self.prompt is None
        )

    def encode(self, texts: list[str]) -> np.ndarray:
        if self.options.get("do_lower_case"):
            texts = [text.lower() for text in texts]
        tokens = [self._tokenizer.encode(text).ids for text in texts]
        lengths = np.array([len(ids) for ids in tokens])
        vectors = np.empty((len(texts), self.config["hidden_size"]), np.float32)
        # Texts of one length go together, so that nothing is padded or masked.
        for length in np.unique(lengths):
            rows = np.flatnonzero(lengths == length)
            step = max(1, TOKENS_AT_ONCE // length)
            for batch in np.split(rows, range(step, len(rows), step)):
                states = self._states(np.array([tokens[row] for row in batch]))
                vectors[batch] = states[:, 0] if self.pooling == "cls" else states.mean(axis=1)
        if "Normalize" in self.steps:
            vectors /= np.linalg.norm(vectors, axis=1, keepdims=True)
        return vectors

    @cached_property
    def _tokenizer(self) -> Any:
        from tokenizers import Tokenizer

        most = self.config["max_position_embeddings"]
        wanted = self.options.get("max_seq_length") or self.tokenizer_options.get(
            "model_max_length"
        )
        # The file's format is the same in every version of tokenizers, and the methods are not.
        recipe = json.loads((self.folder / "tokenizer.json").read_bytes())
        cut = {"max_length": min(wanted or most, most), "strategy": "LongestFirst", "stride": 0}
        recipe |= {"truncation": cut | {"direction": "Right"}, "padding": None}
        tokenizer = Tokenizer.from_str(json.dumps(recipe))
        return tokenizer.compile() if hasattr(tokenizer, "compile") else tokenizer

    @cached_property
    def _weights(self) -> dict[str, np.ndarray]:
        from safetensors.numpy import load_file

        stored = load_file(self.folder / "model.safetensors")
        return {
            name.removeprefix("bert."): values.astype(np.float32, copy=False)
            for name, values in stored.items()
        }

    def _states(self, tokens: np.ndarray) -> np.ndarray:
        """Return the last layer's state of each token of each text."""
        n_texts, length = tokens.shape
        x = (
            self._weights["embeddings.word_embeddings.weight"][tokens]
            + self._weights["embeddings.position_embeddings.weight"][:length]
            + self._weights["embeddings.token_type_embeddings.weight"][0]
        )
        x = self._norm("embeddings", x.reshape(n_texts * length, -1))
        for number in range(self.config["num_hidden_layers"]):
            layer = f"encoder.layer.{number}"
            attended = self._attention(f"{layer}.attention.self", x, n_texts)
            x += self._linear(f"{layer}.attention.output.dense", attended)
            x = self._norm(f"{layer}.attention.output", x)
            inner = self._linear(f"{layer}.intermediate.dense", x)
            x += self._linear(f"{layer}.output.dense", inner * ndtr(inner))  # GELU
            x = self._norm(f"{layer}.output", x)
        return x.reshape(n_texts, length, -1)

    def _attention(self, name: str, x: np.ndarray, n_texts: int) -> np.ndarray:
        shape = (n_texts, len(x) // n_texts, self.config["num_attention_heads"], -1)
        query, key, value = (
            self._linear(f"{name}.{part}", x).reshape(shape).swapaxes(1, 2)
            for part in ("query", "key", "value")
        )
        scores = query @ key.swapaxes(2, 3) * query.shape[-1] ** -0.5
        shares = np.exp(scores - scores.max(axis=-1, keepdims=True))
        shares /= shares.sum(axis=-1, keepdims=True)
        return (shares @ value).swapaxes(1, 2).reshape(x.shape)

    def _linear(self, name: str, x: np.ndarray) -> np.ndarray:
        return x @ self._weights[f"{name}.weight"].T + self._weights[f"{name}.bias"]

    def _norm(self, name: str, x: np.ndarray) -> np.ndarray:
        x = x - x.mean(axis=1, keepdims=True)
        x /= np.sqrt((x * x).mean(axis=1, keepdims=True) + self.config["layer_norm_eps"])
        scale, shift = (self._weights[f"{name}.LayerNorm.{part}"] for part in ("weight", "bias"))
        return x * scale + shift
