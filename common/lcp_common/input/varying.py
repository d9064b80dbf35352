"""Values that vary: by year, as a limit by year, by age, and over a life. Each reads itself, and writes itself back.

Their figures are numbers, or percentages of a price that the caller gives.
"""

import re
from bisect import bisect_right
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Self

from lcp_common.base.errors import Refusal, in_part, quote
from lcp_common.input.document import tidy
from lcp_common.input.values import Percent, to_number, to_year_number

Figure = float | Percent
ReadFigure = Callable[[object], Figure]

GROWTH = "growth"
SEE_BY_YEAR = "by year"
SEE_BY_AGE = "by age"
"""In a table, these words stand for a value that has a row in the table of that name."""

ENDS_OF_LIFE = ("first", "at_life")
FIRST_AND_RISE = ("first", "rise")
_JOINED_BY = {ENDS_OF_LIFE: "to", FIRST_AND_RISE: "rising"}

_HUGE = 1e100
_TARGET = re.compile(r"(\S.{0,30}?) +(?:by|from) +(\d{4})(?:[,;]? +(?:and +)?|[,;]|$)", re.IGNORECASE)


def amount_of(figure: Figure, price: float) -> float:
    return figure.share * price if isinstance(figure, Percent) else figure


def compounded(rate: float, years: int) -> float:
    """(1 + rate)^years, kept finite so that a later check can name the number that is too large."""
    try:
        return min(float((1 + rate) ** years), _HUGE)
    except OverflowError:
        return _HUGE


@dataclass(frozen=True)
class Dated:
    """A figure for each of some years, in order; or one figure and no year, which holds throughout."""

    figures: tuple[Figure, ...]
    years: tuple[int, ...] = ()
    growth: float | None = None
    """Compounds from the last year given."""

    @classmethod
    def read(cls, value: object, read_figure: ReadFigure) -> Self:
        if isinstance(value, list | tuple):
            raise Refusal("found a list where years belong", "Give each value its year, as in {2027: 52, 2035: 40}.")
        if not isinstance(value, dict):
            _refuse_pointer(value)
            return cls((read_figure(value),))
        by_year: dict[int, Figure] = {}
        growth = None
        for key, figure in value.items():
            with in_part(str(key)):
                if tidy(str(key)) == GROWTH and growth is None:
                    growth = _read_growth(figure)
                elif (year := _read_year(key)) in by_year:
                    raise Refusal(f"{year} is given twice", "Keep one.")
                else:
                    by_year[year] = read_figure(figure)
        if not by_year:
            raise Refusal("no year is given", "Give at least one, as in {2027: 52, growth: 3%}.")
        years = tuple(sorted(by_year))
        return cls(tuple(by_year[year] for year in years), years, growth)

    def written(self) -> Any:
        if not self.years:
            return self.figures[0]
        by_year: dict[int | str, Figure] = dict(zip(self.years, self.figures, strict=True))
        if self.growth is not None:
            by_year[GROWTH] = Percent(self.growth)
        return by_year

    def _from_last_year(self, year: int, price: float) -> float:
        last = amount_of(self.figures[-1], price)
        return last * compounded(self.growth, year - self.years[-1]) if self.growth else last


class ByYear(Dated):
    """A straight line between the years given, and level before and after."""

    def at(self, year: int, price: float = 1.0) -> float:
        following = bisect_right(self.years, year)
        if following == len(self.years):
            return self._from_last_year(year, price)
        after = amount_of(self.figures[following], price)
        if following == 0:
            return after
        before = amount_of(self.figures[following - 1], price)
        start, end = self.years[following - 1 : following + 1]
        return before + (after - before) * (year - start) / (end - start)


class LimitByYear(Dated):
    """Each value holds until the next year given. There is no limit before the first."""

    @classmethod
    def read(cls, value: object, read_figure: ReadFigure) -> Self:
        """It may also be written in words, as in `25% by 2029, 50% by 2032`."""
        if isinstance(value, str) and _TARGET.match(value) and not _TARGET.sub("", value):
            targets = _TARGET.findall(value)
            if len(value := {year: figure for figure, year in targets}) < len(targets):
                raise Refusal("a year is given twice", "Keep one.")
        return super().read(value, read_figure)

    def at(self, year: int) -> float | None:
        following = bisect_right(self.years, year)
        if following == len(self.years):
            return self._from_last_year(year, 1.0)
        return amount_of(self.figures[following - 1], 1.0) if following else None


@dataclass(frozen=True)
class ByAge:
    """The first figure is for age 1, and the last repeats."""

    figures: tuple[Figure, ...]
    is_list: bool = False

    @classmethod
    def read(cls, value: object, read_figure: ReadFigure) -> Self:
        if isinstance(value, dict):
            raise Refusal("this key goes by age, not by year", "Write a list from age 1, as in [8, 9, 12].")
        if not isinstance(value, list | tuple):
            _refuse_pointer(value)
            return cls((read_figure(value),))
        if not value:
            raise Refusal("the list is empty", "Give a value for each age from 1, as in [8, 9, 12].")
        figures = []
        for position, figure in enumerate(value):
            with in_part(position):
                figures.append(read_figure(figure))
        return cls(tuple(figures), is_list=True)

    def written(self) -> Any:
        return list(self.figures) if self.is_list else self.figures[0]

    def at(self, age: int, price: float = 1.0) -> float:
        return amount_of(self.figures[min(age, len(self.figures)) - 1], price)

    def least(self, price: float) -> float:
        return min(amount_of(figure, price) for figure in self.figures)

    def product(self, first_age: int, last_age: int) -> float:
        """The figures for those ages, both included, multiplied together."""
        repeats_from = max(len(self.figures), first_age)
        product = self.at(repeats_from) ** max(last_age - repeats_from + 1, 0)
        for age in range(first_age, min(repeats_from, last_age + 1)):
            product *= self.at(age)
        return float(product)


@dataclass(frozen=True)
class OverLife:
    """A figure for age 1 and one for the last year of a life, from which those of the other ages follow."""

    first: Figure
    at_life: Figure

    @classmethod
    def read(cls, value: dict[Any, Any], read_figure: ReadFigure) -> Self:
        keys = {tidy(str(key)): key for key in value}
        if len(value) != len(ENDS_OF_LIFE) or keys.keys() != set(ENDS_OF_LIFE):
            problem = "this key goes by age, not by year"
            if keys.keys() & set(ENDS_OF_LIFE):
                problem = f"it needs first and at_life, and has {' and '.join(map(str, value))}"
            raise Refusal(problem, "Write a list from age 1, as in [8, 9, 12]; or {first: 8, at_life: 12}.")
        figures = []
        for key in map(keys.__getitem__, ENDS_OF_LIFE):
            with in_part(str(key)):
                figures.append(read_figure(value[key]))
        return cls(*figures)

    @property
    def figures(self) -> tuple[Figure, ...]:
        return self.first, self.at_life

    def written(self) -> Any:
        return dict(zip(ENDS_OF_LIFE, self.figures, strict=True))

    def least(self, price: float) -> float:
        """Of a running cost, which can only rise."""
        return amount_of(self.first, price)


@dataclass(frozen=True)
class Rising:
    """A figure for age 1, which grows by the same share with each year of age."""

    first: float
    rise: float

    @classmethod
    def read(cls, value: dict[Any, Any], read_figure: Callable[[object], float]) -> Self:
        keys = {tidy(str(key)): key for key in value}
        if len(value) != len(FIRST_AND_RISE) or keys.keys() != set(FIRST_AND_RISE):
            problem = f"it needs first and rise, and has {' and '.join(map(str, value)) or 'neither'}"
            raise Refusal(problem, "Write {first: 0.08, rise: 6%}, or one number, or a list from age 1.")
        with in_part(str(keys["first"])):
            first = read_figure(value[keys["first"]])
        with in_part(str(keys["rise"])):
            return cls(first, _read_growth(value[keys["rise"]]))

    def written(self) -> Any:
        return {"first": self.first, "rise": Percent(self.rise)}

    def at(self, age: int) -> float:
        return self.first * compounded(self.rise, age - 1)


def curve_in_words(curve: Mapping[str, str]) -> str:
    """How one cell holds a curve by age: `3% to 9%`, or `0.08 rising 6%`."""
    word = next(word for keys, word in _JOINED_BY.items() if keys == tuple(curve))
    return f" {word} ".join(curve.values())


def is_a_curve(value: object) -> bool:
    return isinstance(value, dict) and tuple(value) in _JOINED_BY


def curve_in(text: str) -> dict[str, str] | None:
    """The inverse of `curve_in_words`. None if the text is no curve."""
    for keys, word in _JOINED_BY.items():
        if len(parts := re.split(rf"\s+{word}\s+", text, flags=re.IGNORECASE)) == len(keys):
            return dict(zip(keys, parts, strict=True))
    return None


def _refuse_pointer(value: object) -> None:
    if isinstance(value, str) and value.lower() in (SEE_BY_YEAR, SEE_BY_AGE):
        raise Refusal(f"the {tidy(value)} table has no row for it with values", "Add one, or write a number here.")


def _read_year(key: object) -> int:
    year = to_year_number(key) if any(map(str.isdigit, str(key))) else -1
    if not 0 <= year <= 9999:
        raise Refusal(f"{quote(key)} is not a year", "Write years such as 2027, and perhaps one 'growth'.")
    return year


def _read_growth(value: object) -> float:
    if not -1 < (rate := to_number(value)) <= 1:
        raise Refusal(f"{quote(value)} is not a yearly rate", "Write one such as 3% or -2%, up to 100%.")
    return rate
