"""The cache of kernels, in new processes, on a kernel that takes parts from other files."""

import os
import subprocess
import sys

import pytest

FILES = {
    "numbers_.py": "SCALE = 2",
    "inner.py": "from skmemc._model.compile import inline\n@inline\ndef inner(x): return x + 1",
    "outer.py": """
from inner import inline, inner
@inline
def outer(x): return inner(x)
""",
    "main.py": """
from numbers_ import SCALE
from outer import outer
from skmemc._model.compile import kernel
@kernel
def run(x): return SCALE * outer(x)
""",
}
# The limit lets the cache's small index be written, but not its code.
FULL_DISK = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))"


@pytest.fixture
def run(tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)

    def run(before="", **variables):
        code = f"{before}\nfrom main import run\nprint(run(1), len(run.stats.cache_hits))"
        variables = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path / "cache"), **variables}
        command = [sys.executable, "-B", "-c", code]
        done = subprocess.run(command, cwd=tmp_path, env=variables, capture_output=True, text=True)
        return done.stdout.strip() or done.stderr

    return run


def test_the_cache_follows_all_that_a_kernel_uses(run, tmp_path):
    assert [run(), run()] == ["4 0", "4 1"]
    (tmp_path / "inner.py").write_text(FILES["inner.py"].replace("+ 1", "+ 2"))
    assert run() == "6 0"
    (tmp_path / "numbers_.py").write_text("SCALE = 3")
    assert run() == "9 0"


def test_a_full_disk_stops_nothing_and_leaves_nothing_stale(run, tmp_path):
    pytest.importorskip("resource")
    assert run() == "4 0"
    (tmp_path / "numbers_.py").write_text("SCALE = 3")
    assert [run(FULL_DISK), run()] == ["6 0", "6 0"]


def test_a_fit_without_the_compiler_says_so(run):
    fit = "import skmemc; skmemc.SemiSupervisedSDPClassifier([[0, 1], [1, 0]]).fit([0], [0])"
    assert "cannot run with NUMBA_DISABLE_JIT" in run(fit, NUMBA_DISABLE_JIT="1")
