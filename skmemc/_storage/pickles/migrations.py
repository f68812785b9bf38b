"""Bring a pickle's state to today's format, one format at a time.

A step only rearranges what was stored. A result that a pickle lacks comes from today's model.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse

FORMAT = 4

State = dict[str, Any]


def stamped(state: State) -> State:
    """Return a copy of a pickle's state with the format number in it."""
    return {"_format": FORMAT, **state}


def migrated_graph(state: State) -> State:
    """Return a graph's state as today's format has it, without the number."""
    return _migrated(state, "Graph", [_graph_to_2, _graph_to_3, _graph_to_4])


def migrated_estimator(state: State, name: str) -> State:
    """Return an estimator's state as today's format has it, without the number."""
    return _migrated(state, name, [_estimator_to_2, _estimator_to_3, _estimator_to_4])


def migrated_run(run: Any) -> State | None:
    """Return MinDegree's first ranking as a dict. Format 1 names `query._min_degree._Run`."""
    if run is None or isinstance(run, dict):
        return run
    fingerprint, settings = run.setup
    return {**vars(run), "setup": (fingerprint, vars(settings))}


def _migrated(state: State, name: str, steps: list[Callable[[State], State]]) -> State:
    state = dict(state)
    found = state.pop("_format")
    if found > FORMAT:
        raise ValueError(
            f"This {name} was pickled in format {found}, but this version of skmemc reads "
            f"formats up to {FORMAT}. Upgrade skmemc."
        )
    for step in steps[found - 1 :]:
        state = step(state)
    return state


def _graph_to_2(state: State) -> State:
    return {"feature_blocks": [], "feature_columns": [], **state}


def _graph_to_3(state: State) -> State:
    undirected = {"directed": False, "kinds": [], "arcs": None, "arc_weight": 1.0}
    blocks = [_with_missing_values(*block) for block in state["feature_blocks"]]
    features = {"feature_blocks": blocks, "text_spaces": []}
    return state | undirected | features | {"original": None, "report": ()}


def _graph_to_4(state: State) -> State:
    of_tables: State = {"n_neighbors": None, "row_hashes": None, "recipes": [], "forms": {}}
    return of_tables | {"sides": None, "options": {}} | state


def _with_missing_values(shape: tuple[int, int], *arrays: np.ndarray) -> tuple:
    """Put NaN in a block of format 2, which stored a node without values as a row of zeros.

    Such rows count as missing if some column's other values all lie well to one side of zero.
    """
    unchanged = shape, *arrays
    if len(arrays) == 1:
        values = np.asarray(arrays[0])
    elif 2 * len(arrays[0]) >= np.count_nonzero(np.diff(arrays[2])) * shape[1]:
        values = sparse.csr_array(arrays, shape).toarray()
    else:
        return unchanged
    is_known = np.count_nonzero(values, axis=1) > 0
    if is_known.all() or not is_known.any():
        return unchanged
    known = values[is_known]
    distances = np.maximum(known.min(axis=0), -known.max(axis=0))
    spreads = known.std(axis=0, dtype=float)
    if not ((spreads > 0) & (distances > spreads)).any():
        return unchanged
    return shape, np.where(is_known[:, None], values, np.float32("nan"))


def _estimator_to_2(state: State) -> State:
    """Format 1 stored the private objects as they were, with whatever had been read from them."""
    if "model_" not in state:
        return state
    model, view, inputs = state.pop("model_"), state.pop("_view"), vars(state.pop("_inputs"))
    results = vars(model).keys() & {"probabilities", "communities", "expected_errors"}
    state["_fitted"] = {
        "way": "knn" if "features" in inputs else "precomputed" if "checksums" in inputs else "ids",
        "inputs": inputs,
        "community_of_class": view.community_of_class,
        "missing_label": view.missing_label,
        "labels": model.program.labels,
        "settings": vars(getattr(model, "given", model.program.settings)),
        "results": {name: getattr(model, name) for name in results},
        "program": _program_to_2(model.program),
        "solution": _program_to_2(model.solution) if hasattr(model, "solution") else None,
    }
    return state


def _program_to_2(program: Any) -> State:
    return {
        "settings": vars(program.settings),
        "rows": program.rows[:, : program.rank],
        "p": program.coupling.p,
        "q": program.coupling.q,
        "n_iter": program.n_iter,
        "converged": program.converged,
    }


def _estimator_to_3(state: State) -> State:
    return _with_defaults(state, {"classes": None}, {"names": (), "are_declared": False})


def _estimator_to_4(state: State) -> State:
    if "_fitted" in state:  # It marked the rule by which formats 1 and 2 classified new rows.
        state["_fitted"]["inputs"].pop("by_vote", None)
    parameters = {"targets": None, "class_weight": None, "hints": None}
    fitted = {"is_target": None, "class_weight": None, "hints": None}
    return _with_defaults(state, parameters, fitted)


def _with_defaults(state: State, parameters: State, fitted: State) -> State:
    state = parameters | state
    if "_fitted" in state:
        state["_fitted"] = fitted | state["_fitted"]
    return state
