"""A random order of nodes, in which every beginning is spread evenly over their confidence."""

import hashlib
import json

import numpy as np

N_STRATA = 5
_FEWEST_NODES_PER_STRATUM = 10


def draw_sample(
    keys: list[str], labelled: np.ndarray, confidence: np.ndarray, seed: int
) -> tuple[np.ndarray, np.ndarray]:
    """Return the rows of all unlabelled nodes in the order of asking, and the stratum of each.

    The strata are of equal size, from least to most confident. Each round takes one random node
    from each, in random order. So a longer audit begins with the questions of a shorter one.
    """
    by_name = np.array(sorted(range(len(keys)), key=keys.__getitem__))
    # Once an audit's answers are taught, what is left of its order is no longer evenly random.
    # So other labels give a new order, even from the same seed.
    taught = by_name[labelled[by_name]].tolist()
    digest = hashlib.sha256(json.dumps([seed, [keys[row] for row in taught]]).encode()).digest()
    rng = np.random.RandomState(np.frombuffer(digest, "<u4"))  # NumPy froze this stream.

    rows = rng.permutation(by_name[~labelled[by_name]])
    n_strata = N_STRATA if len(rows) >= N_STRATA * _FEWEST_NODES_PER_STRATUM else 1
    # Equal confidences are split by a draw of their own, or the order would show in the strata.
    by_confidence = np.lexsort((rng.random_sample(len(rows)), confidence[rows]))
    strata, turn = np.empty(len(rows), np.intp), np.empty(len(rows))
    for stratum, members in enumerate(np.array_split(by_confidence, n_strata)):
        strata[members] = stratum
        turn[np.sort(members)] = np.arange(len(members)) + rng.random_sample(len(members))
    order = np.argsort(turn)
    return rows[order], strata[order]
