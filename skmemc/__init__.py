"""Active community detection for scikit-learn and modAL."""

import importlib
from typing import TYPE_CHECKING, Any

from skmemc.classifier._format_1 import register_old_modules as _register_old_modules

__version__ = "0.1.0"

_register_old_modules()

_MODULES = (
    "active",
    "compare",
    "datasets",
    "graph",
    "metrics",
    "model_selection",
    "plot",
    "query",
    "theory",
)

if TYPE_CHECKING:
    from skmemc import active as active
    from skmemc import compare as compare
    from skmemc import datasets as datasets
    from skmemc import graph as graph
    from skmemc import metrics as metrics
    from skmemc import model_selection as model_selection
    from skmemc import plot as plot
    from skmemc import query as query
    from skmemc import theory as theory
    from skmemc._exports import *  # noqa: F403
else:

    def __getattr__(name: str) -> Any:
        """Load on first use, so that `skmemc --help` need not wait. Exports go in _exports.py."""
        if name in _MODULES:
            return importlib.import_module(f"skmemc.{name}")
        # `from skmemc import cli` asks here first too, and must load nothing else.
        if name == "__all__" or not (name.startswith("_") or name in ("classifier", "cli", "web")):
            exports = importlib.import_module("skmemc._exports")
            globals().update({key: vars(exports)[key] for key in ["__all__", *exports.__all__]})
        if name not in globals():
            raise AttributeError(f"module 'skmemc' has no attribute {name!r}")
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*__getattr__("__all__"), *globals(), *_MODULES})
