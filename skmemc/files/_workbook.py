"""A sheet of an .xlsx workbook as CSV, so that one reader serves both."""

from __future__ import annotations

import csv
import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import Any

from skmemc.files._messages import warn
from skmemc.files._source import check_unpacked

MAX_CELLS = 50_000_000  # the empty ones before a row's last count too
_MAX_ROWS = 2**20  # Excel's own limit


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def sheet_as_csv(data: bytes, sheet: str | None) -> str:
    """The named sheet, or the first visible one with anything in it. Line n is row n."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            size = sum(member.file_size for member in archive.infolist())
    except zipfile.BadZipFile as error:
        raise _unreadable(error) from None
    # zipfile gives no more of a member than its stated size, so that cannot lie.
    check_unpacked(size, len(data), "save the sheet as CSV")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of styles and other parts that are not read
        try:
            book = openpyxl.load_workbook(
                io.BytesIO(data), read_only=True, data_only=True, keep_links=False
            )
        except Exception as error:  # openpyxl lets through whatever its parts raise
            raise _unreadable(error) from None
        titles = [page.title for page in book.worksheets]
        if sheet is not None and sheet not in titles:
            raise ValueError(f"sheet={sheet!r} is none of its sheets, which are {titles}.")
        visible = [page for page in book.worksheets if page.sheet_state == "visible"]
        pages = visible if sheet is None else [book[sheet]]
        filled = [page for page in pages if any(map(any, islice(_rows(page), 1000)))]
        text = io.StringIO()
        for page in (filled or pages)[:1]:
            csv.writer(text, quoting=csv.QUOTE_ALL).writerows(_rows(page))
    if len(filled) > 1:
        warn(
            f"Of the sheets {[page.title for page in filled]} only the first is read. Pass "
            "sheet= to choose."
        )
    return text.getvalue()


def _rows(page: Any) -> Iterator[list[str]]:
    page.reset_dimensions()  # programs state them wrongly
    cells = characters = 0
    rows = page.iter_rows(values_only=True)
    for _ in range(_MAX_ROWS + 1):
        try:
            row = next(rows, None)
        except Exception as error:
            raise _unreadable(error) from None
        if row is None:
            return
        fields = ["" if value is None else _text(value) for value in row]
        # A few bytes can stand for a far cell, or for a long text that is stored once.
        cells, characters = cells + len(fields), characters + sum(map(len, fields))
        if cells > MAX_CELLS or characters > 10 * MAX_CELLS:
            break
        yield fields
    raise ValueError(
        f"the sheet {page.title!r} is over the limit of {_MAX_ROWS:,} rows, {MAX_CELLS:,} cells "
        f"or {10 * MAX_CELLS:,} characters. If you trust it, save it as CSV."
    )


def _text(value: Any) -> str:
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return str(int(value))
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return str(value.date())
    # A workbook spells a control character as _x000D_.
    return re.sub(r"_x(00[01][0-9A-F])_", lambda code: chr(int(code[1], 16)), str(value))


def _unreadable(error: Exception) -> ValueError:
    return ValueError(
        f"this is a zip archive but no sound .xlsx workbook ({error}). Unpack it, or save it "
        "again as .xlsx or CSV."
    )
