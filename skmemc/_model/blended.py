"""The default model: the linear opinion and the block opinion, blended and calibrated."""

import warnings
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, partial

import numpy as np
from sklearn.exceptions import ConvergenceWarning

from skmemc._kernels.softmax import exact_softmax, quick_softmax
from skmemc._kernels.threads import count_threads, one_blas_thread, together
from skmemc._model.blend import SLIP, block_logits, block_weight, linear_logits, majority, with_slip
from skmemc._model.block import all_communities, block_opinion, solve_from_tables, solve_roughly
from skmemc._model.calibration import boldness, expected_accuracy, if_proven
from skmemc._model.diffusion import diffuse
from skmemc._model.influence import linear_influence
from skmemc._model.linear import ALL, LinearOpinion
from skmemc._model.linear_change import LinearChange
from skmemc._model.names import first_guess, with_guess
from skmemc._model.novelty import novelty
from skmemc._model.protocol import ChangeEstimate, Names, Problem
from skmemc._model.random_share import WithRandomShare, evenness, hub_worth, random_share, top_tenth
from skmemc._model.reliance import reliance, with_links_by_kind
from skmemc._model.screen import doubts, reach
from skmemc._model.second_fit import second_fit
from skmemc._model.tables import Tables, sources_of, tables_of
from skmemc._model.tables.table import is_large
from skmemc._model.taming import tamed
from skmemc._model.tuning import Tuning
from skmemc._model.typical import typical_labels
from skmemc._model.view import View
from skmemc._sdp.program import PILOT_SWEEPS, Program, finish, first_coupling
from skmemc._sdp.settings import Settings
from skmemc.graph import Graph

_SAMPLE = 1000
_LEAST_POWER = 0.05  # A smaller one is not worth the passes over the edges.


class BlendedModel(Problem):
    """The model of ``refine=True``. `Model` describes its members.

    Only the linear opinion is fitted at once. The rest waits until it is read, and the block
    opinion is never computed where it would have no weight.
    """

    def __init__(
        self,
        graph: Graph,
        labels: np.ndarray,
        settings: Settings,
        tuning: Tuning,
        names: Names = (),
        warm: Program | None = None,
        tables: Tables | None = None,
        unnamed: LinearOpinion | None = None,
    ) -> None:
        super().__init__(graph, labels, settings, tuning, names)
        self.warm = warm
        self.known_solution: Program | None = None
        self.coupling = first_coupling(tamed(graph), labels, settings)
        self.block_weight = 0.0
        self._block_logits: np.ndarray | None = None
        self.unnamed = unnamed  # The linear opinion without the classes' names.
        if self.n_seen > 1:
            self.unnamed = unnamed or LinearOpinion.fit(
                tables or self.tables, labels, self._is_typical, tuning
            )
            self.linear = self.unnamed
            self.block_weight = block_weight(graph, self.linear, tuning)
        self._named: np.ndarray | None = None  # The names' part of the linear coefficients.
        if names:
            tables = tables or self.tables
            guess = first_guess(graph, tables, names, tuning)
            named = with_guess(self.unnamed, tables, labels, guess, tuning)
            self.linear, self._named, discount = named
            self.block_weight *= discount

    @property
    def current(self) -> "BlendedModel":
        return self

    @cached_property
    def probabilities(self) -> np.ndarray:
        return self._with_certain_labels(self._with_unseen(self._of_seen(), self._existence))

    @cached_property
    def expected_errors(self) -> float:
        return self._errors_under(self.probabilities)

    @cached_property
    def program(self) -> Program:
        """The rough solution for the classes seen, so that too many communities cost nothing."""
        seen = replace(self.settings, n_communities=self.n_seen)
        settings = seen if self.n_seen > 1 else self.settings
        warm, self.warm = self.warm, None
        if self.n_seen > 1 and is_large(self.graph):
            return solve_from_tables(self.coupling, self.labels, settings, self.linear.tables)
        return solve_roughly(self.coupling, self.labels, settings, warm)

    @property
    def warm_start(self) -> Program | None:
        """The program if a question needs it, so that reading it changes no later fit."""
        return self.program if self.draft_block_weight else None

    @property
    def converged(self) -> bool:
        """Whether the solver goes as far as the refinement needs, before `max_iter`."""
        is_enough = self.settings.solver == "lowrank" and self.settings.max_iter > PILOT_SWEEPS
        return is_enough or self.program.converged

    @property
    def solution(self) -> Program:
        self.known_solution = self.known_solution or self._solve()
        return self.known_solution

    def _solve(self) -> Program:
        """Solve the program to the tolerance, for all communities and the weights as given."""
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
        """The block opinion's weight in `draft`. On a large graph it is too slow for that."""
        return 0 if is_large(self.graph) else self.block_weight

    @cached_property
    def draft_of_seen(self) -> np.ndarray:
        """`draft`, if every node belongs to one of the two or more classes seen."""
        return self._with_certain_labels(self._draft_of(ALL))

    def _draft_of(self, nodes: np.ndarray | slice) -> np.ndarray:
        if self.draft_block_weight:
            logits = self._logits_of(lambda: self.linear.scores_of(nodes), nodes)
        else:
            logits = linear_logits(self.linear.scores_of(nodes), self.tuning)
        # Early on it is not even known which classes there are, so the questions roam further.
        share = max(self.n_labels, 1) / (self.n_labels + self.tuning.labels_to_boldness)
        return quick_softmax(logits, self.tuning.boldest_draft * share)

    @cached_property
    def draft(self) -> np.ndarray:
        """Φ before its calibration, which is all that a question needs."""
        if self.n_classes < 2:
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
            return novelty(self.linear.tables, self.linear.weights, self.labels, self.tuning)
        if self.n_seen == 0:
            return np.ones(len(self.labels))
        tables = self.tables
        return novelty(tables, tables.prior, self.labels, self.tuning)

    @cached_property
    def reliance(self) -> dict[str, float]:
        """The shares of the links, the degrees and the features in the predictions."""
        if self.n_classes < 2:
            return dict.fromkeys(sources_of(self.graph), 0.0)
        if self.n_labels == 0:
            return dict.fromkeys(sources_of(self.graph), 0.0) | {"names": 1.0}
        sample, beliefs = self._sample, self._of_seen()
        logits = self._logits[sample]
        shares = reliance(self._final, sample, logits, beliefs[sample], self.tuning, self._named)
        return with_links_by_kind(shares, self.graph, beliefs, self.coupling.pull)

    @property
    def label_support(self) -> np.ndarray:
        known, support = np.flatnonzero(self.labels >= 0), np.full(len(self.labels), np.nan)
        if self.n_classes < 2 or self.n_labels == 0:
            beliefs = self._with_unseen(self._of_seen(), self._existence)[known]
        else:
            beliefs = with_slip(exact_softmax(linear_logits(self.linear.held_out, self.tuning)))
        support[known] = beliefs[np.arange(len(known)), self.labels[known]]
        return support

    def solved_again(self, labels: np.ndarray) -> "BlendedModel":
        tables = self.linear.tables if self.n_classes > 1 else None
        quiet = replace(self.settings, verbose=False)
        return BlendedModel(self.graph, labels, quiet, self.tuning, self.names, None, tables)

    def estimate_change(
        self, nodes: np.ndarray, count: int, rng: np.random.Generator
    ) -> ChangeEstimate:
        worth = np.ones(len(self.labels), np.float32)
        return self.change_among(nodes, count, rng, self.linear, worth)

    def change_among(
        self,
        nodes: np.ndarray,
        count: int,
        rng: np.random.Generator,
        linear: LinearOpinion,
        worth: np.ndarray,
    ) -> ChangeEstimate:
        """Estimate the change in `linear`, where each node counts as much as its `worth`."""
        tuning, view = self.tuning, View.of(self.graph, nodes, count, rng)
        is_whole = len(view.nodes) == self.graph.n_nodes
        doubt, closeness = doubts(self.draft_of_seen if is_whole else self._draft_of(view.nodes))
        worth, is_hub = worth[view.nodes], top_tenth(self.coupling.graph)[view.nodes]
        # An answer at a tie fits any model, so it cannot expose one that rests on a few lucky
        # labels. Ties are preferred only as far as the labels have shown that it beats chance.
        odds = worth * closeness ** (tuning.closeness_power * linear.conviction(tuning)) + 1e-12
        odds[is_hub] *= hub_worth(self.graph, self.n_labels, tuning)
        # The block opinion gains most from well-connected nodes. But the more degrees vary beyond
        # chance, the less typical those nodes are, and then their reach must not count.
        power = min(tuning.block_reach * self.draft_block_weight, 1) * evenness(self.graph)
        if power > _LEAST_POWER:
            odds *= reach(self.coupling.graph, doubt, tuning) ** power
        stakes = (worth * closeness**tuning.stake_power + 1e-12) * (self.labels[view.nodes] < 0)
        estimate = LinearChange(linear, view, odds, stakes, count, rng, tuning)
        share = random_share(self, linear)
        if not share:
            return estimate
        return WithRandomShare(estimate, np.arange(len(nodes)), share, count, rng)

    def influence(self, node: int) -> np.ndarray:
        influence = np.zeros(len(self.labels))
        if self.n_classes > 1 and self.n_labels:
            label = self._likeliest_class(node)
            influence[self.linear.nodes] = linear_influence(self._final, node, label, self.tuning)
        return influence

    def coordinates(self, nodes: np.ndarray) -> np.ndarray:
        tables = self.linear.tables if self.n_classes > 1 else self.tables
        weights = self.linear.weights if self.n_seen > 1 else tables.prior
        return tables.values[nodes, :-1] * np.sqrt(weights[:-1], dtype=np.float32)

    def _likeliest_class(self, node: int) -> int:
        return int(self.probabilities[node, : self.n_classes].argmax())

    @property
    def tables(self) -> Tables:
        graph, assortative = self.coupling.graph, self.coupling.pull > 0
        return tables_of(graph, assortative, self.tuning, verbose=self.settings.verbose)

    def _of_seen(self) -> np.ndarray:
        if self.n_classes < 2:
            return with_slip(all_communities(self.program, self.tuning).astype(float))
        logits = self._logits  # First, so that all nodes are scored beside the block opinion.
        accuracy = chance = 1 / self.n_classes
        if self.n_labels:
            accuracy = self._expected_accuracy()
        if self.names:  # Only answers can show that the names fit.
            doubt = self.tuning.labels_to_claim / (self.n_labels + self.tuning.labels_to_claim)
            accuracy -= doubt * (accuracy - chance)
        factor = boldness(logits[self._sample], accuracy)
        return with_slip(quick_softmax(logits, factor).astype(float))

    def _expected_accuracy(self) -> float:
        linear, sample, degrees = self.linear, self._sample, self.coupling.graph.degrees
        tested = linear.nodes[self._is_typical]
        asked, others = (np.log1p(degrees[nodes]).mean() for nodes in (tested, sample))
        logits = self._logits_of(lambda: self._sample_scores, sample)
        accuracy = expected_accuracy(
            linear_logits(linear.held_out[self._is_typical], self.tuning),
            self.labels[tested],
            linear_logits(self._sample_scores, self.tuning),
            logits - self._majority,
            asked - others,
            self.block_weight,
            self.tuning,
        )
        if self.names:  # They may be right before the labels prove anything.
            return accuracy
        evidence = linear.evidence_at(self.tuning.faint_prior * linear.tables.prior)
        # With even degrees the questions follow the block opinion, which the tables cannot test.
        weight = 1 - evenness(self.graph)
        return if_proven(accuracy, self.labels[linear.nodes], evidence, weight, self.tuning)

    @cached_property
    def _is_typical(self) -> np.ndarray:
        return typical_labels(self.graph, self.labels)

    @cached_property
    def _sample(self) -> np.ndarray:
        """A random sample of the unlabelled nodes, or of all nodes if every one has a label."""
        nodes = np.flatnonzero(self.labels < 0)
        nodes = nodes if len(nodes) else self.linear.nodes
        return np.random.default_rng(0).choice(nodes, min(len(nodes), _SAMPLE), replace=False)

    @cached_property
    def _sample_scores(self) -> np.ndarray:
        return self.linear.scores_of(self._sample)

    @cached_property
    def _final(self) -> LinearOpinion:
        """The linear opinion that predicts. With names, their guess does a second fit's work."""
        if self.names:
            return self.linear
        predicted = self._sample_scores.argmax(axis=1)
        return second_fit(self.linear, self._sample, predicted, self.tuning)

    @cached_property
    def _logits(self) -> np.ndarray:
        return self._logits_of(lambda: self._final.scores_of(ALL), ALL)

    def _logits_of(self, score: Callable[[], np.ndarray], nodes: np.ndarray | slice) -> np.ndarray:
        """Blend the nodes' linear scores with the block opinion, whose first use computes it."""
        if self.block_weight and self._block_logits is None:
            self._block_logits, scores = self._block_logits_beside(score)
        else:
            scores = score()
        logits = linear_logits(scores, self.tuning)
        if self._block_logits is not None:
            logits += self._block_logits[nodes]
        logits += self._majority
        return logits

    @cached_property
    def _majority(self) -> np.ndarray:
        return majority(self.linear, self._sample_scores, self.tuning)

    def _block_logits_beside(self, job: Callable[[], np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
        """Return the block opinion's logits, and the result of a job for the core that is idle."""
        n_threads = count_threads(self.graph.n_nodes)
        spread = partial(diffuse, self.coupling, self.labels, self.n_seen, self.tuning)
        with one_blas_thread:
            program, diffusion = together([lambda: self.program, spread], n_threads)
            refine = partial(block_opinion, program, diffusion, self.tuning)
            beliefs, result = together([refine, job], n_threads)
        if n_unseen := self.n_classes - self.n_seen:
            # It knows only classes that have a label, so the others get a node's expected belief.
            usual = np.einsum("ij,ij->i", beliefs, beliefs)[:, None]
            beliefs = np.hstack([beliefs, np.repeat(usual, n_unseen, axis=1)])
        return block_logits(beliefs, self.block_weight), result

    @property
    def _existence(self) -> float:
        """The chance that the communities with no label exist at all."""
        labels_each = self.n_labels / self.n_communities
        return 1 / (1 + (labels_each / self.tuning.labels_to_doubt) ** 4)

    @cached_property
    def _for_all(self) -> Program:
        """The rough solution with a vertex for each community, labelled or not."""
        if self.n_seen < 2 or self.n_seen == self.n_communities:
            return self.program
        return solve_roughly(self.coupling, self.labels, self.settings, None)

    @cached_property
    def _unseen(self) -> np.ndarray:
        return all_communities(self._for_all, self.tuning)[:, self.n_classes :].astype(float)

    def _with_unseen(self, beliefs: np.ndarray, existence: float) -> np.ndarray:
        if beliefs.shape[1] == self.n_communities:
            return beliefs
        unseen = existence * (1 - SLIP) * self._unseen
        return np.hstack([beliefs * (1 - unseen.sum(axis=1, keepdims=True)), unseen])
