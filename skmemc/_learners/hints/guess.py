"""Guesses of each node's class from hints alone, each right for one way in which they err."""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.special import softmax

from skmemc._embedding import Embeddings
from skmemc._embedding.embedding import page_rank
from skmemc._learners.hints.label_model import LabelModel, fit_label_model
from skmemc._learners.hints.smoother import Smoother
from skmemc._learners.hints.votes import Votes
from skmemc._tuning import Tuning
from skmemc.graph import Graph

_ROUNDS = 3  # Of self-training, before the last.


class Guesses(NamedTuple):
    """Beliefs in the classes that hints name."""

    beliefs: dict[str, np.ndarray]
    weights: np.ndarray  # Their prior mean.
    odds: float  # That they are of any use.


def guesses(
    graph: Graph,
    embeddings: Embeddings,
    smoother: Smoother,
    votes: tuple[Votes, ...],
    meaning: np.ndarray,
    tuning: Tuning,
) -> Guesses:
    """Guess from the words that have a `meaning`. `smoother` is that of all nodes.

    If they name just one class, the beliefs have a second column for all others.
    """
    offsets = np.cumsum([0] + [each.source.max() + 1 for each in votes])
    source = np.concatenate([each.source + at for each, at in zip(votes, offsets, strict=False)])
    of_names = np.concatenate([np.full(len(each.source), each.kind == "names") for each in votes])
    kept = np.flatnonzero(meaning >= 0)
    words = sparse.hstack([each.matrix for each in votes], format="csr")[:, kept]
    source, meaning, of_names = source[kept], meaning[kept], of_names[kept]
    if meaning.max() == 0:
        is_silent = np.diff(words.indptr)[:, None] == 0
        words = sparse.hstack([words, sparse.csr_array(is_silent, dtype=np.float32)], format="csr")
        source, meaning = np.append(source, source[0]), np.append(meaning, 1)
        of_names = np.append(of_names, False)

    spoken = np.flatnonzero(np.diff(words.indptr))
    of_spoken = smoother if len(spoken) == graph.n_nodes else Smoother(embeddings, spoken)
    named = np.eye(meaning.max() + 1)[meaning]
    model = fit_label_model(graph, of_spoken, words, source, named, tuning)
    spread = page_rank(graph, model.posterior, tuning.restart)
    beliefs = {
        "self-trained hints": _self_trained(smoother, model.pooled, len(spoken), tuning),
        "posterior of hints": model.posterior,
        "propagated hints": spread / spread.sum(axis=1, keepdims=True),
        "pooled hints": model.pooled,
    }
    voice = model.weights[source] * words.sum(axis=0)
    weights = _weights(model, voice[of_names].sum() / voice.sum(), tuning)
    # Hints that the graph predicts are at least no noise.
    odds = 1 + max(model.of_embeddings + model.of_neighbours, 0) ** 2
    return Guesses(beliefs, weights, odds)


def _self_trained(
    smoother: Smoother, beliefs: np.ndarray, n_spoken: int, tuning: Tuning
) -> np.ndarray:
    """Smooth the votes much, and sharpen and smooth them again a few times.

    Errors that follow the features do not average out, so the penalty grows with the nodes.
    """
    k, share = beliefs.shape[1], n_spoken / len(beliefs)
    penalties = [tuning.self_training] * _ROUNDS + [tuning.last_self_training]
    for penalty in penalties:
        scores = smoother.fitted(beliefs, penalty * len(smoother.nodes))
        # A class keeps only a part of its lead in size, or the largest would swallow the rest.
        scores += np.float32(tuning.hinted_sizes * share) * (beliefs.mean(axis=0) - 1 / k)
        # One scale for all classes, so that a class with few hints stays rare.
        beliefs, share = softmax(tuning.hint_sharpness * scores / (scores.std() + 1e-9), axis=1), 1
    return scores + np.float32(1 / k)


def _weights(model: LabelModel, names_share: float, tuning: Tuning) -> np.ndarray:
    """Weigh the guesses by what the neighbours' hints say of a node's own, beside the embeddings.

    If they add much, the classes show in single edges, and propagation helps. If they agree with
    it and yet count against it, the hint follows the node's own features more than a class would.
    """
    slope, near = max(model.of_embeddings, 0) + 1, max(model.of_neighbours, 0)
    against = min(-model.of_neighbours, model.of_neighbours_alone) / slope
    # Names are compared with nothing but the node's own features.
    following = np.clip(against / tuning.following_features, names_share, 1)
    rest = (1 - tuning.self_trained) / (slope + near)
    smoothed = np.array([tuning.self_trained, rest * slope, rest * near, 0])
    # A poor graph is often sure and wrong, which looks just like errors of the hints.
    poor = np.clip(tuning.clear_graph - model.graph_skill, 0, 1)
    self_trained, _, _, pooled = np.eye(len(smoothed))
    return following * self_trained + (1 - following) * (poor * pooled + (1 - poor) * smoothed)
