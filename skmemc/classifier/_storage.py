"""Convert a fitted estimator to plain values and back. See docs/reference-storage.md."""

from dataclasses import asdict
from typing import Any

import numpy as np
from scipy import sparse

from skmemc._kernels.lanes import padded_copy
from skmemc._learners.hints.votes import Hints, Votes
from skmemc._learners.labels import Labels
from skmemc._learners.problem import Problem
from skmemc._model.stored import RESULTS, StoredModel
from skmemc._sdp.coupling import Coupling
from skmemc._sdp.program import SDP
from skmemc._sdp.settings import Settings
from skmemc._storage.pickles.migrations import migrated_estimator, stamped
from skmemc._tuning import Tuning
from skmemc.classifier._classes import ClassView
from skmemc.classifier._declared import encode_ahead
from skmemc.classifier._hints import Sources
from skmemc.classifier._inputs import WAYS
from skmemc.classifier._leaks import without_leaks


def flatten(attributes: dict[str, Any]) -> dict[str, Any]:
    """Return an estimator's attributes with no private object among them."""
    encode_ahead(attributes["graph"], attributes["classes"])
    state = stamped(attributes)
    if "model_" not in state:
        return state
    model, view, inputs = state.pop("model_"), state.pop("_view"), state.pop("_inputs")
    # The solution takes long, and no prediction needs it. So it is kept only if it is there.
    solution = model.sdp.known_solution
    state["_fitted"] = {
        "way": next(name for name, way in WAYS.items() if isinstance(inputs, way)),
        "inputs": dict(vars(inputs)),
        "community_of_class": view.community_of_class,
        "missing_label": view.missing_label,
        "are_declared": view.are_declared,
        "labels": model.labels.by_node,
        "names": model.problem.names,
        "is_target": model.problem.is_target,
        "class_weight": model.problem.class_weight,
        "hints": view.sources and _flat_hints(view.sources, model.problem.hints),
        "settings": asdict(model.settings),
        "results": {name: getattr(model, name) for name in RESULTS},
        "program": _flat_program(model.sdp.program),
        "solution": solution and _flat_program(solution),
    }
    return state


def restore(state: dict[str, Any], estimator: object) -> dict[str, Any]:
    """Return the attributes of the estimator whose flat state this is."""
    attributes = migrated_estimator(state, type(estimator).__name__)
    fitted = attributes.pop("_fitted", None)
    if fitted is None:
        return attributes
    inputs = WAYS[fitted["way"]](**fitted["inputs"])

    def program(flat: dict[str, Any]) -> SDP:
        settings, rows = Settings(**flat["settings"]), flat["rows"]
        coupling = Coupling(graph, flat["p"], flat["q"], settings.degree_correction)
        progress = flat["n_iter"], flat["converged"]
        return SDP(coupling, labels, settings, padded_copy(rows), rows.shape[1], *progress)

    labels = fitted["labels"].copy()  # joblib may map it read-only, which kernels do not expect.
    sources, hints = _restored_hints(fitted["hints"], len(labels), len(attributes["classes_"]))
    given, settings = Labels.of(labels), Settings(**fitted["settings"])
    graph = without_leaks(inputs.graph, given, settings, quiet=True)
    problem = Problem(
        graph,
        given,
        settings,
        Tuning(),
        fitted["names"],
        fitted["is_target"],
        fitted["class_weight"],
        hints,
    )
    solution = fitted["solution"] and program(fitted["solution"])
    model = StoredModel(problem, program(fitted["program"]), fitted["results"], solution)
    classes = attributes["classes_"], fitted["community_of_class"]
    view = ClassView(model, *classes, fitted["missing_label"], fitted["are_declared"], sources)
    return {**attributes, "model_": model, "_view": view, "_inputs": inputs}


def _flat_hints(sources: Sources, hints: Hints) -> dict[str, Any]:
    matrix = hints.votes.matrix
    return {
        "sources": sources.names,
        "words": sources.words,
        "source": hints.votes.source,
        "meaning": hints.meaning,
        "indices": matrix.indices,
        "indptr": matrix.indptr,
    }


def _restored_hints(
    flat: dict[str, Any] | None, n_nodes: int, n_classes: int
) -> tuple[Sources | None, Hints | None]:
    if flat is None:
        return None, None
    parts = np.ones(len(flat["indices"]), np.float32), flat["indices"], flat["indptr"]
    matrix = sparse.csr_array(parts, (n_nodes, len(flat["words"])), copy=True)
    votes = Votes(matrix, flat["source"])
    return Sources(flat["sources"], flat["words"], votes), Hints(votes, flat["meaning"], n_classes)


def _flat_program(program: SDP) -> dict[str, Any]:
    return {
        "settings": asdict(program.settings),
        "rows": program.rows[:, : program.rank],
        "p": program.coupling.p,
        "q": program.coupling.q,
        "n_iter": program.n_iter,
        "converged": program.converged,
    }
