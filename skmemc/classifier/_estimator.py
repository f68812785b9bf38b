"""The scikit-learn estimator."""

from __future__ import annotations

import copy
import warnings
from collections.abc import Sized
from typing import Any

import numpy as np
import pandas as pd
from sklearn.base import ClassifierMixin
from sklearn.exceptions import ConvergenceWarning, NotFittedError
from sklearn.utils import Tags, check_consistent_length
from sklearn.utils.validation import check_is_fitted

from skmemc._checks import RandomState, check_count
from skmemc._learners.labels import Labels
from skmemc._learners.problem import Problem
from skmemc._messages import warn
from skmemc._model.fit import fit_model
from skmemc._model.model import CurrentModel
from skmemc._names.named import names_of_rows
from skmemc._names.names import Names
from skmemc._tuning import Tuning
from skmemc.classifier._base import LazyEstimator, lazy, lazy_of
from skmemc.classifier._classes import ClassView, number_communities
from skmemc.classifier._declared import (
    numbered_as,
    read_classes,
    usable_names,
    with_classes,
    with_declared,
)
from skmemc.classifier._fitted import fitted_to_pool
from skmemc.classifier._hint_words import classes_of_words
from skmemc.classifier._hints import read_hints
from skmemc.classifier._inputs import Inputs, Links, NodeIds, choose_inputs
from skmemc.classifier._inputs.node_ids import as_graph
from skmemc.classifier._leaks import without_leaks
from skmemc.classifier._read_y import match_rows, read_targets, warn_of_other_spellings
from skmemc.classifier._scope import read_class_weight, target_mask
from skmemc.classifier._settings import MAX_COMMUNITIES, check_size, read_settings


class SemiSupervisedSDPClassifier(ClassifierMixin, LazyEstimator):
    """Label a graph's nodes by an ensemble of learners, each weighted as the labels bear it out.

    By default a Bayesian ridge regression on embeddings of the graph and its features joins the
    posterior of a stochastic block model. Label propagation, a regression on the raw features and
    a forest correct those, as far as held-out labels prove them right. The block model comes from
    a semidefinite program (SDP) with the known labels held fixed. That SDP alone, with
    ``degree_correction=False, refine=False``, is the algorithm of Kushnir and Mirabelli (2020).

    Parameters
    ----------
    graph : Graph, sparse matrix, array-like or networkx graph, optional
        With a graph, ``X`` holds node ids, of shape (m, 1) or (m,), any subset in any order: row
        numbers for a matrix, and the nodes' own keys otherwise. Use this with modAL and
        cross-validation, which hand ``fit`` only some rows. Clones share the graph. A matrix is
        converted once and checked for changes at each fit, a networkx graph is read again at
        each fit, and a `Graph` costs nothing.
    classes : list or dict, optional
        The classes known beforehand: their labels, or a dict from each label to a description.
        They are in `classes_` with or without an answer, and others may still join. With `refine`
        they are compared with the nodes' texts, so that a fit with no answer already predicts.
    hints : Series, dict or DataFrame, optional
        Labels that may be wrong, such as a language model's, by node id. A DataFrame has a column
        for each source, and an array a row for each node. No label, as ``y`` marks it, means that
        a source is silent there. Hints label every node before any answer, and the answers decide
        how far each source is trusted. Their words join `classes_`, unless `classes` is given or
        the answers show that a source has words of its own, such as cluster numbers. Ignored
        with ``refine=False``.
    targets : array-like or str, optional
        The ids of the nodes that have a class, if not all do, or the name of one of
        ``graph.sides``. Questions, estimates and results cover only those. The others carry
        evidence: their label is `missing_label`, their probabilities are NaN, and `to_frame`
        leaves them out.
    class_weight : dict or "balanced", optional
        How much a node of each class counts, in predictions and in questions: 1 where a dict is
        silent. "balanced" gives all classes the same total, by their estimated sizes. The
        probabilities are multiplied by the weights. The estimate of accuracy still counts every
        node once. Paper mode ignores it.
    affinity : {"knn", "precomputed"}, default="knn"
        Without `graph`, whether ``X`` holds feature rows, or the adjacency matrix at ``fit`` and
        rows of links to the fitted nodes at ``predict``.
    n_neighbors : int, default=10
        How many neighbours each feature row is linked to. A new row at ``predict`` gets no more
        than a quarter of the fitted rows per class, and at least one.
    n_communities : int, optional
        From 2 to 256. By default the number of classes, and at least 2.
    p, q : float, optional
        The probability of an edge inside a community and between two. Estimated if left out.
        With `refine` they enter only the SDP. The refinement starts from its solution, and
        takes from them only which is larger.
    degree_correction : bool, default=True
        Whether to allow for nodes that differ in degree.
    refine : bool, default=True
        Whether to use the ensemble. Without it the SDP alone predicts, and features are ignored.
    solver : {"lowrank", "clarabel", "scs"}, default="lowrank"
        The two conic solvers are references for small graphs.
    rank : int, optional
        The width of the low-rank solution, from ``n_communities - 1`` to 1,024.
    tol : float, default=1e-5
        The solver's relative tolerance; a conic one gets a tenth of it. With `refine`, ``fit``
        stops the sweeps sooner: see Notes.
    max_iter : int, default=2000
        The most sweeps over the nodes, or a conic solver's most iterations.
    warm_start : bool, default=False
        Whether to start from the last fit, if the graph is the same and labels were only added.
    missing_label : scalar, default=-1
        What marks an unlabelled row of ``y``, also when written as text. ``None``, NaN,
        ``pd.NA`` and ``""`` always do. So do texts such as ``"?"`` and ``"Unknown"``, with a
        warning, unless they are among `classes`. Pass ``None`` to let -1 and all texts be classes.
    random_state : int, Generator or RandomState, optional
        An integer gives the same result each time.
    verbose : bool, default=False
        Whether to show progress.

    Attributes
    ----------
    classes_ : ndarray of shape (n_classes,)
        The classes seen or declared in `classes`, sorted.
    graph_ : Graph
        The fitted graph. Its nodes give the order of the rows below.
    transduction_ : ndarray of shape (n_nodes,)
        The class of each node, or `missing_label` if there is no class.
    label_distributions_ : ndarray of shape (n_nodes, n_classes)
        The probabilities of the classes.
    communities_ : ndarray of shape (n_nodes,)
        An index into `classes_`, or a higher number for a community that has no label yet. With
        no label at all this is plain community detection.
    embedding_ : ndarray of shape (n_nodes, rank)
        The SDP's solution as unit rows.
    simplex_ : ndarray of shape (n_communities, rank)
        The vertex of each community, in the space of `embedding_`.
    objective_ : float
        The SDP's value.
    p_, q_ : float
        The SDP's rates.
    n_iter_ : int
        The sweeps over the SDP behind the predictions, or a conic solver's iterations.
    expected_errors_ : float
        How many unlabelled nodes are likely wrong.
    expected_accuracy_ : float
        The share of all targets that is likely right, counting labelled ones as right. With
        `classes` and no answer it is that of chance, since nothing supports a higher one.
    expected_accuracy_interval_ : tuple of float
        ``(low, high)``, which holds the true accuracy in about nine runs of ten. It allows for
        any accuracy until some class has two labels, and with ``refine=False``.
    hint_accuracy_ : Series
        The estimated accuracy of each source of `hints`, on the targets where it speaks. NaN
        while there is no answer.
    hints_ : DataFrame
        Indexed like `to_frame`, with a column for each source: the class that its word is taken
        to mean. Missing where it is silent, or no answer has shown that yet.
    reliance_ : Series
        What the predictions rest on: a share each for ``"links"``, ``"degrees"``, ``"features"``
        (also the neighbours') and, where they exist, ``"direction"``, each ``"kind: ..."``, the
        ``"hints"`` and the classes' ``"names"``. They add up to 1 if the model expects no error,
        and to 0 if it gives all nodes the same probabilities. With ``refine=False`` the links get
        all.
    model_ : object
        The fitted model as query strategies see it.
    n_features_in_, feature_names_in_
        As usual in scikit-learn, when no `graph` is given.

    Notes
    -----
    With ``refine=True``, the first fit on a graph computes embeddings of its nodes, which
    all later fits and clones share. The SDP with the labels pinned is solved only as far as
    the predictions need. `embedding_`, `simplex_`, `objective_`, `p_`, `q_` and `duality_gap`
    finish it to `tol` when they are first read, which changes no prediction.

    Examples
    --------
    >>> from skmemc import Graph, SemiSupervisedSDPClassifier
    >>> graph = Graph.from_edges([(0, 1), (0, 2), (1, 2), (2, 3), (3, 4), (3, 5), (4, 5)])
    >>> classifier = SemiSupervisedSDPClassifier(graph, random_state=0)
    >>> classifier.fit([0, 5], ["left", "right"]).predict(graph.nodes).tolist()
    ['left', 'left', 'left', 'right', 'right', 'right']
    """

    transduction_ = lazy(lambda view: view.likeliest(view.distributions()))
    label_distributions_ = lazy(lambda view: view.distributions())
    communities_ = lazy(lambda view: np.argsort(view.order)[view.model.communities])
    embedding_ = lazy(lambda view: view.model.sdp.solution.embedding.copy())
    simplex_ = lazy(lambda view: view.model.sdp.solution.simplex[view.order])
    n_iter_ = lazy(lambda view: view.model.sdp.program.n_iter)
    objective_ = lazy(lambda view: view.model.sdp.solution.objective)
    p_ = lazy(lambda view: view.model.settings.p or view.model.sdp.solution.coupling.p)
    q_ = lazy(lambda view: view.model.settings.q or view.model.sdp.solution.coupling.q)
    reliance_ = lazy(lambda view: pd.Series(view.reliance, name="share"))
    expected_errors_ = lazy(lambda view: view.expected_errors)
    expected_accuracy_ = lazy(lambda view: 1 - view.expected_errors / len(view.model.targets))
    expected_accuracy_interval_ = lazy(lambda view: view.model.accuracy_interval)
    hint_accuracy_ = lazy(lambda view: view.hint_accuracy)
    hints_ = lazy_of(lambda self: self._view.hints_frame(self._node_names()))
    feature_names_in_: np.ndarray
    _tuning = Tuning()

    def __init__(
        self,
        graph: Any = None,
        *,
        classes: Any = None,
        hints: Any = None,
        targets: Any = None,
        class_weight: Any = None,
        affinity: str = "knn",
        n_neighbors: int = 10,
        n_communities: int | None = None,
        p: float | None = None,
        q: float | None = None,
        degree_correction: bool = True,
        refine: bool = True,
        solver: str = "lowrank",
        rank: int | None = None,
        tol: float = 1e-5,
        max_iter: int = 2000,
        warm_start: bool = False,
        missing_label: Any = -1,
        random_state: RandomState = None,
        verbose: bool = False,
    ) -> None:
        self.graph = graph
        self.classes = classes
        self.hints = hints
        self.targets = targets
        self.class_weight = class_weight
        self.affinity = affinity
        self.n_neighbors = n_neighbors
        self.n_communities = n_communities
        self.p = p
        self.q = q
        self.degree_correction = degree_correction
        self.refine = refine
        self.solver = solver
        self.rank = rank
        self.tol = tol
        self.max_iter = max_iter
        self.warm_start = warm_start
        self.missing_label = missing_label
        self.random_state = random_state
        self.verbose = verbose

    def fit(self, X: Any, y: Any = None) -> SemiSupervisedSDPClassifier:
        """Label every node of the graph.

        Parameters
        ----------
        X : array-like or sparse matrix
            Node ids, feature rows or the adjacency matrix: see `graph` and `affinity`. With
            `graph` and no `y`, also a dict or Series of labels by node id.
        y : array-like of shape (m,), Series or dict, optional
            For each row a string, number or boolean, or `missing_label`. A dict, or a Series whose
            index holds names, is matched to the rows by name, and rows that it lacks have no label.
            An index of integers is ignored, as in scikit-learn.

        Returns
        -------
        self
            If the fit is refused or interrupted, the estimator stays as it was.
        """
        self._fit(X, y)
        if len(self.classes_) and self.model_.n_classes == 0:
            warn(
                "No node has a label, and no text of the nodes tells the classes' names apart. "
                "So which community gets which class is only a guess."
            )
        return self

    def _fit(self, X: Any, y: Any) -> SemiSupervisedSDPClassifier:
        way = choose_inputs(self.graph, self.affinity)
        declared = read_classes(self.classes, self.missing_label)
        X, labels = read_targets(X, y, self.graph, self.missing_label, declared)
        declared = numbered_as(labels, declared)
        labels = with_declared(labels, declared)
        settings = read_settings(self, labels.classes)
        check_size(_count_nodes(X if self.graph is None else self.graph), settings)
        # scikit-learn's check of X writes to the estimator, so a copy takes that until the end.
        checked = copy.copy(self)
        inputs, nodes = way.read(checked, X, getattr(self, "_inputs", None))
        if labels.n_rows not in (0, len(nodes)):
            raise ValueError(
                f"X and y have inconsistent numbers of samples: {len(nodes)} and {labels.n_rows}."
            )
        ids, sources, named = _names_in(inputs, checked), None, []
        if self.hints is not None and settings.refine:
            row_names = names_of_rows(X) if self.graph is None else None
            sources = read_hints(
                self.hints, inputs.graph, ids, row_names, self.missing_label, declared
            )
            # One declared class, as for a search, is no list of them all.
            most = len(declared) if len(declared) > 1 else self.n_communities or MAX_COMMUNITIES
            named = classes_of_words(sources, labels, nodes[labels.rows], most)
            labels = with_classes(labels, set(named) - {None})
            settings = read_settings(self, labels.classes)
            check_size(inputs.graph.n_nodes, settings)
        communities, community_of_class = number_communities(inputs.graph, nodes, labels)
        previous = getattr(self, "model_", None) if self.warm_start else None
        by_community = labels.classes[np.argsort(community_of_class)].tolist()
        names = usable_names(inputs.graph, declared, by_community) if settings.refine else ()
        given = Labels.of(communities)
        is_target = target_mask(self.targets, ids, given, inputs.graph)
        class_weight = (
            read_class_weight(self.class_weight, by_community) if settings.refine else None
        )
        hints = sources.meaning(named, by_community) if sources else None
        graph = without_leaks(inputs.graph, given, settings)
        problem = Problem(
            graph, given, settings, self._tuning, names, is_target, class_weight, hints
        )
        model = fit_model(problem, previous)
        if not model.converged:
            warnings.warn(
                f"The solver did not reach tol={self.tol} in max_iter={self.max_iter} sweeps. "
                "Raise either; duality_gap() tells how far off the solution is.",
                ConvergenceWarning,
                stacklevel=3,
            )

        for name in "n_features_in_", "feature_names_in_":
            self.__dict__.pop(name, None)
            if self.graph is None and hasattr(checked, name):
                setattr(self, name, getattr(checked, name))
        self._inputs: Inputs = inputs
        self._view = ClassView(
            model, labels.classes, community_of_class, self.missing_label, bool(declared), sources
        )
        self.classes_ = labels.classes
        self.graph_ = inputs.graph
        self.model_ = model
        return self

    def refit(self, graph: Any) -> SemiSupervisedSDPClassifier:
        """Fit on a changed graph, with the same labels by node id.

        Parameters
        ----------
        graph : Graph, or whatever the parameter `graph` takes
            It becomes that parameter. It must have every labelled node, as the result of
            `Graph.extend` does.

        Returns
        -------
        self
            If the fit is refused or interrupted, the estimator stays as it was.
        """
        check_is_fitted(self)
        if graph is None:
            raise ValueError("refit needs a graph, got None.")
        labels = self.model_.labels
        ids = self._node_names().keys[labels.nodes].reshape(-1, 1)
        y = self._view.classes_of(labels.classes)
        try:
            as_graph(graph).index_of(ids)
        except ValueError as error:
            raise ValueError(f"The new graph must have every labelled node. {error}") from None
        refitted = copy.copy(self).set_params(graph=graph).fit(ids, y)
        self.__dict__ = refitted.__dict__
        return self

    def predict_proba(self, X: Any) -> np.ndarray:
        """Give the probability of each class in `classes_`.

        A fitted row gets the result of its node, so it keeps its label. Any other row is
        classified from its links to the fitted nodes. Rows of links count as fitted if they are
        the whole fitted matrix, or equal just one of its rows and have at least two links.

        Parameters
        ----------
        X : array-like or sparse matrix
            Node ids, feature rows, or rows of links to the fitted nodes.

        Returns
        -------
        ndarray of shape (m, n_classes)

        Raises
        ------
        NotFittedError
            Also after a fit with no class, which modAL's strategies take for complete doubt.
        """
        distributions = self._distributions(X)
        if len(self.classes_) == 0:
            raise NotFittedError("No class has been seen yet. Without labels, use communities_.")
        return distributions

    def predict(self, X: Any) -> np.ndarray:
        """Give the likeliest class, or `missing_label` if no class has been seen.

        Parameters
        ----------
        X : array-like or sparse matrix
            As in `predict_proba`.

        Returns
        -------
        ndarray of shape (m,)
        """
        distributions = self._distributions(X)
        return self._view.likeliest(distributions)

    def score(self, X: Any, y: Any = None, sample_weight: Any = None) -> float:
        """Give the accuracy on the rows that have a label in `y`.

        Parameters
        ----------
        X : array-like or sparse matrix
            As in `predict_proba`, or labels by node id as in `fit`.
        y : array-like of shape (m,), Series or dict, optional
            True labels, matched to the rows as in `fit`. Rows that have none are left out, as are
            those of nodes that are not among `targets`.
        sample_weight : array-like of shape (m,), Series or dict, optional
            The weight of each row, matched likewise.
        """
        check_is_fitted(self)
        graph = self.graph_ if isinstance(self._inputs, NodeIds) else None
        X, truth = read_targets(X, y, graph, self.missing_label, self.classes_.tolist())
        sample_weight = match_rows(X, sample_weight, graph, None, "sample_weight")
        distributions = self._distributions(X)
        predicted = self._view.likeliest(distributions)
        check_consistent_length(predicted, range(truth.n_rows), sample_weight)
        is_target = ~np.isnan(distributions[truth.rows]).any(axis=1)
        truth = truth._replace(rows=truth.rows[is_target], codes=truth.codes[is_target])
        if len(truth.rows) == 0:
            raise ValueError(f"None of the {truth.n_rows} rows of y has a label to score against.")
        warn_of_other_spellings(truth.classes.tolist(), self.classes_.tolist(), "counts as wrong")
        right = predicted[truth.rows].astype(object) == truth.classes[truth.codes].astype(object)
        weights = None if sample_weight is None else np.asarray(sample_weight, float)[truth.rows]
        if weights is not None and np.isnan(weights).any():
            raise ValueError("sample_weight lacks the weight of a row that has a label.")
        return float(np.average(right, weights=weights))

    def to_frame(self) -> pd.DataFrame:
        """Give the result for every target, ready to join to a table of the nodes.

        Returns
        -------
        DataFrame
            Indexed by node id. Without `graph` that is the name in an adjacency matrix, or else the
            row number. ``label`` is the likeliest class, ``probability`` is that of this class, and
            ``given`` tells whether ``fit`` was told it. If no class has been seen, the first two
            are missing. With `hints`, ``hint`` is the class that the sources point to, if any, and
            ``overruled`` tells whether the label is another.
        """
        check_is_fitted(self)
        return self._view.to_frame(self._node_names())

    def duality_gap(self) -> float:
        """Bound how far `objective_` is from the SDP's optimum, relatively."""
        check_is_fitted(self)
        return self.model_.sdp.solution.duality_gap()

    def suspect_labels(self, n: int = 10) -> tuple[np.ndarray, np.ndarray]:
        """List the given labels that the graph most disagrees with.

        Parameters
        ----------
        n : int, default=10
            The most to list.

        Returns
        -------
        nodes : ndarray of shape (n,)
            Ids of labelled nodes, least supported first. Without `graph`, row numbers.
        support : ndarray of shape (n,)
            The probability that the rest of the graph gives each its label.
        """
        check_is_fitted(self)
        labelled = self.model_.labels.nodes
        support = self.model_.label_support[labelled]
        least = np.argsort(support, kind="stable")[: check_count("n", n)]
        return self.graph_.nodes[labelled[least], 0], support[least]

    def suspect_hints(self, n: int = 10) -> tuple[np.ndarray, np.ndarray]:
        """List the unanswered nodes whose hints are most likely wrong.

        Parameters
        ----------
        n : int, default=10
            The most to list.

        Returns
        -------
        nodes : ndarray of shape (n,)
            Their ids, least supported first. Without `graph`, row numbers. Empty without hints.
        support : ndarray of shape (n,)
            The probability of the class that each node's hints point to. With no answer, trust
            only its order.
        """
        check_is_fitted(self)
        count, hints = check_count("n", n), self._view.hints
        rows, support = hints.suspects(count) if hints else (np.zeros(0, int), np.zeros(0))
        return self.graph_.nodes[rows, 0], support

    def explain(self, node: Any, n: int = 10) -> pd.DataFrame:
        """List the given labels that most moved one node's label.

        The default model computes this from its ridge regression, without a refit. With
        ``refine=False`` the SDP is solved again without each of the ten nearest labels.

        Parameters
        ----------
        node : node id
            As in the index of `to_frame`.
        n : int, default=10
            The most to list.

        Returns
        -------
        DataFrame
            Indexed by labelled node. ``label`` is that node's label, and ``influence`` is about
            what it adds to the log odds of `node`'s label. The strongest reason for that label
            comes first, and those against it, which are negative, last. Empty while there is no
            second class. With `hints`, ``source`` is "answer", or "hints" in one row under
            `node`'s own id: what its own hints and those around it add.
        """
        check_is_fitted(self)
        return self._view.explanation(self._node_names(), node, check_count("n", n))

    def novelty(self, X: Any) -> np.ndarray:
        """Give the probability that each node belongs to a class that has no label yet.

        It grows with a node's distance from all labelled nodes, in what the model relies on. Trust
        its order more than its value. With ``refine=False`` it is only the model's lack of
        confidence.

        Parameters
        ----------
        X : array-like or sparse matrix
            Node ids, feature rows, or rows of the fitted adjacency matrix.

        Returns
        -------
        ndarray of shape (m,)
            From 0, as for a labelled node, to 1.
        """
        check_is_fitted(self)
        model, nodes = self._inputs.pool(self, X, self.model_)
        return model.novelty[nodes]

    def model_for(self, X_pool: Any) -> tuple[CurrentModel, np.ndarray]:
        """Return the model that a query strategy should use for a pool, and the pool's nodes.

        The estimator is left as it is. Before ``fit`` the model has no label. Feature rows that
        ``fit`` never saw join the fitted ones in a new graph.

        Parameters
        ----------
        X_pool : array-like or sparse matrix
            As in `predict_proba`.

        Returns
        -------
        model : object
            Like `model_`.
        nodes : ndarray of shape (m,)
            For each row of the pool, its row in ``model.graph``.
        """
        fitted = fitted_to_pool(self, X_pool)
        # Strategies compare refits with the model, so an unpickled one is fitted by this release.
        model, nodes = fitted._inputs.pool(fitted, X_pool, fitted.model_.current)
        return model.current, nodes

    def _node_names(self) -> Names:
        return _names_in(self._inputs, self)

    def _distributions(self, X: Any) -> np.ndarray:
        check_is_fitted(self)
        return self._view.distributions(self._inputs.probabilities(self, X, self.model_))

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.target_tags.required = False
        tags.input_tags.sparse = True
        if self.graph is not None:
            tags.input_tags.one_d_array = tags.input_tags.string = True
        elif self.affinity == "precomputed":
            tags.input_tags.pairwise = True
        return tags


def _names_in(inputs: Inputs, estimator: Any) -> Names:
    """Return the nodes' ids, which an adjacency matrix as X has in its columns."""
    has_names = isinstance(inputs, Links) and hasattr(estimator, "feature_names_in_")
    return Names(estimator.feature_names_in_.copy()) if has_names else inputs.graph.names


def _count_nodes(source: Any) -> int:
    """Tell the size of a graph or of X before it is checked or converted."""
    if getattr(source, "shape", ()):
        return source.shape[0]
    return len(source) if isinstance(source, Sized) else getattr(source, "n_nodes", 0)
