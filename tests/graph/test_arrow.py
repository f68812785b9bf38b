"""Columns and tables of pyarrow and polars mean what those of pandas do."""

from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from skmemc import Graph, SemiSupervisedSDPClassifier, run_active_learning

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

PATH = [(10, 20), (20, 30)]
IDS, AGES = [30, 10, 20], [40.0, 20.0, 30.0]
WORDS, NUMBERS = ["a", None, "b"], [5, None, 10**17 + 1]


@pytest.mark.parametrize(
    ("column", "expected"),
    [
        (pa.array(WORDS).dictionary_encode(), WORDS),
        (pa.chunked_array([pa.array(WORDS).dictionary_encode()]), WORDS),
        (pa.table({"y": pa.array(WORDS).dictionary_encode()}), WORDS),
        (pd.Series(pd.arrays.ArrowExtensionArray(pa.array(WORDS).dictionary_encode())), WORDS),
        (pl.Series(WORDS, dtype=pl.Categorical), WORDS),
        (pl.Series(NUMBERS), NUMBERS),
        (pa.array(NUMBERS), NUMBERS),
        (pd.Series(NUMBERS, dtype="Int64"), NUMBERS),
        (pd.DataFrame({"y": pd.array(NUMBERS, "Int64")}), NUMBERS),
    ],
)
def test_a_null_is_no_label_and_integers_stay_integers(column, expected):
    model = SemiSupervisedSDPClassifier(Graph.from_edges(PATH), random_state=0)
    asked = run_active_learning(model, column, 3, batch_size=3).estimator
    for fitted in asked, model.fit(pa.array([10, 20, 30]), column):
        assert fitted.to_frame()["given"].tolist() == [True, False, True]
        assert list(map(repr, fitted.classes_.tolist())) == list(map(repr, expected[::2]))


@pytest.mark.parametrize(
    "table",
    [
        pa.table({"id": list(map(Decimal, IDS)), "age": AGES}),
        pl.DataFrame({"id": list(map(Decimal, IDS)), "age": AGES}),
        pd.DataFrame({"age": AGES}, list(map(Decimal, IDS))),
        pa.RecordBatch.from_pydict({"id": IDS, "age": AGES}),
        pa.Table.from_pandas(pd.DataFrame({"age": AGES}, IDS)),
        pa.Table.from_pandas(pd.DataFrame({"age": AGES}, pd.Index(IDS, name="who"))),
        pa.Table.from_pandas(pd.DataFrame({"age": [40, 30, 20]}, pd.RangeIndex(30, 0, -10))),
        pl.DataFrame({"age": AGES, "__index_level_0__": IDS}),
    ],
)
@pytest.mark.parametrize("kind", [int, str])
def test_rows_find_their_nodes(table, kind):
    graph = Graph.from_edges([tuple(map(kind, edge)) for edge in PATH], features=table)
    assert graph.feature_columns.index.tolist() == ["age"]
    np.testing.assert_allclose(graph.features.blocks[0].ravel(), [-1.2247, 0, 1.2247], atol=1e-3)


@pytest.mark.parametrize("form", [pa.table, pl.DataFrame])
def test_a_null_id_is_refused_and_a_null_in_a_vector_is_a_gap(form):
    with pytest.raises(ValueError, match="Row 0 .* no id"):
        Graph.from_edges(PATH, features=form({"id": [None, 10, 20], "age": AGES}))
    graph = Graph.from_edges(PATH, features=form({"v": [[None, 1.0], [2.0, 3.0], None]}))
    np.testing.assert_array_equal(graph.features.blocks[0], [[np.nan, 1], [2, 3], [np.nan] * 2])


def test_a_columns_name_cannot_steer_the_terminal(capsys):
    class Encoder:
        def encode(self, texts):
            return np.eye(3)[: len(texts)]

    table = pd.DataFrame({"a\x1b[2Jb": ["one two", "three four", "five six"]}, IDS)
    Graph.from_edges(PATH, features=table, text_encoder=Encoder())
    shown = capsys.readouterr().err
    assert "[2Jb" in shown and "\x1b[2J" not in shown
