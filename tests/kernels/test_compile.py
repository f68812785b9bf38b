"""The cache of kernels, in new processes, on a kernel that takes parts from other files."""

import os
import subprocess
import sys

import pytest

FILES = {
    "numbers_.py": "SCALE = 2",
    "inner.py": "from skmemc._kernels.compile import inline\n@inline\ndef inner(x): return x + 1",
    "outer.py": """
from inner import inline, inner
@inline
def outer(x): return inner(x)
""",
    "main.py": """
from numbers_ import SCALE
from outer import outer
from skmemc._kernels.compile import kernel
@kernel
def run(x): return SCALE * outer(x)
""",
}
# The limit lets a small file be written, but not compiled code.
FULL_DISK = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))"
# The process ends just before its compiled code would be moved into place.
INTERRUPT = """
import os, sys
def stop(event, arguments):
    if event == "os.rename" and str(arguments[1]).endswith(".nbc"):
        print("interrupted", flush=True)
        os._exit(1)
sys.addaudithook(stop)
"""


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


def test_an_interrupt_leaves_nothing_stale(run, tmp_path):
    assert run() == "4 0"
    (tmp_path / "numbers_.py").write_text("SCALE = 3")
    assert [run(INTERRUPT), run()] == ["interrupted", "6 0"]


def test_a_damaged_cache_is_compiled_again_and_mended(run, tmp_path):
    def one_bit_changed(content):
        middle = len(content) // 2
        return content[:middle] + bytes([content[middle] ^ 1]) + content[middle + 1 :]

    assert run() == "4 0"
    for damage in (lambda content: b"", one_bit_changed):
        for path in (tmp_path / "cache").rglob("*.nb?"):
            path.write_bytes(damage(path.read_bytes()))
        assert run() == "4 0"
    assert run() == "4 1"


def test_each_signature_has_its_own_code(run):
    floats = "from main import run; print(run(0.25))"
    assert [run(floats), run(floats)] == ["2.5\n4 0", "2.5\n4 2"]


def test_a_fit_without_the_compiler_says_so(run):
    fit = "import skmemc; skmemc.SemiSupervisedSDPClassifier([[0, 1], [1, 0]]).fit([0], [0])"
    assert "cannot run with NUMBA_DISABLE_JIT" in run(fit, NUMBA_DISABLE_JIT="1")
