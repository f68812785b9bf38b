"""Run skmemc and its peers on a folder of graphs, and write the figures into the docs.

    python benchmarks/run.py DATA                      # whatever has no result yet
    python benchmarks/run.py DATA --again              # everything
    python benchmarks/run.py DATA --stale --only ours  # whatever was measured on other code
    python benchmarks/run.py DATA --again --parts curves --where protocol=noisy "graph=wild/c*"
    python benchmarks/run.py                           # only write the docs

Each finished run is saved at once. To resume, give the same command, with --stale for --again.
"""

import argparse
import inspect
import os
import sys
import traceback
import warnings
from fnmatch import fnmatchcase
from importlib import import_module
from pathlib import Path

from graphs import is_there
from joblib import Parallel, delayed
from publish import figures_of, publish, stale_pages
from results import COMMITTED, Results, forget_unused_versions, record_versions

# A part is a module with `cases`, `measure` and `report`: see CONTRIBUTING.md.
GROUPS = {
    "accuracy": [
        "curves",
        "standard",
        "hints",
        "balanced",
        "hub_labels",
        "half",
        "new_nodes",
        "learner",
        "novelty",
        "names",
        "search",
    ],
    "speed": [
        "rounds",
        "scale",
        "operations",
        "command",
        "page",
    ],
    "more-accuracy": [
        "ablation",
        "stopping",
        "search_starts",
        "shares",
        "questions",
    ],
    "more-speed": [
        "largest",
        "neighbours",
        "reading",
        "solver",
        "texts",
    ],
}
UNGROUPED = "encoders", "paper"  # A change of the default model seldom calls for these.
PARTS = [*(part for parts in GROUPS.values() for part in parts), *UNGROUPED]
TIMED = {*GROUPS["speed"], *GROUPS["more-speed"]}


def is_ours(case: dict) -> bool:
    return case.get("method", "skmemc").startswith("skmemc")


def chosen_cases(options: argparse.Namespace) -> list[tuple[str, dict]]:
    """Return the runs asked for. Those on one graph come together, so that they share its work."""
    chosen = []
    for part in dict.fromkeys(p for name in options.parts for p in GROUPS.get(name, [name])):
        cases = import_module(part).cases
        for case in cases(options.data) if inspect.signature(cases).parameters else cases():
            if (
                options.only in (None, "ours" if is_ours(case) else "peers")
                and all(fnmatchcase(str(case.get(name)), glob) for name, glob in options.where)
                and ("graph" not in case or is_there(options.data, case["graph"]))
            ):
                chosen.append((part, case))
    return sorted(chosen, key=lambda run: (run[1].get("graph", ""), run[1].get("inputs", "")))


def attempt(data: Path, part: str, case: dict) -> tuple[list[dict] | None, float]:
    """Return a run's rows and its CPU seconds. One that fails must not end hours of others."""
    start = sum(os.times()[:4])
    try:
        with warnings.catch_warnings():
            if not is_ours(case):  # The peers divide by degrees of 0, and stop before converging.
                warnings.simplefilter("ignore")
            rows = import_module(part).measure(data, **case)
    except Exception:
        traceback.print_exc()
        rows = None
    return rows, sum(os.times()[:4]) - start


def run(options: argparse.Namespace) -> int:
    """Run the chosen cases that have no result, and return how many failed."""
    chosen = chosen_cases(options)
    if not chosen:
        sys.exit(f"No run matches. {options.data} should be a folder that build_data.py wrote.")
    stores = {part: Results(options.results, part) for part in dict(chosen)}
    for part, case in chosen if options.again else ():
        stores[part].replace(case, [])
    versions = {ours: record_versions(options.results, ours) for ours in (True, False)}

    def is_done(part: str, case: dict) -> bool:
        made_by = {row["versions"] for row in stores[part].of(case)}
        return made_by == {versions[is_ours(case)]} if options.stale else bool(made_by)

    waiting = [run for run in chosen if not is_done(*run)]
    print(f"{len(chosen) - len(waiting)} runs have a result, which --again would measure anew.")
    n_done = n_failed = 0
    for timed in False, True:
        runs = [(part, case) for part, case in waiting if (part in TIMED) == timed]
        workers = Parallel(1 if timed else options.jobs, return_as="generator", batch_size=1)
        outcomes = workers(delayed(attempt)(options.data, part, case) for part, case in runs)
        for (part, case), (rows, seconds) in zip(runs, outcomes, strict=True):
            n_done, n_failed = n_done + 1, n_failed + (rows is None)
            stores[part].replace(case, rows or [], versions[is_ours(case)])
            outcome = "FAILED" if rows is None else f"{seconds:.1f} s"
            print(f"{n_done}/{len(waiting)}", part, *case.values(), outcome, sep="  ", flush=True)
    forget_unused_versions(options.results)
    return n_failed


def condition(text: str) -> tuple[str, str]:
    name, glob = text.split("=", 1)
    return name, glob


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("data", type=Path, nargs="?", help="the folder that build_data.py writes")
    names = [*GROUPS, *PARTS]
    add("--parts", nargs="+", choices=names, default=PARTS, metavar="PART", help=", ".join(names))
    add("--only", choices=["ours", "peers"])
    add("--where", nargs="+", type=condition, default=[], metavar="COLUMN=PATTERN")
    add("--again", action="store_true", help="discard the chosen runs' results first")
    add("--stale", action="store_true", help="also measure anew what other versions measured")
    add("--jobs", type=int, default=1, help="runs at once, of those that are not timed")
    add("--results", type=Path, default=COMMITTED, help="keep results here, and print the tables")
    add("--check", action="store_true", help="only check that the docs agree with the results")
    options = parser.parse_args(arguments)
    if options.check:
        stale = ", ".join(page.name for page in stale_pages(figures_of(options.results, PARTS)))
        sys.exit(f"Not as in the results: {stale}. Run benchmarks/run.py." if stale else 0)
    n_failed = run(options) if options.data else 0
    publish(options.results, PARTS)
    if n_failed:
        sys.exit(f"{n_failed} runs failed.")


if __name__ == "__main__":
    main()
