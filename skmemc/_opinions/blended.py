"""The default model: the linear opinion and the block opinion, blended and calibrated."""

import warnings
from dataclasses import replace
from functools import cached_property, partial

import numpy as np
from sklearn.exceptions import ConvergenceWarning

from skmemc._model.softmax import exact_softmax
from skmemc._model.threads import count_threads, together
from skmemc._opinions.blend import blend, block_weight, majority
from skmemc._opinions.block import all_communities, block_opinion, solve_roughly
from skmemc._opinions.calibration import boldness, expected_accuracy
from skmemc._opinions.diffusion import diffuse
from skmemc._opinions.linear import LinearOpinion
from skmemc._opinions.novelty import novelty
from skmemc._opinions.reliance import reliance
from skmemc._opinions.tables import SOURCES, Tables, tables_of
from skmemc._opinions.taming import tamed
from skmemc._solvers import FittedModel, Settings
from skmemc._solvers.program import PILOT_SWEEPS, Program, finish, first_coupling
from skmemc.graph import Graph

# No label is quite certain until it is given.
_SLIP = 0.001
# With this many labels a community, one that has none is as likely not to exist.
_LABELS_TO_DOUBT = 8
# On more nodes than this, what an answer does along single edges is lost in the whole.
_NODES_FOR_LINEAR_QUESTIONS = 100_000
_SAMPLE = 1000


class BlendedModel(FittedModel):
    """Φ blends the opinions on the classes seen, less the chance of a community with no label.

    Only the linear opinion is formed at once. The rest waits until it is read, and the block
    opinion is never formed where it would have no weight.
    """

    def __init__(
        self,
        graph: Graph,
        labels: np.ndarray,
        settings: Settings,
        warm: Program | None = None,
        tables: Tables | None = None,
    ) -> None:
        self._graph, self._labels, self._settings, self._warm = graph, labels, settings, warm
        self.coupling = first_coupling(tamed(graph), labels, settings)
        self.block_weight = 0.0
        if self.n_seen > 1:
            self.linear = LinearOpinion.fit(tables or self._tables(), labels)
            self.block_weight = block_weight(graph, self.linear)

    @property
    def graph(self) -> Graph:
        """The graph."""
        return self._graph

    @property
    def labels(self) -> np.ndarray:
        """Each node's given community, or -1."""
        return self._labels

    @property
    def settings(self) -> Settings:
        """The parameters of the fit."""
        return self._settings

    @cached_property
    def program(self) -> Program:  # type: ignore[override]
        """The rough solution for the classes seen, so that too many communities cost nothing."""
        seen = replace(self.settings, n_communities=self.n_seen)
        settings = seen if self.n_seen > 1 else self.settings
        program = solve_roughly(self.coupling, self.labels, settings, self._warm)
        self._warm = None
        return program

    @property
    def warm_start(self) -> Program | None:
        """The program if a question needs it, so that reading it changes no later fit."""
        return self.program if self.draft_block_weight else None

    @property
    def converged(self) -> bool:
        """Whether the solver goes as far as the refinement needs, before `max_iter`."""
        is_enough = self.settings.solver == "lowrank" and self.settings.max_iter > PILOT_SWEEPS
        return is_enough or self.program.converged

    @cached_property
    def solution(self) -> Program:
        """The program for all the communities and the weights as given, solved to the tolerance."""
        coupling = first_coupling(self.graph, self.labels, self.settings)
        if self.settings.solver != "lowrank" and not self.graph.weighted:
            return self._for_all
        solution = finish(replace(self._for_all, coupling=coupling), self.communities)
        if self.converged and not solution.converged:
            warnings.warn(
                f"The embedding did not reach tol={self.settings.tol} in "
                f"max_iter={self.settings.max_iter} sweeps. Raise either.",
                ConvergenceWarning,
                stacklevel=1,
            )
        return solution

    @property
    def draft_block_weight(self) -> float:
        """The block opinion's weight in `draft`."""
        return self.block_weight if self.graph.n_nodes <= _NODES_FOR_LINEAR_QUESTIONS else 0

    @cached_property
    def draft_of_seen(self) -> np.ndarray:
        """`draft`, if every node belongs to one of the two or more classes seen."""
        logits = self._logits if self.draft_block_weight else blend(self.linear.scores)
        # Early on it is not even known which classes there are, so the questions roam further.
        factor = np.float32(3 * self.n_labels / (self.n_labels + 100))
        return self._with_certain_labels(exact_softmax(factor * logits))

    @cached_property
    def draft(self) -> np.ndarray:
        """Φ before its calibration, which is all that a question needs."""
        if self.n_seen < 2:
            return self.probabilities
        return self._with_certain_labels(self._with_unseen(self.draft_of_seen, self._existence))

    @cached_property
    def communities(self) -> np.ndarray:
        """Each node's likeliest community, if all the communities exist."""
        likeliest = self._with_unseen(self._of_seen(), 1).argmax(axis=1)
        return np.where(self.labels >= 0, self.labels, likeliest)

    @cached_property
    def novelty(self) -> np.ndarray:
        """How likely each node is to belong to no class seen."""
        if self.n_seen > 1:
            return novelty(self.linear.tables, self.linear.weights, self.labels)
        if self.n_seen == 0:
            return np.ones(len(self.labels))
        tables = self._tables()
        return novelty(tables, tables.prior, self.labels)

    @cached_property
    def reliance(self) -> dict[str, float]:
        """The shares of the links, the degrees and the features in the predictions."""
        if self.n_seen < 2:
            return dict.fromkeys(SOURCES, 0.0)
        sample = self._sample
        return reliance(self.linear, sample, self._logits[sample], self._of_seen()[sample])

    def label_support(self) -> np.ndarray:
        """Return the probability that the other nodes give to each label, and NaN without one."""
        if self.n_seen < 2:
            return super().label_support()
        known, support = self.linear.nodes, np.full(len(self.labels), np.nan)
        held_out = _slip(exact_softmax(blend(self.linear.held_out)))
        support[known] = held_out[np.arange(len(known)), self.labels[known]]
        return support

    def solved_again(self, labels: np.ndarray) -> "BlendedModel":
        """Return the model for these labels from a cold start, with the same seed."""
        tables = self.linear.tables if self.n_seen > 1 else None
        return BlendedModel(self.graph, labels, replace(self.settings, verbose=False), None, tables)

    def _tables(self) -> Tables:
        return tables_of(self.coupling.graph, self.coupling.pull > 0, self.settings.verbose)

    def _beliefs(self) -> np.ndarray:
        return self._with_unseen(self._of_seen(), self._existence)

    def _of_seen(self) -> np.ndarray:
        if self.n_seen < 2:
            return _slip(all_communities(self.program).astype(float))
        linear, sample, degrees = self.linear, self._sample, self.coupling.graph.degrees
        asked, others = (np.log1p(degrees[nodes]).mean() for nodes in (linear.nodes, sample))
        logits = self._logits[sample]
        accuracy = expected_accuracy(
            blend(linear.held_out),
            self.labels[linear.nodes],
            blend(linear.scores[sample]),
            logits - majority(linear, sample),
            asked - others,
            self.block_weight,
        )
        return _slip(exact_softmax(np.float32(boldness(logits, accuracy)) * self._logits))

    @cached_property
    def _sample(self) -> np.ndarray:
        """Some of the nodes without a label, or of all if there is none."""
        nodes = np.flatnonzero(self.labels < 0)
        nodes = nodes if len(nodes) else self.linear.nodes
        return np.random.default_rng(0).choice(nodes, min(len(nodes), _SAMPLE), replace=False)

    @cached_property
    def _logits(self) -> np.ndarray:
        sizes = majority(self.linear, self._sample)
        if not self.block_weight:
            return blend(self.linear.scores) + sizes
        spread = partial(diffuse, self.coupling, self.labels, self.linear.trust, self.n_seen)
        jobs = lambda: self.program, spread
        beliefs = block_opinion(*together(jobs, count_threads(self.graph.n_nodes)))
        return blend(self.linear.scores, beliefs, self.block_weight) + sizes

    @property
    def _existence(self) -> float:
        """The chance that the communities with no label exist at all."""
        labels_each = self.n_labels / self.n_communities
        return 1 / (1 + (labels_each / _LABELS_TO_DOUBT) ** 4)

    @cached_property
    def _for_all(self) -> Program:
        """The rough solution with a vertex for each community, labelled or not."""
        if self.n_seen < 2 or self.n_seen == self.n_communities:
            return self.program
        return solve_roughly(self.coupling, self.labels, self.settings, None)

    @cached_property
    def _unseen(self) -> np.ndarray:
        return all_communities(self._for_all)[:, self.n_seen :].astype(float)

    def _with_unseen(self, beliefs: np.ndarray, existence: float) -> np.ndarray:
        if beliefs.shape[1] == self.n_communities:
            return beliefs
        unseen = existence * (1 - _SLIP) * self._unseen
        return np.hstack([beliefs * (1 - unseen.sum(axis=1, keepdims=True)), unseen])


def _slip(probabilities: np.ndarray) -> np.ndarray:
    """Spread a little of each row evenly, in place; ties then go to the first column."""
    even = 1 - 1e-6 * np.arange(probabilities.shape[1])
    probabilities *= ((1 - _SLIP) / np.einsum("ij->i", probabilities))[:, None]
    probabilities += _SLIP * even / even.sum()
    return probabilities
