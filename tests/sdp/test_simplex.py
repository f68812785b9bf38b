import cvxpy
import numpy as np
import pytest

from skmemc._sdp.simplex import best_fit_rotation, padded_vertices, vertices


@pytest.mark.parametrize("r", [2, 3, 7, 256])
def test_vertices_have_the_papers_inner_products(r):
    np.testing.assert_allclose(
        vertices(r) @ vertices(r).T, (r * np.eye(r) - 1) / (r - 1), atol=1e-9
    )


@pytest.mark.parametrize("r", [2, 3, 5])
def test_procrustes_is_the_optimum_of_best_fit_sdp(r):
    centres = np.random.default_rng(r).standard_normal((r, r + 2))
    centres /= np.linalg.norm(centres, axis=1, keepdims=True)
    gram = cvxpy.Variable((2 * r, 2 * r), PSD=True)
    fixed = [gram[:r, :r] == vertices(r) @ vertices(r).T, gram[r:, r:] == centres @ centres.T]
    optimum = cvxpy.Problem(cvxpy.Maximize(cvxpy.trace(gram[:r, r:])), fixed).solve("CLARABEL")
    turned = centres @ best_fit_rotation(centres, 0)
    assert np.sum(turned * padded_vertices(r, r + 2)) == pytest.approx(optimum, rel=2e-3)


def test_vertices_that_have_a_label_stay():
    rotation = best_fit_rotation(np.random.default_rng(0).standard_normal((5, 8)), 2)
    np.testing.assert_allclose(rotation @ rotation.T, np.eye(8), atol=1e-12)
    np.testing.assert_allclose(padded_vertices(5, 8)[:2] @ rotation, padded_vertices(5, 8)[:2])
