"""A fitted estimator's state as plain values and arrays, and back. See docs/guide/formats.md."""

from dataclasses import asdict
from typing import Any

from skmemc._model.coupling import Coupling
from skmemc._model.lanes import as_table
from skmemc._solvers import FittedModel, Settings
from skmemc._solvers.program import Program
from skmemc.classifier._classes import ClassView
from skmemc.classifier._inputs import Features, Links, NodeIds
from skmemc.classifier._stored_model import RESULTS, StoredModel

_WAYS = {"ids": NodeIds, "knn": Features, "precomputed": Links}


def flatten(attributes: dict[str, Any]) -> dict[str, Any]:
    """Return an estimator's attributes with no private object among them."""
    state = dict(attributes)
    if "model_" not in state:
        return state
    model, view, inputs = state.pop("model_"), state.pop("_view"), state.pop("_inputs")
    # The solution takes long, and no prediction needs it. So it is kept only if it is there.
    solution = vars(model).get("solution") or vars(model).get("stored_solution")
    state["_fitted"] = {
        "way": next(name for name, way in _WAYS.items() if isinstance(inputs, way)),
        "inputs": dict(vars(inputs)),
        "community_of_class": view.community_of_class,
        "missing_label": view.missing_label,
        "labels": model.labels,
        "settings": asdict(model.settings),
        "results": _results(model),
        "program": _flat_program(model.program),
        "solution": solution and _flat_program(solution),
    }
    return state


def restore(state: dict[str, Any]) -> dict[str, Any]:
    """Return the attributes of the estimator whose flat state this is."""
    attributes = dict(state)
    fitted = attributes.pop("_fitted", None)
    if fitted is None:
        return attributes
    inputs = _WAYS[fitted["way"]](**fitted["inputs"])

    def program(flat: dict[str, Any]) -> Program:
        settings, rows = Settings(**flat["settings"]), flat["rows"]
        coupling = Coupling(inputs.graph, flat["p"], flat["q"], settings.degree_correction)
        progress = flat["n_iter"], flat["converged"]
        return Program(coupling, labels, settings, as_table(rows), rows.shape[1], *progress)

    labels = fitted["labels"].copy()  # joblib may map it read-only, which kernels do not expect.
    model = StoredModel(
        program(fitted["program"]),
        Settings(**fitted["settings"]),
        fitted["results"],
        fitted["solution"] and program(fitted["solution"]),
    )
    view = ClassView(
        model, attributes["classes_"], fitted["community_of_class"], fitted["missing_label"]
    )
    return {**attributes, "model_": model, "_view": view, "_inputs": inputs}


def _results(model: FittedModel) -> dict[str, Any]:
    members = {name: getattr(model, name) for name in RESULTS}
    results = {name: member() if callable(member) else member for name, member in members.items()}
    return model.results | results if isinstance(model, StoredModel) else results


def _flat_program(program: Program) -> dict[str, Any]:
    return {
        "settings": asdict(program.settings),
        "rows": program.rows[:, : program.rank],
        "p": program.coupling.p,
        "q": program.coupling.q,
        "n_iter": program.n_iter,
        "converged": program.converged,
    }
