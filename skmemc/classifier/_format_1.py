"""Open pickles of format 1, which stored an estimator's private objects as they were.

`import skmemc` loads this module, so it imports nothing slow. Its arithmetic is that of the
release which wrote those pickles, and must not change with the model.
"""

import sys
from types import ModuleType
from typing import Any

import numpy as np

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
_SLIP = 0.001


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


def to_format_2(old: dict[str, Any]) -> dict[str, Any]:
    """Return an estimator's state as format 2 has it."""
    state = {**old, "_format": 2}
    if "model_" not in state:
        return state
    model, view, inputs = state.pop("model_"), state.pop("_view"), vars(state.pop("_inputs"))
    is_refined = hasattr(model, "opinions")
    # Whatever had been read was cached, and so was stored.
    results = _refined_results(model) if is_refined else {}
    for name in "probabilities", "communities", "expected_errors":
        if hasattr(model, name):
            results[name] = getattr(model, name)
    state["_fitted"] = {
        "way": "knn" if "features" in inputs else "precomputed" if "checksums" in inputs else "ids",
        "inputs": inputs,
        "community_of_class": view.community_of_class,
        "missing_label": view.missing_label,
        "labels": model.program.labels,
        "settings": vars(model.given if is_refined else model.program.settings),
        "results": results,
        "program": flat_program(model.program),
        "solution": flat_program(model.solution) if hasattr(model, "solution") else None,
    }
    return state


def run_to_format_2(run: Any) -> dict[str, Any] | None:
    """Return MinDegree's first ranking as a dict. Format 1 names `query._min_degree._Run`."""
    if run is None or isinstance(run, dict):
        return run
    fingerprint, settings = run.setup
    return {**vars(run), "setup": (fingerprint, vars(settings))}


def flat_program(program: Any) -> dict[str, Any]:
    """Return a solver's result, of any release, as plain values."""
    return {
        "settings": dict(vars(program.settings)),
        "rows": program.rows[:, : program.rank],
        "p": program.coupling.p,
        "q": program.coupling.q,
        "n_iter": program.n_iter,
        "converged": program.converged,
    }


def _refined_results(model: Any) -> dict[str, Any]:
    """Work out the default model's results from its stored opinions."""
    program, n_communities = model.program, model.given.n_communities
    labels = program.labels
    known = np.flatnonzero(labels >= 0)
    seen = _blended(model)
    n_spare = n_communities - seen.shape[1]
    unseen = (1 - _SLIP) * getattr(model, "_unseen", np.zeros((len(seen), n_spare))).astype(float)

    def beliefs(existence: float) -> np.ndarray:
        spare = existence * unseen
        return np.hstack([seen * (1 - spare.sum(axis=1, keepdims=True)), spare])

    probabilities = beliefs(existence=1 / (1 + (len(known) / n_communities / 8) ** 4))
    support = np.full(len(labels), np.nan)
    support[known] = probabilities[known, labels[known]]
    probabilities[known] = np.eye(n_communities)[labels[known]]
    stopped_early = model.given.solver == "lowrank" and program.n_iter < model.given.max_iter
    results = {
        "probabilities": probabilities,
        "label_support": support,
        "n_iter": program.n_iter,
        "converged": program.converged or stopped_early,
        "n_voted": n_communities,
    }
    # Communities with no label were only looked for on demand. If that never came, it comes later.
    if n_spare == 0 or hasattr(model, "_unseen"):
        results["communities"] = np.where(labels >= 0, labels, beliefs(1).argmax(axis=1))
        sureness = probabilities[:, : labels.max() + 1 or None].max(axis=1)
        results["expected_errors"] = float((1 - sureness).sum())
    return results


def _blended(model: Any) -> np.ndarray:
    """Return the opinions' blend: calibrated if it had been, and else with the usual weights."""
    plain = np.clip(1.5 / max(model.program.coupling.graph.degrees.mean(), 1), 0.1, 0.4)
    usual = {"weights": np.array([0.45 * (1 - plain), 0.55 * (1 - plain), plain]), "power": 1}
    blend: dict[str, Any] = vars(model._blend) if hasattr(model, "_blend") else usual
    weights = blend["weights"].astype(np.float32)
    mean = np.einsum("m,mik->ik", weights, model.opinions).astype(float)
    if blend["power"] != 1:
        mean = (mean + 1e-4) ** blend["power"]
    even = 1 - 1e-6 * np.arange(mean.shape[1])
    return (1 - _SLIP) * mean / mean.sum(axis=1, keepdims=True) + _SLIP * even / even.sum()
