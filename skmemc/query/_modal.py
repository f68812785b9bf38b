"""Mend modAL 0.4.2, its last release, for current scikit-learn and pandas.

Only names inside modAL's own modules are replaced. scikit-learn and pandas are never touched.
"""

import importlib
import os
import sys
from importlib.machinery import SOURCE_SUFFIXES, FileFinder, SourceFileLoader
from importlib.util import find_spec
from types import ModuleType

from skmemc.query._modal_mends import mend


def repair_modal() -> None:
    """Make modAL's learners work on current scikit-learn and pandas.

    Every strategy of skmemc does this by itself. Call it if you use only modAL's own strategies.
    Calling it again does nothing. It mends these things inside modAL:

    - `teach` and `fit` pass `force_all_finite`, which scikit-learn has renamed.
    - `teach` cannot add to a DataFrame or a Series, or add a column to a flat array.
    - `query` picks from a DataFrame or a Series by label, although strategies return positions.
    - `query` swallows any exception, Ctrl-C included, and calls the strategy again.
    - `bootstrap` takes only arrays.
    - `teach` with `only_new` keeps no record, so skmemc's strategies would repeat questions. It
      still fits the classifier to the new labels alone: to save time, use `warm_start` instead.
    - `modAL.expected_error` names `np.float`, which NumPy has dropped.

    Raises
    ------
    ImportError
        If the package `modAL-python` is not installed.

    Examples
    --------
    >>> import skmemc
    >>> skmemc.repair_modal()
    """
    try:
        importlib.import_module("modAL.models")
    except ModuleNotFoundError as error:
        if error.name not in ("modAL", "modAL.models"):
            raise
        raise ImportError(
            "modAL is not installed. Install it with `pip install modAL-python`. "
            "The package named `modal` is an unrelated project."
        ) from error
    mend()


def repair_modal_if_loaded() -> None:
    if "modAL.models.learners" in sys.modules:
        mend()


def repair_modal_when_loaded() -> None:
    """Repair modAL now if it is loaded, and otherwise as soon as someone imports it.

    Importing it here would cost every user seconds, and `teach` may run before any strategy has
    been called. So modAL's own folder gets a finder, which no other import passes through.
    """
    repair_modal_if_loaded()
    if "modAL" not in sys.modules and (spec := find_spec("modAL")):
        for folder in filter(os.path.isdir, spec.submodule_search_locations or []):
            sys.path_importer_cache[folder] = FileFinder(folder, (_MendingLoader, SOURCE_SUFFIXES))


class _MendingLoader(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        if module.__name__ == "modAL.models":
            mend()
