"""From a graph and its labels to a fitted model."""

import numpy as np

from skmemc._opinions.blended import BlendedModel
from skmemc._solvers import conic
from skmemc._solvers.fitted import FittedModel
from skmemc._solvers.program import finish, first_coupling, full_rank, solve_pilot
from skmemc._solvers.settings import Settings
from skmemc.graph import Graph


def fit_model(
    graph: Graph, labels: np.ndarray, settings: Settings, previous: FittedModel | None = None
) -> FittedModel:
    """Fit the model, from `previous` if that holds no label that these labels lack."""
    conic.check_size(settings.solver, labels, settings.n_communities)
    warm = previous.warm_start if previous and _leads_to(previous, graph, labels) else None
    if settings.refine:
        return BlendedModel(graph, labels, settings, warm)
    coupling = first_coupling(graph, labels, settings)
    return FittedModel(finish(solve_pilot(coupling, labels, settings, full_rank(settings), warm)))


def _leads_to(previous: FittedModel, graph: Graph, labels: np.ndarray) -> bool:
    """Tell whether the old labels are all still there, whatever their communities' numbers."""
    if previous.graph is not graph:
        return False
    known = np.flatnonzero(previous.labels >= 0)
    renamed = np.zeros(previous.n_communities, int)
    renamed[previous.labels[known]] = labels[known]
    return bool((renamed >= 0).all() and (renamed[previous.labels[known]] == labels[known]).all())
