import numpy as np
import pytest
from sklearn.exceptions import ConvergenceWarning

from skmemc import SemiSupervisedSDPClassifier
from skmemc.datasets import make_sbm

A, TRUTH = make_sbm(24, 2, 8, 3, random_state=0)


def fit(**parameters):
    classifier = SemiSupervisedSDPClassifier(A, refine=False, random_state=0, **parameters)
    return classifier.fit([0, 23], TRUTH[[0, 23]])


@pytest.mark.parametrize("solver", ["clarabel", "scs"])
def test_a_finer_tolerance_takes_more_iterations(solver):
    rough, fine = fit(solver=solver, tol=0.1), fit(solver=solver, tol=1e-7)
    assert rough.n_iter_ < fine.n_iter_
    assert fine.duality_gap() < rough.duality_gap()


@pytest.mark.parametrize("solver", ["clarabel", "scs"])
@pytest.mark.parametrize("max_iter", [1, 5])
def test_the_solver_stops_at_max_iter(solver, max_iter):
    with pytest.warns(ConvergenceWarning, match=f"max_iter={max_iter}"):
        early = fit(solver=solver, max_iter=max_iter)
    assert early.n_iter_ == max_iter
    assert np.isfinite(early.label_distributions_).all()
