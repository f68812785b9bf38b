"""From a model's name or folder to something that encodes, and a hash of what it is."""

import hashlib
import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from skmemc.graph._text.bert import SETTINGS, WEIGHTS, Bert

NEEDED = ("modules.json", *WEIGHTS)


def load_model(name: str | os.PathLike[str]) -> tuple[Any, str]:
    """Return the model, and a hash of its files."""
    try:
        import huggingface_hub  # noqa: F401
        import safetensors  # noqa: F401
        import tokenizers  # noqa: F401
    except ImportError:
        raise ImportError(
            f"text_encoder={str(name)!r} needs more libraries: pip install 'skmemc[text]'"
        ) from None

    folder = Path(os.path.expanduser(name))
    if folder.is_dir():
        source = str(folder)
    else:
        source = str(name) if "/" in str(name) else f"sentence-transformers/{name}"
        folder = _fetched(source) if isinstance(name, str) else folder
    if not any((folder / file).is_file() for file in ("config.json", "modules.json")):
        raise ValueError(f"text_encoder={str(name)!r} is not the folder of a model.")

    bert = Bert(folder)
    if bert.is_supported() and all((folder / file).is_file() for file in WEIGHTS):
        return bert, _hash(folder / file for file in SETTINGS + WEIGHTS)
    try:
        from sentence_transformers import SentenceTransformer
    except ImportError:
        raise ImportError(
            f"text_encoder={str(name)!r} is not a BERT model with safetensors weights, which "
            "skmemc runs itself, or did not arrive whole: pip install sentence-transformers"
        ) from None
    model = SentenceTransformer(source)
    files = sorted(folder.rglob("*"))
    return model, _hash(file for file in files if file.suffix in (".json", ".safetensors", ".bin"))


def _fetched(name: str) -> Path:
    """Return the model's folder in Hugging Face's cache, with the files that `Bert` reads."""
    from huggingface_hub import hf_hub_download

    # A model that is here needs no network, and does not change under the user.
    with suppress(OSError, ValueError):
        paths = [hf_hub_download(name, file, local_files_only=True) for file in NEEDED]
        return Path(paths[0]).parent
    try:
        folder = Path(hf_hub_download(name, SETTINGS[0])).parent
    except (OSError, ValueError):
        raise ValueError(
            f"text_encoder={name!r} is neither a folder nor a model that could be fetched from "
            "Hugging Face. Check the name and the connection."
        ) from None
    for file in SETTINGS[1:]:
        with suppress(OSError):  # Most models lack some of these.
            hf_hub_download(name, file)
    if Bert(folder).is_supported():
        with suppress(OSError):
            for file in WEIGHTS:
                hf_hub_download(name, file)
    return folder


def _hash(files: Iterable[Path]) -> str:
    digest = hashlib.sha256()
    for file in filter(Path.is_file, files):
        with file.open("rb") as stream:
            while chunk := stream.read(2**20):
                digest.update(chunk)
    return digest.hexdigest()[:32]
