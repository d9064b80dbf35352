"""The types of a schema's fields. A field's type says how its value is read, and how every form lays it out."""

import math
import re
from collections.abc import Callable
from enum import Enum
from typing import Annotated, Any, Final, Literal

from pydantic import BeforeValidator, Field, PlainValidator

from lcp_common.base.errors import Refusal, in_part, quote
from lcp_common.input.document import tidy
from lcp_common.input.values import (
    Percent,
    is_blank,
    is_percent,
    to_name,
    to_number,
    to_plain_number,
    to_truth,
    to_year_number,
)
from lcp_common.input.varying import ByAge, ByYear, Figure, LimitByYear, OverLife, ReadFigure, Rising, curve_in

ReadNumber = Callable[[object], float]

ECONOMIC: Final = "economic"


class Way(Enum):
    """How a value is written. Its text joins the key's explanation."""

    NUMBER = "a number"
    TEXT = "text"
    NAMES = "a list of names"
    SPAN = "a first and a last"
    BLOCK = "a few keys"
    BY_YEAR = "It may vary by year"
    LIMIT_BY_YEAR = "It may change in the years that you name"
    BY_AGE = "It may vary by age"

    @property
    def is_dated(self) -> bool:
        return self in (Way.BY_YEAR, Way.LIMIT_BY_YEAR)

    @property
    def varies(self) -> bool:
        return self.is_dated or self is Way.BY_AGE


def between(low: float, high: float, remedy: str, convert: ReadNumber = to_number) -> ReadNumber:
    """A reader of a number from `low` to `high`, both included."""

    def read(value: object) -> float:
        number = convert(value)
        if not low <= number <= high:
            raise Refusal(f"{quote(value)} is too {'small' if number < low else 'large'}", remedy)
        return number

    return read


def within(low: float, high: float, remedy: str, convert: ReadNumber = to_number) -> BeforeValidator:
    return BeforeValidator(between(low, high, remedy, convert))


to_amount = between(0, math.inf, "Write 0 or more.")
to_share = between(0, 1, "Write a share from 0 to 1, such as 0.9 or 90%.")
to_positive_share = between(1e-9, 1, "Write a number above 0 and at most 1, such as 0.9.")
to_rate = between(0, 1, "Write a yearly rate from 0 to 1, such as 0.04 or 4%.")
to_year = between(0, 9999, "Write a year such as 2027.", to_year_number)
to_plain_amount = between(0, math.inf, "Write 0 or more.", to_plain_number)


def or_percent(read: ReadNumber) -> ReadFigure:
    """A reader that keeps 20% apart from 0.2."""
    return lambda value: Percent(read(value)) if is_percent(value) else read(value)


def by_year(read: ReadFigure) -> PlainValidator:
    return PlainValidator(lambda value: ByYear.read(value, read))


def limit_by_year(read: ReadFigure) -> PlainValidator:
    return PlainValidator(lambda value: LimitByYear.read(value, read))


def by_age(read: ReadFigure) -> PlainValidator:
    return PlainValidator(lambda value: ByAge.read(value, read))


def by_age_or_life(read: ReadFigure) -> PlainValidator:
    def read_either(value: object) -> ByAge | OverLife:
        if isinstance(value, str) and (curve := curve_in(value)):
            value = curve
        return OverLife.read(value, read) if isinstance(value, dict) else ByAge.read(value, read)

    return PlainValidator(read_either)


def _read_distance_cost(value: object) -> ByAge | Rising:
    if isinstance(value, str) and (curve := curve_in(value)):
        value = curve
    return Rising.read(value, to_plain_amount) if isinstance(value, dict) else ByAge.read(value, to_plain_amount)


def _read_end_credit(value: object) -> ByAge | str:
    if isinstance(value, str) and value.isalpha():
        if value.lower() != ECONOMIC:
            raise Refusal(f"{quote(value)} is not a number", f"Write amounts by age, or the word {ECONOMIC}.")
        return ECONOMIC
    return ByAge.read(value, or_percent(to_number))


def span(read: ReadNumber, example: str) -> PlainValidator:
    """A validator of `[5, 7]`, which one cell of a table holds as `5 to 7`."""

    def read_span(value: object) -> tuple[float, float]:
        ends = re.split(r"\s+to\s+|(?<=\d)\s*[-–]\s*", value) if isinstance(value, str) else value
        if not isinstance(ends, list | tuple) or len(ends) != 2:
            raise Refusal(f"{quote(value)} is not a first and a last", f"Write two values, as in {example}.")
        with in_part(0):
            first = read(ends[0])
        with in_part(1):
            last = read(ends[1])
        if last < first:
            raise Refusal(f"it ends at {last}, before it starts at {first}", "Swap the two.")
        return first, last

    return PlainValidator(read_span)


def lower_case(value: object) -> object:
    return value.lower() if isinstance(value, str) else value


def tidy_choice(value: object) -> object:
    return tidy(value) if isinstance(value, str) else value


def or_empty(block: object) -> object:
    return {} if is_blank(block) else block


Name = Annotated[str, BeforeValidator(to_name), Way.TEXT]
Names = Annotated[
    tuple[Name, ...], BeforeValidator(lambda value: [value] if isinstance(value, str) else value), Way.NAMES
]
Truth = Annotated[bool, BeforeValidator(to_truth)]
Number = Annotated[float, BeforeValidator(to_number)]
PlainNumber = Annotated[float, BeforeValidator(to_plain_number)]
Amount = Annotated[float, BeforeValidator(to_amount)]
PlainAmount = Annotated[float, BeforeValidator(to_plain_amount)]
Share = Annotated[float, BeforeValidator(to_share)]
PositiveShare = Annotated[float, BeforeValidator(to_positive_share)]
Rate = Annotated[float, BeforeValidator(to_rate)]
Year = Annotated[int, BeforeValidator(to_year)]
Unit = Annotated[Name | None, Field(description="the unit of money, as reports should show it", examples=["$M"])]
Gap = Annotated[
    Annotated[float, within(0, 0.5, "Write a small share, such as 0.1% or 0.001.")] | None,
    Field(
        description="the search may stop once no plan can be cheaper by this share. The default is 0.01%",
        examples=["0.1%"],
    ),
]
Scenarios = Annotated[
    dict[Name, Annotated[dict[str, Any], BeforeValidator(or_empty)]],
    Field(
        description="the changes that each scenario makes, as paths with their new values",
        examples=["{quick: {gap: 1%}}"],
    ),
]

Cost = Annotated[Figure, PlainValidator(or_percent(to_amount))]
"""Money, or a share of the vehicle's price."""
AmountByYear = Annotated[ByYear, by_year(to_amount), Way.BY_YEAR]
PlainByYear = Annotated[ByYear, by_year(to_plain_amount), Way.BY_YEAR]
CostByYear = Annotated[ByYear, by_year(or_percent(to_amount)), Way.BY_YEAR]
ShareByYear = Annotated[ByYear, by_year(to_share), Way.BY_YEAR]
Limit = Annotated[LimitByYear, limit_by_year(to_plain_amount), Way.LIMIT_BY_YEAR]
CostByAge = Annotated[ByAge | OverLife, by_age_or_life(or_percent(to_amount)), Way.BY_AGE]
CreditByAge = Annotated[ByAge | OverLife, by_age_or_life(or_percent(to_number)), Way.BY_AGE]
DistanceCost = Annotated[ByAge | Rising, PlainValidator(_read_distance_cost), Way.BY_AGE]
EndCredit = Annotated[ByAge | Literal["economic"], PlainValidator(_read_end_credit), Way.BY_AGE]
ShareByAge = Annotated[ByAge, by_age(to_positive_share), Way.BY_AGE]
