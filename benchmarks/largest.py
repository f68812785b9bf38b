"""The case of scale.py with ten million nodes, which needs minutes and 8 GB."""

from pathlib import Path

import pandas as pd
from clock import in_new_process
from scale import USUAL, run, table_of


def cases() -> list[dict]:
    return [{"size": "10,000,000 nodes, edges alone"}]


def measure(folder: Path, size: str) -> list[dict]:
    return [in_new_process(run, False, **USUAL | {"nodes": 10**7, "columns": 0})]


def report(results: pd.DataFrame) -> dict:
    return {"largest-table": table_of(results.set_index("size"))}
