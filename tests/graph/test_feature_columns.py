"""How the columns of a table are read."""

import datetime
import decimal
import io
import uuid

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse
from scipy.stats import skew
from sklearn.feature_extraction.text import CountVectorizer

from skmemc import Graph, SemiSupervisedSDPClassifier

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")

N = 120
LINKS = Graph(sparse.csr_array((N, N)))
RNG = np.random.default_rng(0)
SIZES = RNG.integers(1000, 9000, N)
DAYS = pd.Series(pd.Timestamp("2020-01-01") + pd.to_timedelta(SIZES, "D"))
SIDES = RNG.choice(["north", "south", "east"], N)
WORDS = ["".join(RNG.choice(list("abcdefgh"), 7)) for _ in range(N)]
NAMES = ["".join(map(chr, RNG.integers(0x4E00, 0x4E40, 3))) for _ in range(N)]


def read(**columns):
    return Graph(LINKS, features=pd.DataFrame(columns))


def with_gaps(values):
    return pd.Series(values).where(np.arange(N) % 7 > 0)


@pytest.mark.parametrize("gaps", [pd.Series, with_gaps])
@pytest.mark.parametrize(
    ("name", "values", "kind"),
    [
        ("x", SIZES, "amount"),
        ("paid", pd.array(SIZES, "Int64"), "amount"),
        ("x", SIZES * 1e300, "amount"),
        ("x", pd.to_timedelta(SIZES, "s"), "amount"),
        ("rank", RNG.permutation(N) + 1, "amount"),
        ("x", np.arange(N)[::-1] + 1900, "amount"),
        ("x", np.arange(N) + 18, "amount"),
        ("x", SIZES > 5000, "boolean"),
        ("x", pd.array(SIZES > 5000, "boolean"), "boolean"),
        ("x", SIDES, "category"),
        ("x", pd.Categorical(SIZES % 3), "category"),
        ("x", WORDS[:40] * 3, "category"),
        ("x", [f"0{size % 5}" for size in SIZES], "category"),
        ("teamId", SIZES % 9, "category"),
        ("x", DAYS.dt.tz_localize("Asia/Tokyo"), "date"),
        ("x", DAYS.dt.to_period("M"), "date"),
        ("user_id", 10**12 + np.arange(N) * 3, "id"),
        ("x", [f"P-{number:04}" for number in range(N)], "id"),
        ("x", [uuid.UUID(bytes=RNG.bytes(16)) for _ in range(N)], "id"),
        ("x", [str(10**19 + 7 * number) for number in range(N)], "id"),
        ("id", WORDS, "id"),
        ("x", WORDS, "text"),
        ("x", NAMES, "text"),
        ("x", [f"{word} {size}" for word, size in zip(WORDS, SIZES, strict=True)], "text"),
        ("x", [f"lives in the {side} of town" for side in SIDES], "text"),
        ("x", [[side, "member"] for side in SIDES], "text"),
        ("x", list(RNG.normal(size=(N, 5))), "vector"),
        ("x", [None] * N, "empty"),
        ("x", [" "] * N, "empty"),
    ],
)
def test_kinds(name, values, kind, gaps):
    column = gaps(values)
    graph = read(**{name: column})
    assert graph.feature_columns.loc[name, "read_as"] == kind
    assert len(graph.features.blocks) == (kind not in ("id", "empty"))
    for block in graph.features.blocks:
        block = block.toarray() if sparse.issparse(block) else block
        assert graph.feature_columns.loc[name, "missing"] == column.isna().sum()
        assert block.dtype == np.float32 and not np.isinf(block).any()
        assert_array_equal(np.nan_to_num(block).any(axis=1), column.notna())


def test_constants_and_counters_are_left_out_and_a_mark_is_a_boolean():
    graph = read(one=np.ones(N), town=["Ely"] * N, line=np.arange(N) + 2, mark=with_gaps(["x"] * N))
    assert graph.feature_columns["read_as"].tolist() == ["constant", "constant", "id", "boolean"]
    assert_array_equal(graph.features.blocks[0][:, 0] > 0, np.arange(N) % 7 > 0)


@pytest.mark.parametrize(
    "values",
    [
        SIZES * 1e-200,
        SIZES + 1e12,
        SIZES.astype(str),
        [decimal.Decimal(int(size)) for size in SIZES],
        [f"${size:,}.00" for size in SIZES],
        [f"{size / 100} %".replace(".", ",") for size in SIZES],
        [f"{size / 100}kg" for size in SIZES],
        [f"{size - 999} year{'s' * (size % 2)}" for size in SIZES],
        [f"{size / 100} °C" for size in SIZES],
        [f"{size // 3600}:{size // 60 % 60:02}:{size % 60:02}" for size in SIZES],
        [datetime.time(size // 3600, size // 60 % 60, size % 60) for size in SIZES],
        DAYS,
        DAYS.dt.date,
        DAYS.dt.strftime("%Y-%m-%d"),
        DAYS.dt.strftime("%d/%m/%Y"),
        DAYS.dt.strftime("%m/%d/%Y 12:00"),
        DAYS.dt.strftime("%d %b %Y"),
    ],
)
def test_an_amount_is_the_same_in_any_unit_and_spelling(values):
    (block,) = read(x=values).features.blocks
    assert_allclose(block[:, 0], (SIZES - SIZES.mean()) / SIZES.std(), atol=1e-4)


def test_numbers_with_different_endings_are_no_amounts():
    rooms = [f"{size % 5}{side[0]}" for size, side in zip(SIZES, SIDES, strict=True)]
    assert read(x=rooms).feature_columns.loc["x", "read_as"] == "category"


@pytest.mark.parametrize(
    ("values", "kind"),
    [(SIZES, "amount"), (DAYS, "date"), ([f"{size}g" for size in SIZES], "amount")],
)
def test_words_for_no_value_are_gaps(values, kind):
    texts = pd.Series(values).astype(str).where(np.arange(N) % 4 > 0, "n/a")
    assert read(x=texts).feature_columns.loc["x"].tolist() == [kind, N // 4]


@pytest.mark.parametrize("values", [np.exp(5 * RNG.normal(size=N)), np.append(SIZES[1:], -1e15)])
def test_skew_and_outliers_go_and_the_order_stays(values):
    scores = read(x=values).features.blocks[0][:, 0]
    assert abs(skew(scores)) < 0.1 and scores.std() == pytest.approx(1, abs=1e-5)
    assert_array_equal(np.argsort(scores, kind="stable"), np.argsort(values, kind="stable"))


@pytest.mark.parametrize("dtype", [object, "category"])
@pytest.mark.parametrize("towns", [SIDES, np.array(WORDS[:40] * 3)])
def test_a_level_in_another_case_is_the_same_level(towns, dtype):
    untidy = [
        (town, town.upper(), f" {town.title()}")[at * 3 // N] for at, town in enumerate(towns)
    ]
    blocks = (read(x=pd.Series(each, dtype=dtype)).features.blocks for each in (towns, untidy))
    clean, found = (sparse.csr_array(block).toarray() for (block,) in blocks)
    assert_allclose(found @ found.T, clean @ clean.T, atol=1e-6)


def test_a_category_sets_its_levels_equally_far_apart():
    (block,) = read(side=SIDES).features.blocks
    distances = np.linalg.norm(block[:, None] - block, axis=2)
    assert_allclose(distances, 2 * (SIDES[:, None] != SIDES), atol=1e-6)


@pytest.mark.parametrize("others", [{}, {"age": SIZES, "side": SIDES, "row": np.arange(N)}])
@pytest.mark.parametrize(
    ("values", "names", "kind"),
    [
        (RNG.normal(size=(N, 384)) * np.linspace(0.2, 1, 384), range(384), "vector"),
        (RNG.normal(size=(N, 40)), [f"dim_{number}" for number in range(40)], "vector"),
        (RNG.poisson(np.geomspace(0.002, 2, N), (N, N)), WORDS, "count"),
        (RNG.random((N, 1433)) < 0.01, range(1433), "count"),
    ],
)
def test_a_matrix_in_a_table_is_read_as_its_array(values, names, kind, others):
    graph = Graph(LINKS, features=pd.DataFrame(values, columns=names).assign(**others))
    block = graph.features.blocks[-1]
    assert_array_equal(block.toarray() if kind == "count" else block, values.astype(np.float32))
    assert set(graph.feature_columns["read_as"][: len(names)]) == {kind}
    assert len(graph.features.blocks) == 1 + bool(others)


def test_many_amounts_in_different_units_are_each_scaled():
    table = pd.DataFrame(RNG.normal(size=(N, 40)) * np.geomspace(1, 1e6, 40))
    assert_allclose(Graph(LINKS, features=table).features.blocks[0].std(axis=0), 1, rtol=1e-4)


@pytest.mark.parametrize("form", [pl.DataFrame, pa.table])
def test_other_libraries_tables_are_read_alike(form):
    columns = {
        "size": [None, *SIZES[1:].tolist()],
        "side": [*SIDES[1:].tolist(), None],
        "large": [None, *(SIZES[1:] > 5000).tolist()],
        "day": [datetime.date(2000 + size % 20, 1, 1) for size in SIZES.tolist()],
        "vector": np.random.default_rng(1).normal(size=(N, 3)).tolist(),
    }
    ours, theirs = read(**columns), Graph(LINKS, features=form(columns))
    assert ours.feature_columns.equals(theirs.feature_columns)
    for one, other in zip(ours.features.blocks, theirs.features.blocks, strict=True):
        assert_array_equal(one, other)


@pytest.mark.parametrize("form", [list, np.ndarray.tolist])
def test_vectors_that_went_through_a_csv_file_are_still_vectors(form):
    vectors = np.random.default_rng(1).normal(size=(N, 20))
    stored = pd.DataFrame({"x": form(vectors), "tags": "[" + pd.Series(SIDES) + "]"}).to_csv()
    graph = Graph(LINKS, features=pd.read_csv(io.StringIO(stored), index_col=0))
    assert graph.feature_columns["read_as"].tolist() == ["vector", "category"]
    assert_allclose(graph.features.blocks[1], vectors, atol=1e-6)


def test_our_own_results_are_no_features():
    results = SemiSupervisedSDPClassifier(LINKS).fit([0, 1], ["a", "b"]).to_frame()
    with pytest.warns(UserWarning, match="own results"):
        graph = Graph(LINKS, features=results.assign(size=SIZES))
    assert graph.feature_columns["read_as"].to_dict() == {"size": "amount"} | dict.fromkeys(
        results, "left out"
    )
    assert_array_equal(graph.features.blocks[0], read(size=SIZES).features.blocks[0])


def test_runs_of_characters_are_those_of_scikit_learn():
    texts = [
        f"a {one}\t{other}  İΣ\u00a0😀 {one[:3]}"
        for one, other in zip(WORDS[:50], NAMES, strict=False)
    ]
    features = Graph.from_features(texts).features
    counter = CountVectorizer(analyzer="char_wb", ngram_range=(1, 5), lowercase=False)
    expected = counter.fit_transform(texts)
    (block,), (vocabulary,) = features.blocks, features.texts
    assert sorted(vocabulary.terms) == counter.get_feature_names_out().tolist()
    assert_array_equal(block.toarray()[:, np.argsort(vocabulary.terms)], expected.toarray())
