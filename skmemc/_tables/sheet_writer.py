"""Writes a table as .xlsx or .csv, atomically, and safely for a spreadsheet to open."""

import csv
import io
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import IO, Any

import pandas as pd

from skmemc._messages import warn
from skmemc._tables.sheet_text import is_formula, marked
from skmemc._tables.whole_file import whole_file

_MOST_ROWS = 2**20 - 1  # Excel's limit, less the header
_LONGEST_CELL = 32_767
# What XML cannot hold, and the underscore of text that looks like the escape for it.
_ESCAPED = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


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
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.utils import get_column_letter
    from openpyxl.worksheet.datavalidation import DataValidation

    if len(rows) - 1 > _MOST_ROWS:
        raise ValueError(f"A workbook holds at most {_MOST_ROWS:,} rows. Write a .csv file.")
    book = Workbook(write_only=True)
    page = book.create_sheet("skmemc")
    page.freeze_panes = "B2"
    for number, column in enumerate(zip(*rows[:100], strict=True), start=1):
        longest = max(len(str(value)) for value in column)
        page.column_dimensions[get_column_letter(number)].width = min(max(longest + 2, 14), 50)

    def as_cell(value: Any) -> Any:
        if isinstance(value, bool | int | float):
            return value
        cell = WriteOnlyCell(page)
        cell.number_format = "@"  # In an empty cell too, so that what is typed there stays text.
        if value is not None:
            cell.value = text = _cell_text(value)
            cell.data_type = "s"
            if is_formula(text):
                cell.quotePrefix = True  # Or editing the cell would make it one.
        return cell

    for name, offered in choices.items():
        if len(offered) and len(rows) > 1:
            # On a sheet of their own, as a list in the rule allows no comma and 255 characters.
            options = book.create_sheet(f"choices{len(book.sheetnames)}")
            options.sheet_state = "hidden"
            for choice in offered:
                options.append([as_cell(str(choice))])
            source = f"{options.title}!$A$1:$A${len(offered)}"
            letter = get_column_letter(rows[0].index(name) + 1)
            rule = DataValidation("list", source, allow_blank=True, showErrorMessage=False)
            rule.add(f"{letter}2:{letter}{len(rows)}")
            page.data_validations.append(rule)
    for row in rows:
        page.append(list(map(as_cell, row)))
    # In memory first: after a failed write, openpyxl leaves an archive open that complains later.
    content = io.BytesIO()
    book.save(content)
    file.write(content.getvalue())


def _cell_text(value: Any) -> str:
    text = str(value).encode(errors="backslashreplace").decode()
    text = _ESCAPED.sub(lambda found: f"_x{ord(found[0]):04X}_", text)
    if len(text) <= _LONGEST_CELL:
        return text
    warn(
        f"The text that starts {text[:40]!r} is cut to the {_LONGEST_CELL:,} characters that a "
        "workbook's cell holds. A .csv file keeps all of it."
    )
    return text[: _LONGEST_CELL - 1] + "…"
