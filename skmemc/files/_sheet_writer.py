"""A table as .xlsx or .csv for a person to open, written whole or not at all."""

from __future__ import annotations

import csv
import io
import os
import re
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

import pandas as pd

from skmemc.files._sheet_text import is_formula, marked

_MOST_ROWS = 2**20 - 1  # Excel's limit, less the header
_NOT_IN_XML = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]")


def write_sheet(table: pd.DataFrame, path: Path, *, comes_back: bool = False) -> None:
    """Write the columns of `table`. No text becomes a formula.

    A workbook marks all text as text. A CSV file cannot, so in one that `comes_back` with answers
    an apostrophe also guards the ids, in the first column, that look like numbers or dates.
    """
    cells = table.astype(object).where(table.notna(), None)
    rows = [list(map(str, table.columns)), *cells.to_numpy().tolist()]
    with whole_file(path) as file:
        if path.suffix.lower() == ".xlsx":
            _write_workbook(rows, file)
        else:
            _write_csv(rows, file, comes_back)


@contextmanager
def whole_file(path: Path) -> Iterator[IO[bytes]]:
    """Open a file that takes the place of `path` once all of it is on the disk."""
    path = path.resolve()
    draft = path.with_name(f".skmemc-{secrets.token_hex(4)}.tmp")
    try:
        with draft.open("xb") as file:
            with suppress(OSError):
                shutil.copymode(path, draft)
            yield file
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        draft.unlink(missing_ok=True)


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


def _write_workbook(rows: list[list[Any]], file: IO[bytes]) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.utils import get_column_letter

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
            text = str(value).encode(errors="backslashreplace").decode()
            cell.value = _NOT_IN_XML.sub(lambda found: f"_x{ord(found[0]):04X}_", text)
            cell.data_type = "s"
            if is_formula(text):
                cell.quotePrefix = True  # Or editing the cell would make it one.
        return cell

    for row in rows:
        page.append(list(map(as_cell, row)))
    # In memory first: after a failed write, openpyxl leaves an archive open that complains later.
    content = io.BytesIO()
    book.save(content)
    file.write(content.getvalue())
