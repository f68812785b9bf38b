"""Converts a sheet of an .xlsx workbook to CSV, so that one parser serves both."""

import csv
import io
import re
import warnings
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any, NamedTuple

from skmemc._messages import InputError, Option, advice, warn
from skmemc._tables.frames import as_text
from skmemc._tables.unpacking import check_unpacked
from skmemc._tables.words import word

MAX_CELLS = 50_000_000  # The empty ones before a row's last count too.
_MAX_ROWS = 2**20  # Excel's own limit
# A workbook spells a control character as _x000D_, and the underscore of such text as _x005F_.
_ESCAPE = re.compile(r"_x(00[01][0-9A-F]|00[57]F|FFF[EF])_", re.IGNORECASE)
# openpyxl's streaming reader shows neither merged cells nor a formula beside its result.
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell\s+ref="([A-Z]+\d+:[A-Z]+\d+)"')
_FORMULA = re.compile(
    rb"<(?:\w+:)?c\b([^<>]*)>\s*<(?:\w+:)?f\b[^<>]*>(?:[^<]*</(?:\w+:)?f>)?"
    rb"\s*(?:<(?:\w+:)?v\b[^<>/]*>([^<]*))?"
)


class Sheet(NamedTuple):
    """Which sheet of a workbook to read, and how to write its numbers as text."""

    name: str | None = None  # By default the first visible one with anything in it.
    decimal: str | None = None
    of_nodes: bool = False  # Whether NodeXL's sheet of vertices is meant, and not that of edges.
    as_shown: Collection[str] = ()  # The columns whose numbers come as the spreadsheet shows them.


def sheet_as_csv(data: bytes, sheet: Sheet) -> str:
    """Return a workbook's sheet, in which line n is row n."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Of styles and other parts that are not read.
        reader = _open(data)
        titles = _titles(reader.wb, sheet.name, sheet.of_nodes)
        if not titles:
            return ""
        rows, errors = _values(reader.wb[titles[0]], set(map(word, sheet.as_shown)))
        parts = {entry.name: link.target for entry, link in reader.parser.find_sheets()}
    if len(titles) > 1:
        warn(f"Of the sheets {titles} only the first is read.", *advice("Pass {sheet} to choose."))
    xml = reader.archive.read(parts[titles[0]])
    _check_calculated(xml, reader.archive.read(reader.parser.workbook_part_name))
    if errors:
        warn(
            f"Row {errors[0].row} holds the spreadsheet error {errors[0].value}, which is read as "
            f"an empty cell. Such cells in all: {len(errors):,}."
        )
    _fill_merged(rows, _MERGED.findall(xml))
    # A column with "1,5" as text beside numbers gets one decimal mark for both.
    commas = {at for row in rows for at, cell in enumerate(row) if _has_decimal_comma(cell)}
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_ALL).writerows(
        [_text(cell, sheet.decimal or ".,"[at in commas]) for at, cell in enumerate(row)]
        for row in rows
    )
    return text.getvalue()


def _open(data: bytes) -> Any:
    from openpyxl.reader.excel import ExcelReader

    with _errors_as_damage():
        reader = ExcelReader(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
    # zipfile gives no more of a member than its stated size, so that cannot lie.
    size = sum(member.file_size for member in reader.archive.infolist())
    check_unpacked(size, len(data), "save the sheet as CSV")
    with _errors_as_damage():
        if b"purl.oclc.org/ooxml" not in reader.archive.read("_rels/.rels"):
            reader.read()
            return reader
    raise ValueError(
        'this workbook was saved as "Strict Open XML". Save it as an ordinary "Excel Workbook".'
    )


def _titles(book: Any, sheet: str | None, of_nodes: bool) -> list[str]:
    """Return the titles of the candidate sheets. The first is the one to read."""
    titles = [page.title for page in book.worksheets]
    if sheet is not None and sheet not in titles:
        raise InputError(Option("sheet", sheet), f" is none of its sheets, which are {titles}.")
    if sheet is not None:
        return [sheet]
    if {"Edges", "Vertices"} <= set(titles):  # As NodeXL has them.
        return ["Vertices" if of_nodes else "Edges"]
    visible = [page for page in book.worksheets if page.sheet_state == "visible"]
    filled = [page for page in visible if _has_values(page)]
    return [page.title for page in filled or visible[:1]]


def _has_values(page: Any) -> bool:
    return any(cell.value not in (None, "") for row in islice(_rows(page), 1000) for cell in row)


def _rows(page: Any) -> Iterator[Any]:
    page.reset_dimensions()  # Programs state them wrongly.
    with _errors_as_damage():
        yield from page.iter_rows()


def _values(page: Any, as_shown: Collection[str]) -> tuple[list[list[Any]], list[Any]]:
    """Return a sheet's values by row, and its cells with an error such as #N/A."""
    rows, errors, n_cells, n_characters = [], [], 0, 0
    shown: set[int] = set()  # The columns whose header, found so far, is in `as_shown`.
    for cells in _rows(page):
        if len(shown) < len(as_shown):
            shown |= {at for at, cell in enumerate(cells) if word(cell.value or "") in as_shown}
        errors += [cell for cell in cells if cell.data_type == "e"]
        rows.append([_value(cell, at in shown) for at, cell in enumerate(cells)])
        # A few bytes can stand for a far cell, or for a long text that is stored once.
        n_cells += len(cells)
        n_characters += sum(len(value) for value in rows[-1] if isinstance(value, str))
        if len(rows) > _MAX_ROWS or n_cells > MAX_CELLS or n_characters > 10 * MAX_CELLS:
            raise _too_large()
    return rows, errors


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


def _check_calculated(sheet: bytes, book: bytes) -> None:
    """Refuse formulas without a result. Programs that write them store none, or a 0 for each."""
    formulas = _FORMULA.findall(sheet)
    awaits = re.search(rb'fullCalcOnLoad="(1|true)"', book)
    are_zeros = awaits and all(result in (b"", b"0") for _, result in formulas)
    for cell, result in formulas:
        if not re.search(rb't="(str|inlineStr)"', cell) and (are_zeros or not result):
            place = re.search(rb'\br="(\w+)"', cell)
            raise ValueError(
                f"the formula in {place[1].decode() if place else 'a cell'} was never calculated. "
                "Open the workbook in a spreadsheet program, let it recalculate, and save it."
            )


def _fill_merged(rows: list[list[Any]], ranges: list[bytes]) -> None:
    """Give every cell of a merged range its value, but leave titles and remarks in one cell."""
    from openpyxl.utils import range_boundaries

    if not ranges or not rows:
        return
    n_values = [len(row) - row.count(None) for row in rows]
    header, width, size = n_values.index(max(n_values)) + 1, max(map(len, rows)), 0
    for cells in ranges:
        left, top, right, bottom = range_boundaries(cells.decode())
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
        yield
    except Exception as error:  # openpyxl lets through whatever its parts raise.
        raise ValueError(
            f"this is a zip archive but no sound .xlsx workbook ({error}). Unpack it, or save it "
            "again as .xlsx or CSV."
        ) from None
