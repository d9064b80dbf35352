"""Amounts from an export's text, each with the unit or the currency that stands beside it."""

import math
import re
import unicodedata
from functools import cache
from typing import NamedTuple

import pandas as pd
from babel.numbers import list_currencies

from genlcp.drafting.cells.words import locales, plain

MILES, KILOMETRES, HOURS, MONTHS, YEARS = "miles", "km", "hours", "months", "years"
_UNITS = {
    MILES: r"mi|miles?|mileage|millas|milhas|meilen|vmt",
    KILOMETRES: r"t?kms?|kilomet\w+|quilomet\w+",
    HOURS: r"h|hrs?|hours?|heures|horas|std|stunden",
    MONTHS: r"mos?|mths?|months?|mois|monate|meses",
    YEARS: r"y|yrs?|years?|ans|jahre|anos",
}
_NUMBER = r"\d(?:[\d.,'’ \u202f]*\d)?(?:[eE][-+]?\d+)?|\.\d+"
_CELL = re.compile(rf"(?P<before>[^\d(+-]*?) ?\+?(?P<number>{_NUMBER})(?:[.,]-{{1,2}}|\.)? ?(?P<after>\D*)")
"""A number with any words round it. In Germany and Switzerland, a whole sum may end in ,- or .-"""
_PLAIN = re.compile(r"[0-9]{1,14}(\.([0-9]{1,2}|[0-9]{4,}))?")
"""A number that can be read in only one way."""
_CREDIT = re.compile(r"([^\d(−-]*)(?:[−-] ?(.+)|\((.+)\)|(.*\d) ?(?:-|cr))", re.IGNORECASE)
"""A minus before or after the number, brackets round it, or CR."""
_GROUPED = r"[1-9]\d{{0,2}}(?:{0}\d{{2}})*(?:{0}\d{{3}})+"
"""In threes, or as in India in twos and then a three."""
_IN_THOUSANDS = re.compile(
    r"[$£€'(] ?000|thousands?|milliers|tausend|\btsd\b|\bmil\b|\bmilhares|\ben miles\b|\bmiles de\b|\bin 1[.,]?000"
    r"|(?<!h[. ])\b[kt] ?(?:[$£€]|eur|usd|gbp|chf)|\btkm\b|[$£€] ?k\b|\(k\)"
)
"""The T of `H.T €` is French for tax, and not German for thousands."""
_AN_AVERAGE = re.compile(
    r"\b(avg|ave|average|mean|moyen\w*|promedio|medi[oa]|durchschnitt\w*|annual\w*|yearly)\b|(per|a|/) ?(yr|year)"
)
_IN_MILLIONS = re.compile(r"millions?|millones|milhoes|\bmio\b|[$£€] ?m\b|\bm ?[$£€]")
_MULTIPLES = {"k": 1e3, "m": 1e6}
_LARGEST = 1e15
_LONGEST_SPAN = 30
"""Years. The two numbers of a longer one are more likely a year and its month."""
_COMMON = re.compile("USD|EUR|GBP|CAD|AUD|NZD|CHF|BRL|MXN|INR|JPY|ZAR|SEK|NOK|DKK|PLN|CLP|ARS")
"""The codes that are taken from a heading. Others, such as ALL and TOP, are more often words."""


class Amounts(NamedTuple):
    """A column of amounts."""

    values: "pd.Series[float]"
    """NaN where a cell cannot be read."""
    units: "pd.Series[str]"
    """The unit or the currency that each cell names; empty if it names none."""
    grouped_by_points: str | None
    """A cell such as 31.900 that was read as thousands, in a column where nothing else shows what a point means."""


def amounts_of(cells: "pd.Series[str]", has_fractions: bool = False) -> Amounts:
    """A lone mark before three digits groups thousands, unless other cells show that it is the decimal mark.

    With `has_fractions`, as for prices in thousands, a point is a decimal mark unless other cells show otherwise.
    """
    texts = cells.unique().tolist()
    values = {text: float(text) for text in texts if _PLAIN.fullmatch(text)}  # a long file has little else
    split = {text: _CELL.fullmatch(unicodedata.normalize("NFKC", text)) for text in texts if text not in values}
    numbers = {text: re.sub("['’ \u202f]", "", found["number"]) for text, found in split.items() if found}
    shown = {mark for number in numbers.values() if (mark := _decimal_mark(number))}
    shown.update("." if any("." in text for text in values) else ())
    usual = next(iter(shown)) if len(shown) == 1 else "." if has_fractions else ""
    units = {}
    for text, number in numbers.items():
        found = split[text]
        assert found is not None
        if (labelled := _label(found["before"], found["after"])) is not None:
            units[text], multiple = labelled
            mark = _decimal_mark(number) or usual or ("." if multiple > 1 else "")
            values[text] = multiple * _value(number, mark)
    doubtful = (text for text, number in numbers.items() if not usual and re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", number))
    return Amounts(cells.map(values).astype(float), cells.map(dict.fromkeys(texts, "") | units), next(doubtful, None))


def signed_amounts_of(cells: "pd.Series[str]", has_fractions: bool = False) -> Amounts:
    """For a ledger, in which a credit is negative."""
    found = ((text, _CREDIT.fullmatch(text)) for text in cells.unique().tolist() if not _PLAIN.fullmatch(text))
    credits = {text: "".join(filter(None, parts.groups())) for text, parts in found if parts}
    is_a_credit = cells.isin(list(credits))
    read = amounts_of(cells.mask(is_a_credit, cells[is_a_credit].map(credits)), has_fractions)
    return read._replace(values=read.values.mask(is_a_credit, -read.values))


def _decimal_mark(number: str) -> str:
    """The mark that this number shows to be the decimal one, by using it or by grouping with the other; or none."""
    marks = re.findall("[.,]", number)
    if not marks or (len(marks) == 1 and re.fullmatch(_GROUPED.format("[.,]"), number)):
        return ""
    if len(marks) > 1 and len(set(marks)) == 1:
        return "," if marks[0] == "." else "."
    return str(marks[-1])


def _value(number: str, decimal_mark: str) -> float:
    decimal_mark = decimal_mark or ("," if "." in number else ".")
    grouping = "," if decimal_mark == "." else "."
    whole = number.partition(decimal_mark)[0]
    if grouping in whole and not re.fullmatch(_GROUPED.format(re.escape(grouping)), whole):
        return math.nan  # a date, perhaps
    try:
        value = float(number.replace(grouping, "").replace(decimal_mark, "."))
    except ValueError:
        return math.nan
    return value if value < _LARGEST else math.nan


@cache
def _label(before: str, after: str) -> tuple[str, float] | None:
    """The unit that stands round a number, and what a k or an M multiplies it by. None if the words are not known."""
    after = after.strip()
    multiple = 1.0
    if (letter := after[:1].lower()) in _MULTIPLES and (
        currency_of(after[1:]) or (not after[1:] and (before or letter == "k"))
    ):
        multiple, after = _MULTIPLES[letter], after[1:]
    labels = [each.strip() for each in (before, after) if each.strip()]
    named = [unit_of(each) or currency_of(each) for each in labels]
    if not all(named):
        return None
    return max(named, key=len, default=""), multiple


def unit_of(text: str) -> str:
    """The unit of distance or time that the whole text names, or none."""
    word = plain(text).strip(" .")
    return next((unit for unit, pattern in _UNITS.items() if re.fullmatch(pattern, word)), "")


def unit_in(heading: str, units: tuple[str, ...]) -> str:
    """The first of these units that is named in a heading, or none."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading)
    named = {unit_of(word) for word in re.findall(r"[^\W\d_]{2,}", spaced)}
    return next((unit for unit in units if unit in named), "")


def multiple_in(heading: str) -> float:
    """1,000 for a heading such as `Cost ($000)` or `Prix (k€)`."""
    text = plain(heading)
    return 1e6 if _IN_MILLIONS.search(text) else 1e3 if _IN_THOUSANDS.search(text) else 1.0


def span_in(heading: str) -> range:
    """The years of a heading such as `Repairs 2022-2026`. Two years in a row are one fiscal year, and no span."""
    found = re.search(
        r"(?<!\d)((?:19|20)\d\d)[ _]?(?:[-–]|to|à|bis)[ _]?(?:fy ?)?(?:19|20)?(\d\d)(?![\d-])", heading.lower()
    )
    length = (int(found[2]) - int(found[1])) % 100 + 1 if found else 0
    return range(int(found[1]), int(found[1]) + length) if found and 2 < length <= _LONGEST_SPAN else range(0)


def years_in(heading: str) -> float:
    """2 for a heading such as `Miles last 24 months`, whose figures are for more or less than one year.

    An average over several years is for one of them already.
    """
    text = plain(re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", heading))
    if _AN_AVERAGE.search(text) and not re.search(r"\b(total|sum)\b", text):
        return 1.0
    if span := span_in(heading):
        return len(span)
    found = re.search(r"(?<![\d.])(\d\d?)[ -]?([a-z]+)", text)
    unit = unit_of(found[2]) if found and int(found[1]) else ""
    return int(found[1]) / (12 if unit == MONTHS else 1) if found and unit in (MONTHS, YEARS) else 1.0


def unit_of_a_meter(text: str) -> str:
    """Fleet systems give a meter's kind by one letter."""
    return {"m": MILES, "k": KILOMETRES}.get(text.lower()) or unit_of(text)


def currency_of(text: str) -> str:
    """The ISO code of the currency that the whole text names, or none. A sign that many currencies share stays."""
    text = text.replace(" ", "").rstrip(".")
    if text in _signs():
        return _signs()[text]
    if text.upper() in _codes():
        return text.upper()
    if text.endswith("$") and (code := f"{text[:-1].upper()}D") in _codes():  # US$, AU$, NZ$
        return code
    if text.endswith("$") and text[:-1].upper() in _codes():
        return text[:-1].upper()
    return text if len(text) == 1 and unicodedata.category(text) == "Sc" else ""


def currency_in(heading: str) -> str:
    """The currency that a heading names, or none. Many codes are words too, so a code must be in capitals."""
    for found in re.findall(r"[A-Z]{0,2}[^\w\s()\[\]/.,-]|(?<![A-Za-z])[A-Z]{3}(?![A-Za-z])", heading):
        if (code := currency_of(found)) and (not found.isalpha() or _COMMON.fullmatch(code)):
            return code
    return ""


@cache
def _codes() -> set[str]:
    return list_currencies()


@cache
def _signs() -> dict[str, str]:
    """English comes last, so that its meaning of a sign wins. A bare $ could be any dollar or peso."""
    signs = {sign: code for locale in reversed(locales()) for code, sign in locale.currency_symbols.items()}
    usable = {sign: code for sign, code in signs.items() if not sign.isalpha()}
    return usable | {"$": "$", "C$": "CAD", "Rs": "INR", "Fr": "CHF", "R": "ZAR", "kr": "kr", "zł": "PLN"}
