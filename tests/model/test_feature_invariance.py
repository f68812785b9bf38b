"""Units, offsets, constant columns, gaps and the columns' order say nothing of the classes."""

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from skmemc import Graph, SemiSupervisedSDPClassifier
from skmemc._features.reduction import reduced, standardised

N = 240
RNG = np.random.default_rng(0)
Y = np.arange(N) % 3
LINKS = sparse.csr_array(np.triu(RNG.random((N, N)) < 0.02, 1), dtype=float)
LINKS += LINKS.T


def amounts(width):
    return RNG.normal(size=(3, width))[Y] * 2.5 / np.sqrt(width) + RNG.normal(size=(N, width))


VALUES = {
    "narrow": amounts(8),
    "at the limit": amounts(32),
    "wide": amounts(48),
    "counts": RNG.poisson(0.04 + 0.2 * (np.arange(60) % 3 == Y[:, None])).astype(float),
}
CHANGES = {
    "units": lambda X: X * np.logspace(-3, 4, X.shape[1]),
    "one unit": lambda X: X * np.r_[1e6, np.ones(X.shape[1] - 1)],
    "offsets": lambda X: X + np.logspace(0, 9, X.shape[1]),
    "constants": lambda X: np.c_[np.full(N, 1e5), X, np.zeros(N)],
    "order": lambda X: X[:, ::-1],
}


def labelled(features, links=LINKS):
    model = SemiSupervisedSDPClassifier(Graph(links, features=features), random_state=0)
    return model.fit(np.arange(45), Y[:45]).transduction_[:N]


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array, pd.DataFrame])
@pytest.mark.parametrize("kind", VALUES)
def test_the_labels_stay(kind, form):
    values = VALUES[kind].copy()
    values[50::20], values[51::9, 2] = np.nan, np.nan
    before = labelled(form(values))
    assert np.mean(before == Y) > 0.65
    # The relative spreads of many columns in one unit are kept, and a frame's are read one by one.
    is_exact = kind != "wide" and (form is not pd.DataFrame or kind == "narrow")
    for name, change in CHANGES.items():
        after = labelled(form(change(values)))
        assert np.mean(after == before) > (0.99 if is_exact else 0.85), name
        assert abs(np.mean(after == Y) - np.mean(before == Y)) < 0.04, name


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array, pd.DataFrame])
@pytest.mark.parametrize("kind", ["narrow", "wide", "counts"])
def test_nodes_of_which_nothing_is_known_do_no_harm(kind, form):
    values = VALUES[kind] + 50
    padded = np.r_[values, np.full((2 * N, values.shape[1]), np.nan)]
    links = sparse.block_diag([LINKS, sparse.csr_array((2 * N, 2 * N))])
    alone, among = labelled(form(values)), labelled(form(padded), links)
    assert np.mean(among == Y) > np.mean(alone == Y) - 0.06
    prepare = standardised if kind == "narrow" else lambda block: reduced(block, 16)
    short = prepare(Graph(LINKS, features=form(values)).features.blocks[0])
    long = prepare(Graph(links, features=form(padded)).features.blocks[0])
    np.testing.assert_allclose(long[:N] @ long[:N].T, short @ short.T, atol=1e-2)
    assert not long[N:].any()


def test_a_row_of_zeros_is_a_value():
    assert np.mean(labelled((Y == 0)[:, None])[Y == 0] == 0) > 0.95
