"""Patch modAL 0.4.2, its last release, for current scikit-learn and pandas.

Only names inside modAL's own modules are replaced. scikit-learn and pandas are never touched.
"""

import importlib
import sys

from skmemc.query._modal_patches import patch


def repair_modal() -> None:
    """Make modAL's learners work on current scikit-learn and pandas.

    A strategy of skmemc calls this when it is made or asked, if modAL has been imported. Call it
    yourself if you use only modAL's own strategies, or import modAL later. Calling it again does
    nothing. It patches these things inside modAL:

    - `teach` and `fit` pass `force_all_finite`, which scikit-learn has renamed.
    - They refuse NaN in `y`, which for skmemc means no label.
    - `teach` cannot add to a DataFrame or a Series, or add a column to a flat array.
    - `query` picks from a DataFrame or a Series by label, although strategies return positions.
    - `query` swallows any exception, Ctrl-C included, and calls the strategy again.
    - `teach` passes on only labelled rows. A classifier of feature rows now gets the last pool too.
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
    patch()


def repair_modal_if_loaded() -> None:
    """Repair modAL if the program uses it. To import it would cost everyone else seconds."""
    if "modAL.models.learners" in sys.modules:
        repair_modal()
