"""Load a pretrained encoder by its name or folder."""

import hashlib
import os
from collections.abc import Iterable
from functools import cached_property
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from skmemc._features.text.onnx_model import OnnxModel
from skmemc._features.text.settings import FILES, ModelSettings
from skmemc._messages import InputError, Option

LIBRARIES = ("huggingface_hub", "onnxruntime", "tokenizers")
ONNX_FILE = "onnx/model.onnx"
# Where another repository has the model in 8 bits, which runs twice as fast.
EXPORTS = {
    "sentence-transformers/all-MiniLM-L6-v2": (
        "Xenova/all-MiniLM-L6-v2",
        "onnx/model_quantized.onnx",
    )
}


def load_model(name: str | os.PathLike[str]) -> tuple[Any, str]:
    """Return the model, and a hash of its revision or its files."""
    option = Option("text_encoder", str(name))
    if not all(map(find_spec, LIBRARIES)):
        raise ImportError(f"The model {str(name)!r} needs libraries: pip install 'skmemc[text]'")

    folder = Path(os.path.expanduser(name))
    if isinstance(name, str) and not folder.is_dir():
        source = name if "/" in name else f"sentence-transformers/{name}"
        folder, file = _fetch(source, option)
        revision = folder.name
    else:
        source, revision = str(folder), None
        file = folder / ONNX_FILE if (folder / ONNX_FILE).is_file() else folder / "model.onnx"
    if not any((folder / part).is_file() for part in ("config.json", "modules.json")):
        raise InputError(option, " is not the folder of a model.")

    try:
        settings = ModelSettings(folder)
    except ValueError as error:
        raise InputError(option, f" has a damaged file of settings: {error}") from error
    if settings.suit_onnx and file and file.is_file():
        files = [*(folder / part for part in FILES), *sorted(file.parent.glob(f"{file.name}*"))]
        return OnnxModel(file, settings), _hash("onnx", files)
    if not find_spec("sentence_transformers"):
        raise ImportError(
            f"The model {str(name)!r} has no ONNX file, or settings that skmemc does not apply "
            f"itself{_if_offline()}: pip install sentence-transformers"
        )
    model = TorchModel(source, revision, settings.prompt, option)
    files = [] if revision else sorted(folder.rglob("[!.]*.*"))
    return model, _hash(f"torch {revision}{settings.prompt}", files)


class TorchModel:
    """A model in sentence-transformers, whose slow import waits until there is a text to encode."""

    def __init__(self, source: str, revision: str | None, prompt: str, option: Option) -> None:
        self.source, self.revision, self.prompt, self.option = source, revision, prompt, option

    def encode(self, texts: list[str]) -> Any:
        return self._model.encode(texts, prompt=self.prompt or None)

    @cached_property
    def _model(self) -> Any:
        from sentence_transformers import SentenceTransformer

        try:
            return SentenceTransformer(self.source, revision=self.revision)
        except Exception as error:
            problem = f" could not be loaded{_if_offline()}: {str(error)!r:.200}"
            raise InputError(self.option, problem) from error


def _fetch(name: str, option: Option) -> tuple[Path, Path | None]:
    """Return the model's folder in Hugging Face's cache, and where its ONNX file would be."""
    from huggingface_hub import snapshot_download, try_to_load_from_cache

    home = os.environ.get("SENTENCE_TRANSFORMERS_HOME") or None
    repository, file = EXPORTS.get(name, (name, ONNX_FILE))
    folder = None
    try:
        # A model that is here needs no network, and does not change under the user.
        modules = try_to_load_from_cache(name, "modules.json", home)
        network = try_to_load_from_cache(repository, file, home)
        if isinstance(modules, str) and isinstance(network, str):
            return Path(modules).parent, Path(network)
        # The settings come first, so that an interrupted download cannot look complete.
        folder = Path(snapshot_download(name, allow_patterns=list(FILES), cache_dir=home))
        if not ModelSettings(folder).suit_onnx:
            return folder, None
        wanted = ["config.json", f"{file}*"]  # The hub warns if it matches nothing.
        export = snapshot_download(repository, allow_patterns=wanted, cache_dir=home)
        return folder, Path(export, file)
    except Exception as error:  # Each version of the hub has another HTTP library's errors.
        if folder and find_spec("sentence_transformers"):  # It may have its own weights here.
            return folder, None
        advice = (
            "Unset that to download it." if _if_offline() else "Check the name and the connection."
        )
        raise InputError(
            option,
            " is neither a folder nor a model that could be fetched from Hugging Face"
            f"{_if_offline() or f' ({type(error).__name__})'}. {advice}",
        ) from None


def _if_offline() -> str:
    from huggingface_hub import constants

    return " (HF_HUB_OFFLINE is set, which forbids downloads)" if constants.HF_HUB_OFFLINE else ""


def _hash(start: str, files: Iterable[Path]) -> str:
    digest = hashlib.sha256(start.encode())
    for file in filter(Path.is_file, files):
        with file.open("rb") as stream:
            while chunk := stream.read(2**20):
                digest.update(chunk)
    return digest.hexdigest()[:32]
