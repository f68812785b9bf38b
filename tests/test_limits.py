"""What docs/guide/limits.md allows fits under a cap on memory, and the rest is refused first."""

import subprocess
import sys

import pytest

UNDER_A_CAP = """
import resource
import psutil
from scipy import sparse
from skmemc import MEMCQueryStrategy, SemiSupervisedSDPClassifier

def fit(n_nodes, **parameters):
    path = sparse.eye(n_nodes, k=1) + sparse.eye(n_nodes, k=-1)
    model = SemiSupervisedSDPClassifier(path, max_iter=2, **parameters)
    try:
        MEMCQueryStrategy(n_candidates=1)(model.fit([0, 5], [0, 1]), range(n_nodes))
        print("fitted", len(model.embedding_))
    except ValueError as error:
        print(error)

fit(10)
resource.setrlimit(resource.RLIMIT_AS, (psutil.Process().memory_info().vms + 3 * 10**8, -1))
fit(2_000, rank=200_000)
fit(100_000, rank=1000)
fit(100_000, n_communities=256)
fit(20_000, rank=256)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux enforces the cap.")
def test_a_fit_is_refused_or_has_enough_memory():
    command = [sys.executable, "-W", "ignore", "-c", UNDER_A_CAP]
    _, rank, wide, many, allowed = subprocess.check_output(command, text=True).splitlines()
    assert "rank can be at most 1,024, got 200,000" in rank
    assert "need about 2.1 GB, but this process has only 0.3 GB left" in wide
    assert "256 communities" in many and "need about 1.5 GB" in many
    assert allowed == "fitted 20000"
