"""Active community detection for scikit-learn and modAL."""

import importlib
from typing import TYPE_CHECKING, Any

from skmemc.active import ActiveLearningResult, run_active_learning
from skmemc.classifier._estimator import SemiSupervisedSDPClassifier
from skmemc.compare import compare_strategies
from skmemc.files._nodes import read_nodes
from skmemc.graph import Graph
from skmemc.query._entropy import EntropyQueryStrategy
from skmemc.query._label_adapted import LabelAdaptedQueryStrategy
from skmemc.query._memc import MEMCQueryStrategy
from skmemc.query._min_degree import MinDegreeQueryStrategy
from skmemc.query._modal import repair_modal
from skmemc.query._mutual_information import MutualInformationQueryStrategy
from skmemc.query._random import RandomQueryStrategy

if TYPE_CHECKING:
    from skmemc import datasets, metrics, model_selection, plot, theory  # noqa: F401

__version__ = "0.1.0"
__all__ = [
    "ActiveLearningResult",
    "EntropyQueryStrategy",
    "Graph",
    "LabelAdaptedQueryStrategy",
    "MEMCQueryStrategy",
    "MinDegreeQueryStrategy",
    "MutualInformationQueryStrategy",
    "RandomQueryStrategy",
    "SemiSupervisedSDPClassifier",
    "compare_strategies",
    "read_nodes",
    "repair_modal",
    "run_active_learning",
]

_LAZY_MODULES = ("datasets", "metrics", "model_selection", "plot", "theory")


def __getattr__(name: str) -> Any:
    if name in _LAZY_MODULES:
        return importlib.import_module(f"skmemc.{name}")
    raise AttributeError(f"module 'skmemc' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *_LAZY_MODULES})
