"""From a graph and its labels to a fitted model."""

import numpy as np

from skmemc._learners.problem import Problem
from skmemc._model.default import DefaultModel
from skmemc._model.model import CurrentModel, Model
from skmemc._model.paper import PaperModel
from skmemc._sdp import conic
from skmemc._sdp.program import finish, first_coupling, full_rank, solve_pilot


def fit_model(problem: Problem, previous: Model | None = None) -> CurrentModel:
    """Fit the model. It starts from `previous` if all of that model's labels still hold."""
    labels, settings = problem.labels.by_node, problem.settings
    conic.check_size(settings.solver, labels, settings.n_communities)
    warm = previous.sdp.warm_start if previous and _leads_to(previous, problem) else None
    if settings.refine:
        return DefaultModel(problem, warm)
    coupling = first_coupling(problem.graph, labels, settings)
    pilot = solve_pilot(coupling, labels, settings, full_rank(settings), warm)
    return PaperModel(problem, finish(pilot))


def _leads_to(previous: Model, problem: Problem) -> bool:
    """Tell whether the old labels are all still there, whatever their communities' numbers."""
    if previous.graph is not problem.graph:
        return False
    old, now = previous.labels, problem.labels.by_node[previous.labels.nodes]
    renamed = np.zeros(previous.n_communities, int)
    renamed[old.classes] = now
    return bool(problem.labels.is_given[old.nodes].all() and (renamed[old.classes] == now).all())
