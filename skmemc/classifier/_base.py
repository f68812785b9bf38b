"""Show, copy and pickle the estimator without computing its lazy attributes."""

import copy
from collections.abc import Callable
from typing import Any

from sklearn.base import BaseEstimator
from sklearn.utils.validation import check_is_fitted

from skmemc._remember import remembered
from skmemc.classifier._classes import ClassView
from skmemc.classifier._storage import flatten, restore


class _Lazy(property):
    pass


def lazy(read: Callable[[ClassView], Any]) -> Any:
    """Make a fitted attribute that is computed when it is first read after a fit."""
    recall = remembered(read)

    def get(estimator: Any) -> Any:
        check_is_fitted(estimator)
        return recall(estimator._view)

    return _Lazy(get)


def lazy_of(read: Callable[[Any], Any]) -> Any:
    """Make a fitted attribute that is computed from the estimator each time that it is read."""

    def get(estimator: Any) -> Any:
        check_is_fitted(estimator)
        return read(estimator)

    return _Lazy(get)


class LazyEstimator(BaseEstimator):
    """An estimator whose copies share its `graph` and its fitted `model_`, which never change."""

    graph: Any

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "model_")

    def __dir__(self) -> list[str]:
        # scikit-learn's `dir` and its HTML repr read every attribute that is listed.
        return [
            name
            for name in object.__dir__(self)
            if not isinstance(getattr(type(self), name, None), _Lazy) and hasattr(self, name)
        ]

    def __sklearn_clone__(self) -> Any:
        bare = copy.copy(self)
        bare.graph = None
        twin = super(LazyEstimator, bare).__sklearn_clone__()
        twin.graph = self.graph
        return twin

    def __copy__(self) -> Any:
        twin = type(self).__new__(type(self))
        twin.__dict__.update(vars(self))
        return twin

    def __deepcopy__(self, memo: dict[int, Any]) -> Any:
        for name in {"graph", "model_", "_inputs"} & vars(self).keys():
            memo.setdefault(id(vars(self)[name]), vars(self)[name])
        twin = memo[id(self)] = copy.copy(self)
        twin.__dict__.update(copy.deepcopy(vars(self), memo))
        return twin

    def __getstate__(self) -> dict[str, Any]:
        return flatten(super().__getstate__())

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(restore(state, self))
