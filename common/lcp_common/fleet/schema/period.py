"""The schema of the plan's periods."""

from functools import cached_property
from typing import Any

from pydantic import Field, model_validator

from lcp_common.input.fields import (
    Amount,
    Name,
    PlainAmount,
    Year,
)
from lcp_common.input.schema import Record
from lcp_common.input.varying import LimitByYear


class Period(Record):
    """One or more years, at whose start vehicles are bought and at whose end they are sold."""

    first_year: Year = Field(description="the year in which the period starts", examples=["2031"])
    last_year: Year = Field(-1, description="the year in which it ends. The default is first_year", examples=["2033"])
    tasks: dict[Name, Amount] = Field(
        default_factory=dict,
        description="for each task, how many run at once in this period. This takes the place of the task's demand",
        examples=["{PATROL: 14}"],
    )
    scale: Amount = Field(
        1.0, description="a factor on all of the period's work, such as 1.1 for growth of 10%", examples=["1.1"]
    )
    budget: PlainAmount | None = Field(
        None,
        description="the most to spend on purchases in the whole period. If one period has a budget, all must",
        examples=["2700"],
    )
    operating_budget: PlainAmount | None = Field(
        None,
        description="the most to spend on running the fleet in the whole period. It is never carried over",
        examples=["1200"],
    )
    limits: dict[Name, PlainAmount] = Field(
        default_factory=dict,
        description="for each resource, the most that may be used or given off in each year of the period",
        examples=["{co2: 450}"],
    )

    @model_validator(mode="after")
    def _one_year_by_default(self) -> "Period":
        if "last_year" not in self.model_fields_set:
            object.__setattr__(self, "last_year", self.first_year)
        return self

    def written(self) -> dict[str, Any]:
        data = super().written()
        if self.last_year == self.first_year:
            del data["last_year"]
        return data

    @property
    def years(self) -> range:
        return range(self.first_year, self.last_year + 1)

    @property
    def label(self) -> str:
        return str(self.first_year) if self.last_year == self.first_year else f"{self.first_year}-{self.last_year}"

    @cached_property
    def workload(self) -> dict[str, float]:
        """How many times each task is done at once, for the tasks that are done at all."""
        return {task: times * self.scale for task, times in self.tasks.items() if times * self.scale > 0}


def allowance(own: float | None, yearly: LimitByYear | None, years: range) -> float | None:
    """A period's own budget; or else the sum over its years, unless one of them has no limit."""
    if own is not None or yearly is None:
        return own
    amounts = [amount for year in years if (amount := yearly.at(year)) is not None]
    return sum(amounts) if len(amounts) == len(years) else None
