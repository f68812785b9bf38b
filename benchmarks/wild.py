"""Run skmemc and its peers on graphs as they come. `wild_report.py` makes the tables.

    python benchmarks/wild.py FOLDER [--methods peers ours skmemc+memc+features ...] [--graphs ...]

Each graph and method gets a CSV file under --out, and one that exists is not run again. "peers" are
each graph's best with edges alone and with features, by the folder's peers.csv (graph, method,
mean). Without that file they are all of them.
"""

import argparse
from pathlib import Path

import pandas as pd
from graphs import load_features
from joblib import Parallel, delayed
from wild_peers import FEATURE_MODELS, SPREADERS
from wild_protocol import ENCODERS, graph_for, run

ALL_PEERS = [
    *(f"{m}+{r}" for m in (*SPREADERS, "spectral", "roles") for r in ("random", "margin")),
    *(f"{m}+{r}" for m in FEATURE_MODELS for r in ("random", "margin", "clusters")),
]
OURS = [
    *(f"skmemc+{r}{o}" for r in ("memc", "random", "margin") for o in ("", "+features")),
    *(f"skmemc+memc+{option}" for option in ("shuffled", "features+noisy", *ENCODERS)),
    *(f"skmemc+memc{f}+{o}" for f in ("", "+features") for o in ("one", "ten", "fresh")),
]


def surveyed(folder: Path) -> pd.DataFrame:
    """Return the peers' means, best first. A graph's name ends in ~ if some answers were wrong."""
    if not (folder / "peers.csv").exists():
        return pd.DataFrame(columns=["graph", "method", "mean"])
    table = pd.read_csv(folder / "peers.csv").sort_values("mean", ascending=False, kind="stable")
    return table[table.method.isin(ALL_PEERS)]


def uses_features(method: str) -> bool:
    return bool({*FEATURE_MODELS, "features", "shuffled"} & set(method.split("+")))


def methods_for(path: Path, names: list[str]) -> list[str]:
    survey = surveyed(path.parent)
    ranked = list(survey.method[survey.graph == path.stem])
    best = ranked[:1] + [method for method in ranked if not uses_features(method)][:1]
    groups = {"peers": best or ALL_PEERS, "ours": OURS}
    has_features = load_features(path) is not None
    has_names = path.with_name(f"{path.stem}-names.csv.gz").exists()
    return [
        method
        for method in dict.fromkeys(m for name in names for m in groups.get(name, [name]))
        if (has_features or not uses_features(method))
        and (has_names or not ENCODERS.keys() & method.split("+"))
    ]


def measure(path: Path, method: str, seeds: int, out: Path) -> None:
    target = out / f"{path.stem}.{method}.csv"
    if not target.exists():
        graph, y = graph_for(path, method.split("+"))
        rows = [
            {"graph": path.stem, "method": method, "seed": seed, "complete": y.min() >= 0} | row
            for seed in range(seeds)
            for row in run(method, path, graph, y, seed)
        ]
        pd.DataFrame(rows).to_csv(target, index=False)
    print(f"{path.stem:16}{method:32}{pd.read_csv(target).accuracy.mean():.1f}", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--methods", nargs="+", default=["peers", "ours"])
    parser.add_argument("--graphs", nargs="+", help="by default, all")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--out", type=Path, default=Path("build/wild"))
    arguments = parser.parse_args()
    arguments.out.mkdir(parents=True, exist_ok=True)
    Parallel(arguments.jobs)(
        delayed(measure)(path, method, arguments.seeds, arguments.out)
        for path in sorted(arguments.folder.glob("*.npz"))
        if path.stem in (arguments.graphs or [path.stem])
        for method in methods_for(path, arguments.methods)
    )
