"""Numbers and dates that a table holds as text."""

import re

import numpy as np
import pandas as pd

from skmemc.files._numbers import read_numbers

# What people type for "I do not know". Only among numbers or dates is it taken for a gap.
NO_VALUE = {"-", "--", "–", "—", ".", "?", "#n/a", "n/a", "na", "nan", "nat", "none", "null"}
NO_VALUE |= {"missing", "unknown"}
# A column with this share of numbers, or of dates, is one, and its other cells are gaps.
ENOUGH = 0.95

CODE = r"0\d|\d+_|\d{17}"  # Such as 007, 7_1, or more digits than a float keeps.
UNIT = re.compile(r"[$€£¥%]")
DATE = re.compile(
    r"(\d{4}[-/.]\d\d?[-/.]\d\d?|\d{4}-\d\d|\d\d?([-/.])\d\d?\2\d{4}|\d\d?/\d\d?/\d\d"
    r"|\d\d?[ -][a-z]{3,9}[ -]\d{4}|[a-z]{3,9}\.? (\d\d?,? )?\d{4})([ T]\d\d?:\d\d.{0,20})?",
    re.I,
)


def written_numbers(texts: pd.Series) -> pd.Series | None:
    """Return the numbers, such as "1,200", "$3" or "0,5 %", if that is what the texts are."""
    sample = _sample(texts)
    if len(sample) == 0:
        return None
    # 1,200 can be read with either mark, and the point comes first.
    share = {mark: _numbers(sample, mark).notna().mean() for mark in ".,"}
    mark = max(share, key=share.__getitem__)
    if share[mark] < ENOUGH or texts.str.match(CODE).any():
        return None
    return _numbers(texts, mark).dropna()


def written_dates(texts: pd.Series) -> pd.Series | None:
    """Return the dates, if that is what the texts are. The day is first if any one shows it."""
    if not _are_dates(_sample(texts)).mean() >= ENOUGH:
        return None
    texts = texts[_are_dates(texts)]
    if texts.str.match(r"\d{4}-\d\d").all():
        dates = pd.to_datetime(texts, format="ISO8601", errors="coerce", utc=True)
    else:
        day_first = bool(texts.str.match(r"(1[3-9]|[23]\d)[-/.]|\d\d?\.").any())
        dates = pd.to_datetime(texts, format="mixed", dayfirst=day_first, errors="coerce", utc=True)
    return dates.dropna() if dates.notna().mean() >= ENOUGH else None


def _sample(texts: pd.Series) -> pd.Series:
    sample = texts.iloc[:: 1 + len(texts) // 1000]
    return sample[~sample.str.lower().isin(NO_VALUE)]


def _numbers(texts: pd.Series, mark: str) -> pd.Series:
    bare = np.array([UNIT.sub("", text) for text in texts], dtype=object)
    return pd.Series(read_numbers(bare, str, mark, ","), texts.index)


def _are_dates(texts: pd.Series) -> pd.Series:
    return texts.map(lambda text: DATE.fullmatch(text) is not None).astype(bool)
