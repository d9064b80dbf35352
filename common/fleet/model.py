"""The fleet model's schema. Rules that span several values are in `checks`."""

import math
from functools import cached_property
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, model_validator

from common.errors import Refusal
from common.schema import Amount, Name, PositiveShare, Record, Scenarios, Share, Truth, Unit, Year, lower_case, within
from common.terms import Term
from common.values import to_whole_number

Life = Annotated[int, within(1, 1000, "Write a life of 1 to 1000 years.", to_whole_number)]
Rate = Annotated[float, within(0, 1, "Write a yearly rate from 0 to 1, such as 0.04 or 4%.")]
LearningRate = Annotated[
    float, within(0, 0.4999, "Write the fall in price per doubling, below 0.5: a 90% curve is 0.1 or 10%.")
]


def _each_year_once(counts: Any) -> Any:
    spellings: dict[int, object] = {}
    for written in counts if isinstance(counts, dict) else ():
        year = to_whole_number(written)
        if spellings.setdefault(year, written) != written:
            raise Refusal(f"{spellings[year]} and {written} are the same year", "Keep one, or add them up.")
    return counts


class Curve(Record):
    """What x units cost: 0 at x = 0, else development_cost + a·((prior_units + x)^b − prior_units^b)."""

    development_cost: Amount = Field(0.0, description="paid once, if any is bought")
    first_unit_cost: Amount | None = Field(
        None, description="a: x units cost a * x^b. If blank, a vehicle's unit_cost, and 0 for a program"
    )
    learning_exponent: PositiveShare | None = Field(None, description="b: above 0 and at most 1. If blank, 1")
    learning_rate: LearningRate | None = Field(
        None, description="instead of b: the fall in average price with each doubling, such as 10%"
    )
    prior_units: Amount = Field(0.0, description="how many have been built already, and so how far the curve has gone")

    @property
    def exponent(self) -> float:
        """The b of the learning curve."""
        if self.learning_rate is not None:
            return 1 + math.log2(1 - self.learning_rate)
        return 1.0 if self.learning_exponent is None else self.learning_exponent

    @property
    def first_price(self) -> float:
        """The a of the learning curve."""
        return self.first_unit_cost or 0.0

    @property
    def is_curved(self) -> bool:
        """Whether the price falls with the number bought."""
        return self.exponent < 1 and self.first_price > 0

    @property
    def term(self) -> Term:
        """The part of the cost that is not linear: development, and the price if that is curved."""
        if not self.is_curved:
            return Term(fixed=self.development_cost)
        return Term(
            fixed=self.development_cost, scale=self.first_price, exponent=self.exponent, offset=self.prior_units
        )

    def flat_price(self, year: int) -> float:
        """The rest of the cost, for each one bought in that year."""
        return 0.0 if self.is_curved else self.first_price


class Program(Curve):
    vehicles: tuple[Name, ...] = Field(min_length=1, description="the types whose purchases, added up, bear this cost")


class _VehicleBasics(Record):
    """Apart only so that these keys come before the curve's, in tables and in the reference."""

    life: Life = Field(description="the years that a vehicle may be kept")
    operating_cost: Amount = Field(description="the cost of running one vehicle in its first year")
    unit_cost: Amount = Field(description="the price of one vehicle, as budgets count it")
    available: Year | None = Field(None, description="the first year in which it can be bought")
    last_available: Year | None = Field(None, description="the last year in which it can be bought")


class Vehicle(Curve, _VehicleBasics):
    operating_growth: Amount = Field(0.0, description="the share of operating_cost that each year of age adds")
    salvage_value: Amount = Field(0.0, description="sets the resale price, and the credit when the plan ends")
    salvage_decay: Share = Field(0.5, description="the resale price is salvage_value * salvage_decay^age")
    mothball_saving: Share = Field(0.9, description="the share of operating_cost saved while it stands idle")
    retention: PositiveShare = Field(1.0, description="the share that survives each year")
    inherited: Annotated[dict[Year, Amount], BeforeValidator(_each_year_once)] = Field(
        default_factory=dict, description="year of purchase: how many are owned"
    )
    max_buy: Amount | None = Field(None, description="the most that can be bought in a year")
    max_total: Amount | None = Field(None, description="the most that can be bought in the whole plan")
    uses: dict[Name, Amount] = Field(default_factory=dict, description="resource: the amount for one vehicle in use")

    @property
    def first_price(self) -> float:
        return self.unit_cost if self.first_unit_cost is None else self.first_unit_cost

    @property
    def newest_owned(self) -> int | None:
        """The last year of purchase from which any are owned."""
        return max((year for year, count in self.inherited.items() if count), default=None)

    def is_outdated(self, year: int) -> bool:
        """Whether it stays on sale, for want of a last_available, more than a life after it was last bought."""
        newest = self.newest_owned
        return newest is not None and self.last_available is None and year > newest + self.life

    def on_sale(self, year: int) -> bool:
        return (self.available or 0) <= year and (self.last_available is None or year <= self.last_available)


class Period(Record):
    first_year: Year = Field(description="the year in which the period starts")
    last_year: Year = Field(-1, description="the year in which it ends. If blank, first_year")
    tasks: dict[Name, Amount] = Field(default_factory=dict, description="task: how many times it is done at once")
    scale: Amount = Field(1.0, description="multiplies every task")
    budget: Amount | None = Field(None, description="the most to spend on purchases; every period has one, or none")
    operating_budget: Amount | None = Field(
        None, description="the most to spend on operating, less mothball savings; never carried over"
    )
    limits: dict[Name, Amount] = Field(default_factory=dict, description="resource: the most in use at once")

    @model_validator(mode="after")
    def _one_year_by_default(self) -> "Period":
        if "last_year" not in self.model_fields_set:
            object.__setattr__(self, "last_year", self.first_year)
        return self

    @property
    def years(self) -> range:
        return range(self.first_year, self.last_year + 1)

    @property
    def label(self) -> str:
        return str(self.first_year) if len(self.years) == 1 else f"{self.first_year}-{self.last_year}"

    @cached_property
    def workload(self) -> dict[str, float]:
        """How many times each task is done at once, for the tasks that are done at all."""
        return {task: times * self.scale for task, times in self.tasks.items() if times * self.scale > 0}


class Task(Record):
    vehicles: tuple[Name, ...] = Field(min_length=1, description="the vehicle types that head the columns")
    alternatives: tuple[tuple[Amount, ...], ...] = Field(
        min_length=1, description="a row of counts for each mix of vehicles that can do the task"
    )

    def mix(self, alternative: int) -> dict[str, float]:
        """The vehicles that an alternative needs. Alternatives count from 1."""
        return self.mixes[alternative - 1]

    @cached_property
    def mixes(self) -> list[dict[str, float]]:
        return [
            {vehicle: count for vehicle, count in zip(self.vehicles, counts, strict=True) if count}
            for counts in self.alternatives
        ]


class Fleet(Record):
    kind: Literal["fleet"] = Field("fleet", description="fleet, capacity or modular")
    name: Name = Field("FLEET", description="a title for reports")
    unit: Unit = None
    discount_rate: Rate = Field(0.0, description="for a year, such as 4%")
    attrition_from: Annotated[Literal["start", "purchase"], BeforeValidator(lower_case)] = Field(
        "start", description="start: inherited counts are on hand today. purchase: they are the numbers first bought"
    )
    budget_carryover: Truth = Field(True, description="false: money not spent in its period lapses")
    whole_vehicles: Truth = Field(False, description="true: buy, keep and sell whole vehicles only")
    past_periods: tuple[tuple[Year, Year], ...] = Field(
        (), description="[first, last] years; vehicles bought within one count as bought in its first year"
    )
    vehicles: dict[Name, Vehicle] = Field(min_length=1, description="the vehicle types, by name")
    programs: dict[Name, Program] = Field(default_factory=dict, description="costs that several types share, by name")
    periods: tuple[Period, ...] = Field(min_length=1, description="the periods of the plan, in order")
    tasks: dict[Name, Task] = Field(default_factory=dict, description="the mixes that can do each task, by name")
    scenarios: Scenarios = Field(default_factory=dict)

    @cached_property
    def timeline(self) -> tuple[Period, ...]:
        """The periods of the plan."""
        return self.periods

    def curves_on(self, name: str) -> list[Curve]:
        """The curves that the purchases of a type pay: its own, and those of its programs."""
        return [self.vehicles[name], *(each for each in self.programs.values() if name in each.vehicles)]

    @property
    def period_numbers(self) -> range:
        """Periods count from 1."""
        return range(1, len(self.timeline) + 1)

    @property
    def first_year(self) -> int:
        return self.timeline[0].first_year

    @property
    def last_year(self) -> int:
        return self.timeline[-1].last_year
