"""The cache of kernels, in new processes, on a copy of the package that can be edited."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import skmemc

KERNEL = """
from skmemc._kernels.compile import kernel
from skmemc._kernels.scale import SCALE
@kernel
def run(x): return SCALE * x
"""


@pytest.fixture
def run(tmp_path):
    package = tmp_path / "skmemc"
    shutil.copytree(Path(skmemc.__file__).parent, package, ignore=lambda *_: ["__pycache__"])
    (package / "_kernels" / "scale.py").write_text("SCALE = 2")
    (tmp_path / "main.py").write_text(KERNEL)

    def run(**variables):
        """Return what the kernel gives, and whether it came from the cache."""
        code = "from main import run; print(run(2), len(run.stats.cache_hits))"
        variables = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path / "cache"), **variables}
        command = [sys.executable, "-B", "-c", code]
        done = subprocess.run(command, cwd=tmp_path, env=variables, capture_output=True, text=True)
        return done.stdout.strip() or done.stderr

    return run


def test_an_upgrade_of_what_a_kernel_imports_compiles_it_again(run, tmp_path):
    assert [run(), run()] == ["4 0", "4 1"]
    (tmp_path / "skmemc" / "_kernels" / "scale.py").write_text("SCALE = 3")
    assert run() == "6 0"


def test_a_kernel_runs_where_no_folder_is_writable(run, tmp_path):
    # Permissions do not stop root, so a file stands wherever a cache could be made.
    (blocked := tmp_path / "__pycache__").touch()
    assert run(**dict.fromkeys(["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"], blocked)) == "4 0"


def test_a_kernel_without_the_compiler_says_so(run):
    assert "cannot run with NUMBA_DISABLE_JIT" in run(NUMBA_DISABLE_JIT="1")
