"""The vector kernels against SciPy."""

import numpy as np
import pytest
import scipy.sparse as sp
from scipy.special import softmax

from skmemc import Graph
from skmemc._kernels.compile import kernel
from skmemc._kernels.lanes import padded_copy
from skmemc._kernels.products import narrow_product
from skmemc._kernels.softmax import exact_softmax, soften
from skmemc._sdp.coupling import Coupling


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize(("n", "width"), [(50, 1), (50, 8), (50, 21), (70_000, 9)])
def test_fields_are_the_product_with_m(n, width, weighted):
    rng = np.random.default_rng(0)
    weights = rng.random(4 * n) if weighted else np.ones(4 * n, bool)
    graph = Graph(sp.csr_array((weights, tuple(rng.integers(n, size=(2, 4 * n)))), shape=(n, n)))
    coupling, rows = Coupling(graph, 9 / n, 2 / n, True), rng.standard_normal((n, width))
    fields = coupling.fields(padded_copy(rows), np.arange(n))
    np.testing.assert_allclose(fields[:, :width], coupling @ rows, atol=1e-4)


def test_both_softmaxes():
    @kernel
    def soften_all(rows):
        for row in range(len(rows)):
            soften(rows, row)

    logits = (
        np.random.default_rng(0).standard_normal((40, 16)) * np.geomspace(0.1, 1e4, 40)[:, None]
    )
    rows = padded_copy(logits)
    soften_all(rows)
    np.testing.assert_allclose(rows, softmax(logits, axis=1), atol=1e-3)
    np.testing.assert_allclose(exact_softmax(logits), softmax(logits, axis=1), atol=1e-10)
    assert exact_softmax(logits).min() > 0


@pytest.mark.parametrize("n_columns", [1, 8, 19])
def test_the_narrow_product_of_rows_beyond_the_cache(n_columns):
    rng = np.random.default_rng(0)
    rows, matrix = rng.standard_normal((50_003, 37), np.float32), rng.normal(size=(37, n_columns))
    np.testing.assert_allclose(narrow_product(rows, matrix), rows @ matrix, atol=1e-4)
