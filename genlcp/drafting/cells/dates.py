"""Years and days from an export's dates. What cannot be read is NaN, for the caller to report."""

import math
import re
from datetime import date, timedelta
from functools import cache
from typing import NamedTuple

import pandas as pd

from genlcp.drafting.cells.words import locales, plain

_EARLIEST = 1920
"""Systems write 1899 or 1900 for a date that is not known."""
_NO_DATES = ([1, 1, 70], [1, 1, 1970], [12, 31, 69], [12, 31, 1969])
"""Others write the first moment of 1970, which west of Greenwich is in the day before. Each is sorted."""
_LIKELY_AGE = 45
"""When a date can be read in two ways, a vehicle older than this speaks against that way."""
_TIME = re.compile(r"[ t]\d\d?[:.]\d\d(?![./-]\d\d$).*")
_FULL_YEAR = re.compile(r"(?<!\d)((?:19|20)\d\d)(?:[01]\d[0-3]\d(?:\d{4}|\d{6})?)?(?!\d)")
_SHORT_YEAR = re.compile(r"(?:fy ?'?|')?(\d\d)")
_TWO_FISCAL_YEARS = re.compile(r"fy ?(?:20)?(\d\d)[-/](?:20)?\d\d")
_TWO_YEARS = re.compile(r"(?:19|20)?(\d\d) ?[-/–] ?(?:19|20)?(\d\d)")
_THREE_PAIRS = re.compile(r"(\d\d)([-./])(\d\d)\2(\d\d)")
_MILLISECONDS = re.compile(r"\d{12,13}")
_DAY_NUMBER = re.compile(r"[2-5]\d{4}([.,]\d+)?")
_FILLERS = ("de", "del", "of", "st", "nd", "rd", "th", "er")
SPREADSHEET_EPOCH = date(1899, 12, 30)


class Dates(NamedTuple):
    """A column of dates, as years."""

    years: "pd.Series[float]"
    doubt: str | None
    """How dates such as 14.03.31 were read, if the column could have been read in another way too."""


def years_of(cells: "pd.Series[str]", latest: int, epoch: date = SPREADSHEET_EPOCH) -> Dates:
    """A year of two digits is in the century up to `latest`. `epoch` is day 0 of a spreadsheet's day numbers."""
    texts = {text: _TIME.sub("", plain(text)) for text in cells.unique()}
    texts |= _fiscal_years(texts)
    pairs = [found for text in texts.values() if (found := _THREE_PAIRS.fullmatch(text))]
    as_first, as_last = (sum(_is_likely(each, first, latest) for each in pairs) for first in (True, False))
    is_year_first = as_first > as_last
    years = cells.map({cell: _year(text, latest, epoch, is_year_first) for cell, text in texts.items()})
    doubt = None
    if pairs and as_first >= as_last:
        doubt = f"in dates such as {pairs[0][0]!r}, the year is taken to stand {'first' if is_year_first else 'last'}"
    elif fiscal := next((cell for cell, text in texts.items() if _TWO_FISCAL_YEARS.fullmatch(text)), None):
        doubt = f"of the two years in {fiscal!r}, the first is taken"
    return Dates(years.astype(float), doubt)


def _fiscal_years(texts: dict[str, str]) -> dict[str, str]:
    """Such as `19/20`, with FY put before them. `11/12` alone is a month, unless the rest of its column is fiscal."""
    found = {cell: (int(both[1]), int(both[2])) for cell, text in texts.items() if (both := _TWO_YEARS.fullmatch(text))}
    are_in_turn = all(second == (first + 1) % 100 for first, second in found.values())
    if not (are_in_turn and any(first > 12 for first, _ in found.values())):
        return {}
    return {cell: f"fy{first:02}/{second:02}" for cell, (first, second) in found.items()}


def moments_of(cells: "pd.Series[str]", latest: int, is_day_first: bool, epoch: date = SPREADSHEET_EPOCH) -> Dates:
    """Each date as a year with a fraction, such as 2021.5. A month or a year alone stands for its middle.

    `is_day_first` settles a column in which every date could be read with either its day or its month first.
    """
    texts = {text: _TIME.sub("", plain(text)) for text in cells.unique().tolist()}
    days = pd.Series(list(dict.fromkeys(texts.values())), dtype=object)
    years, doubt = years_of(days, latest, epoch)
    known = {day: int(year) for day, year in zip(days, years, strict=True) if not math.isnan(year)}
    is_year_first = bool(doubt and doubt.endswith("first"))
    readings = [
        {day: _moment(day, year, epoch, is_year_first, order) for day, year in known.items()}
        for order in (is_day_first, not is_day_first)
    ]
    best = min(readings, key=lambda moments: sum(map(math.isnan, moments.values())))
    return Dates(cells.map({cell: best.get(day, math.nan) for cell, day in texts.items()}).astype(float), doubt)


def _moment(text: str, year: int, epoch: date, is_year_first: bool, is_day_first: bool) -> float:
    parts = _parts(text) or []
    if _DAY_NUMBER.fullmatch(text):
        _, month, day, *_ = (epoch + timedelta(int(text[:5]))).timetuple()
    elif _MILLISECONDS.fullmatch(text) and not text.startswith(str(year)):
        _, month, day, *_ = (date(1970, 1, 1) + timedelta(milliseconds=int(text))).timetuple()
    elif re.fullmatch(r"\d{8,14}", text):
        month, day = int(text[4:6]), int(text[6:8])
    elif len(parts) == 3 and (parts[0] == year or is_year_first):
        month, day = parts[1:]
    elif len(parts) == 3:
        is_named = re.search("[a-z]", text)
        month, day = parts[1::-1] if (text[0].isdigit() if is_named else is_day_first) else parts[:2]
    elif len(parts) == 2 and min(parts) <= 12:
        month, day = parts[1] if parts[0] == year else parts[0], 15
    else:
        return year + 0.5
    try:
        return year + (date(year, month, day).timetuple().tm_yday - 0.5) / date(year, 12, 31).timetuple().tm_yday
    except ValueError:
        return math.nan


def _is_likely(pairs: re.Match[str], is_year_first: bool, latest: int) -> bool:
    first, middle, last = int(pairs[1]), int(pairs[3]), int(pairs[4])
    year, month, day = (first, middle, last) if is_year_first else (last, *sorted((first, middle)))
    return 1 <= month <= 12 and 1 <= day <= 31 and (latest - year) % 100 <= _LIKELY_AGE


def _year(text: str, latest: int, epoch: date, is_year_first: bool) -> float:
    parts = _parts(text)
    if _stands_for_no_date(text, parts) and not _SHORT_YEAR.fullmatch(text):
        return math.nan
    if _DAY_NUMBER.fullmatch(text):
        day = epoch + timedelta(int(text[:5]))
        year = 0 if day == date(1970, 1, 1) else day.year
    elif full := _FULL_YEAR.search(text):
        year = int(full[1])
    elif _MILLISECONDS.fullmatch(text):
        year = (date(1970, 1, 1) + timedelta(milliseconds=int(text))).year
    elif two_years := _TWO_FISCAL_YEARS.fullmatch(text):
        year = latest - (latest - int(two_years[1])) % 100
    elif is_year_first and (pairs := _THREE_PAIRS.fullmatch(text)):
        year = latest - (latest - int(pairs[1])) % 100
    elif _SHORT_YEAR.fullmatch(text) or (parts and len(parts) in (2, 3) and re.search(r"\D\d\d$", text)):
        year = latest - (latest - int(text[-2:])) % 100
    else:
        return math.nan
    return year if _EARLIEST <= year <= latest else math.nan


def without_marks_for_none(cells: "pd.Series[str]") -> "pd.Series[str]":
    """A column of dates may hold little else."""
    texts = {cell: _TIME.sub("", plain(cell)) for cell in cells.unique()}
    return cells[~cells.isin([cell for cell, text in texts.items() if _stands_for_no_date(text, _parts(text))])]


def _stands_for_no_date(text: str, parts: list[int] | None) -> bool:
    """Each system has a mark of its own, such as 0000-00-00, 1753-01-01, 9999-12-31, or Excel's day 0."""
    if (parts and sorted(parts) in _NO_DATES) or text.startswith("19700101"):
        return True
    if full := _FULL_YEAR.search(text):
        return int(full[1]) < _EARLIEST
    if not parts:
        return bool(re.fullmatch(r"0{8}|9999\d{4}|(1753|0001|1899)\d{4}", text))
    has_no_month_or_day = len(parts) > 1 and (0 in parts[1:-1] or parts.count(0) > 1)
    return has_no_month_or_day or parts == [0] or bool(re.search(r"\d{4}", text))


def _parts(text: str) -> list[int] | None:
    """The numbers of a date, with a month's name as its number. None if any word is no month."""
    parts = []
    for word in re.findall(r"[a-z]+|\d+", text):
        if word.isdigit() and len(word) in (1, 2, 4):
            parts.append(int(word))
        elif word in _months():
            parts.append(_months()[word])
        elif word not in _FILLERS:
            return None
    return parts


@cache
def _months() -> dict[str, int]:
    """Each name of a month, and each start of one that has three letters or more."""
    months = {"mrz": 3}  # as Excel abbreviates März
    for locale in locales():
        for width in ("wide", "abbreviated"):
            for number, name in locale.months["format"][width].items():
                letters = re.sub("[^a-z]", "", plain(name))
                months |= {letters[:length]: number for length in range(3, len(letters) + 1)}
    return months
