"""The tables and pictures of curves.py."""

from pathlib import Path

import pandas as pd
from estimates_report import estimate_figures
from graphs import NEVER_TUNED_ON, ODD_HUBS, TUNED_ON
from protocol import CHECKPOINTS, MEMC, PAPER, RANDOM
from summary import at_graph, best_peers, by_graph, by_tuning, graph_table, headline, short, where

MEASURES = "right", "estimate", "low", "high"
TITLES = {
    "edges": "mixed graphs, edges alone",
    "features": "mixed graphs, with features",
    "fields": "graphs from other fields",
    "communities": "graphs with communities",
    "tables": "tables with no edges",
}


def report(results: pd.DataFrame) -> dict:
    results = completed(results)
    runs = runs_by_table(results)
    leads = {name: lead(some) for name, some in runs.items()}
    gains = {name: gain_on_random(some) for name, some in runs.items()}
    on_graphs = pd.concat([values for name, values in leads.items() if name != "tables"])
    figures = {
        "leads-table": overview(leads, gains),
        "tuning-table": tuning_table(on_graphs, leads["tables"]),
        "tuned-on": ", ".join(TUNED_ON),
        "never-tuned-on": ", ".join(NEVER_TUNED_ON),
        "losses-table": losses(runs, results),
        "other-seeds-table": lead_table(where(results, protocol="other seeds")),
        "hubs-table": hubs_table(results),
        "noisy-table": noisy_table(results),
        "costs-table": costs_table(results),
        "seed-spread": where(results, method=MEMC, protocol="usual")
        .groupby(["graph", "inputs"])
        .right.std()
        .mean(),
    }
    figures |= headline("graphs", on_graphs) | headline(
        "held-out", by_tuning(on_graphs)["held out"]
    )
    for name, some in runs.items():
        figures |= {f"{name}-table": lead_table(some)} | headline(name, leads[name])
    return figures | against_gcn(results) | estimate_figures(pd.concat(runs.values()))


def completed(results: pd.DataFrame) -> pd.DataFrame:
    """Add each run's mean as `right`, and the columns that no run has filled yet."""
    measures = [f"{name}_{labels}" for name in MEASURES for labels in CHECKPOINTS]
    columns = dict.fromkeys([*results, *measures, "calibration", "suspects"])
    results = results.reindex(columns=list(columns))
    return results.assign(right=results[[f"right_{n}" for n in CHECKPOINTS]].mean(axis=1))


def runs_by_table(results: pd.DataFrame) -> dict[str, pd.DataFrame]:
    usual = where(results, protocol="usual", inputs=["edges", "features"])
    wild = usual[usual.graph.str.fullmatch(r"wild/.*[^^]")]
    featured = where(wild, graph=where(wild, inputs="features").graph.unique())
    is_ours = featured.method.str.startswith("skmemc")
    return {
        "edges": where(wild, inputs="edges"),
        # A peer that leaves the features aside counts too.
        "features": featured[~is_ours | (featured.inputs == "features")],
        "fields": usual[usual.graph.str.startswith("fields/")],
        "communities": where(results, protocol="communities"),
        "tables": usual[usual.graph.str.startswith("tables/")],
    }


def lead(runs: pd.DataFrame) -> pd.Series:
    return by_graph(runs, method=MEMC) - best_peers(runs).right


def gain_on_random(runs: pd.DataFrame) -> pd.Series:
    return by_graph(runs, method=MEMC) - by_graph(runs, method=RANDOM)


def overview(leads: dict[str, pd.Series], gains: dict[str, pd.Series]) -> pd.DataFrame:
    rows = {
        f"{leads[name].count()} {title}": {
            "over the best baseline": leads[name].mean(),
            "its worst case": at_graph(leads[name]),
            "over random questions": gains[name].mean(),
            "their worst case": at_graph(gains[name]),
        }
        for name, title in TITLES.items()
    }
    return pd.DataFrame(rows).T.rename_axis("data")


def tuning_table(on_graphs: pd.Series, on_tables: pd.Series) -> pd.DataFrame:
    rows = [
        (kind, part, some.count(), some.mean(), at_graph(some))
        for kind, leads in (("graphs", on_graphs), ("tables", on_tables))
        for part, some in by_tuning(leads).items()
        if some.count()
    ]
    columns = ["data", "part in tuning", "cases", "over the best baseline", "the worst case"]
    return pd.DataFrame(rows, columns=columns).set_index("data")


def against_gcn(results: pd.DataFrame) -> dict:
    runs = where(results, protocol="usual", inputs="features")
    networks = runs[runs.method.str.startswith("gcn+")]
    theirs = {rule: by_graph(networks, method=f"gcn+{rule}") for rule in ("random", "clusters")}
    ours = by_graph(where(runs, graph=networks.graph.unique()), method=MEMC)
    margin = ours - pd.DataFrame(theirs).max(axis=1)
    columns = {"skmemc": ours, **{f"GCN, {rule}": right for rule, right in theirs.items()}}
    return {"gcn-table": graph_table(columns | {"difference": margin})} | headline("gcn", margin)


def lead_table(runs: pd.DataFrame) -> pd.DataFrame:
    peers = best_peers(runs)
    columns = {n: by_graph(runs, f"right_{n}", method=MEMC) for n in CHECKPOINTS}
    columns |= {"mean": by_graph(runs, method=MEMC), "random": by_graph(runs, method=RANDOM)}
    if PAPER in set(runs.method):
        columns["paper mode"] = by_graph(runs, method=PAPER)
    names = peers.method.str.replace("+", ", ") + " (of " + peers.ran.astype(str) + ")"
    columns |= {"best baseline": names, "its mean": peers.right, "difference": lead(runs)}
    return graph_table(columns)


def losses(runs: dict[str, pd.DataFrame], results: pd.DataFrame) -> pd.DataFrame:
    """Return every case in which a peer, random questions or paper mode are ahead."""
    runs = {TITLES[name]: some for name, some in runs.items()} | {
        "graphs with misleading hubs": results[results.graph.str.endswith("^")],
        "graphs from other fields, other seeds": where(results, protocol="other seeds"),
        "graphs with wrong answers": where(results, protocol="noisy"),
    }
    rows = []
    for title, some in runs.items():
        margins = {
            "the best baseline": lead(some),
            "random questions": gain_on_random(some),
            "paper mode": by_graph(some, method=MEMC) - by_graph(some, method=PAPER),
        }
        for rival, margin in margins.items():
            rows += [(short(g), title, rival, -by) for g, by in margin[margin < 0].items()]
    table = pd.DataFrame(rows, columns=["graph", "among", "behind", "by"])
    return table.sort_values("by", ascending=False, kind="stable").set_index("graph")


def hubs_table(results: pd.DataFrame) -> pd.DataFrame:
    runs = where(results, graph=ODD_HUBS)
    ours, chance = by_graph(runs, method=MEMC), by_graph(runs, method=RANDOM)
    return graph_table({"MEMC": ours, "random questions": chance, "difference": ours - chance})


def noisy_table(results: pd.DataFrame) -> pd.DataFrame:
    noisy = where(results, protocol="noisy")
    ours = by_graph(noisy, method=MEMC)
    clean = by_graph(results, method=MEMC, protocol="usual", inputs="features")
    return graph_table(
        {
            "mean": ours,
            "lost to wrong answers": clean.reindex(ours.index) - ours,
            "best baseline's mean": best_peers(noisy).right,
            "difference": lead(noisy),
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


def draw(results: pd.DataFrame, folder: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(11, 3.6), layout="constrained")
    ax, names = figure.subplots(), []
    for name, runs in runs_by_table(completed(results)).items():
        leads = lead(runs).dropna().sort_values()
        ax.bar(range(len(names), len(names) + len(leads)), leads, label=TITLES[name])
        names += [*map(short, leads.index), ""]
    ax.set_xticks(range(len(names)), names, rotation=60, ha="right", rotation_mode="anchor", size=8)
    ax.tick_params(axis="x", length=0)
    ax.set(ylabel="points over the best baseline", xlim=(-1, len(names) - 1))
    ax.axhline(0, color="k", linewidth=0.8)
    figure.legend(frameon=False, ncols=5, loc="outside upper center", fontsize=9)
    figure.savefig(folder / "leads.png", dpi=100)
