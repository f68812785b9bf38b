"""Which nodes belong to one rare class: the model of a search."""

from dataclasses import replace

import numpy as np
from scipy.special import expit

from skmemc._embedding import Embeddings
from skmemc._features.dense import sample
from skmemc._kernels.threads import one_blas_thread
from skmemc._learners.evidence import learn_variances
from skmemc._learners.labels import Labels
from skmemc._learners.names import likeness
from skmemc._learners.ridge import ALL, Ridge, enough_of, one_hot
from skmemc._model.model import CurrentModel
from skmemc._remember import remembered
from skmemc._tuning import Tuning
from skmemc.graph import Graph
from skmemc.query._picking import top
from skmemc.query._search_chances import Chances

_SCOUTED = 256
_MOST_CORRECTED = 50_000


class Membership:
    """Bayesian regression of 1 for a member and 0 for any other answer, on the centred embeddings.

    It has no intercept, so a node unlike all answers scores 0 however many of them were members.
    That is what a rare class needs, and it also works without a counter-example.
    """

    @one_blas_thread
    def __init__(self, model: CurrentModel, community: int | None, name: str | None) -> None:
        self._embeddings, self._tuning = model.embeddings, model.tuning
        known = model.labels.nodes
        self._is_member = model.labels.classes == community
        # Many nodes without an edge would make all the others look alike.
        is_linked = sample(model.graph.degrees) > 0
        shares = (is_linked if is_linked.any() else ~is_linked).astype(np.float32)
        self._centre = shares @ sample(self._embeddings.values) / shares.sum()
        rows, weights = self._rows(known), self._learn_variances(model.labels, known)
        guess = np.zeros(len(weights))
        if name is not None:
            guess = _guess(model.graph, self._embeddings, name, self._tuning)
        if model.hinted and model.problem.hints and community is not None:
            of_hints = model.hinted.guess_of(community)
            guess = (guess + of_hints) / max(int(guess.any()) + int(of_hints.any()), 1)
        self.has_lead = bool(self._is_member.any() or guess.any())

        # The guess is the prior mean. It is also one more column, so the answers can undo it.
        guessed = rows @ guess
        posterior = _regress(
            self._embeddings,
            np.column_stack([rows, guessed]),
            self._is_member - guessed,
            np.append(weights, self._tuning.search_name_spread**2),
        )
        coefficients = posterior.coefficients[:-1, 0] + (1 + posterior.coefficients[-1, 0]) * guess
        self._weights, self._explained = weights, posterior.explained[:, :-1]
        self._held_out = posterior.held_out[:, 0] + guessed
        on_all = replace(posterior, embeddings=self._embeddings, coefficients=coefficients[:, None])
        self._scores = on_all.scores_of(ALL)[:, 0]
        self._scores -= np.float32(self._centre @ coefficients)
        # Embeddings blur single edges, so each answer's held-out error passes to its neighbours.
        links, errors = model.graph.adjacency[known], self._is_member - self._held_out
        near, slots = np.unique(links.indices, return_inverse=True)
        passed = np.bincount(slots, np.repeat(errors, np.diff(links.indptr)))
        self._scores[near] += self._tuning.search_neighbours * passed / (np.bincount(slots) + 1)
        self.chances = Chances(model, self._is_member, self._scores, self._held_out, weights)

    @one_blas_thread
    def choose(self, nodes: np.ndarray, count: int, rng: np.random.Generator) -> np.ndarray:
        """Return `count` positions in `nodes`: the likeliest members, and scouts when those fade.

        A scout is a node whose answer would say much about others. Its bonus is in proportion to
        the known members' held-out scores, which show how far one find leads to more.
        """
        scores = self._scores[nodes]
        # The second stage is too slow for all nodes of a large graph.
        some = np.argpartition(-scores, min(_MOST_CORRECTED, len(nodes) - 1))[:_MOST_CORRECTED]
        scores[some] = self.chances.corrected_scores(nodes[some])
        likeliest = top(scores, count, rng)
        members, trials = self._held_out[self._is_member], len(self._is_member)
        # With few members that says little, and hope for others grows as the lead is followed.
        hope = trials / (trials + self._tuning.search_trials) if self.has_lead else 1
        bonus = self._tuning.search_roaming * max(members.sum() + hope, 0) / (len(members) + 1)
        drawn = rng.choice(len(nodes), min(len(nodes), _SCOUTED), replace=False)
        if self.has_lead:
            drawn = drawn[~np.isin(drawn, likeliest)]
        if len(drawn) == 0 or scores[drawn].max() + bonus <= scores[likeliest[-1]]:
            return likeliest

        rows, own = self._rows(nodes[drawn]), scores[drawn]
        prior = (rows * self._weights.astype(np.float32)) @ rows.T
        explained = rows @ self._explained.T.astype(np.float32)
        covariance, at_first = prior - explained @ explained.T, _reach(prior).max()
        scouts: list[int] = []
        for rival in likeliest[::-1][: len(drawn)]:
            reach = _reach(covariance)
            # The bonus fades as the answers cover the graph.
            left = min(reach.max() / at_first, 1) ** self._tuning.search_fading
            values = own + bonus * left * reach / reach.max()
            best = values.argmax()
            if values[best] <= scores[rival]:
                break
            scouts.append(drawn[best])
            own[best] = -np.inf
            covariance -= np.outer(
                covariance[best], covariance[best] / (covariance[best, best] + 1)
            )
        kept = likeliest[~np.isin(likeliest, scouts)][: count - len(scouts)]
        return np.concatenate([kept, scouts]).astype(np.intp)

    def _rows(self, nodes: np.ndarray) -> np.ndarray:
        return self._embeddings.values[nodes] - self._centre

    def _learn_variances(self, labels: Labels, known: np.ndarray) -> np.ndarray:
        """Return the columns' prior variances over the noise, in part learned from the answers.

        A search asks only near its members. So random nodes join as presumed non-members, and the
        weights go to what tells members from the graph at large.
        """
        embeddings, tuning, rng = self._embeddings, self._tuning, np.random.default_rng(0)
        weights = embeddings.prior / tuning.noise
        some = enough_of(embeddings, known)
        others = rng.choice(
            labels.n_nodes, min(labels.n_nodes, tuning.search_background), replace=False
        )
        others = others[~labels.is_given[others]]
        is_member = np.pad(self._is_member[some], (0, len(others))).astype(int)
        if is_member.any() and not is_member.all() and len(weights) > 1:
            nodes = np.concatenate([known[some], others])
            # A few members are too few to rule out direction and kinds.
            keeping = replace(tuning, plain_odds=0)
            learned = learn_variances(embeddings, nodes, one_hot(is_member, 2), keeping)
            learned *= (weights * embeddings.energy)[:-1].sum() / (learned * embeddings.energy)[
                :-1
            ].sum()
            weights += tuning.search_learning * (learned - weights)
        return weights


def _reach(covariance: np.ndarray) -> np.ndarray:
    """Return how much of the variance of like nodes each node's answer would remove."""
    variances = covariance.diagonal()
    alike = np.square(np.maximum(covariance, 0)).sum(axis=1) - np.square(variances)
    return np.maximum(alike, 1e-12) / (variances + 1)


def _regress(
    embeddings: Embeddings, rows: np.ndarray, targets: np.ndarray, weights: np.ndarray
) -> Ridge:
    """Return the posterior for these rows, with a noise of variance 1."""
    nodes = np.arange(len(rows))
    return Ridge.solve(replace(embeddings, values=rows), nodes, targets[:, None], weights)


@remembered
def _guess(graph: Graph, embeddings: Embeddings, name: str, tuning: Tuning) -> np.ndarray:
    """Return coefficients that take the nodes whose texts are most like the name for members."""
    alike, rows = sample(likeness(graph, (name,)))[:, 0], sample(embeddings.values)
    lead = alike / (alike.std() + 1e-12) - tuning.search_name_lead
    beliefs = expit(tuning.hint_sharpness * lead) * alike.any()
    weights = embeddings.prior / (tuning.last_self_training * len(rows))
    return _regress(embeddings, rows - rows.mean(axis=0), beliefs, weights).coefficients[:, 0]
