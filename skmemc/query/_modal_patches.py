"""What `repair_modal` puts in place of the broken parts of modAL."""

import __future__

import functools
import sys
import warnings
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from importlib.util import find_spec, module_from_spec
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse
from sklearn.utils import check_X_y

from skmemc.classifier._read_y import match_rows
from skmemc.query._unlabelled_rows import POOL, remember_pool, rows_to_fit
from skmemc.query._unwrap import transform, unwrap

# The attribute in which a learner keeps each X and y that it was taught with `only_new`.
ONLY_NEW = "_taught_only_new"


@functools.cache
def patch() -> None:
    """Patch modAL, whose learners must have been imported."""
    learners: Any = sys.modules["modAL.models.learners"]
    base: Any = sys.modules["modAL.models.base"]
    learners.check_X_y = _check_X_y
    learners.data_vstack = functools.partial(_stack, learners.data_vstack)
    base.retrieve_rows = functools.partial(_retrieve_rows, base.retrieve_rows)
    _wrap(base.BaseLearner, "query", _query)
    _wrap(base.BaseCommittee, "query", _query_committee)
    _wrap(base.BaseLearner, "_fit_on_new", _fit_on_new)
    _wrap(learners.ActiveLearner, "_fit_to_known", _fit_to_known)
    _wrap(learners.ActiveLearner, "_add_training_data", _add_training_data)
    _wrap(learners.ActiveLearner, "fit", _fit)
    _load_expected_error()


def _wrap(owner: type, name: str, replacement: Callable[..., Any]) -> None:
    """Replace a method by a function that gets the original as its first argument."""
    original = getattr(owner, name)

    @functools.wraps(original)
    def method(*arguments: Any, **options: Any) -> Any:
        return replacement(original, *arguments, **options)

    setattr(owner, name, method)


def _check_X_y(X: Any, y: Any, *, force_all_finite: bool = True, **options: Any) -> Any:
    """Check X, and that y is as long. What may stand in y is for the estimator to say."""
    stand_in = y if y is None or sparse.issparse(y) else np.zeros(len(y))
    return check_X_y(X, stand_in, **{"ensure_all_finite": force_all_finite, **options})[0], y


def _stack(original: Callable[..., Any], blocks: Sequence[Any]) -> Any:
    try:
        return original(blocks)
    except (AttributeError, TypeError, ValueError):
        first = blocks[0]
        if isinstance(first, pd.DataFrame | pd.Series) and all(
            isinstance(block, type(first)) for block in blocks
        ):
            # Names and row numbers in one index would all be taken for names.
            kinds = {block.index.inferred_type for block in blocks}
            return pd.concat(blocks, ignore_index=len(kinds) > 1)
        arrays = [np.asarray(block) for block in blocks]
        stacked = np.concatenate([a.reshape(len(a), *arrays[0].shape[1:]) for a in arrays])
        if isinstance(first, pd.DataFrame):
            return pd.DataFrame(stacked, columns=first.columns)
        return stacked


def _retrieve_rows(original: Callable[..., Any], X: Any, positions: Any) -> Any:
    return X.iloc[positions] if hasattr(X, "iloc") else original(X, positions)


def _query(
    original: Any, learner: Any, X_pool: Any, *more: Any, return_metrics: bool = False, **named: Any
) -> Any:
    """Call the strategy once, outside modAL's `try`, and let modAL unpack what it gave."""
    remember_pool(learner, X_pool)
    found = learner.query_strategy(learner, X_pool, *more, **named)
    answered = SimpleNamespace(query_strategy=lambda *_: found)
    return original(answered, X_pool, return_metrics=return_metrics)


def _query_committee(
    original: Any, learner: Any, X_pool: Any, return_metrics: bool = False, *more: Any, **named: Any
) -> Any:
    return _query(original, learner, X_pool, *more, return_metrics=return_metrics, **named)


def _fit_on_new(
    original: Any, learner: Any, X: Any, y: Any, bootstrap: bool = False, **options: Any
) -> Any:
    original(learner, *(_resampled(learner, X, y) if bootstrap else (X, y)), **options)
    with suppress(ValueError):  # Only a learner around our classifier needs the record.
        unwrap(learner)
        vars(learner).setdefault(ONLY_NEW, []).append((X, y))
    return learner


def _fit_to_known(original: Any, learner: Any, bootstrap: bool = False, **options: Any) -> Any:
    known = learner.X_training, learner.y_training
    rows = _resampled(learner, *known) if bootstrap else rows_to_fit(learner)
    if rows is None:
        return original(learner, **options)
    learner.estimator.fit(*rows, **options)
    return learner


def _fit(original: Any, learner: Any, *arguments: Any, **options: Any) -> Any:
    """Fit, and forget the last pool and what was taught with `only_new`."""
    vars(learner).pop(POOL, None)
    original(learner, *arguments, **options)
    vars(learner).pop(ONLY_NEW, None)
    return learner


def _add_training_data(original: Any, learner: Any, X: Any, y: Any) -> None:
    if learner.X_training is not None:
        learner.y_training = in_order(learner, learner.X_training, learner.y_training)
    y = in_order(learner, X, y)
    with suppress(ValueError):  # Only our classifier takes a row with no label.
        unwrap(learner)
        if (is_missing := np.asarray(pd.isna(y))).any():  # NaN would change the others' type.
            y = np.array(y, dtype=object)
            y[is_missing] = None
    original(learner, X, y)


def in_order(learner: Any, X: Any, y: Any) -> Any:
    """Return labels by name in the order of X, since modAL stacks and draws rows by position."""
    if not isinstance(y, pd.Series | pd.DataFrame | Mapping):
        return y
    try:
        classifier, steps = unwrap(learner)
    except ValueError:
        return y
    X = transform(classifier, steps, X) if classifier.graph is not None else X
    return match_rows(X, y, classifier.graph, classifier.missing_label)


def _resampled(learner: Any, X: Any, y: Any) -> tuple[Any, Any]:
    count = X.shape[0] if hasattr(X, "shape") else len(X)
    rows = np.random.choice(count, count)  # noqa: NPY002  # The draw that modAL makes.
    retrieve_rows = vars(sys.modules["modAL.models.base"])["retrieve_rows"]
    return retrieve_rows(X, rows), retrieve_rows(in_order(learner, X, y), rows)


def _load_expected_error() -> None:
    """Import `modAL.expected_error` without evaluating its annotations, which name `np.float`."""
    spec: Any = find_spec("modAL.expected_error")
    if spec is None or spec.name in sys.modules:
        return
    source, flags = spec.loader.get_source(spec.name), __future__.annotations.compiler_flag
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", SyntaxWarning)
        code = compile(source, spec.origin, "exec", flags)
    module = module_from_spec(spec)
    exec(code, vars(module))
    vars(module)["data_vstack"] = vars(sys.modules["modAL.models.learners"])["data_vstack"]
    sys.modules[spec.name] = vars(sys.modules["modAL"])["expected_error"] = module
