"""What each part of the default model adds: the protocol of `wild.py`, with one part taken out.

    python benchmarks/ablation.py FOLDER [--parts ...] [--jobs 2]

Each graph and part gets a CSV file under --out, and one that exists is not run again.
"""

import argparse
from contextlib import nullcontext
from functools import partial
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from wild import measure, methods_for

from skmemc._opinions import blended, evidence, linear, meanfield, tables
from skmemc._opinions.diffusion import diffuse
from skmemc._opinions.tables import _side_by_side

METHODS = ["skmemc+memc", "skmemc+memc+features", "skmemc+memc+features+noisy"]


def without_tables(kind: object) -> object:
    """Leave their values out, but keep their place: the block opinion's weight looks it up."""

    def emptied(*arguments: object) -> list:
        return [table._replace(values=0 * table.values) for table in kind(*arguments)]

    kinds = {emptied if other is kind else other: source for other, source in tables.KINDS.items()}
    return patch.object(tables, "KINDS", kinds)


def with_equal_priors(kinds: list[list]) -> tables.Tables:
    return _side_by_side([[table._replace(prior=0.07) for table in kind] for kind in kinds])


PARTS = {
    "nothing": nullcontext,
    "block-opinion": partial(patch.object, blended, "block_weight", lambda *_: 0.0),
    "diffusion": partial(patch.object, blended, "diffuse", lambda *given: 1e-3 * diffuse(*given)),
    "mean-field": partial(patch.object, meanfield, "_SWEEPS", 0),
    "program": partial(without_tables, tables.program_tables),
    "blocks": partial(without_tables, tables.block_tables),
    "degrees": partial(without_tables, tables.degree_tables),
    "learned-weights": partial(patch.object, evidence, "_ROUNDS", 0),
    "tuned-priors": partial(patch.object, tables, "_side_by_side", with_equal_priors),
    "majority": partial(patch.object, blended, "majority", lambda *_: np.float32(0)),
    "trust": partial(patch.object, linear, "trust_in_labels", lambda _, y: np.ones(len(y))),
}


def measure_without(part: str, path: Path, method: str, out: Path) -> None:
    (out / part).mkdir(parents=True, exist_ok=True)
    with PARTS[part]():
        measure(path, method, 3, out / part)


def report(parts: list[str], out: Path) -> None:
    def means(part: str) -> pd.Series:
        runs = pd.concat(map(pd.read_csv, (out / part).glob("*.csv")))
        return runs.groupby(["method", "graph"]).accuracy.mean()

    for part in parts:
        for method, gains in (means("nothing") - means(part)).dropna().groupby("method"):
            print(
                f"{part:16}{method:28}{gains.mean():5.1f}, from {gains.min():.1f} "
                f"({gains.idxmin()[1]}) to {gains.max():.1f} ({gains.idxmax()[1]})"
            )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=list(PARTS)[1:])
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--out", type=Path, default=Path("build/ablation"))
    arguments = parser.parse_args()
    Parallel(arguments.jobs)(
        delayed(measure_without)(part, path, method, arguments.out)
        for part in ("nothing", *arguments.parts)
        for path in sorted(arguments.folder.glob("*.npz"))
        for method in methods_for(path, METHODS[: 3 if part in ("nothing", "trust") else 2])
    )
    report(arguments.parts, arguments.out)
