"""Write the parts' figures into the docs, between the markers <!--name--> and <!--/-->."""

import re
from importlib import import_module
from pathlib import Path

import pandas as pd
from results import COMMITTED, parts_on_other_code, read, versions_in_use

ROOT = Path(__file__).resolve().parents[1]
MARKED = re.compile(r"<!--([\w-]+)-->.*?<!--/-->", re.DOTALL)
MISSING = "not measured"


def figures_of(folder: Path, parts: list[str]) -> dict[str, str]:
    """Return the Markdown of every figure that has results, by its name."""
    others = ", ".join(f"`{part}`" for part in parts_on_other_code(folder))
    found = {"versions-table": versions_table(folder), "other-code": others or "none"}
    for part in parts:
        if (results := read(folder, part)) is not None:
            figures = import_module(part).report(results)
            if twice := found.keys() & figures.keys():
                raise ValueError(f"{part} and another part both report {sorted(twice)}.")
            found |= figures
    return {name: markdown(figure) for name, figure in found.items()}


def versions_table(folder: Path) -> pd.DataFrame:
    rows = versions_in_use(folder).values()
    return pd.DataFrame(rows, columns=None if rows else ["parts"]).set_index("parts")


def markdown(figure: object) -> str:
    if not isinstance(figure, pd.DataFrame):
        return cell(figure) or MISSING
    if figure.empty:
        return MISSING
    lines = [[*(name or "" for name in figure.index.names), *figure.columns]]
    lines += figure.reset_index(allow_duplicates=True).itertuples(index=False)
    rows = ["| " + " | ".join(map(cell, line)) + " |" for line in lines]
    return "\n".join(["", "", rows[0], "|---" * len(lines[0]) + "|", *rows[1:], "", ""])


def cell(value: object) -> str:
    if pd.isna(value):
        return ""
    if pd.api.types.is_float(value):
        return f"{round(value, 1) + 0:.1f}".replace("-", "−")
    return f"{value:,}" if pd.api.types.is_integer(value) else str(value)


def stale_pages(figures: dict[str, str]) -> dict[Path, str]:
    """Return the new text of each page that does not agree with the figures."""

    def fill(marked: re.Match) -> str:
        return f"<!--{marked[1]}-->{figures.get(marked[1], MISSING)}<!--/-->"

    pages = [ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("docs/guide/*.md")]
    texts = {page: page.read_text("utf-8") for page in pages}
    return {page: new for page, old in texts.items() if (new := MARKED.sub(fill, old)) != old}


def publish(folder: Path, parts: list[str]) -> None:
    """Write the committed results into the docs. Those of another folder are only printed."""
    figures = figures_of(folder, parts)
    if folder.resolve() != COMMITTED.resolve():
        print(*(f"{name}: {text}" for name, text in figures.items()), sep="\n")
        return
    for page, text in stale_pages(figures).items():
        page.write_bytes(text.encode())
        print("Wrote", page.relative_to(ROOT))
    for part in parts:
        if (results := read(folder, part)) is not None and hasattr(import_module(part), "draw"):
            import_module(part).draw(results, ROOT / "docs/figures")
