"""Columns of free text, by n-grams and by real pretrained models."""

import pickle
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from huggingface_hub import hf_hub_download
from numpy.testing import assert_allclose, assert_array_equal

from skmemc import Graph, SemiSupervisedSDPClassifier

MODEL, EXPORT = "all-MiniLM-L6-v2", "Xenova/all-MiniLM-L6-v2"
TEXTS = ["Chess club", "Chœur de l'église 中国", "a long text, " * 200]
TOPICS = {
    "cooking": ["Fry the onions in butter", "A recipe for soup", "Bake it for an hour"],
    "football": ["He scored a late goal", "The referee gave a penalty", "They won the league"],
    "music": ["A sonata for the piano", "The choir sang two songs", "She plays the violin"],
}
# The first four numbers that sentence-transformers 6.3 gives for each text.
EXPECTED = [
    [-0.00119, -0.04309, -0.12992, -0.01048],
    [-0.00305, 0.14490, 0.00437, 0.01688],
    [0.05855, -0.04411, 0.03215, -0.02304],
]


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("SKMEMC_CACHE", str(tmp_path / "cache"))


@pytest.fixture(scope="module")
def real_model():
    """Ask the hub's own client, so that its trouble is told from ours."""
    try:
        hf_hub_download(f"sentence-transformers/{MODEL}", "tokenizer.json")
        hf_hub_download(EXPORT, "onnx/model_quantized.onnx")
    except Exception:  # Each version of the client has another HTTP library's errors.
        pytest.skip(f"Hugging Face does not give {MODEL} just now.")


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


def test_a_model_agrees_with_sentence_transformers(real_model, tmp_path):
    folder = tmp_path / "model"
    files = "config.json", "modules.json", "1_Pooling/config.json", "sentence_bert_config.json"
    for file in *files, "tokenizer.json":
        hf_hub_download(f"sentence-transformers/{MODEL}", file, local_dir=folder)
    (folder / "model.onnx").symlink_to(hf_hub_download(EXPORT, "onnx/model.onnx"))
    exact = encoded(TEXTS, folder)
    assert_allclose(exact[:, :4], EXPECTED, atol=2e-5)
    assert (encoded(TEXTS, MODEL) * exact).sum(axis=1).min() > 0.97  # That one is in 8 bits.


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


def test_a_stored_graph_needs_no_model_and_a_new_one_names_the_extra(real_model, monkeypatch):
    stored = pickle.dumps(graph_of(TEXTS, MODEL))
    monkeypatch.setitem(sys.modules, "tokenizers", None)
    assert_allclose(pickle.loads(stored).features.blocks[0][:, :4], EXPECTED, atol=0.03)
    with pytest.raises(ImportError, match=r"pip install 'skmemc\[text\]'"):
        encoded(TEXTS, MODEL)


def test_classes_by_name_and_without_the_model_once_stored(real_model, monkeypatch):
    graph = graph_of([text for some in TOPICS.values() for text in some], MODEL)
    stored = pickle.dumps(SemiSupervisedSDPClassifier(graph, classes=list(TOPICS)).fit({}))
    monkeypatch.setitem(sys.modules, "tokenizers", None)
    opened, truth = pickle.loads(stored), np.repeat(list(TOPICS), 3)
    assert_array_equal(opened.predict(graph.nodes), truth)
    assert_array_equal(opened.fit({0: "cooking"}).predict(graph.nodes), truth)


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
