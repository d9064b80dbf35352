"""The schema of tasks, and of the resources that they use."""

import math
from functools import cached_property
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from lcp_common.base.errors import Refusal, quote
from lcp_common.input.fields import Amount, AmountByYear, Name, PlainAmount, PlainByYear, Way, within
from lcp_common.input.schema import Record


def _counts_by_type(written: Any) -> Any:
    """`[A, B]` is one of each, and `[A, B: 1.3]` gives one of the counts."""
    if isinstance(written, dict):
        return written
    counts: dict[Any, Any] = {}
    for position, item in enumerate(written if isinstance(written, list | tuple) else [written]):
        if isinstance(item, list | tuple):
            raise Refusal("found a list where a type belongs", "For a mix of types, use alternatives.", position)
        for name, count in item.items() if isinstance(item, dict) else [(item, 1)]:
            if name in counts:
                raise Refusal(f"{quote(name)} is listed twice", "Keep one.", position)
            counts[name] = count
    return counts


AnyOf = Annotated[
    dict[Name, Annotated[float, within(1e-9, math.inf, "Write a count above 0, or leave this type out.")]],
    BeforeValidator(_counts_by_type),
    Way.NAMES,
]


class Task(Record):
    """A job, and the mixes of vehicles that can do it."""

    demand: PlainByYear | None = Field(
        None,
        description=(
            "how many of this task run at once. If each takes one vehicle, this is the number of vehicles needed"
        ),
        examples=["{2027: 12, 2035: 16}"],
    )
    distance: PlainAmount | None = Field(
        None, description="what each vehicle in use on it covers in a year", examples=["18000"]
    )
    any_of: AnyOf = Field(
        default_factory=dict,
        description=(
            "the types that can each do it alone, each with how many it takes if that is not 1. Give this, or "
            "alternatives"
        ),
        examples=["{SEDAN: 1, EV: 1.2}"],
    )
    vehicles: tuple[Name, ...] = Field(
        (), description="the vehicle types that head the columns of alternatives", examples=["[DIESEL, EV]"]
    )
    resources: tuple[Name, ...] = Field(
        (),
        description=(
            "the resources that head further columns of alternatives. Each column gives what an alternative uses "
            "in a year"
        ),
        examples=["[hire]"],
    )
    alternatives: tuple[tuple[Amount, ...], ...] = Field(
        (), description="a row of counts for each mix of vehicles that can do the task", examples=["[[10, 0], [5, 6]]"]
    )

    @property
    def types(self) -> tuple[str, ...]:
        return tuple(self.any_of) or self.vehicles

    @cached_property
    def mixes(self) -> list[dict[str, float]]:
        """The vehicles that each alternative needs."""
        if self.any_of:
            return [{name: count} for name, count in self.any_of.items()]
        return [
            {name: count for name, count in zip(self.vehicles, counts, strict=False) if count}
            for counts in self.alternatives
        ]

    def own_uses(self, alternative: int) -> dict[str, float]:
        """The resources that an alternative takes by itself, apart from its vehicles."""
        if not self.resources:
            return {}
        amounts = self.alternatives[alternative - 1][len(self.vehicles) :]
        return {name: amount for name, amount in zip(self.resources, amounts, strict=True) if amount}

    def mix(self, alternative: int) -> dict[str, float]:
        """Alternatives count from 1."""
        return self.mixes[alternative - 1]


class Resource(Record):
    """Fuel, power, hired vehicles, emissions: anything that vehicles in use take or give off."""

    price: PlainByYear | None = Field(None, description="what one unit costs", examples=["{2027: 3.4, growth: 2%}"])
    emits: dict[Name, AmountByYear] = Field(
        default_factory=dict,
        description="how much of each other resource one unit gives off",
        examples=["{co2: 0.0089}"],
    )
    unit: Name | None = Field(None, description="a label for reports", examples=["litres"])
