"""Paper mode against the paper's own formulas, Clarabel and enumeration."""

from itertools import combinations, product

import cvxpy
import numpy as np
import pytest
import scipy.sparse as sp
from scipy.special import softmax
from sklearn.exceptions import ConvergenceWarning

from skmemc import Graph, SemiSupervisedSDPClassifier
from skmemc._sdp.coupling import Coupling
from skmemc._sdp.simplex import vertices
from skmemc.datasets import make_sbm
from skmemc.metrics import matched_accuracy

pytestmark = pytest.mark.filterwarnings("error::sklearn.exceptions.ConvergenceWarning")


def paper(adjacency, **parameters):
    defaults = {"degree_correction": False, "refine": False, "random_state": 0}
    return SemiSupervisedSDPClassifier(adjacency, **defaults | parameters)


def first_of(y, classes, each=2):
    return np.array([node for c in classes for node in np.flatnonzero(y == c)[:each]], dtype=int)


@pytest.mark.parametrize("degree_correction", [False, True])
@pytest.mark.parametrize(("a", "b"), [(12, 3), (2, 11)])
@pytest.mark.parametrize(("r", "n_seen"), [(2, 0), (2, 2), (3, 0), (3, 1), (3, 3)])
def test_low_rank_reaches_clarabels_objective(r, n_seen, a, b, degree_correction):
    adjacency, y = make_sbm(30, r, a, b, random_state=r + n_seen)
    known = first_of(y, range(n_seen))
    options = {"n_communities": r, "p": a / 30, "q": b / 30, "degree_correction": degree_correction}
    ours = paper(adjacency, **options).fit(known, y[known])
    reference = paper(adjacency, solver="clarabel", **options).fit(known, y[known])
    assert ours.objective_ == pytest.approx(reference.objective_, rel=1e-4)
    assert (reference.objective_ - ours.objective_) / ours.objective_ <= ours.duality_gap() < 1e-2


@pytest.mark.parametrize("solver", ["clarabel", "scs"])
@pytest.mark.parametrize("r", [2, 3])
def test_the_conic_form_is_the_program_as_printed(solver, r, paper_matrix):
    adjacency, y = make_sbm(18, r, 10, 3, random_state=1)
    known, matrix = first_of(y, range(r)), paper_matrix(adjacency, 0.5, 0.2)
    gram = cvxpy.Variable((18, 18), PSD=True)
    pins = [gram[i, j] == (1 if y[i] == y[j] else -1 / (r - 1)) for i, j in combinations(known, 2)]
    printed = cvxpy.Problem(
        cvxpy.Maximize(cvxpy.trace(matrix @ gram)), [cvxpy.diag(gram) == 1, *pins]
    )
    printed.solve(solver="CLARABEL")

    fitted = paper(adjacency, p=0.5, q=0.2, solver=solver).fit(known, y[known])
    ours = fitted.embedding_ @ fitted.embedding_.T
    assert fitted.objective_ == pytest.approx(printed.value, rel=1e-4)
    assert fitted.objective_ == pytest.approx(np.trace(matrix @ ours))
    np.testing.assert_allclose(ours, gram.value, atol=0.02)


def likelihood(adjacency, labelling, p, q):
    """The block model's definition, pair by pair."""
    rates = np.where(np.equal.outer(labelling, labelling), p, q)
    return np.where(adjacency.toarray(), rates, 1 - rates)[
        np.triu_indices(len(labelling), 1)
    ].prod()


@pytest.mark.parametrize(("r", "p", "q"), [(2, 0.7, 0.2), (3, 0.6, 0.1), (3, 0.2, 0.5)])
def test_theorem_2_against_every_labelling(r, p, q):
    adjacency, _ = make_sbm(6, r, 4, 2, random_state=3)
    coupling = Coupling(Graph(adjacency), p, q, degree_correction=False)
    labellings = list(map(np.array, product(range(r), repeat=6)))
    truth = np.array([likelihood(adjacency, labelling, p, q) for labelling in labellings])
    traces = [np.sum(vertices(r)[z] * (coupling @ vertices(r)[z])) for z in labellings]
    np.testing.assert_allclose(softmax((r - 1) / (2 * r) * np.array(traces)), truth / truth.sum())


@pytest.mark.parametrize(("r", "p", "q"), [(2, 0.7, 0.2), (3, 0.6, 0.1), (3, 0.2, 0.5)])
def test_lemma_1_against_every_label(r, p, q):
    adjacency, y = make_sbm(9, r, 6, 2, random_state=4)
    for node in range(9):
        others = np.delete(np.arange(9), node)
        fitted = paper(adjacency, p=p, q=q).fit(others, y[others])
        odds = [likelihood(adjacency, np.where(np.arange(9) == node, c, y), p, q) for c in range(r)]
        np.testing.assert_allclose(fitted.predict_proba([node])[0], odds / np.sum(odds), atol=1e-6)


def test_phi_and_rounding_follow_from_the_embedding(paper_matrix):
    adjacency, y = make_sbm(60, 3, 12, 3, random_state=0)
    known = first_of(y, range(3))
    fitted = paper(adjacency).fit(known, y[known])
    fields = paper_matrix(adjacency, fitted.p_, fitted.q_) @ fitted.embedding_
    phi = softmax(2 / 3 * fields @ fitted.embedding_[known[::2]].T, axis=1)
    phi[known] = np.eye(3)[y[known]]
    np.testing.assert_allclose(fitted.label_distributions_, phi, atol=1e-5)
    assert (fitted.communities_ == (fitted.embedding_ @ fitted.simplex_.T).argmax(axis=1)).all()


@pytest.mark.parametrize("refine", [False, True])
@pytest.mark.parametrize("n_seen", range(5))
def test_communities_with_no_label_are_found(n_seen, refine):
    adjacency, y = make_sbm(400, 4, 50, 4, random_state=0)
    known = first_of(y, range(n_seen))
    fitted = paper(adjacency, n_communities=4, refine=refine).fit(known, y[known])
    assert matched_accuracy(y, fitted.communities_) > 0.97
    assert np.mean((fitted.communities_ == y) | (y >= n_seen)) > 0.97


@pytest.mark.parametrize("refine", [False, True])
@pytest.mark.parametrize(("r", "a", "b"), [(2, 16, 3), (2, 3, 16), (3, 24, 3), (3, 2, 30)])
def test_rates_are_estimated_on_either_side(r, a, b, refine):
    adjacency, y = make_sbm(600, r, a, b, random_state=0)
    known = first_of(y, range(r), 5)
    fitted = paper(adjacency, refine=refine).fit(known, y[known])
    assert 600 * fitted.p_ == pytest.approx(a, abs=0.1 * a + 1)
    assert 600 * fitted.q_ == pytest.approx(b, abs=0.1 * b + 1)
    assert np.mean(fitted.transduction_ == y) > 0.9


def test_one_rate_is_kept_and_the_other_estimated():
    adjacency, y = make_sbm(600, 2, 16, 3, random_state=0)
    fitted = paper(adjacency, q=0.004).fit([0, 599], y[[0, 599]])
    assert (fitted.q_, fitted.p_) == (0.004, pytest.approx(16 / 600, rel=0.1))


@pytest.mark.parametrize("n", [100, 600])
def test_the_gap_bounds_an_unfinished_solve(n):
    adjacency, y = make_sbm(n, 3, 9, 2, random_state=0)
    known, rates = first_of(y, range(3)), {"p": 9 / n, "q": 2 / n}
    done = paper(adjacency, tol=1e-10, **rates).fit(known, y[known])
    with pytest.warns(ConvergenceWarning, match="max_iter=3"):
        early = paper(adjacency, max_iter=3, **rates).fit(known, y[known])
    assert early.duality_gap() >= done.objective_ / early.objective_ - 1 > 1e-3
    assert done.duality_gap() < 1e-5


@pytest.mark.parametrize("seed", range(8))
def test_a_warm_start_leaves_its_saddle(seed):
    # So strong a graph has a solution of rank one, and wrong labels call for a higher rank.
    adjacency, y = make_sbm(60, 2, 14, 1, random_state=seed)
    warm = paper(adjacency, p=0.2, q=0.02, warm_start=True)
    nodes = np.random.default_rng(seed).permutation(60)[:12]
    for count in range(2, 13):
        answers = np.where(np.arange(count) % 3 == 2, 1 - y[nodes[:count]], y[nodes[:count]])
        cold = paper(adjacency, p=0.2, q=0.02, tol=1e-8).fit(nodes[:count], answers)
        assert warm.fit(nodes[:count], answers).objective_ == pytest.approx(
            cold.objective_, rel=1e-4
        )


@pytest.mark.parametrize("solver", ["clarabel", "scs"])
def test_a_conic_solver_refuses_a_large_graph(solver):
    with pytest.raises(ValueError, match='got 49998. Use solver="lowrank"'):
        paper(sp.eye_array(50_000, k=1), solver=solver).fit([0, 9], [0, 1])


@pytest.mark.parametrize("options", [{}, {"refine": True, "degree_correction": True}, {"rank": 1}])
@pytest.mark.parametrize("n", [1, 2, 3, 4, 9])
def test_every_tiny_and_degenerate_graph_converges(n, options):
    for adjacency in np.zeros((n, n)), np.ones((n, n)), np.eye(n, k=1):
        for n_known in range(min(n, 3)):
            fitted = paper(adjacency, **options).fit(np.arange(n_known), np.arange(n_known))
            np.testing.assert_allclose(fitted.model_.probabilities.sum(axis=1), 1)
            np.testing.assert_allclose(np.linalg.norm(fitted.embedding_, axis=1), 1)
            assert np.isfinite(fitted.duality_gap())
