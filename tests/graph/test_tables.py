"""Tables with no edges."""

import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse
from scipy.spatial.distance import cdist
from sklearn.datasets import load_digits, load_wine, make_blobs
from sklearn.decomposition import PCA
from sklearn.neighbors import kneighbors_graph

from skmemc import Graph, SemiSupervisedSDPClassifier

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")

N = 150
RNG = np.random.default_rng(0)
Y = np.arange(N) % 3
TOPICS = [["chess", "rook", "pawn"], ["choir", "alto", "hymn"], ["boat", "oars", "river"]]
REVIEWS = pd.DataFrame(
    {
        "text": [" ".join(["about", *RNG.choice(TOPICS[k], 4), str(RNG.integers(99))]) for k in Y],
        "shop": RNG.choice(["Ely", "Bath"], N),
        "day": pd.Timestamp("2020-01-01") + pd.to_timedelta(RNG.integers(900, size=N), "D"),
        "price": np.where(np.arange(N) % 5, RNG.lognormal(8, 2, N), np.nan),
    },
    [f"r{number}" for number in range(N)],
)


def alike(adjacency, y):
    """Return the share of the links that join rows of one class."""
    first, second = adjacency.nonzero()
    return np.mean(y[first] == y[second])


def test_a_table_keeps_its_names_and_stays_the_features():
    graph = pickle.loads(pickle.dumps(Graph.from_features(REVIEWS)))
    assert graph.nodes[:, 0].tolist() == REVIEWS.index.tolist()
    assert graph.feature_columns["read_as"].tolist() == ["text", "category", "date", "amount"]
    assert graph.n_neighbors == 10 and Graph.from_edges([(0, 1)]).n_neighbors is None
    model = SemiSupervisedSDPClassifier(graph, random_state=0).fit(REVIEWS.index[:9], Y[:9])
    assert np.mean(REVIEWS.join(model.to_frame())["label"] == Y) > 0.97


def test_other_tables_and_their_ids():
    expected = Graph.from_features(REVIEWS)
    with_ids = pl.from_pandas(REVIEWS.reset_index(names="review_id"))
    assert Graph.from_features(with_ids).fingerprint == expected.fingerprint
    assert Graph.from_features(REVIEWS.to_dict("records")).feature_columns.equals(
        expected.feature_columns
    )
    halves = [REVIEWS[:70].reset_index(drop=True), REVIEWS[70:].reset_index(drop=True)]
    for table in pd.concat(halves), REVIEWS["text"].tolist():
        assert_array_equal(Graph.from_features(table).nodes[:, 0], range(N))


def test_units_and_the_order_of_the_columns_change_nothing():
    X = load_wine().data
    expected = Graph.from_features(X)
    changed = Graph.from_features((X * np.logspace(-6, 6, 13))[:, ::-1])
    assert_allclose(changed.adjacency.toarray(), expected.adjacency.toarray(), atol=1e-3)
    assert_array_equal(
        Graph.from_features(pd.DataFrame(X[:, ::-1])).row_hashes, expected.row_hashes
    )
    assert len(set(expected.row_hashes)) == len(X)


def test_feature_rows_need_no_scaling():
    X, y = load_wine(return_X_y=True)
    labels = np.where(np.arange(len(y)) % 12 == 0, y, -1)
    assert SemiSupervisedSDPClassifier(random_state=0).fit(X, labels).score(X, y) > 0.92


@pytest.mark.parametrize("n_components", [None, 20, 50])
def test_pixels_and_embeddings_lose_nothing_by_the_scaling(n_components):
    X, y = load_digits(return_X_y=True)
    X = X if n_components is None else PCA(n_components, random_state=0).fit_transform(X)
    plain = kneighbors_graph(X, 10)
    assert alike(Graph.from_features(X).adjacency, y) > alike(plain + plain.T, y) - 0.005


def test_pixels_that_are_mostly_blank_are_no_word_counts():
    X, y = load_digits(return_X_y=True)
    X = np.where(X > 6, X, 0)
    plain = kneighbors_graph(X, 10)
    assert alike(Graph.from_features(X).adjacency, y) > alike(plain + plain.T, y) - 0.005


def test_a_row_that_lacks_its_text_is_no_hub_and_an_empty_row_has_no_link():
    table = REVIEWS[["text", "price"]].copy()
    table.iloc[:6, 0] = None  # The first and the sixth have no price either.
    counts = np.diff(Graph.from_features(table).adjacency.indptr)
    assert counts[0] == counts[5] == 0 and 10 <= counts[1:5].min() <= counts[1:5].max() < 20


def test_approximate_search_finds_nearly_all_neighbours():
    X, _ = make_blobs(31_000, n_features=8, centers=20, random_state=0)
    links = Graph.from_features(X).adjacency
    nearest = np.argsort(cdist(X[:200], X, "seuclidean", V=X.var(axis=0)))[:, 1:11]
    assert np.mean(np.take_along_axis(links[:200].toarray(), nearest, axis=1) > 0) > 0.97


@pytest.mark.parametrize(
    ("table", "n_neighbors", "message"),
    [
        (np.ones((5, 2)), 10, "nothing to learn from"),
        (REVIEWS[[]], 10, "nothing to learn from"),
        (pd.DataFrame({"id": range(20), "shop": "Ely"}), 10, "learn from.*'id': 'id'.*'constant'"),
        (REVIEWS[:0], 10, "no rows"),
        (REVIEWS.set_axis(["r"] * N), 10, "'r' is repeated"),
        ("reviews.csv", 10, "read_nodes"),
        (REVIEWS, 0, "n_neighbors must be"),
        (sparse.eye_array(40_000), 39_000, "at most 250 for 40,000 rows"),
    ],
)
def test_bad_tables(table, n_neighbors, message):
    with pytest.raises(ValueError, match=message):
        Graph.from_features(table, n_neighbors)
