"""Fetching and reading encoders: a tiny model written here, and a hub on this machine."""

import hashlib
import json
import os
import pickle
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import SimpleNamespace

import huggingface_hub.constants
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from onnx import TensorProto, helper, numpy_helper

from skmemc import Graph, SemiSupervisedSDPClassifier

WORDS = ["[UNK]", "we", "sing", "play", "chess", "and"]
TEXTS = ["We sing", "we play chess and we sing", "we play chess and we play"]
NETWORK = "onnx/model.onnx"


def network():
    """An ONNX file whose state for a token is that token's axis."""
    graph = helper.make_graph(
        [helper.make_node("Gather", ["axes", "input_ids"], ["states"])],
        "axes",
        [helper.make_tensor_value_info("input_ids", TensorProto.INT64, ["texts", "tokens"])],
        [helper.make_tensor_value_info("states", TensorProto.FLOAT, None)],
        [numpy_helper.from_array(np.eye(len(WORDS), dtype=np.float32), "axes")],
    )
    versions = {"opset_imports": [helper.make_opsetid("", 17)], "ir_version": 8}
    return helper.make_model(graph, **versions).SerializeToString()


def mean_of(text):
    return np.eye(len(WORDS))[[WORDS.index(word) for word in text.split()]].mean(axis=0)


def model_files(changes=None):
    normalizer = {"type": "BertNormalizer", "clean_text": True, "handle_chinese_chars": True}
    pieces = {"type": "WordPiece", "unk_token": "[UNK]", "continuing_subword_prefix": "##"}
    pieces |= {"max_input_chars_per_word": 100, "vocab": {w: i for i, w in enumerate(WORDS)}}
    settings = {
        "config.json": {"model_type": "bert", "max_position_embeddings": 8},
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
    return files | {NETWORK: network()}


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

    def listing(as_tree):
        if as_tree:
            return [
                {
                    "type": "file",
                    "path": name,
                    "size": len(content),
                    "oid": hashlib.sha1(content).hexdigest(),
                }
                for name, content in state.files.items()
            ]
        siblings = [{"rfilename": name} for name in state.files]
        return {"id": "a/b", "sha": state.commit, "siblings": siblings}

    class Handler(BaseHTTPRequestHandler):
        def do_HEAD(self):
            state.requests += 1
            name = self.path.split("/", 5)[-1]
            content = state.files.get(name) if self.path.startswith("/a/b/resolve/") else None
            if self.path.startswith("/api/models/a/b"):
                content = json.dumps(listing("/tree/" in self.path)).encode()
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
        monkeypatch.delenv("SENTENCE_TRANSFORMERS_HOME", raising=False)
        monkeypatch.setenv("NO_PROXY", "127.0.0.1")
        monkeypatch.setattr("time.sleep", lambda seconds: None)  # The client's retries.
        yield state
        server.shutdown()


@pytest.mark.parametrize("fault", [503, 403, "cut"])
@pytest.mark.parametrize("file", ["config.json", "sentence_bert_config.json", NETWORK])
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


def test_models_are_kept_where_sentence_transformers_keeps_them(hub, tmp_path, monkeypatch):
    monkeypatch.setenv("SENTENCE_TRANSFORMERS_HOME", str(tmp_path / "models"))
    encoded("a/b")
    assert list((tmp_path / "models").rglob("model.onnx")) and not (tmp_path / "hub").exists()
    monkeypatch.setattr(huggingface_hub.constants, "HF_HUB_OFFLINE", True)
    assert_allclose(encoded("a/b", ["we sing", "we play"])[1], mean_of("we play"))


def test_offline_mode_is_named_as_the_cause(tmp_path):
    variables = {"HF_HUB_OFFLINE": "1", "SENTENCE_TRANSFORMERS_HOME": str(tmp_path)}
    code = "import skmemc, pandas; table = pandas.DataFrame({'about': ['we sing', 'we play']}); "
    code += "skmemc.Graph.from_edges([], features=table, text_encoder='a/b')"
    done = subprocess.run(
        [sys.executable, "-c", code], env=os.environ | variables, capture_output=True, text=True
    )
    assert "HF_HUB_OFFLINE is set" in done.stderr.splitlines()[-1]


@pytest.mark.parametrize("name", ["no-such-model", "./no/such/folder"])
def test_an_unknown_model_is_named(hub, name):
    with pytest.raises(ValueError, match=f"{name}' is neither a folder nor a model"):
        encoded(name)


def test_a_model_with_no_onnx_file_goes_to_sentence_transformers(hub, monkeypatch):
    def load(name, revision):
        def encode(texts, prompt):
            return np.tile([int(revision[0]), len(prompt)], (len(texts), 1))

        return SimpleNamespace(encode=encode)

    fallback = SimpleNamespace(SentenceTransformer=load, __spec__=ModuleSpec("fallback", None))
    monkeypatch.setitem(sys.modules, "sentence_transformers", fallback)
    hub.files = model_files({"config_sentence_transformers.json": {"prompts": {"passage": "p: "}}})
    del hub.files[NETWORK]
    assert_array_equal(encoded("a/b"), [[1, 3]] * 3)
    hub.commit = "2" * 40
    assert_array_equal(encoded("a/b"), [[2, 3]] * 3)


PROMPTS = {"query": "chess ", "document": "and "}


@pytest.mark.parametrize(
    ("file", "change", "read"),
    [
        ("config.json", {}, "we sing"),
        ("1_Pooling/config.json", {"pooling_mode": "cls"}, "we"),
        ("sentence_bert_config.json", {"max_seq_length": 1}, "we"),
        ("config_sentence_transformers.json", {"prompts": PROMPTS}, "and we sing"),
        ("config_sentence_transformers.json", {"prompts": {"query": "chess "}}, "we sing"),
        (
            "config_sentence_transformers.json",
            {"prompts": PROMPTS, "default_prompt_name": "query"},
            "chess we sing",
        ),
    ],
)
def test_a_model_s_settings_are_applied(tmp_path, file, change, read):
    folder = written(tmp_path / "model", model_files())
    encoded(folder)  # What the cache holds of the folder before the change must not come back.
    written(folder, model_files({file: change}))
    assert_allclose(encoded(folder)[0], mean_of(read))


def test_texts_of_many_lengths_keep_their_rows(tmp_path):
    rng = np.random.default_rng(0)
    texts = [" ".join(rng.choice(WORDS[1:], rng.integers(2, 5))) for _ in range(400)]
    found = encoded(written(tmp_path / "model", model_files()), texts)
    assert_allclose(found, [mean_of(text) for text in texts], atol=1e-6)


def test_a_stored_graph_finds_its_model_for_new_class_names(tmp_path):
    table = pd.DataFrame(
        {"about": ["we sing", "sing and sing", "we play chess", "chess and chess"]}
    )
    folder = written(tmp_path / "model", model_files())
    graph = pickle.loads(pickle.dumps(Graph.from_edges([], features=table, text_encoder=folder)))
    model = SemiSupervisedSDPClassifier(graph, classes=["sing", "chess"]).fit({})
    assert model.transduction_.tolist() == ["sing", "sing", "chess", "chess"]


@pytest.mark.parametrize(
    "changes",
    [
        {"config.json": {"is_decoder": True}},
        {"tokenizer_config.json": {"do_lower_case": False}},
        {"tokenizer_config.json": {"strip_accents": False}},
        {"tokenizer_config.json": {"truncation_side": "left"}},
        {"config_sentence_transformers.json": {"truncate_dim": 4}},
        {
            "config_sentence_transformers.json": {"prompts": PROMPTS},
            "1_Pooling/config.json": {"include_prompt": False},
        },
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


@pytest.mark.parametrize(("file", "named"), [(NETWORK, "model.onnx"), ("config.json", "damaged")])
def test_a_damaged_file_gets_one_line(tmp_path, file, named):
    files = model_files()
    with pytest.raises(ValueError, match=f"^[^\n]*{named}[^\n]*$"):
        encoded(written(tmp_path / "model", files | {file: files[file][:-9]}))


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
