"""Years and amounts from an export's text. What cannot be read is NaN, for the caller to report."""

import math
import re
from datetime import date, timedelta

import pandas as pd

from genlcp.forms.sheets.csv_reader import decimal_marks_of, with_decimal_point
from lcp_common.base.errors import Refusal
from lcp_common.input.values import to_plain_number

_EARLIEST = 1920
"""Systems write 1899 or 1900 for a date that is not known, or else the first day of 1970."""
_NO_DATE = re.compile(r"1970-01-01|1969-12-31|0?1/0?1/(19)?70\b|12/31/(19)?69|31/12/(19)?69")
_TIME = re.compile(r"[ t]\d\d?[:.]\d\d.*")
_FULL_YEAR = re.compile(r"(?<!\d)((?:19|20)\d\d)(?:[01]\d[0-3]\d(?:\d{4}|\d{6})?)?(?!\d)")
_SHORT_YEAR = re.compile(r"(?:(?:\d\d?[-/. ])?(?:\d\d?|[a-z]{3,9})(?: \d\d?,?)?[-/. ]|fy ?'?|')?(\d\d)")
THREE_PAIRS = r"\d\d-\d\d-\d\d"
"""A date whose year could as well stand first."""
_MILLISECONDS = re.compile(r"\d{12,13}")
_SERIAL_DAY = re.compile(r"[2-5]\d{4}(\.\d+)?")
_SPREADSHEET_EPOCH = date(1899, 12, 30)
_UNIT = re.compile(
    r"^(usd|us|eur|gbp|cad|aud|(a|au|c|ca|nz)(?=\$)) ?| ?(usd|eur|gbp|cad|aud|mi|miles|kms?|years?|yrs?|months?)\.?$"
)


def years_of(cells: "pd.Series[str]", latest: int) -> "pd.Series[float]":
    """Of dates or years. A year of two digits stands last in its date, and is in the century up to `latest`."""
    return cells.map({text: _year(text.lower(), latest) for text in cells.unique()}).astype(float)


def _year(text: str, latest: int) -> float:
    text = _TIME.sub("", text)
    if _NO_DATE.match(text):
        return math.nan
    if _SERIAL_DAY.fullmatch(text):
        year = (_SPREADSHEET_EPOCH + timedelta(float(text))).year
    elif full := _FULL_YEAR.search(text):
        year = int(full[1])
    elif _MILLISECONDS.fullmatch(text):
        year = (date(1970, 1, 1) + timedelta(milliseconds=int(text))).year
    elif short := _SHORT_YEAR.fullmatch(text):
        year = latest - (latest - int(short[1])) % 100
    else:
        return math.nan
    return year if _EARLIEST <= year <= latest else math.nan


def amounts_of(cells: "pd.Series[str]", marks_of_file: frozenset[str]) -> "pd.Series[float]":
    """The column's own numbers show its decimal mark, or else the file's. With neither, 88,000 is in thousands."""
    bare = {text: _UNIT.sub("", text.lower()) for text in cells.unique()}
    marks = decimal_marks_of(bare.values()) or marks_of_file
    if len(marks) != 1:
        marks = frozenset("." if not marks or any("," in text for text in bare.values()) else ",")
    return cells.map({text: _amount(with_decimal_point(number, marks)) for text, number in bare.items()}).astype(float)


def _amount(text: str) -> float:
    try:
        amount = to_plain_number(text)
    except Refusal:
        return math.nan
    return amount if amount >= 0 else math.nan
