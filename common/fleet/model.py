"""The fleet model's schema. Rules that span several values are in `checks`."""

import math
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, model_validator

from common.errors import Refusal
from common.schema import Amount, Name, PositiveShare, Record, Share, Truth, Year, within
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


class Vehicle(Record):
    life: Life = Field(description="the years that a vehicle may be kept")
    operating_cost: Amount = Field(description="the cost of running one vehicle in its first year")
    unit_cost: Amount = Field(description="the price of one vehicle, as budgets count it")
    available: Year | None = None
    last_available: Year | None = None
    development_cost: Amount = 0.0
    first_unit_cost: Amount | None = None
    learning_exponent: PositiveShare | None = None
    learning_rate: LearningRate | None = None
    operating_growth: Amount = 0.0
    salvage_value: Amount = 0.0
    salvage_decay: Share = 0.5
    mothball_saving: Share = 0.9
    retention: PositiveShare = 1.0
    inherited: Annotated[dict[Year, Amount], BeforeValidator(_each_year_once)] = Field(default_factory=dict)
    prior_units: Amount = 0.0
    max_buy: Amount | None = None
    max_total: Amount | None = None
    uses: dict[Name, Amount] = Field(default_factory=dict)

    @property
    def first_price(self) -> float:
        """The a of the learning curve a·x^b."""
        return self.unit_cost if self.first_unit_cost is None else self.first_unit_cost

    @property
    def exponent(self) -> float:
        """The b of the learning curve a·x^b."""
        if self.learning_rate is not None:
            return 1 + math.log2(1 - self.learning_rate)
        return 1.0 if self.learning_exponent is None else self.learning_exponent

    def on_sale(self, year: int) -> bool:
        return (self.available or 0) <= year and (self.last_available is None or year <= self.last_available)


class Period(Record):
    first_year: Year = Field(description="the year in which the period starts")
    last_year: Year = 0
    tasks: dict[Name, Amount] = Field(default_factory=dict)
    scale: Amount = 1.0
    budget: Amount | None = None
    operating_budget: Amount | None = None
    limits: dict[Name, Amount] = Field(default_factory=dict)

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

    @property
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
        counts = zip(self.vehicles, self.alternatives[alternative - 1], strict=True)
        return {vehicle: count for vehicle, count in counts if count}


class Fleet(Record):
    kind: Literal["fleet"] = "fleet"
    name: Name = "FLEET"
    unit: Name | None = None
    discount_rate: Rate = 0.0
    attrition_from: Literal["start", "purchase"] = "start"
    budget_carryover: Truth = True
    whole_vehicles: Truth = False
    past_periods: tuple[tuple[Year, Year], ...] = ()
    vehicles: dict[Name, Vehicle] = Field(min_length=1, description="the vehicle types, by name")
    periods: tuple[Period, ...] = Field(min_length=1, description="the periods of the plan, in order")
    tasks: dict[Name, Task] = Field(default_factory=dict)
    programs: dict[Name, Any] = Field(default_factory=dict)

    @property
    def first_year(self) -> int:
        return self.periods[0].first_year
