"""The results on disk: a CSV file for each part, and the versions that made each row."""

import hashlib
import json
import os
import platform
import time
from contextlib import suppress
from importlib import metadata
from pathlib import Path

import pandas as pd

import skmemc

COMMITTED = Path(__file__).parent / "results"
SHARED_LIBRARIES = "numpy", "scipy", "scikit-learn", "scikit-network"
PEERS_LIBRARIES = "graphlearning", "torch"


class Results:
    """One part's rows. Each begins with its case, and ends with the key of its versions."""

    def __init__(self, folder: Path, part: str) -> None:
        self.path, self.rows = folder / f"{part}.csv", []
        if self.path.exists():
            self.rows = pd.read_csv(self.path, dtype=str, keep_default_na=False).to_dict("records")

    def of(self, case: dict) -> list[dict]:
        wanted = {name: _text(value) for name, value in case.items()}.items()
        return [row for row in self.rows if wanted <= row.items()]

    def replace(self, case: dict, rows: list[dict], versions: str = "") -> None:
        old = self.of(case)
        self.rows = [row for row in self.rows if row not in old] + [
            {name: _text(value) for name, value in (case | row | {"versions": versions}).items()}
            for row in rows
        ]
        if self.rows:
            table = pd.DataFrame(self.rows).sort_values(list(case) or "versions", kind="stable")
            table["versions"] = table.pop("versions")
            _write(self.path, table.to_csv(index=False, lineterminator="\n"))
        else:
            self.path.unlink(missing_ok=True)


def read(folder: Path, part: str) -> pd.DataFrame | None:
    path = folder / f"{part}.csv"
    return pd.read_csv(path, keep_default_na=False, na_values=[""]) if path.exists() else None


def record_versions(folder: Path, ours: bool) -> str:
    """Write down what is installed, and return its key. The peers do not depend on skmemc."""
    found = {"skmemc": f"{skmemc.__version__}, source {_source_hash()}"} if ours else {}
    found["python"] = platform.python_version()
    for name in SHARED_LIBRARIES + (("numba",) if ours else PEERS_LIBRARIES):
        with suppress(metadata.PackageNotFoundError):
            found[name] = metadata.version(name)
    found["machine"] = f"{_processor()}, {os.cpu_count()} cores"
    found["threads"] = os.environ.get("OMP_NUM_THREADS", "all")
    key = "v" + hashlib.sha256(json.dumps(found).encode()).hexdigest()[:6]
    if not (path := folder / "versions" / f"{key}.json").exists():
        found["first run"] = time.strftime("%Y-%m-%d %H:%M", time.gmtime())
        _write(path, json.dumps(found, indent=2) + "\n")
    return key


def versions_in_use(folder: Path) -> dict[str, dict]:
    """Return the versions behind the results, each with the parts that it made."""
    found = {}
    for part in sorted(path.stem for path in folder.glob("*.csv")):
        for key in sorted(set(read(folder, part).get("versions", []))):
            stored = json.loads((folder / "versions" / f"{key}.json").read_text("utf-8"))
            earlier = f"{found[key]['parts']}, " if key in found else ""
            found[key] = stored | {"parts": earlier + part}
    return found


def parts_on_other_code(folder: Path) -> list[str]:
    """Return the parts with results from other code than most parts ran on. The later wins ties."""
    ours = [versions for versions in versions_in_use(folder).values() if "skmemc" in versions]
    parts = {}
    for versions in sorted(ours, key=lambda versions: versions.get("first run", ""), reverse=True):
        parts.setdefault(versions["skmemc"], set()).update(versions["parts"].split(", "))
    others = sorted(parts.values(), key=len, reverse=True)[1:]
    return sorted(set().union(*others))


def forget_unused_versions(folder: Path) -> None:
    in_use = versions_in_use(folder)
    for path in folder.glob("versions/*.json"):
        if path.stem not in in_use:
            path.unlink()


def _text(value: object) -> str:
    if pd.isna(value):
        return ""
    return repr(float(f"{value:.4g}")) if pd.api.types.is_float(value) else str(value)


def _write(path: Path, text: str) -> None:
    """An interruption leaves the old file or the new one."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_suffix(".draft")
    draft.write_bytes(text.encode())
    draft.replace(path)


def _source_hash() -> str:
    files = sorted(Path(skmemc.__file__).parent.rglob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in files)).hexdigest()[:8]


def _processor() -> str:
    with suppress(OSError, IndexError):
        return Path("/proc/cpuinfo").read_text().split("model name\t: ")[1].splitlines()[0]
    return platform.processor() or platform.machine()
