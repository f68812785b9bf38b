"""Load a pretrained encoder by its name or folder."""

import hashlib
import os
from collections.abc import Iterable
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from skmemc._features.text.bert import SETTINGS, WEIGHTS, Bert
from skmemc._messages import InputError, Option, warn

LIBRARIES = ("huggingface_hub", "onnx", "onnxruntime", "safetensors", "tokenizers")


def load_model(name: str | os.PathLike[str]) -> tuple[Any, str]:
    """Return the model, and a hash of its revision or its files."""
    option = Option("text_encoder", str(name))
    if not all(map(find_spec, LIBRARIES)):
        raise ImportError(f"The model {str(name)!r} needs libraries: pip install 'skmemc[text]'")

    folder, revision = Path(os.path.expanduser(name)), None
    source = str(folder)
    if isinstance(name, str) and not folder.is_dir():
        source = name if "/" in name else f"sentence-transformers/{name}"
        folder = _fetched(source, option)
        revision = folder.name
    if not any((folder / file).is_file() for file in SETTINGS[:2]):
        raise InputError(option, " is not the folder of a model.")

    bert = Bert(folder)
    if bert.is_supported() and (folder / WEIGHTS).is_file():
        files = SETTINGS if revision else (*SETTINGS, WEIGHTS)
        return bert, _hash(f"onnx {revision}", (folder / file for file in files))
    try:
        from sentence_transformers import SentenceTransformer
    except ImportError:
        raise ImportError(
            f"skmemc itself runs only BERT models with safetensors weights and the usual settings, "
            f"which {str(name)!r} is not: pip install sentence-transformers"
        ) from None
    try:
        model = SentenceTransformer(source, revision=revision)
    except Exception as error:
        raise InputError(option, f" could not be loaded: {str(error)!r:.200}") from error
    return model, _hash(f"torch {revision}", [] if revision else sorted(folder.rglob("[!.]*.*")))


def _fetched(name: str, option: Option) -> Path:
    """Return the folder of one revision in Hugging Face's cache, with what `Bert` reads."""
    try:
        first = _file(name, SETTINGS[0], None) or _file(name, SETTINGS[1], None)
        if first is None:
            raise FileNotFoundError(name)
        folder = first.parent
        for file in SETTINGS:
            try:
                _file(name, file, folder.name)
            except Exception:
                # Most models lack some of the files, and offline there may be no telling which.
                if not (folder / WEIGHTS).is_file():
                    raise
                warn(option, f" is used without {file}: Hugging Face did not say if it has one.")
        if Bert(folder).is_supported():
            _file(name, WEIGHTS, folder.name)
    except Exception as error:  # Each version of the hub has another HTTP library's errors.
        raise InputError(
            option,
            " is neither a folder nor a model that could be fetched from Hugging Face "
            f"({type(error).__name__}). Check the name and the connection, and try again.",
        ) from None
    return folder


def _file(name: str, file: str, revision: str | None) -> Path | None:
    """Return a model's file, or None if the hub says that there is none. Any doubt is an error."""
    from huggingface_hub import hf_hub_download, try_to_load_from_cache

    # A model that is here needs no network, and does not change under the user.
    if (known := try_to_load_from_cache(name, file, revision=revision)) is not None:
        return Path(known) if isinstance(known, str) else None
    try:
        return Path(hf_hub_download(name, file, revision=revision))
    except Exception as error:
        responses = (getattr(cause, "response", None) for cause in (error, error.__cause__))
        if any(getattr(response, "status_code", None) == 404 for response in responses):
            return None
        raise


def _hash(start: str, files: Iterable[Path]) -> str:
    digest = hashlib.sha256(start.encode())
    for file in filter(Path.is_file, files):
        with file.open("rb") as stream:
            while chunk := stream.read(2**20):
                digest.update(chunk)
    return digest.hexdigest()[:32]
