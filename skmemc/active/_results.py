"""The results as the command and the page show and write them."""

from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import expit, logit

from skmemc._answers.moved_rows import ROW
from skmemc._answers.results import AS_WRITTEN, set_apart
from skmemc._tables.sheet_writer import write_sheet
from skmemc.active._loop import Loop
from skmemc.graph import Graph

_SUREST = 1e-4, 1 - 1e-4


def search_result(loop: Loop, can_rank: bool) -> pd.DataFrame:
    """Return `to_frame` with each node's `chance` of membership, which its label agrees with.

    A search's answers are mostly members, so the classifier alone would see members everywhere.
    """
    result = loop.estimator.to_frame()
    if not can_rank:
        only_the_target = loop.estimator.classes_.tolist() == [loop.target]
        return result.assign(label=None, probability=np.nan) if only_the_target else result
    is_guess = ~result["given"].to_numpy()
    probabilities = search_probabilities(loop, result.index[is_guess].to_numpy())
    chances = probabilities.pop(loop.target).to_numpy()
    is_member = chances >= 0.5
    result["label"] = result["label"].astype(object)
    result["chance"] = (result["label"] == loop.target).astype(float)
    result.loc[is_guess, "chance"] = chances
    others = probabilities.idxmax(axis=1).to_numpy(object)
    result.loc[is_guess, "label"] = np.where(is_member, loop.target, others)
    result.loc[is_guess, "probability"] = np.where(is_member, chances, probabilities.max(axis=1))
    if "overruled" in result:
        result["overruled"] = result["hint"].notna() & (result["hint"] != result["label"])
    return result


def search_probabilities(loop: Loop, ids: np.ndarray) -> pd.DataFrame:
    """Return each class's probability for nodes with no label, the target's first.

    The other classes share the rest as the classifier does. Until there is one, it is "not ...".
    """
    model = loop.estimator
    names = [label for label in model.classes_.tolist() if label != loop.target]
    if len(ids) == 0:
        return pd.DataFrame(columns=[loop.target, *(names or ["other"])], dtype=float)
    classified = pd.DataFrame(model.predict_proba(ids), columns=model.classes_).clip(*_SUREST)
    chances = loop.strategy.scores(model, ids)
    found = np.mean([label == loop.target for label in loop.fitted_labels.values()] or 0)
    if 0 < found < 1:
        # The search expects a rare class, and alone it would call hardly any node a member. So its
        # log odds are averaged with the classifier's, less the bias of answers that it chose.
        evidence = logit(classified[loop.target].to_numpy()) - logit(found)
        chances = expit((logit(chances) + evidence) / 2)
    non_member = loop.replies.renamed(f"not {loop.first_target}")
    shares = classified[names] if names else pd.DataFrame({non_member: np.ones(len(ids))})
    probabilities = shares.mul((1 - chances) / shares.sum(axis=1), axis=0)
    probabilities.insert(0, loop.target, chances)
    return probabilities


def write_as_sheet(result: pd.DataFrame, path: Path, table: pd.DataFrame) -> None:
    """Write the results. Where the ids only count a table's rows, its columns come along."""
    result = _with_copy(result)
    if table.index.name == ROW:
        result = result.join(set_apart(table, list(result)).convert_dtypes())
    write_sheet(result.rename_axis("node").reset_index(), path)


def write_as_network(result: pd.DataFrame, path: Path, graph: Graph, table: pd.DataFrame) -> None:
    """Write the graph with its results, and with the columns of a table that it lacks."""
    result = _with_copy(result)
    captions = table[table.columns.intersection(["Label"])]  # Gephi's name for them.
    table = set_apart(table.drop(columns=captions.columns), list(result)).convert_dtypes()
    graph.write(path, pd.concat([captions, table, result.astype(object)], axis=1))


def _with_copy(result: pd.DataFrame) -> pd.DataFrame:
    return result.assign(**{AS_WRITTEN: result["label"]})
