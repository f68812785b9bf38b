"""Converts a sheet of an .xlsx workbook to CSV, so that one parser serves both."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any, NamedTuple

from skmemc._messages import InputError, Option, advice, warn
from skmemc._tables.frames import as_text
from skmemc._tables.spelling import word
from skmemc._tables.unpacking import check_unpacked

MAX_CELLS = 50_000_000  # The empty ones before a row's last count too.
MAX_MERGED = 2_000_000  # cells, for each of which openpyxl makes an object
_MAX_ROWS = 2**20  # Excel's own limit
# A workbook spells a control character as _x000D_, and the underscore of such text as _x005F_.
_ESCAPE = re.compile(r"_x(00[01][0-9A-F]|00[57]F|FFF[EF])_", re.IGNORECASE)
_OF_NODES, _OF_EDGES = ("nodes", "vertices"), ("edges", "links", "ties")


class Sheet(NamedTuple):
    """Which sheet of a workbook to read, and how to write its numbers as text."""

    name: str | None = None  # By default see `named_sheet`, or else the first with anything in it.
    decimal: str | None = None
    of_nodes: bool = False  # Whether a table of nodes is meant, and not one of edges.
    as_shown: Collection[str] = ()  # The columns whose numbers come as the spreadsheet shows them.


def named_sheet(titles: list[str], of_nodes: bool) -> str | None:
    """Return the sheet of nodes or of edges, if the workbook has one called so for each."""
    nodes, edges = ([t for t in titles if word(t) in names] for names in (_OF_NODES, _OF_EDGES))
    return (nodes if of_nodes else edges)[0] if nodes and edges else None


def sheet_as_csv(data: bytes, sheet: Sheet) -> tuple[list[str], str]:
    """Return the titles of a workbook's sheets, and one of them, in which line n is row n."""
    with _errors_as_damage():
        archive = zipfile.ZipFile(io.BytesIO(data))
    # zipfile gives no more of a member than its stated size, so that cannot lie.
    size = sum(member.file_size for member in archive.infolist())
    check_unpacked(size, len(data), "save the sheet as CSV")
    if _parts_with(archive, b"purl.oclc.org/ooxml", ".rels"):
        raise ValueError(
            'this workbook was saved as "Strict Open XML". Save it as an ordinary "Excel Workbook".'
        )
    book = _load(data, read_only=True)
    title = _choose_sheet(book, sheet)
    if title is None:
        return book.sheetnames, ""
    cells = _cells(book[title])
    if formulas := [cell for row in cells for cell in row if cell.data_type == "f"]:
        cells = _cells(_load(data, read_only=True, data_only=True)[title])
        results = [cells[cell.row - 1][cell.column - 1] for cell in formulas]
        _check_calculated(results, awaits=bool(_parts_with(archive, b"fullCalcOnLoad")))
    rows = _values(cells, set(map(word, sheet.as_shown)))
    if _has_merged_cells(archive):  # Only a workbook that is loaded whole shows them.
        _fill_merged(rows, _load(data)[title].merged_cells.ranges)

    # A column with "1,5" as text beside numbers gets one decimal mark for both.
    commas = {at for row in rows for at, cell in enumerate(row) if _has_decimal_comma(cell)}
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_ALL).writerows(
        [_text(cell, sheet.decimal or ".,"[at in commas]) for at, cell in enumerate(row)]
        for row in rows
    )
    return book.sheetnames, text.getvalue()


def _load(data: bytes, **options: bool) -> Any:
    from openpyxl import load_workbook

    with _errors_as_damage():
        return load_workbook(io.BytesIO(data), keep_links=False, **options)


def _parts_with(archive: zipfile.ZipFile, text: bytes, suffix: str = ".xml") -> list[bytes]:
    with _errors_as_damage():
        parts = (archive.read(name) for name in archive.namelist() if name.endswith(suffix))
        return [part for part in parts if text in part]


def _choose_sheet(book: Any, sheet: Sheet) -> str | None:
    titles = [page.title for page in book.worksheets]
    if sheet.name is not None and sheet.name not in titles:
        raise InputError(
            Option("sheet", sheet.name), f" is none of its sheets, which are {titles}."
        )
    if title := sheet.name or named_sheet(titles, sheet.of_nodes):
        return title
    visible = [page for page in book.worksheets if page.sheet_state == "visible"]
    filled = [page.title for page in visible if len(visible) == 1 or _has_values(page)]
    if len(filled) > 1:
        warn(f"Of the sheets {filled} only the first is read.", *advice("Pass {sheet} to choose."))
    return filled[0] if filled else None


def _has_values(page: Any) -> bool:
    with _errors_as_damage():
        return any(c.value not in (None, "") for row in islice(_rows(page), 1000) for c in row)


def _rows(page: Any) -> Iterator[Any]:
    page.reset_dimensions()  # Programs state them wrongly.
    return page.iter_rows()


def _cells(page: Any) -> list[Any]:
    """Return a sheet's cells by row. A few bytes can stand for a far cell, or for a long text."""
    rows, n_cells = [], 0
    with _errors_as_damage():
        for row in _rows(page):
            rows.append(row)
            n_cells += len(row)
            if len(rows) > _MAX_ROWS or n_cells > MAX_CELLS:
                break
    texts = (cell.value for row in rows for cell in row if isinstance(cell.value, str))
    if len(rows) > _MAX_ROWS or n_cells > MAX_CELLS or sum(map(len, texts)) > 10 * MAX_CELLS:
        raise _too_large()
    return rows


def _values(cells: list[Any], as_shown: Collection[str]) -> list[list[Any]]:
    rows = []
    shown: set[int] = set()  # The columns whose header, found so far, is in `as_shown`.
    for row in cells:
        if len(shown) < len(as_shown):
            shown |= {at for at, cell in enumerate(row) if word(cell.value or "") in as_shown}
        rows.append([_value(cell, at in shown) for at, cell in enumerate(row)])
    if errors := [cell for row in cells for cell in row if cell.data_type == "e"]:
        warn(
            f"Row {errors[0].row} holds the spreadsheet error {errors[0].value}, which is read as "
            f"an empty cell. Such cells in all: {len(errors):,}."
        )
    return rows


def _value(cell: Any, as_shown: bool) -> Any:
    """Return a cell's value. With `as_shown`, a number comes as displayed: 5%, 1.10 or 007."""
    if cell.data_type == "e":
        return None
    if not as_shown or type(cell.value) not in (int, float):
        return cell.value
    if not (form := re.fullmatch(r"(0+(?:\.(0+))?)(%?)", cell.number_format)):
        return as_text(cell.value)
    number = float(f"{cell.value * (100 if form[3] else 1):.15g}")
    text = f"{number:0{len(form[1])}.{len(form[2] or '')}f}"
    # A format that rounds would make one label of two.
    return (text if float(text) == number else as_text(number)) + form[3]


def _check_calculated(results: list[Any], awaits: bool) -> None:
    """Refuse formulas without a result. Programs that write them store none, or a 0 for each.

    `awaits` says that the workbook asks to be calculated when it is opened.
    """
    are_zeros = awaits and all(cell.value in (None, 0) for cell in results)
    for cell in results:
        if cell.data_type == "n" and (are_zeros or cell.value is None):
            raise ValueError(
                f"the formula in {cell.coordinate} was never calculated. Open the workbook in a "
                "spreadsheet program, let it recalculate, and save it."
            )


def _has_merged_cells(archive: zipfile.ZipFile) -> bool:
    """Tell whether any sheet merges cells. Refuse more than openpyxl can load."""
    from defusedxml.ElementTree import iterparse
    from openpyxl.worksheet.cell_range import CellRange

    n_cells = 0
    for part in _parts_with(archive, b"mergeCell"):
        with _errors_as_damage():
            for _, element in iterparse(io.BytesIO(part)):
                if element.tag.endswith("}mergeCell"):
                    size = CellRange(element.get("ref")).size
                    n_cells += size["rows"] * size["columns"]
                element.clear()
    if n_cells > MAX_MERGED:
        raise ValueError(f"it merges more than {MAX_MERGED:,} cells. Save the sheet as CSV.")
    return n_cells > 0


def _fill_merged(rows: list[list[Any]], ranges: Collection[Any]) -> None:
    """Give every cell of a merged range its value, but leave titles and remarks in one cell."""
    if not ranges or not rows:
        return
    n_values = [len(row) - row.count(None) for row in rows]
    header, width, size = n_values.index(max(n_values)) + 1, max(map(len, rows)), 0
    for cells in ranges:
        left, top, right, bottom = cells.bounds
        if not 0 < top <= len(rows) or left > len(rows[top - 1]):
            continue
        is_data = top > header and n_values[top - 1] > 1
        value, right = rows[top - 1][left - 1], min(right, width) if is_data else left
        for row in rows[top - 1 : bottom]:
            size += right + len(str(value)) * (right - left + 1) // 10
            if size > MAX_CELLS:
                raise _too_large()
            row += [None] * (right - len(row))
            row[left - 1 : right] = [value] * (right - left + 1)


def _has_decimal_comma(cell: Any) -> bool:
    return isinstance(cell, str) and re.fullmatch(r"-?\d+,(\d\d?|\d{4,})", cell) is not None


def _text(value: Any, decimal: str) -> str:
    if isinstance(value, str):
        return _ESCAPE.sub(lambda code: chr(int(code[1], 16)), value)
    return as_text(value).replace(".", decimal) if isinstance(value, float) else as_text(value)


def _too_large() -> ValueError:
    return ValueError(
        f"the sheet is over the limit of {_MAX_ROWS:,} rows, {MAX_CELLS:,} cells or "
        f"{10 * MAX_CELLS:,} characters. If you trust it, save it as CSV."
    )


@contextmanager
def _errors_as_damage() -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and other parts that are not read
            yield
    except Exception as error:  # openpyxl lets through whatever its parts raise.
        raise ValueError(
            f"this is a zip archive but no sound .xlsx workbook ({error}). Unpack it, or save it "
            "again as .xlsx or CSV."
        ) from None
