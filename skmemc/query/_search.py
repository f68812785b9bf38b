"""Active search: find the members of one class with few questions."""

import copy
from typing import Any

import numpy as np

from skmemc._checks import RandomState
from skmemc._messages import warn
from skmemc._model.model import CurrentModel
from skmemc.classifier._declared import name_to_search
from skmemc.classifier._fitted import communities_of_classes
from skmemc.query._base import QueryStrategy
from skmemc.query._membership import Membership


class SearchQueryStrategy(QueryStrategy):
    """Ask about the nodes that are likeliest to belong to one class.

    The other strategies aim at labelling all nodes rightly. This one aims at answers that are
    `target`. The other answers may be a plain "no", or any number of classes.

    It needs no counter-example. Before any member is known, it goes by the class's name if the
    estimator's ``classes`` has it and the nodes have text, and otherwise roams the graph.

    A node's score is its estimated chance of being a member. The highest are asked about first,
    but when the surroundings of the known members are used up, questions go to parts of the graph
    that have had none. The chances are meant for the best candidates. Their sum is no count of
    the members: `audit` gives that.

    Parameters
    ----------
    target : label
        The class to find, as the answers spell it. If there are answers or declared classes and
        none is `target`, a warning lists them.
    random_state : int, Generator, RandomState or None, default=None
        Breaks ties, and draws the nodes among which it roams.

    Examples
    --------
    >>> from skmemc import Graph, SearchQueryStrategy, SemiSupervisedSDPClassifier
    >>> graph = Graph.from_edges([tuple(ends) for ends in "ab bc ca cd de ef fg ge".split()])
    >>> model = SemiSupervisedSDPClassifier(graph, random_state=0).fit({"a": "yes", "g": "no"})
    >>> positions, chances = SearchQueryStrategy("yes")(model, graph.nodes, n_instances=2)
    >>> sorted(graph.nodes[positions, 0].tolist())
    ['b', 'c']
    """

    _community: int | None
    _name: str | None

    def __init__(self, target: Any, random_state: RandomState = None) -> None:
        super().__init__(random_state)
        self.target = target

    def _for(self, classifier: Any) -> "SearchQueryStrategy":
        if not np.isscalar(self.target) or self.target != self.target:
            raise ValueError(f"target must be the label of one class, got {self.target!r:.80}.")
        classes = classifier.classes_.tolist()
        aimed = copy.copy(self)
        aimed._community, aimed._name = None, name_to_search(classifier, self.target)
        if self.target in classes:
            aimed._community = communities_of_classes(classifier)[classes.index(self.target)]
        elif classes:
            warn(
                f"The target {self.target!r} is none of the classes so far, {classes!r:.300}. "
                "The search roams until an answer is the target."
            )
        return aimed

    def _score(
        self, model: CurrentModel, nodes: np.ndarray, rng: np.random.Generator
    ) -> np.ndarray:
        return Membership(model, self._community, self._name).chances(nodes)

    def _choose(
        self, model: CurrentModel, nodes: np.ndarray, count: int, rng: np.random.Generator
    ) -> tuple[np.ndarray, np.ndarray]:
        membership = Membership(model, self._community, self._name)
        chosen = membership.choose(nodes, count, rng)
        chances = membership.chances(nodes[chosen])
        order = np.argsort(-chances, kind="stable")
        return chosen[order], chances[order]
