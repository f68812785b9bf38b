"""Print the tables of docs/accuracy.md from the runs that `wild.py` kept, and draw the leads.

python benchmarks/wild_report.py FOLDER [--picture docs/figures/leads.png]
"""

import argparse
from pathlib import Path

import matplotlib.pyplot as plt
import pandas as pd
from accuracy_report import show, with_mean
from wild import surveyed, uses_features

EDGES, FEATURES = "skmemc+memc", "skmemc+memc+features"


def best_peers(runs: pd.DataFrame, folder: Path, features: bool) -> pd.DataFrame:
    """Return each graph's best peer, by the survey if there is one, and its mean in these runs."""
    peers = runs[~runs.method.str.startswith("skmemc") & (runs.method.str.count(r"\+") == 1)]
    here = peers.groupby(["graph", "method"]).accuracy.mean().rename("rerun").reset_index()
    table = here.merge(surveyed(folder)[["graph", "method", "mean"]], how="left")
    table["mean"] = table["mean"].astype(float).fillna(table.rerun)
    table = table[features | ~table.method.map(uses_features)]
    return table.sort_values("mean", ascending=False, kind="stable").groupby("graph").first()


def leads(runs: pd.DataFrame, peers: pd.DataFrame, method: str) -> pd.Series:
    means = runs.pivot_table("accuracy", "graph", "method")
    table = runs[runs.method == method].pivot_table("accuracy", "graph", "labels")
    table["mean"] = means[method]
    for rule in "random", "margin":
        table[rule] = means[method.replace("+memc", f"+{rule}")]
    table[["its mean", "rerun"]] = peers[["mean", "rerun"]]
    table["lead"] = table["mean"] - table["its mean"]
    lead = table.lead.copy()
    table = with_mean(table)
    table.insert(7, "best peer", peers.method.str.replace("+", ", "))
    show(method, table)
    by_seed = runs[runs.method == method].groupby(["graph", "seed"]).accuracy.mean()
    print(f"\nLead {lead.mean():.2f}; seeds differ by {by_seed.groupby('graph').std().mean():.1f}")
    return lead


def costs(runs: pd.DataFrame, folder: Path) -> None:
    means = runs.pivot_table("accuracy", "graph", "method")
    middle = runs[runs.labels.isin([50, 100])].pivot_table("accuracy", "graph", "method")
    for method in EDGES, FEATURES:
        batch = (middle[f"{method}+one"] - middle[f"{method}+ten"]).dropna()
        warm = (means[f"{method}+fresh"] - means[method]).dropna()
        print(
            f"\n{method}: ten at a time costs {batch.mean():.2f}, at most {batch.max():.1f} "
            f"({batch.idxmax()}); a warm start costs {warm.mean():.2f}"
        )
    shuffled = (means[EDGES] - means[f"{EDGES}+shuffled"]).dropna()
    show("Lost to shuffled features", with_mean(shuffled.to_frame("points")))
    show("Names", means.filter(regex="ngrams|minilm").dropna())

    noisy = pd.DataFrame({"clean": means[FEATURES], "noisy": means[f"{FEATURES}+noisy"]})
    survey = surveyed(folder).groupby("graph")["mean"].max().filter(like="~")
    noisy["best peer"] = survey.rename(lambda name: name.rstrip("~"))
    noisy["lead"] = noisy.noisy - noisy["best peer"]
    show("A tenth of the answers wrong", with_mean(noisy.dropna()))


def estimates(runs: pd.DataFrame) -> None:
    ours = runs[runs.method.isin([EDGES, FEATURES]) & runs.complete & (runs.labels >= 50)]
    ours = ours.assign(bias=ours.expected - ours.accuracy)
    show("Bias of the estimate", ours.pivot_table("bias", "graph", ["method", "labels"]))
    for method, some in ours.groupby("method"):
        bias = some.groupby(["graph", "labels"]).bias.mean()
        print(
            f"{method}: mean miss {some.bias.abs().mean():.1f}, mean bias {bias.mean():.1f}, most "
            f"too high {bias.max():.1f} {bias.idxmax()}, too low {bias.min():.1f} {bias.idxmin()}"
        )


def draw(leads: dict[str, pd.Series], path: Path) -> None:
    table = pd.DataFrame(leads).sort_values(next(iter(leads)))
    figure, ax = plt.subplots(figsize=(9, 3.4), layout="constrained")
    table.plot.bar(ax=ax, width=0.8, xlabel="", ylabel="lead on the best peer (points)")
    ax.set_xticklabels(table.index, rotation=40, ha="right")
    ax.axhline(0, color="k", lw=0.8)
    ax.legend(frameon=False)
    figure.savefig(path, dpi=100)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--out", type=Path, default=Path("build/wild"))
    parser.add_argument("--picture", type=Path)
    arguments = parser.parse_args()
    kept = pd.concat(map(pd.read_csv, arguments.out.glob("*.csv")), ignore_index=True)
    found = {
        name: leads(kept, best_peers(kept, arguments.folder, method == FEATURES), method)
        for name, method in (("edges alone", EDGES), ("with features", FEATURES))
    }
    costs(kept, arguments.folder)
    estimates(kept)
    if arguments.picture:
        draw(found, arguments.picture)
