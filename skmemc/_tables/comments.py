"""What only a file's text shows, and is dealt with before parsing: comments, and R's bare NA."""

import re
from collections.abc import Callable

from skmemc._tables.rows import split_line, trim

COMMENT_MARKS = ("#", "%")
# Without the blank or the second mark, as in "#tag", a line may as well begin with a name.
COMMENT = re.compile(r"\s*([#%]+( |$)|[#%]{2})")
ABOVE_A_TABLE = re.compile(rf'{COMMENT.pattern}|"?sep=')  # With "sep=;" Excel names the delimiter.
STATED_MISSING = "<NA>"

_QUOTED = rb'(?<![^\n\t ;,|])"[^"]*(?:""[^"]*)*"'


def is_comment(line: str, delimiter: str, width: int) -> bool:
    """Whether a line begins with a comment's mark, and is no row of a table of this width."""
    if not line.lstrip().startswith(COMMENT_MARKS):
        return False
    fields = split_line(line, delimiter)
    if COMMENT.match(line):
        return delimiter == " " or len(fields) != width or len(trim(fields)) == 1
    if delimiter == " ":
        return len(trim(fields)) != width
    return len(fields) == 1 < width or len(trim(fields)) > width


def without_comments(rows: bytes, delimiter: str, width: int) -> bytes:
    """Empty the lines of comment, so that the others keep their numbers."""

    def unless_comment(line: bytes) -> bytes:
        return b"" if is_comment(line.decode(), delimiter, width) else line

    if (b"#" in rows or b"%" in rows) and re.search(rb"\n[ \t]*[#%]", b"\n" + rows):
        rows = outside_quotes(rb"^[ \t]*[#%].*", unless_comment, rows)
    return without_remarks(rows, delimiter)


def without_remarks(rows: bytes, delimiter: str) -> bytes:
    """Drop " # a remark" from the rows' ends, where it cannot be part of a name."""
    if b"#" not in rows or not re.search(rb"#(?<=[ \t]#) ", rows):
        return rows
    if delimiter == " ":
        return outside_quotes(rb"[ \t]+# .*", lambda _: b"", rows)
    mark = re.escape(delimiter).encode()
    after_a_number = rb"%b *[\d.]+ +# [^\n%b]*$" % (mark, mark)
    return outside_quotes(after_a_number, lambda found: found.partition(b"#")[0], rows)


def quotes_words(line: str, delimiter: str) -> bool:
    """Whether a line has quotes around a field that needs none."""
    mark = re.escape(delimiter)
    return re.search(rf'(^|{mark})"\w*"({mark}|$)', line) is not None


def with_missing_marked(rows: bytes, delimiter: str) -> bytes:
    """Write `STATED_MISSING` for each NA or NULL without quotes, in a file that quotes its text.

    R writes a missing value so, and the text "NA" in quotes, which CSV readers cannot tell apart.
    """
    if b"NA" not in rows and b"NULL" not in rows:
        return rows
    mark = re.escape(delimiter).encode()
    bare = rb"(?<![^\n%b])(?:NA|NULL)(?![^\n%b])" % (mark, mark)
    return outside_quotes(bare, lambda _: STATED_MISSING.encode(), rows)


def outside_quotes(pattern: bytes, change: Callable[[bytes], bytes], rows: bytes) -> bytes:
    """Apply `change` to each match of a pattern that is in no quoted field."""
    either = re.compile(b"(%b)|%b" % (_QUOTED, pattern), re.MULTILINE)
    return either.sub(lambda found: found[1] or change(found[0]), rows)
