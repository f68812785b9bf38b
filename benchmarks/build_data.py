"""Build the folder of graphs from their public sources.

    python benchmarks/build_data.py DATA [--graphs "wild/c*" fields/actor]

A graph's sources are kept in DATA/downloads/NAME, and one that is there already is not fetched.
Each has its own terms of use. docs/benchmarks.md lists them, and the graphs that are not built.
"""

import argparse
import hashlib
import sys
from fnmatch import fnmatchcase
from pathlib import Path
from urllib.request import urlopen

import numpy as np
import pandas as pd
import scipy.sparse as sp
from graphs import CSR_PARTS, Network, is_there, load
from sources import SOURCES

# What `describe` gives for the graphs that the committed results were measured on.
MEASURED = Path(__file__).with_name("graphs.csv")


def fetch(address: str, folder: Path) -> Path:
    path = folder / address.rsplit("/", 1)[1]
    if not path.exists():
        with urlopen(address, timeout=60) as response:
            content = response.read()  # Only a read of the whole notices a body that ends early.
        folder.mkdir(parents=True, exist_ok=True)
        draft = path.with_suffix(".draft")
        draft.write_bytes(content)
        draft.replace(path)
    return path


def save(path: Path, edges: np.ndarray, features=None, texts=None, **arrays) -> None:
    """Write the layout of graphs.py, without loops or repeats."""
    ends = edges if arrays.get("directed") else np.sort(edges, axis=1)
    if "kinds" in arrays:
        kinds = np.array(arrays["kinds"], str)
        arrays["kind_names"], arrays["kinds"] = np.unique(kinds, return_inverse=True)
    distinct = np.c_[ends, arrays.get("kinds", np.zeros(len(ends)))]
    kept = np.unique(distinct, axis=0, return_index=True)[1]
    kept = kept[ends[kept, 0] != ends[kept, 1]]
    for name in arrays.keys() & {"weights", "kinds"}:
        arrays[name] = arrays[name][kept]
    labels = arrays.get("labels")
    if labels is not None and labels.dtype.kind in "iu" and labels.min() >= 0:
        arrays["labels"] = np.unique(labels, return_inverse=True)[1]
    if features is not None:
        features = sp.csr_array(features)
        arrays |= {f"features_{part}": getattr(features, part) for part in (*CSR_PARTS, "shape")}
    path.parent.mkdir(parents=True, exist_ok=True)
    if texts is not None:
        pd.Series(texts, name="text").rename_axis("node").to_csv(f"{path}-text.csv.gz")
    draft = path.with_suffix(".draft")
    with draft.open("wb") as file:
        np.savez_compressed(file, edges=ends[kept].astype(np.int32), **arrays)
    draft.replace(f"{path}.npz")


def save_table(path: Path, table: pd.DataFrame) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_suffix(".draft")
    table.to_csv(draft, index=False, compression="gzip")
    draft.replace(f"{path}.csv.gz")


def describe(network: Network) -> dict:
    """Return counts, and a checksum that the order of the nodes and of the classes leaves alone.

    It covers each node's degrees, the size of its class, the number of its features, its roles
    in the splits, and which of its hints are right.
    """
    y, (sources, targets) = network.y, network.edges.T
    sent, received = (np.bincount(end, minlength=len(y)) for end in (sources, targets))
    columns = [sent, received] if network.directed else [sent + received]
    columns.append(np.where(y >= 0, np.bincount(y + 1)[y + 1], 0))
    for table in network.features, network.memberships:
        if table is not None:
            columns.append((table != 0).sum(axis=1))
    if network.table is not None:
        columns.append((network.table != 0).sum(axis=1))
    if network.roles is not None:
        columns.append(network.roles.T)
    if network.hints is not None:
        columns.append(network.hints == y[:, None])
    rows = sorted(np.column_stack(columns).tolist())
    counts = {"nodes": len(y), "edges": len(sources), "labelled": len(network.known)}
    return counts | {"checksum": hashlib.sha256(str(rows).encode()).hexdigest()[:8]}


def comparison(folder: Path, name: str) -> str:
    measured = pd.read_csv(MEASURED, index_col="graph", dtype={"checksum": str}).loc[name]
    differences = [
        f"{what} {value} against {measured[what]}"
        for what, value in describe(load(folder, name)).items()
        if value != measured[what]
    ]
    if differences:
        return f"differs from the graph in the docs' runs: {', '.join(differences)}"
    return "agrees with the graph in the docs' runs"


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("data", type=Path)
    parser.add_argument("--graphs", nargs="+", default=["*"], metavar="PATTERN")
    options, failed = parser.parse_args(arguments), []
    chosen = [name for name in SOURCES if any(fnmatchcase(name, p) for p in options.graphs)]
    if not chosen:
        parser.error(f"No graph matches. There are {', '.join(SOURCES)}.")
    for name in chosen:
        read, *addresses = SOURCES[name]
        downloads = options.data / "downloads" / Path(name).name
        try:
            if not is_there(options.data, name):
                write = save_table if name.startswith("tables/") else save
                write(options.data / name, **read(*(fetch(a, downloads) for a in addresses)))
            print(f"{name} {comparison(options.data, name)}.")
        except Exception as error:  # One source that has moved or changed must not stop the rest.
            print(f"{name} failed: {error!r}. It needs {' and '.join(addresses)} in {downloads}.")
            failed.append(name)
    if failed:
        sys.exit(f"Not built: {', '.join(failed)}.")


if __name__ == "__main__":
    main()
