"""The private modules that pickles of format 1 name. `import skmemc` registers them."""

import sys
from types import ModuleType

_OLD_CLASSES = {
    "_classes": ["ClassView"],
    "_inputs": [],
    "_inputs.features": ["Features"],
    "_inputs.links": ["Links"],
    "_inputs.node_ids": ["NodeIds"],
    "model": [],
    "model.coupling": ["Coupling"],
    "solvers": [],
    "solvers.calibration": ["Blend"],
    "solvers.fitted": ["FittedModel"],
    "solvers.program": ["Program"],
    "solvers.refined": ["RefinedModel"],
    "solvers.settings": ["Settings"],
}


class _Old:
    """Takes the attributes of an object whose class is gone."""


def register_old_modules() -> None:
    """Let pickle find the modules that format 1 names."""
    for name, classes in {**_OLD_CLASSES, "_classifier": []}.items():
        module = sys.modules.setdefault(f"skmemc.{name}", ModuleType(f"skmemc.{name}"))
        vars(module).update(dict.fromkeys(classes, _Old), __path__=[])
    vars(sys.modules["skmemc._classifier"])["__getattr__"] = _find_estimator


def _find_estimator(name: str) -> type:
    if name != "SemiSupervisedSDPClassifier":
        raise AttributeError(name)
    return getattr(sys.modules["skmemc"], name)
