"""Which of the edges' named attributes are their weights and their kinds."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from math import comb
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import infer_dtype

from skmemc._io.edge_table import EdgeTable
from skmemc._io.options import Options
from skmemc._messages import InputError, Option, advice, warn
from skmemc._tables.spelling import word
from skmemc._tables.words import ROW_NUMBER, TIME, WEIGHT

_NUMBERS = ("integer", "floating", "mixed-integer-float", "boolean")


def with_attributes(
    edges: EdgeTable, attributes: Mapping[Any, Any], options: Options, usual_kind: Any = None
) -> EdgeTable:
    """Return the edges with the weights and kinds that the options choose, and notes on them.

    Each attribute is a sequence with a value for each edge, None or NaN where it has none.
    `usual_kind` is the attribute in which the source's own format keeps the kinds, if any.
    """
    if not len(edges.targets):
        return edges
    columns = {name: pd.Series(values) for name, values in attributes.items()}
    kind = usual_kind if options.kind is None and usual_kind in columns else options.kind
    weight = options.weight
    if weight is None or weight is True:
        weight = _find_weight({name: columns[name] for name in columns if name != kind})
        is_guess = weight is not None and not declares_weights(weight)
        if is_guess and would_delete_edges(edges, weight, _weights(columns[weight])):
            weight = None
    chosen = {"weight": weight, "kind": kind}
    used = {role: name for role, name in chosen.items() if name is not None and name is not False}
    for role, name in used.items():
        if name not in columns:
            raise InputError(
                Option(role, name), f" is none of the edges' attributes, {list(columns)}."
            )
    notes = [f"The {role}s are the attribute {name!r}." for role, name in used.items()]
    weights = _weights(columns[weight]) if "weight" in used else None
    if weights is not None and (lacking := columns[weight].isna().sum()):
        notes.append(f"Edges without a weight, which weigh 1: {lacking:,}.")
    if unused := [name for name in columns if name not in used.values()]:
        notes.append(f"Attributes of the edges that are not used: {unused!s:.300}.")
    kinds = as_kinds(columns[kind]) if "kind" in used else None
    return replace(edges, weights=weights, kinds=kinds, notes=(*edges.notes, *notes))


def weight_choice(name: Any) -> tuple[str | Option, ...]:
    """Return the advice that ends a message about a column that may hold weights."""
    return advice("Pass {weight} to read it as weights, or {weight} to ignore it.", name, False)


def declares_weights(name: Any) -> bool:
    """Tell whether a name leaves no doubt, as "Weight" and "combined_score" do, and "count" not."""
    return "weight" in word(name) or word(name) == "combinedscore"


def would_delete_edges(edges: EdgeTable, name: Any, weights: np.ndarray) -> bool:
    """Tell whether guessed weights must be ignored because of their zeros, and warn if so."""
    zeros = np.count_nonzero((weights == 0) & (edges.sources != edges.targets))
    if not zeros or _lists_all_pairs(edges):
        return False
    warn(
        f"The column {name!r} is ignored: as weights, its zeros would delete {zeros:,} of the "
        f"{len(weights):,} edges.",
        *weight_choice(name),
    )
    return True


def _lists_all_pairs(edges: EdgeTable) -> bool:
    """Tell whether the rows are a whole matrix or its triangle, in which 0 is no edge."""
    n_nodes = len(edges.names)
    sides = [len(pd.unique(end)) for end in (edges.sources, edges.targets)]
    pairs = pd.unique(edges.sources.astype(np.int64) * n_nodes + edges.targets)
    is_grid = min(sides) > 2 and len(pairs) == sides[0] * sides[1]
    off_diagonal = np.count_nonzero(pairs // n_nodes != pairs % n_nodes)
    return is_grid or (n_nodes > 5 and off_diagonal in (comb(n_nodes, 2), 2 * comb(n_nodes, 2)))


def by_attribute(records: Sequence[Mapping]) -> dict[Any, list[Any]]:
    """Return each attribute's value for every edge, None where an edge has none."""
    names = dict.fromkeys(name for record in records for name in record)
    return {name: [record.get(name) for record in records] for name in names}


def as_kinds(values: Any) -> pd.Categorical:
    """Return each edge's kind, which is missing for None, NaN and empty text."""
    values = pd.Series(values)
    try:
        codes, kinds = pd.factorize(values)
    except TypeError:  # A list has no hash.
        codes, kinds = pd.factorize(values.map(str, na_action="ignore"))
    found = pd.Categorical.from_codes(codes, pd.Index(kinds.tolist(), object, tupleize_cols=False))
    return found.remove_categories("") if "" in found.categories else found


def _weights(column: pd.Series) -> np.ndarray:
    """Convert an attribute to floats. A missing weight is 1, as in networkx and Gephi."""
    lacking = column.isna().to_numpy()
    weights = np.ones(len(column))
    try:
        weights[~lacking] = np.asarray(column[~lacking], dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(
            f"Edge weights must be numbers: {error}.",
            *advice("Pass {weight} to ignore them.", False),
        ) from None
    return weights


def _find_weight(columns: dict[Any, pd.Series]) -> Any:
    """Return the attribute called weight or the like, or warn if other numbers are ignored."""
    if "weight" in columns:
        return "weight"
    numbers = {}
    for name, column in columns.items():
        is_other = ROW_NUMBER.fullmatch(word(name)) or TIME.fullmatch(word(name))
        # GEXF and GraphML may declare weights as text.
        if WEIGHT.fullmatch(word(name)) or (not is_other and infer_dtype(column) in _NUMBERS):
            with suppress(TypeError, ValueError):
                numbers[name] = np.asarray(column.dropna(), dtype=np.float64)
    fitting = [
        name
        for name, values in numbers.items()
        if WEIGHT.fullmatch(word(name))
        and np.isfinite(values).all()
        # A "value" of 0 and 1 may be a flag, which as a weight would delete edges.
        and ("weight" in word(name) or ((values >= 0).all() and set(np.unique(values)) != {0, 1}))
    ]
    fitting = [name for name in fitting if "weight" in word(name)] or fitting
    if len(fitting) == 1:
        return fitting[0]
    if varying := [name for name, values in numbers.items() if (values != values[:1]).any()]:
        choice = "Pass {weight} or the like if one says how close a tie is, or else {weight}."
        warn(
            f"The edges are taken as unweighted, though they have the attributes {varying!s:.200}.",
            *advice(choice, varying[0], False),
        )
    return None
