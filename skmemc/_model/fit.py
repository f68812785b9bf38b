"""From a graph and its labels to a fitted model."""

import numpy as np

from skmemc._model.blended import BlendedModel
from skmemc._model.divided import DividedModel
from skmemc._model.hubs import hub_cut
from skmemc._model.paper import PaperModel
from skmemc._model.protocol import CurrentModel, Model, Names
from skmemc._model.tuning import Tuning
from skmemc._sdp import conic
from skmemc._sdp.program import finish, first_coupling, full_rank, solve_pilot
from skmemc._sdp.settings import Settings
from skmemc.graph import Graph


def fit_model(
    graph: Graph,
    labels: np.ndarray,
    settings: Settings,
    tuning: Tuning,
    previous: Model | None = None,
    names: Names = (),
) -> CurrentModel:
    """Fit the model. It starts from `previous` if all of that model's labels still hold."""
    conic.check_size(settings.solver, labels, settings.n_communities)
    warm = previous.warm_start if previous and _leads_to(previous, graph, labels) else None
    if settings.refine:
        model = BlendedModel(graph, labels, settings, tuning, names, warm)
        cut = model.unnamed and hub_cut(model.unnamed, model.coupling.graph, tuning)
        return DividedModel(model, cut) if cut else model
    coupling = first_coupling(graph, labels, settings)
    pilot = solve_pilot(coupling, labels, settings, full_rank(settings), warm)
    return PaperModel(finish(pilot), tuning)


def _leads_to(previous: Model, graph: Graph, labels: np.ndarray) -> bool:
    """Tell whether the old labels are all still there, whatever their communities' numbers."""
    if previous.graph is not graph:
        return False
    known = np.flatnonzero(previous.labels >= 0)
    renamed = np.zeros(previous.n_communities, int)
    renamed[previous.labels[known]] = labels[known]
    return bool((renamed >= 0).all() and (renamed[previous.labels[known]] == labels[known]).all())
