"""The tables and pictures of curves.py."""

from pathlib import Path

import pandas as pd
from graphs import ODD_HUBS
from protocol import CHECKPOINTS, MEMC, PAPER, RANDOM
from summary import at_graph, best_peers, by_graph, graph_table, short, where

RIGHT = [f"right_{labels}" for labels in CHECKPOINTS]
ESTIMATES = [f"estimate_{labels}" for labels in CHECKPOINTS]
TITLES = {
    "fields": "from other fields",
    "edges": "as they come, with edges alone",
    "features": "as they come, with features",
    "communities": "with communities",
}


def report(results: pd.DataFrame) -> dict:
    results = completed(results)
    runs = runs_by_table(results)
    leads = {name: lead(some) for name, some in runs.items()}
    gains = {name: gain_on_random(some) for name, some in runs.items()}
    odd = gain_on_random(where(results, graph=ODD_HUBS))
    figures = {
        "leads-table": overview(leads, gains),
        "losses-table": losses(runs, results),
        "random-least": at_graph(pd.concat([*gains.values(), odd])),
        "other-seeds-table": lead_table(where(results, protocol="other seeds")),
        "hubs-table": hubs_table(results),
        "noisy-table": noisy_table(results),
        "costs-table": costs_table(results),
        "estimate-table": pd.DataFrame({TITLES[n]: estimates(runs[n]) for n in runs}).T,
        "estimate-miss": misses(runs["edges"]).abs().mean(),
        "estimate-worst": pd.concat(map(misses, runs.values())).abs().max(),
        "seed-spread": where(results, method=MEMC, protocol="usual")
        .groupby(["graph", "inputs"])
        .right.std()
        .mean(),
        "least-lead": at_graph(pd.concat(leads.values())),
    }
    for name, some in runs.items():
        figures |= {f"{name}-table": lead_table(some), f"{name}-lead": leads[name].mean()}
        figures[f"{name}-count"] = leads[name].count()
    return figures


def completed(results: pd.DataFrame) -> pd.DataFrame:
    """Add each run's mean as `right`, and the columns that no run has filled yet."""
    columns = dict.fromkeys([*results, *RIGHT, *ESTIMATES, "calibration", "suspects"])
    results = results.reindex(columns=list(columns))
    return results.assign(right=results[RIGHT].mean(axis=1))


def runs_by_table(results: pd.DataFrame) -> dict[str, pd.DataFrame]:
    usual = where(results, protocol="usual", inputs=["edges", "features"])
    wild = usual[usual.graph.str.fullmatch(r"wild/.*[^^]")]
    featured = where(wild, graph=where(wild, inputs="features").graph.unique())
    is_ours = featured.method.str.startswith("skmemc")
    return {
        "fields": usual[usual.graph.str.startswith("fields/")],
        "edges": where(wild, inputs="edges"),
        # A peer that leaves the features aside counts too.
        "features": featured[~is_ours | (featured.inputs == "features")],
        "communities": where(results, protocol="communities"),
    }


def lead(runs: pd.DataFrame) -> pd.Series:
    return by_graph(runs, method=MEMC) - best_peers(runs).right


def gain_on_random(runs: pd.DataFrame) -> pd.Series:
    return by_graph(runs, method=MEMC) - by_graph(runs, method=RANDOM)


def overview(leads: dict[str, pd.Series], gains: dict[str, pd.Series]) -> pd.DataFrame:
    rows = {
        f"{leads[name].count()} {title}": {
            "mean lead on the best peer": leads[name].mean(),
            "the least lead": at_graph(leads[name]),
            "mean gain on random questions": gains[name].mean(),
            "the least gain": at_graph(gains[name]),
        }
        for name, title in TITLES.items()
    }
    return pd.DataFrame(rows).T.rename_axis("graphs")


def lead_table(runs: pd.DataFrame) -> pd.DataFrame:
    peers = best_peers(runs)
    columns = {n: by_graph(runs, f"right_{n}", method=MEMC) for n in CHECKPOINTS}
    columns |= {"mean": by_graph(runs, method=MEMC), "random": by_graph(runs, method=RANDOM)}
    if PAPER in set(runs.method):
        columns["paper mode"] = by_graph(runs, method=PAPER)
    names = peers.method.str.replace("+", ", ") + " (of " + peers.ran.astype(str) + ")"
    return graph_table(columns | {"best peer": names, "its mean": peers.right, "lead": lead(runs)})


def losses(runs: dict[str, pd.DataFrame], results: pd.DataFrame) -> pd.DataFrame:
    """Return every case in which a peer, random questions or paper mode are ahead."""
    runs = {TITLES[name]: some for name, some in runs.items()} | {
        "with hubs of other classes": results[results.graph.str.endswith("^")],
        "from other fields, on other seeds": where(results, protocol="other seeds"),
        "with wrong answers": where(results, protocol="noisy"),
    }
    rows = []
    for title, some in runs.items():
        margins = {
            "the best peer": lead(some),
            "random questions": gain_on_random(some),
            "paper mode": by_graph(some, method=MEMC) - by_graph(some, method=PAPER),
        }
        for rival, margin in margins.items():
            rows += [(short(g), title, rival, -by) for g, by in margin[margin < 0].items()]
    table = pd.DataFrame(rows, columns=["graph", "among the graphs", "behind", "by"])
    return table.sort_values("by", ascending=False, kind="stable").set_index("graph")


def hubs_table(results: pd.DataFrame) -> pd.DataFrame:
    runs = where(results, graph=ODD_HUBS)
    ours, chance = by_graph(runs, method=MEMC), by_graph(runs, method=RANDOM)
    return graph_table({"MEMC": ours, "random questions": chance, "gain": ours - chance})


def noisy_table(results: pd.DataFrame) -> pd.DataFrame:
    noisy = where(results, protocol="noisy")
    ours = by_graph(noisy, method=MEMC)
    clean = by_graph(results, method=MEMC, protocol="usual", inputs="features")
    return graph_table(
        {
            "mean": ours,
            "lost to wrong answers": clean.reindex(ours.index) - ours,
            "best peer's mean": best_peers(noisy).right,
            "lead": lead(noisy),
            "suspects that are wrong, %": by_graph(noisy, "suspects", method=MEMC),
        }
    )


def costs_table(results: pd.DataFrame) -> pd.DataFrame:
    ours = where(results, method=MEMC)

    def batches(inputs: str) -> pd.Series:
        ones, tens = (by_graph(ours, protocol=size, inputs=inputs) for size in ("ones", "tens"))
        return ones - tens

    def useless(inputs: str) -> pd.Series:
        usual = where(ours, protocol="usual")
        return by_graph(usual, inputs="edges") - by_graph(usual, inputs=inputs)

    costs = {
        "ten questions at a time in place of one, with edges alone": batches("edges"),
        "the same, with features": batches("features"),
        "features whose rows are shuffled, against none": useless("shuffled features"),
        "a random direction on each edge": useless("random direction"),
        "one of five random kinds on each edge": useless("random kinds"),
    }
    rows = [(cost.count(), cost.mean(), at_graph(cost, "max")) for cost in costs.values()]
    return pd.DataFrame(rows, list(costs), ["graphs", "mean cost", "the largest"])


def misses(runs: pd.DataFrame) -> pd.Series:
    """Return the estimate less the truth, by graph and checkpoint, from 50 labels on."""
    ours = where(runs, method=MEMC).set_index("graph")
    by_labels = {n: ours[f"estimate_{n}"] - ours[f"right_{n}"] for n in CHECKPOINTS[1:]}
    return pd.concat(by_labels, names=["labels"]).dropna()


def estimates(runs: pd.DataFrame) -> dict:
    miss = misses(runs)
    bias = miss.groupby(["labels", "graph"]).mean().groupby("graph")
    calibration = by_graph(runs, "calibration", method=RANDOM)
    return {
        "graphs": len(bias),
        "the estimate's mean miss": miss.abs().mean(),
        "most too high": at_graph(bias.max(), "max"),
        "most too low": at_graph(-bias.min(), "max"),
        "calibration error": calibration.mean(),
        "the largest": at_graph(calibration, "max"),
    }


def draw(results: pd.DataFrame, folder: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 3.6), layout="constrained")
    ax, names = figure.subplots(), []
    for name, runs in runs_by_table(completed(results)).items():
        leads = lead(runs).dropna().sort_values()
        ax.bar(range(len(names), len(names) + len(leads)), leads, label=TITLES[name])
        names += [*map(short, leads.index), ""]
    ax.set_xticks(range(len(names)), names, rotation=60, ha="right", rotation_mode="anchor", size=8)
    ax.tick_params(axis="x", length=0)
    ax.set(ylabel="lead on the best peer (points)", xlim=(-1, len(names) - 1))
    ax.axhline(0, color="k", linewidth=0.8)
    figure.legend(frameon=False, ncols=4, loc="outside upper center", fontsize=9)
    figure.savefig(folder / "leads.png", dpi=100)
