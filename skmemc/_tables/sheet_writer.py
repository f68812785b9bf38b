"""Writes a table as .xlsx or .csv, atomically, and safely for a spreadsheet to open."""

import csv
import io
import math
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import IO, Any

import pandas as pd

from skmemc._messages import warn
from skmemc._tables.sheet_text import is_formula, marked
from skmemc._tables.whole_file import whole_file

_MOST_ROWS = 2**20 - 1  # Excel's limit, less the header
_MOST_COLUMNS = 2**14
_LONGEST_CELL = 32_767


def write_sheet(
    table: pd.DataFrame,
    path: Path,
    *,
    comes_back: bool = False,
    choices: Mapping[str, Sequence[str]] | None = None,
) -> None:
    """Write a table without its index, so that no text becomes a formula.

    A workbook marks all text as text. A CSV file cannot, so in one that `comes_back` with answers
    an apostrophe also guards the ids, in the first column, that look like numbers or dates.
    In a workbook, each column named in `choices` offers them in a list, and takes other text too.
    """
    cells = table.astype(object).where(table.notna(), None)
    rows = [list(map(str, table.columns)), *cells.to_numpy().tolist()]
    with whole_file(path) as file:
        if path.suffix.lower() == ".xlsx":
            _write_workbook(rows, file, choices or {})
        else:
            _write_csv(rows, file, comes_back)


def _write_csv(rows: list[list[Any]], file: IO[bytes], comes_back: bool) -> None:
    text = io.StringIO()
    # Quotes keep a spreadsheet that splits at semicolons from finding a formula inside a name.
    risky = any(isinstance(cell, str) and re.search("[;\t]", cell) for row in rows for cell in row)
    csv.writer(text, quoting=csv.QUOTE_ALL if risky else csv.QUOTE_MINIMAL).writerows(
        [
            marked(cell, only_formulas=at > 0 or not comes_back) if isinstance(cell, str) else cell
            for at, cell in enumerate(row)
        ]
        for row in rows
    )
    file.write(text.getvalue().encode("utf-8-sig", "backslashreplace"))  # Excel needs the mark.


def _write_workbook(
    rows: list[list[Any]], file: IO[bytes], choices: Mapping[str, Sequence[str]]
) -> None:
    from xlsxwriter import Workbook

    if len(rows) - 1 > _MOST_ROWS or len(rows[0]) > _MOST_COLUMNS:
        raise ValueError(
            f"A workbook holds at most {_MOST_ROWS:,} rows and {_MOST_COLUMNS:,} columns. Write a "
            ".csv file."
        )
    content = io.BytesIO()  # So that a full disk is an OSError, and not the library's own.
    book = Workbook(content, {"in_memory": True})
    page = book.add_worksheet("skmemc")
    page.freeze_panes(1, 1)
    for at, column in enumerate(zip(*rows[:100], strict=True)):
        longest = max(len(str(value)) for value in column)
        page.set_column(at, at, min(max(longest + 2, 14), 50))

    # An empty cell is text too, so that what is typed there stays as it is. Without the prefix,
    # editing a text such as "=1" would make a formula of it.
    as_text = book.add_format({"num_format": "@"})
    as_quoted = book.add_format({"num_format": "@", "quote_prefix": True})

    def write(sheet: Any, row: int, column: int, value: Any) -> None:
        if value is None:
            sheet.write_blank(row, column, None, as_text)
        elif isinstance(value, bool):
            sheet.write_boolean(row, column, value)
        elif isinstance(value, int | float) and math.isfinite(value):
            sheet.write_number(row, column, value)
        elif (text := _cell_text(value)).startswith("<r>") and text.endswith("</r>"):
            # The library would take this for its own markup.
            sheet.write_rich_string(row, column, text[0], text[1], text[2:], as_text)
        else:
            sheet.write_string(row, column, text, as_quoted if is_formula(text) else as_text)

    for number, row in enumerate(rows):
        for at, value in enumerate(row):
            write(page, number, at, value)
    for name, offered in choices.items():
        if len(offered) and len(rows) > 1:
            # On a sheet of their own, as a list in the rule allows no comma and 255 characters.
            options = book.add_worksheet(f"choices{len(book.worksheets())}")
            options.hide()
            for number, choice in enumerate(offered):
                write(options, number, 0, str(choice))
            source, at = f"={options.get_name()}!$A$1:$A${len(offered)}", rows[0].index(name)
            rule = {"validate": "list", "source": source, "show_error": False}
            page.data_validation(1, at, len(rows) - 1, at, rule)
    book.close()
    file.write(content.getvalue())


def _cell_text(value: Any) -> str:
    text = str(value).encode(errors="backslashreplace").decode()
    if len(text) <= _LONGEST_CELL:
        return text
    warn(
        f"The text that starts {text[:40]!r} is cut to the {_LONGEST_CELL:,} characters that a "
        "workbook's cell holds. A .csv file keeps all of it."
    )
    return text[: _LONGEST_CELL - 1] + "…"
