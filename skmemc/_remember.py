"""Results that are kept for as long as the object that they describe."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast
from weakref import WeakKeyDictionary

_Function = TypeVar("_Function", bound=Callable[..., Any])


def remembered(function: _Function) -> _Function:
    """Cache by the positional arguments, and forget when the first of them is collected.

    The result must not refer to that first argument, or it is never collected.
    """
    known: WeakKeyDictionary[Any, dict[tuple, Any]] = WeakKeyDictionary()

    @wraps(function)
    def recall(owner: Any, *arguments: Any, **options: Any) -> Any:
        results = known.setdefault(owner, {})
        if arguments not in results:
            results[arguments] = function(owner, *arguments, **options)
        return results[arguments]

    return cast(_Function, recall)
