"""Columns of free text, by n-grams and by real pretrained models."""

import functools
import json
import os
import pickle
import shutil
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from huggingface_hub import hf_hub_download
from numpy.testing import assert_allclose, assert_array_equal
from safetensors.numpy import save_file

from skmemc import Graph, SemiSupervisedSDPClassifier
from skmemc._features.text.models import load_model

pytestmark = pytest.mark.filterwarnings("ignore:.*is used without")  # A mirror may not say.

MODEL, MULTILINGUAL = "all-MiniLM-L6-v2", "paraphrase-multilingual-MiniLM-L12-v2"
TEXTS = ["Chess club", "Chœur de l'église 中国", "a long text, " * 200]
TOPICS = {
    "Kochen": ["Fry the onions in butter", "A recipe for soup", "Bake it for an hour"],
    "футбол": ["He scored a late goal", "The referee gave a penalty", "They won the league"],
    "音乐": ["A sonata for the piano", "The choir sang two songs", "She plays the violin"],
}
# The first four numbers that sentence-transformers 6.3 gives for each text.
EXPECTED = {
    MODEL: [
        [-0.00119, -0.04309, -0.12992, -0.01048],
        [-0.00305, 0.14490, 0.00437, 0.01688],
        [0.05855, -0.04411, 0.03215, -0.02304],
    ],
    "intfloat/e5-small-v2": [
        [-0.02808, 0.10419, 0.03103, -0.02521],
        [-0.06481, 0.03751, 0.04643, 0.00070],
        [-0.09198, 0.01439, 0.02236, 0.00764],
    ],
}


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("SKMEMC_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


@functools.cache
def hub_gives(model, files):
    """Ask the hub's own client, so that its trouble is told from ours. Offline, that takes long."""
    name = model if "/" in model else f"sentence-transformers/{model}"
    try:
        return [Path(hf_hub_download(name, file)) for file in files]
    except Exception:  # Each version of the client has another HTTP library's errors.
        return None


def files_of(model, *files):
    return hub_gives(model, files) or pytest.skip(f"Hugging Face does not give {model} just now.")


def fetched(model):
    """Return the model's folder. A failure counts only if it repeats while the hub works."""
    files_of(model, "config.json")
    for _ in range(3):
        try:
            return load_model(model)[0].folder
        except ValueError as error:
            failure = str(error)
    files_of(model, "modules.json", "tokenizer.json", "model.safetensors")
    pytest.fail(f"The hub's own client fetches {model}, but skmemc does not: {failure}")


@pytest.fixture
def real_model():
    return fetched(MODEL)


@pytest.fixture
def folder(real_model, tmp_path):
    return shutil.copytree(real_model, tmp_path / "model")


@pytest.fixture
def multilingual(tmp_path):
    """The real model's settings and tokenizer. For its 470 MB of weights, an axis a topic."""
    files = "config.json", "modules.json", "1_Pooling/config.json", "sentence_bert_config.json"
    files += "config_sentence_transformers.json", "tokenizer_config.json", "tokenizer.json"
    folder = tmp_path / "multilingual"
    (folder / "1_Pooling").mkdir(parents=True)
    for name, path in zip(files, files_of(MULTILINGUAL, *files), strict=True):
        shutil.copyfile(path, folder / name)
    config = json.loads((folder / "config.json").read_bytes())
    config |= {"hidden_size": 4, "num_hidden_layers": 0}
    (folder / "config.json").write_text(json.dumps(config))
    pieces = json.loads((folder / "tokenizer.json").read_bytes())["model"]["vocab"]
    words = np.zeros((config["vocab_size"], 4), np.float32)
    for axis, (name, texts) in enumerate(TOPICS.items()):
        spelt = " ".join(["", name, *texts]).replace(" ", "▁")
        words[: len(pieces), axis] = [piece in spelt for piece, _ in pieces]
    weights = {
        "word_embeddings.weight": words,
        "position_embeddings.weight": np.zeros((512, 4), np.float32),
        "token_type_embeddings.weight": np.zeros((2, 4), np.float32),
        "LayerNorm.weight": np.ones(4, np.float32),
        "LayerNorm.bias": np.zeros(4, np.float32),
    }
    save_file({f"embeddings.{n}": w for n, w in weights.items()}, folder / "model.safetensors")
    return folder


def graph_of(texts, encoder=None):
    return Graph.from_edges([], features=pd.DataFrame({"about": texts}), text_encoder=encoder)


def encoded(texts, encoder=None):
    (block,) = graph_of(texts, encoder).features.blocks
    return block


class Lengths:
    def __init__(self, spoil=lambda rows: rows):
        self.seen, self.spoil = [], spoil

    def encode(self, texts):
        self.seen += texts
        return self.spoil(np.array([[len(text), 1.0] for text in texts]))


def test_short_texts_are_alike_by_parts_of_words():
    counts = encoded(["Konsulat", "Generalkonsulat", "合唱团", "市合唱团", "🎲"]).toarray()
    overlap = counts @ counts.T
    assert overlap[0, 1] > 2 * overlap[0, 2] and overlap[2, 3] > 2 * overlap[2, 0]


def test_long_texts_are_counted_by_words():
    counts = encoded(["chess " * 30, "Choir and chess " * 10])
    assert_array_equal(counts.toarray(), [[0, 30, 0], [10, 10, 10]])


@pytest.mark.parametrize("model", EXPECTED)
def test_a_model_agrees_with_sentence_transformers(model, monkeypatch, tmp_path):
    fetched(model)
    rounded = encoded(TEXTS, model)
    monkeypatch.setenv("SKMEMC_CACHE", str(tmp_path / "another"))
    monkeypatch.setattr("skmemc._features.text.bert.MOST_ROUNDING", 0)
    exact = encoded(TEXTS, model)
    assert_allclose(exact[:, :4], EXPECTED[model], atol=2e-5)
    assert (rounded * exact).sum(axis=1).min() > 0.98 and (rounded != exact).any()


def test_an_embedding_does_not_depend_on_the_other_texts(real_model, monkeypatch, tmp_path):
    together = encoded(["Chess club", "Youth choir", "Rowing team"], MODEL)
    monkeypatch.setenv("SKMEMC_CACHE", str(tmp_path / "another"))
    assert_allclose(encoded(["Youth choir", "The town hall"], MODEL)[0], together[1], atol=1e-6)


def test_only_new_texts_are_encoded_and_progress_is_shown(real_model, capsys):
    first = encoded(TEXTS, MODEL)
    assert "3/3" in capsys.readouterr().err
    again = encoded([*TEXTS, "New text", None, TEXTS[0]], f"sentence-transformers/{MODEL}")
    assert "1/1" in capsys.readouterr().err
    assert_array_equal(again[[0, 1, 2, 5]], first[[0, 1, 2, 0]])
    assert again[3].any() and np.isnan(again[4]).all()


def test_a_folder_is_read_and_a_changed_one_is_another_model(folder):
    assert_allclose(encoded(TEXTS, folder)[:, :4], EXPECTED[MODEL], atol=0.02)
    (folder / "1_Pooling/config.json").write_text('{"pooling_mode": "cls"}')
    assert np.abs(encoded(TEXTS, str(folder))[:, :4] - EXPECTED[MODEL]).max() > 0.04


def test_a_stored_graph_needs_no_model_and_a_new_one_names_the_extra(real_model, monkeypatch):
    stored = pickle.dumps(graph_of(TEXTS, MODEL))
    monkeypatch.setitem(sys.modules, "tokenizers", None)
    assert_allclose(pickle.loads(stored).features.blocks[0][:, :4], EXPECTED[MODEL], atol=0.02)
    with pytest.raises(ImportError, match=r"pip install 'skmemc\[text\]'"):
        encoded(TEXTS, MODEL)


@pytest.mark.parametrize("weights", ["made here", "real"])
def test_classes_in_another_language_and_without_the_model_once_stored(
    weights, request, monkeypatch
):
    if weights == "real" and not os.environ.get("SKMEMC_LARGE_MODELS"):
        pytest.skip("Set SKMEMC_LARGE_MODELS=1 to download 480 MB.")
    model = fetched(MULTILINGUAL) if weights == "real" else request.getfixturevalue("multilingual")
    graph = graph_of([text for some in TOPICS.values() for text in some], model)
    stored = pickle.dumps(SemiSupervisedSDPClassifier(graph, classes=list(TOPICS)).fit({}))
    monkeypatch.setitem(sys.modules, "tokenizers", None)
    opened, truth = pickle.loads(stored), np.repeat(list(TOPICS), 3)
    assert_array_equal(opened.predict(graph.nodes), truth)
    assert_array_equal(opened.fit({0: "Kochen"}).predict(graph.nodes), truth)


def test_an_object_sees_each_text_once():
    encoder = Lengths()
    block = encoded(["we sing", "we play chess", None, "we sing"], encoder)
    assert_array_equal(block, [[7, 1], [13, 1], [np.nan] * 2, [7, 1]])
    assert sorted(encoder.seen) == ["we play chess", "we sing"]


@pytest.mark.parametrize(
    ("encoder", "message"),
    [
        (Path(__file__).parent, "not the folder of a model"),
        (3, "an encode method"),
        (Lengths(lambda rows: rows[1:]), r"each of 3 texts, got shape \(2, 2\)"),
        (Lengths(lambda rows: rows * np.nan), "NaN or infinity for 'Chess club'"),
    ],
)
def test_a_bad_encoder_gets_one_line(encoder, message):
    with pytest.raises(ValueError, match=message) as caught:
        encoded(TEXTS, encoder)
    assert "\n" not in str(caught.value)


def test_an_encoder_without_text_is_told():
    with pytest.warns(UserWarning, match="text_encoder is unused"):
        encoded([1.5, 2.5], Lengths())
    for features in None, np.eye(2):
        with pytest.raises(ValueError, match="text_encoder"):
            Graph(np.eye(2), features=features, text_encoder=Lengths())
