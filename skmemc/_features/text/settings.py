"""The settings in a sentence-transformers model's folder."""

import json
from pathlib import Path
from typing import Any

FILES = (
    "config.json",
    "modules.json",
    "1_Pooling/config.json",
    "sentence_bert_config.json",
    "config_sentence_transformers.json",
    "tokenizer_config.json",
    "tokenizer.json",
)
_STEPS = [("Transformer", ""), ("Pooling", "1_Pooling"), ("Normalize", "2_Normalize")]
_KNOWN_OPTIONS = {
    *("max_seq_length", "do_lower_case", "transformer_task", "modality_config", "unpad_inputs"),
    *("module_output_name", "__version__", "similarity_fn_name", "model_type"),
    *("prompts", "default_prompt_name"),
}


class ModelSettings:
    """What sentence-transformers does before and after a model's neural network."""

    def __init__(self, folder: Path) -> None:
        contents: list[Any] = [
            json.loads((folder / name).read_bytes()) if (folder / name).is_file() else {}
            for name in FILES
        ]
        config, modules, pooling, options, more, tokenizing, self.tokenizer = contents
        options |= more
        # A plain transformer gets mean pooling.
        steps = [(step["type"].rpartition(".")[2], step["path"]) for step in modules] or _STEPS[:2]
        self.pooling = _pooling_mode(pooling) if modules else "mean"
        self.normalizes = steps == _STEPS
        self.lowers_case = bool(options.get("do_lower_case"))
        self.prompt = _prompt(options)
        wanted = options.get("max_seq_length") or tokenizing.get("model_max_length")
        self.max_tokens = min(
            filter(None, [wanted, config.get("max_position_embeddings")]), default=0
        )
        self.suit_onnx = bool(
            self.max_tokens
            and self.tokenizer
            and not (config.get("is_decoder") or config.get("is_encoder_decoder"))
            and steps in (_STEPS[:2], _STEPS)
            and self.pooling in ("mean", "cls")
            and (pooling.get("include_prompt", True) or not self.prompt)
            and {name for name, value in options.items() if value} <= _KNOWN_OPTIONS
            and tokenizing.get("truncation_side", "right") == "right"
            and _casing_agrees(self.tokenizer, tokenizing)
        )


def _pooling_mode(pooling: dict[str, Any]) -> str:
    # Older models have a flag for each mode, and newer ones name theirs.
    flags = "+".join(name for name, on in pooling.items() if "pooling_mode_" in name and on)
    short = {"pooling_mode_mean_tokens": "mean", "pooling_mode_cls_token": "cls"}
    return pooling.get("pooling_mode") or short.get(flags, flags)


def _prompt(options: dict[str, Any]) -> str:
    """Return the model's default prompt, or else the one that it has for documents."""
    prompts = options.get("prompts") or {}
    names = options.get("default_prompt_name"), "document", "passage", "corpus"
    return next((prompts[name] for name in names if name in prompts), None) or ""


def _casing_agrees(tokenizer: dict[str, Any], tokenizing: dict[str, Any]) -> bool:
    """Whether tokenizer.json does what tokenizer_config.json says, which overrules it."""
    normalizer = tokenizer.get("normalizer") or {}
    return normalizer.get("type") != "BertNormalizer" or (
        normalizer.get("lowercase") == tokenizing.get("do_lower_case", True)
        and normalizer.get("strip_accents") == tokenizing.get("strip_accents")
        and normalizer.get("handle_chinese_chars") == tokenizing.get("tokenize_chinese_chars", True)
    )
