"""Splits a file's lines into rows of fields."""

import csv
import re
from collections.abc import Iterator

from skmemc._tables.source import Text
from skmemc._tables.words import tidy

SAMPLE = 1000  # rows that a layout is worked out from

_PADDED = re.compile(r'("[^"]*")(?: +(?=[^\w "]|$))?')  # csv refuses blanks after a closing quote


class Rows:
    """The rows of a file as (line number, fields). The delimiter " " is any run of blanks."""

    def __init__(self, text: Text, delimiter: str) -> None:
        self.text = text
        self.delimiter = delimiter

    def __iter__(self) -> Iterator[tuple[int, list[str]]]:
        blanks = self.delimiter == " "
        start = 1  # the line on which the next row begins; a quoted field may hold line ends

        def cleaned() -> Iterator[str]:
            for number, line in enumerate(self.text, 1):
                if number == start:
                    line = self.rewritten(number, line)
                    if blanks:
                        line = line.replace("\t", " ")
                    elif '" ' in line and line.count('"') % 2 == 0:
                        line = _PADDED.sub(r"\1", line)
                yield line

        reader = csv.reader(cleaned(), delimiter=self.delimiter, skipinitialspace=True, strict=True)
        try:
            for row in reader:
                yield start, row
                start = reader.line_num + 1
        except csv.Error as error:
            raise ValueError(
                f"line {start} has a quote that is not closed where its field ends, or an "
                f'overlong field ({error}). Inside a quoted name, write a quote twice: "".'
            ) from None

    def rewritten(self, number: int, line: str) -> str:
        """Return a row's first line as plain CSV. Subclasses strip comments and the like here."""
        return line

    def plain_body(self, first_line: int) -> bytes | None:
        """Return the rest of the file as plain CSV, or None if it must be `rewritten` by line."""
        return self.text.from_line(first_line)


def check_delimiter(delimiter: str | None) -> None:
    if delimiter is not None and (len(delimiter) != 1 or delimiter in '"\r\n'):
        raise ValueError(
            f"delimiter must be one character (' ' for any blanks), got {delimiter!r}."
        )


def trim(row: list[str]) -> list[str]:
    """Return a row with its fields stripped, and without the empty fields at its end."""
    fields = list(map(tidy, row))
    while fields and not fields[-1]:
        fields.pop()
    return fields
