"""The paper's expected model change, by solving again for each answer that a node could give."""

import numpy as np
from joblib import delayed, effective_n_jobs
from tqdm import tqdm

from skmemc._model.model import CurrentModel, over_classes_seen
from skmemc.query._parallel import run_tasks, share

_TASKS_PER_JOB = 8


def expected_changes(
    model: CurrentModel, nodes: np.ndarray, negligible: float, n_jobs: int | None, verbose: bool
) -> np.ndarray:
    """Return the EMC of each node, without the answers whose probability is `negligible`."""
    # Solved as each "what if" is, so that no difference between the two solves counts as change.
    model = model.solved_again(model.labels)
    n_workers = effective_n_jobs(n_jobs)
    n_tasks = len(nodes) if n_workers == 1 else min(len(nodes), _TASKS_PER_JOB * n_workers)
    shared = share(model, n_jobs)
    tasks = (delayed(_changes)(shared, part, negligible) for part in np.array_split(nodes, n_tasks))
    parts = run_tasks(tasks, n_jobs)
    if verbose:
        parts = tqdm(parts, "Trying answers", n_tasks, leave=False)
    return np.concatenate(list(parts))


def _changes(model: CurrentModel, nodes: np.ndarray, negligible: float) -> np.ndarray:
    before = over_classes_seen(model.uncalibrated, model.n_seen)
    changes = np.zeros(len(nodes))
    for place, node in enumerate(nodes):
        for answer in np.flatnonzero(before[node] > negligible).tolist():
            labels = model.labels.with_label(node, answer)
            after = over_classes_seen(model.solved_again(labels).uncalibrated, model.n_seen)
            changes[place] += before[node, answer] * np.abs(after - before)[model.targets].sum() / 2
    return changes
