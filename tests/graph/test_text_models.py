"""Fetching and reading encoders: a tiny model written here, and a hub on this machine."""

import hashlib
import json
import struct
import sys
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from importlib import import_module
from types import SimpleNamespace

import huggingface_hub.constants
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from skmemc import Graph

WORDS = ["[UNK]", "we", "sing", "play", "chess", "and"]
TEXTS = ["We sing", "we play chess and we sing", "we play chess and we play"]
WIDTH = 16


def weights():
    """Those of a BERT with one layer. They are multiples of 1/64, which bfloat16 holds exactly."""
    layer = "encoder.layer.0."
    parts = "attention.self.query attention.self.key attention.self.value attention.output.dense"
    shapes = {f"embeddings.{n}_embeddings.weight": (8, WIDTH) for n in ("word", "position")}
    shapes["embeddings.token_type_embeddings.weight"] = (2, WIDTH)
    for part in [*parts.split(), "intermediate.dense", "output.dense"]:
        shapes |= {f"{layer}{part}.weight": (WIDTH, WIDTH), f"{layer}{part}.bias": (WIDTH,)}
    for part in "embeddings", f"{layer}attention.output", f"{layer}output":
        shapes |= {f"{part}.LayerNorm.weight": (WIDTH,), f"{part}.LayerNorm.bias": (WIDTH,)}
    rng = np.random.default_rng(0)
    return {name: rng.integers(-64, 64, shape) / 64 for name, shape in shapes.items()}


def safetensors(tensors, dtype="F32"):
    header, data = {}, b""
    for name, values in tensors.items():
        stored = values.astype("<f2" if dtype == "F16" else "<f4")
        raw = (stored.view("<u2")[..., 1::2] if dtype == "BF16" else stored).tobytes()
        offsets = [len(data), len(data) + len(raw)]
        header[name] = {"dtype": dtype, "shape": values.shape, "data_offsets": offsets}
        data += raw
    text = json.dumps(header).encode()
    return struct.pack("<Q", len(text)) + text + data


def model_files(changes=None, stored=None):
    config = {"model_type": "bert", "hidden_act": "gelu", "hidden_size": WIDTH}
    config |= {"num_hidden_layers": 1, "num_attention_heads": 2, "max_position_embeddings": 8}
    normalizer = {"type": "BertNormalizer", "clean_text": True, "handle_chinese_chars": True}
    pieces = {"type": "WordPiece", "unk_token": "[UNK]", "continuing_subword_prefix": "##"}
    pieces |= {"max_input_chars_per_word": 100, "vocab": {w: i for i, w in enumerate(WORDS)}}
    settings = {
        "config.json": config | {"layer_norm_eps": 1e-12},
        "modules.json": [
            {"type": "sentence_transformers.models.Transformer", "path": ""},
            {"type": "sentence_transformers.models.Pooling", "path": "1_Pooling"},
        ],
        "1_Pooling/config.json": {"pooling_mode_mean_tokens": True},
        "sentence_bert_config.json": {"max_seq_length": 4},
        "tokenizer.json": {
            "version": "1.0",
            "added_tokens": [],
            "normalizer": normalizer | {"strip_accents": None, "lowercase": True},
            "pre_tokenizer": {"type": "BertPreTokenizer"},
            "model": pieces,
        },
    }
    for name, change in (changes or {}).items():
        settings[name] = settings.get(name, {}) | change
    files = {name: json.dumps(value).encode() for name, value in settings.items()}
    return files | {"model.safetensors": stored or safetensors(weights())}


def written(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    return folder


def encoded(encoder, texts=TEXTS, column="about"):
    graph = Graph.from_edges([], features=pd.DataFrame({column: texts}), text_encoder=encoder)
    return graph.features.blocks[0]


@pytest.fixture(autouse=True)
def isolated(tmp_path, monkeypatch):
    monkeypatch.setenv("SKMEMC_CACHE", str(tmp_path / "cache"))
    monkeypatch.setitem(sys.modules, "sentence_transformers", None)


@pytest.fixture
def hub(tmp_path, monkeypatch):
    """Serves `files` as the model a/b, but for `faults`: a status, or "cut" in mid-transfer."""
    state = SimpleNamespace(files=model_files(), faults={}, commit="1" * 40, requests=0)

    class Handler(BaseHTTPRequestHandler):
        def do_HEAD(self):
            state.requests += 1
            name = self.path.split("/", 5)[-1]
            content = state.files.get(name) if self.path.startswith("/a/b/resolve/") else None
            fault = state.faults.get(name)
            status = fault if isinstance(fault, int) else 404 if content is None else 200
            content = content if status == 200 else b""
            self.send_response(status)
            self.send_header("X-Repo-Commit", state.commit)
            if status == 404:
                self.send_header("X-Error-Code", "EntryNotFound")
            self.send_header("ETag", hashlib.sha1(content).hexdigest())
            self.send_header("Content-Length", str(len(content)))
            self.end_headers()
            if self.command == "GET" and fault != "cut":
                self.wfile.write(content)

        do_GET = do_HEAD

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        address = f"http://127.0.0.1:{server.server_port}"
        template = address + "/{repo_id}/resolve/{revision}/{filename}"
        monkeypatch.setattr(huggingface_hub.constants, "ENDPOINT", address)
        # Older versions copy the template on import.
        for module in huggingface_hub.constants, import_module("huggingface_hub.file_download"):
            monkeypatch.setattr(module, "HUGGINGFACE_CO_URL_TEMPLATE", template, raising=False)
        monkeypatch.setattr(huggingface_hub.constants, "HF_HUB_CACHE", str(tmp_path / "hub"))
        monkeypatch.setattr(huggingface_hub.constants, "HF_HUB_OFFLINE", False)
        monkeypatch.setenv("NO_PROXY", "127.0.0.1")
        monkeypatch.setattr("time.sleep", lambda seconds: None)  # The client's retries.
        yield state
        server.shutdown()


@pytest.mark.parametrize("fault", [503, 403, "cut"])
@pytest.mark.parametrize("file", ["config.json", "sentence_bert_config.json", "model.safetensors"])
def test_a_failed_download_is_one_line_and_loses_nothing(hub, file, fault):
    hub.faults[file] = fault
    with pytest.raises(ValueError, match=r"^[^\n]*could be fetched[^\n]*$"):
        encoded("a/b")
    hub.faults.clear()
    _, one, other = encoded("a/b")
    assert_array_equal(one, other)  # They differ only past the model's maximum length.


def test_a_fetched_model_needs_no_network(hub):
    first, requests = encoded("a/b"), hub.requests
    assert_array_equal(encoded("a/b"), first)
    assert hub.requests == requests


def test_settings_that_an_earlier_download_missed_are_told_and_fetched(hub, tmp_path):
    encoded("a/b")
    next((tmp_path / "hub").rglob("sentence_bert_config.json")).unlink()
    hub.faults["sentence_bert_config.json"] = 503
    with pytest.warns(UserWarning, match="without sentence_bert_config.json"):
        encoded("a/b")
    hub.faults.clear()
    assert_array_equal(*encoded("a/b")[1:])


@pytest.mark.parametrize("name", ["no-such-model", "./no/such/folder"])
def test_an_unknown_model_is_named(hub, name):
    with pytest.raises(ValueError, match=f"{name}' is neither a folder nor a model"):
        encoded(name)


def test_the_fallback_gets_the_revision_that_its_cache_is_for(hub, tmp_path, monkeypatch):
    def newest_unless_told(name, revision=None):
        number = int((revision or hub.commit)[0])
        return SimpleNamespace(encode=lambda texts: np.full((len(texts), 2), number))

    fallback = SimpleNamespace(SentenceTransformer=newest_unless_told)
    monkeypatch.setitem(sys.modules, "sentence_transformers", fallback)
    hub.files = model_files({"config.json": {"model_type": "mpnet"}})
    encoded("a/b")
    hub.commit = "2" * 40
    assert set(encoded("a/b", [*TEXTS, "a new text"]).ravel()) == {1}
    huggingface_hub.hf_hub_download("a/b", "config.json")  # Another program updates the model.
    assert set(encoded("a/b").ravel()) == {2}


@pytest.mark.parametrize("form", ["F16", "BF16", "gamma and beta"])
def test_weights_in_another_form_give_the_same_embeddings(tmp_path, form):
    old = {"LayerNorm.weight": "LayerNorm.gamma", "LayerNorm.bias": "LayerNorm.beta"}
    tensors = weights()
    if form == "gamma and beta":
        for new in old:
            tensors = {name.replace(new, old[new]): values for name, values in tensors.items()}
    stored = safetensors(tensors, form if form.isupper() else "F32")
    other = encoded(written(tmp_path / "other", model_files(stored=stored)))
    assert_allclose(other, encoded(written(tmp_path / "plain", model_files())), atol=1e-6)


@pytest.mark.parametrize(
    "changes",
    [
        {"config.json": {"model_type": "mpnet"}},
        {"config.json": {"is_decoder": True}},
        {"tokenizer_config.json": {"do_lower_case": False}},
        {"tokenizer_config.json": {"strip_accents": False}},
        {"tokenizer_config.json": {"truncation_side": "left"}},
        {"config_sentence_transformers.json": {"truncate_dim": 4}},
        {"config_sentence_transformers.json": {"default_prompt_name": "query"}},
        {"sentence_bert_config.json": {"a_future_setting": 1}},
        {"1_Pooling/config.json": {"pooling_mode_max_tokens": True}},
        {
            "1_Pooling/config.json": {
                "pooling_mode_mean_tokens": False,
                "pooling_mode_mean_sqrt_len_tokens": True,
            }
        },
    ],
    ids=str,
)
def test_settings_that_are_not_implemented_go_to_the_fallback(tmp_path, changes):
    with pytest.raises(ImportError, match="pip install sentence-transformers"):
        encoded(written(tmp_path / "model", model_files(changes)))


@pytest.mark.parametrize("stored", [safetensors(weights())[:-9], safetensors({})], ids=len)
def test_damaged_weights_are_named(tmp_path, stored):
    with pytest.raises(ValueError, match="model.safetensors"):
        encoded(written(tmp_path / "model", model_files(stored=stored)))


def test_a_columns_name_sends_no_escape_code_to_the_terminal(tmp_path, capsys):
    encoded(written(tmp_path / "model", model_files()), column="\x1b]0;about\x07\x9b2J")
    shown = capsys.readouterr().err
    assert "about" in shown and not set(shown) & set("\x1b\x07\x9b")


def test_an_interrupted_encoding_goes_on_where_it_stopped(tmp_path, monkeypatch, capsys):
    def interrupt(*_):
        raise KeyboardInterrupt

    model = written(tmp_path / "model", model_files())
    texts = [f"we play chess {number}" for number in range(300)]
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr("tqdm.tqdm.update", interrupt)
        encoded(model, texts)
    encoded(model, texts)
    assert "44/44" in capsys.readouterr().err


def test_a_damaged_cache_is_passed_over(tmp_path):
    model = written(tmp_path / "model", model_files())
    first = encoded(model)
    (database,) = (tmp_path / "cache").iterdir()
    database.write_text("not a database, " * 100)
    with pytest.warns(UserWarning, match="not cached"):
        assert_array_equal(encoded(model), first)
