"""Compare query strategies on graphs whose labels are known."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any

import pandas as pd
from joblib import delayed
from sklearn.base import clone
from sklearn.metrics import get_scorer
from tqdm.auto import tqdm

from skmemc._checks import check_count
from skmemc.active._trial import Problem, run_trial
from skmemc.classifier._estimator import SemiSupervisedSDPClassifier
from skmemc.query._parallel import run_tasks, share


def compare_strategies(
    strategies: Mapping[Any, Any] | Iterable[Any],
    data: Any,
    budget: int | float,
    *,
    estimator: Any = None,
    seeds: int | Iterable[int] = 5,
    labels_per_class: int = 1,
    batch_size: int = 1,
    scoring: Any = "accuracy",
    score_on: str = "all",
    n_jobs: int | None = None,
    progress: bool = True,
) -> pd.DataFrame:
    """Run strategies from the same first labels, over seeds, and score every step.

    Parameters
    ----------
    strategies : dict or list
        modAL-style strategies: ``strategy(learner, X_pool)`` returns positions in the pool. A
        pair ``(estimator, strategy)`` brings its own estimator. A list names them by function
        or class. Each run gets a copy, and the run's seed if its ``random_state`` is None.
    data : tuple, callable, or a list or dict of those
        A tuple ``(graph, labels)``, or a function from a seed to one. The graph is anything that
        `Graph` takes. The labels are an array in node order, or a mapping or Series by node id,
        read as `run_active_learning` reads an oracle. A `Graph` keeps its features.
        A node that has no true label stays in the graph, but is neither asked nor scored.
    budget : int or float
        The questions of each run after its first labels. A float is a share of the nodes.
    estimator : SemiSupervisedSDPClassifier, optional
        For the strategies that bring none. Its ``graph`` is replaced. With ``targets``, only those
        nodes are asked about and scored, and shares are of them.
    seeds : int or iterable of int, default=5
        How many seeds, counted from 0, or which.
    labels_per_class : int, default=1
        Random first labels of each class. With 0 the table starts after the first answer.
    batch_size : int, default=1
        Questions between two fits.
    scoring : str, callable, list or dict, default="accuracy"
        scikit-learn scorers, as for ``cross_validate``. A callable may return a dict of scores.
    score_on : {"all", "unlabelled"}, default="all"
        The nodes to score. The unlabelled ones differ between strategies, and those that ask
        about hard nodes leave themselves easy ones.
    n_jobs : int, optional
        Runs at a time, through joblib. Under ``joblib.parallel_config(backend="dask")`` each
        graph goes to the cluster once. The table does not depend on it.
    progress : bool, default=True
        Whether to show a bar of finished runs.

    Returns
    -------
    DataFrame
        A row for each step of each run. The columns are ``graph``, ``strategy``, ``seed``,
        ``n_labels``, ``share_labelled`` and one for each score. With a `SearchQueryStrategy`,
        ``found`` counts the members that each run's questions have found so far. Strategies that
        are no search are scored on the first search's target.

    Examples
    --------
    >>> from skmemc import MEMCQueryStrategy, SemiSupervisedSDPClassifier, datasets
    >>> from skmemc import compare_strategies
    >>> def least_sure(learner, X_pool):
    ...     return [learner.predict_proba(X_pool).max(axis=1).argmin()]
    >>> paper_mode = SemiSupervisedSDPClassifier(degree_correction=False, refine=False)
    >>> table = compare_strategies(
    ...     {"mine": least_sure, "paper": (paper_mode, MEMCQueryStrategy())},
    ...     lambda seed: datasets.make_sbm(80, 2, 10, 4, random_state=seed),
    ...     budget=8,
    ...     seeds=2,
    ...     progress=False,
    ... )
    >>> table.groupby("strategy")["n_labels"].max().to_dict()
    {'mine': 10, 'paper': 10}
    """
    if score_on not in ("all", "unlabelled"):
        raise ValueError(f"score_on must be 'all' or 'unlabelled', got {score_on!r}.")
    rivals = _read_strategies(strategies, estimator)
    targets = [strategy.target for _, strategy in rivals.values() if hasattr(strategy, "target")]
    trial = partial(
        delayed(run_trial),
        budget=_read_budget(budget),
        labels_per_class=check_count("labels_per_class", labels_per_class, minimum=0),
        batch_size=check_count("batch_size", batch_size),
        scorers=_read_scorers(scoring),
        score_on=score_on,
        target=targets[0] if targets else None,
    )
    problems = _read_problems(data, _read_seeds(seeds), next(iter(rivals.values()))[0])
    sent = {problem: share(problem, n_jobs) for problem in set(problems.values())}
    shared = {key: sent[problem] for key, problem in problems.items()}

    runs = [(graph, name, seed) for graph, seed in problems for name in rivals]
    tasks = (trial(shared[graph, seed], *rivals[name], seed) for graph, name, seed in runs)
    curves = tqdm(run_tasks(tasks, n_jobs), total=len(runs), unit="run", disable=not progress)
    return pd.DataFrame(
        {"graph": graph, "strategy": name, "seed": seed, **step}
        for (graph, name, seed), curve in zip(runs, curves, strict=True)
        for step in curve
    )


def _read_strategies(strategies: Any, shared: Any) -> dict[Any, tuple[Any, Any]]:
    """Return each strategy by name, with an estimator that holds no graph."""
    shared = SemiSupervisedSDPClassifier() if shared is None else shared
    rivals = {}
    for name, entry in _by_name("strategies", strategies).items():
        estimator, strategy = entry if isinstance(entry, tuple) else (shared, entry)
        if not isinstance(estimator, SemiSupervisedSDPClassifier):
            raise ValueError(
                f"The estimator of {name!r} must be a SemiSupervisedSDPClassifier, "
                f"got {estimator!r:.100}."
            )
        if not callable(strategy) or isinstance(strategy, type):
            raise ValueError(f"{name!r} must be a function or a callable instance: {strategy!r}.")
        rivals[name] = clone(estimator).set_params(graph=None), strategy
    return rivals


def _read_problems(data: Any, seeds: list[int], estimator: Any) -> dict[Any, Problem]:
    """Return the problem of each graph and seed. Seeds of a fixed graph share one."""
    if not isinstance(data, Mapping):
        data = dict(enumerate(data if isinstance(data, list) else [data]))
    if not data:
        raise ValueError("data holds no graph.")
    problems = {}
    for name, source in data.items():
        fixed = None if callable(source) else Problem(source, estimator)
        for seed in seeds:
            problems[name, seed] = fixed or Problem(source(seed), estimator)
    return problems


def _read_scorers(scoring: Any) -> dict[str, Callable[..., Any]]:
    if scoring is None or callable(scoring):
        scoring = {"score": scoring or "accuracy"}
    return {name: get_scorer(scorer) for name, scorer in _by_name("scoring", scoring).items()}


def _read_seeds(seeds: Any) -> list[int]:
    if not isinstance(seeds, Iterable):
        return list(range(check_count("seeds", seeds)))
    numbers = [check_count("A seed", seed, minimum=0) for seed in seeds]
    if not numbers or len(set(numbers)) < len(numbers):
        raise ValueError(f"seeds must be distinct and at least one, got {numbers}.")
    return numbers


def _read_budget(budget: Any) -> int | float:
    if not isinstance(budget, float):
        return check_count("budget", budget)
    if not 0 < budget <= 1:
        raise ValueError(f"A float budget is a share, above 0 and at most 1, got {budget!r}.")
    return budget


def _by_name(what: str, items: Any) -> Mapping[Any, Any]:
    if not isinstance(items, Mapping):
        items = (
            list(items) if isinstance(items, Iterable) and not isinstance(items, str) else [items]
        )
        names = [_name(item) for item in items]
        if len(set(names)) < len(names):
            raise ValueError(f"{what} has repeated names, {names}. Pass a dict.")
        items = dict(zip(names, items, strict=True))
    if not items:
        raise ValueError(f"{what} is empty.")
    return items


def _name(item: Any) -> str:
    if isinstance(item, tuple):
        return _name(item[-1])
    name = item if isinstance(item, str) else getattr(item, "__name__", type(item).__name__)
    return name.removesuffix("QueryStrategy")
