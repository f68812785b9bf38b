"""Numbers and dates that a table holds as text."""

import re

import pandas as pd

# What people type for "I do not know". Only among numbers or dates is it taken for a gap.
NO_VALUE = {"-", "--", "–", "—", ".", "?", "#n/a", "n/a", "na", "nan", "nat", "none", "null"}
NO_VALUE |= {"missing", "unknown"}
# A column with this share of numbers, or of dates, is one, and its other cells are gaps.
ENOUGH = 0.95

NUMBER = re.compile(r"[-+]?(\d[\d.,]*|\.\d+)(e[-+]?\d+)?|[-+]?inf(inity)?", re.I | re.ASCII)
AROUND_NUMBERS = re.compile(r"[$€£¥%'\u00a0\u202f]|^[$€£¥] | [$€£¥%]$| (?=\d{3}(?!\d))")
WITH_A_POINT = re.compile(r"[^.,]*(\.[^.,]*)?|[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")
WITH_A_COMMA = re.compile(r"[^.,]*(,[^.,]*)?|[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?")
DATE = re.compile(
    r"(\d{4}[-/.]\d\d?[-/.]\d\d?|\d{4}-\d\d|\d\d?([-/.])\d\d?\2\d{4}|\d\d?/\d\d?/\d\d"
    r"|\d\d?[ -][a-z]{3,9}[ -]\d{4}|[a-z]{3,9}\.? (\d\d?,? )?\d{4})([ T]\d\d?:\d\d.{0,20})?",
    re.I,
)


def written_numbers(texts: pd.Series) -> pd.Series | None:
    """Return the numbers, such as "1,200", "$3" or "0,5 %", if that is what the texts are."""
    if not _mostly(NUMBER, _bare(_sample(texts))):
        return None
    numbers = _bare(texts)
    numbers = numbers[_matches(NUMBER, numbers)]
    if numbers.str.match(r"0\d").any():  # 007 is a code.
        return None
    for pattern, group, mark in (WITH_A_POINT, ",", "."), (WITH_A_COMMA, ".", ","):
        if _matches(pattern, numbers).all():
            return numbers.str.replace(group, "").str.replace(mark, ".").astype(float)
    return None


def written_dates(texts: pd.Series) -> pd.Series | None:
    """Return the dates, if that is what the texts are. The day is first if any one shows it."""
    if not _mostly(DATE, _sample(texts)):
        return None
    texts = texts[_matches(DATE, texts)]
    if texts.str.match(r"\d{4}-\d\d").all():
        dates = pd.to_datetime(texts, format="ISO8601", errors="coerce", utc=True)
    else:
        day_first = bool(texts.str.match(r"(1[3-9]|[23]\d)[-/.]|\d\d?\.").any())
        dates = pd.to_datetime(texts, format="mixed", dayfirst=day_first, errors="coerce", utc=True)
    return dates.dropna() if dates.notna().mean() >= ENOUGH else None


def _sample(texts: pd.Series) -> pd.Series:
    sample = texts.iloc[:: 1 + len(texts) // 1000]
    return sample[~sample.str.lower().isin(NO_VALUE)]


def _bare(texts: pd.Series) -> pd.Series:
    return texts.map(lambda text: AROUND_NUMBERS.sub("", text)).astype(object)


def _matches(pattern: re.Pattern[str], texts: pd.Series) -> pd.Series:
    return texts.map(lambda text: pattern.fullmatch(text) is not None).astype(bool)


def _mostly(pattern: re.Pattern[str], texts: pd.Series) -> bool:
    return len(texts) > 0 and _matches(pattern, texts).mean() >= ENOUGH
