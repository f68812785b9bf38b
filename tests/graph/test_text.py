"""Columns of free text, by n-grams and by real pretrained models."""

import functools
import json
import pickle
import shutil
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from huggingface_hub import hf_hub_download
from numpy.testing import assert_allclose, assert_array_equal

from skmemc.graph import Graph

MODEL = "all-MiniLM-L6-v2"
TEXTS = ["Chess club", "Chœur de l'église 中国", "a long text, " * 200]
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
def download(model):
    """The model's folder, or else why it cannot be had. Offline, each try takes a while."""
    name = model if "/" in model else f"sentence-transformers/{model}"
    try:
        settings = hf_hub_download(name, "config.json")
    except OSError as error:
        return type(error).__name__
    return Path(settings).parent


def fetched(model):
    if isinstance(found := download(model), str):
        pytest.skip(f"{model} cannot be fetched from Hugging Face: {found}")
    return found


@pytest.fixture
def real_model():
    return fetched(MODEL)


@pytest.fixture
def folder(real_model, tmp_path):
    encoded(TEXTS, MODEL)  # Fetches the other files.
    return shutil.copytree(real_model, tmp_path / "model")


def graph_of(texts, encoder=None):
    return Graph.from_edges([], features=pd.DataFrame({"about": texts}), text_encoder=encoder)


def encoded(texts, encoder=None):
    (block,) = graph_of(texts, encoder)._feature_blocks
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
def test_a_model_agrees_with_sentence_transformers(model):
    fetched(model)
    assert_allclose(encoded(TEXTS, model)[:, :4], EXPECTED[model], atol=2e-5)


def test_only_new_texts_are_encoded_and_progress_is_shown(real_model, capsys):
    first = encoded(TEXTS, MODEL)
    assert "3/3" in capsys.readouterr().err
    again = encoded([*TEXTS, "New text", None, TEXTS[0]], f"sentence-transformers/{MODEL}")
    assert "1/1" in capsys.readouterr().err
    assert_array_equal(again[[0, 1, 2, 5]], first[[0, 1, 2, 0]])
    assert again[3].any() and not again[4].any()


def test_a_folder_is_read_and_a_changed_one_is_another_model(folder):
    assert_allclose(encoded(TEXTS, folder)[:, :4], EXPECTED[MODEL], atol=2e-5)
    (folder / "1_Pooling/config.json").write_text('{"pooling_mode": "cls"}')
    assert np.abs(encoded(TEXTS, str(folder))[:, :4] - EXPECTED[MODEL]).max() > 0.01


def test_a_damaged_cache_is_passed_over(real_model, cache):
    first = encoded(TEXTS, MODEL)
    (database,) = cache.iterdir()
    database.write_text("not a database, " * 100)
    with pytest.warns(UserWarning, match="not cached"):
        assert_allclose(encoded(TEXTS, MODEL), first, atol=1e-6)


def test_a_stored_graph_needs_no_model_and_a_new_one_names_the_extra(real_model, monkeypatch):
    stored = pickle.dumps(graph_of(TEXTS, MODEL))
    monkeypatch.setitem(sys.modules, "tokenizers", None)
    assert_allclose(pickle.loads(stored)._feature_blocks[0][:, :4], EXPECTED[MODEL], atol=2e-5)
    with pytest.raises(ImportError, match=r"pip install 'skmemc\[text\]'"):
        encoded(TEXTS, MODEL)


def test_another_architecture_asks_for_sentence_transformers(folder, monkeypatch):
    config = json.loads((folder / "config.json").read_text())
    (folder / "config.json").write_text(json.dumps({**config, "model_type": "mpnet"}))
    monkeypatch.setitem(sys.modules, "sentence_transformers", None)
    with pytest.raises(ImportError, match="pip install sentence-transformers"):
        encoded(TEXTS, folder)


def test_an_object_sees_each_text_once():
    encoder = Lengths()
    block = encoded(["we sing", "we play chess", None, "we sing"], encoder)
    assert_array_equal(block, [[7, 1], [13, 1], [0, 0], [7, 1]])
    assert sorted(encoder.seen) == ["we play chess", "we sing"]


@pytest.mark.parametrize(
    ("encoder", "message"),
    [
        ("no-such-model", "no-such-model' is neither a folder nor a model"),
        ("./no/such/folder", "neither a folder nor a model"),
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
