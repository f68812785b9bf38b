import doctest
import subprocess
import sys

import pytest

import skmemc


def python(code):
    return subprocess.check_output([sys.executable, "-c", code], text=True).split()


def test_importing_loads_no_heavy_library():
    loaded = set(python("import sys, skmemc; print(*sys.modules)"))
    assert "skmemc" in loaded
    assert not loaded & {"sklearn", "numba", "pandas", "scipy"}


def test_what_was_released_is_reached_without_optional_libraries():
    loaded = python("""
import sys, skmemc
assert skmemc.graph.Graph is skmemc.Graph
assert skmemc.active.run_active_learning is skmemc.run_active_learning
assert {"Graph", "plot", "repair_modal"} <= set(dir(skmemc))
assert not hasattr(skmemc, "nothing") and not hasattr(skmemc, "model")
from skmemc import *
assert compare_strategies is skmemc.compare_strategies and "graph" not in globals()
print(*sys.modules)
""")
    assert not set(loaded) & {"cvxpy", "matplotlib", "modAL", "networkx", "dask"}


@pytest.mark.parametrize(
    "name", [name for name in skmemc.__all__ if isinstance(getattr(skmemc, name), type)]
)
def test_the_examples_of_an_exported_class(name, tmp_path, monkeypatch):
    """`--doctest-modules` may pass over a class whose module is its public one."""
    monkeypatch.chdir(tmp_path)
    for example in doctest.DocTestFinder().find(getattr(skmemc, name), module=False, globs={}):
        assert not doctest.DocTestRunner().run(example).failed
