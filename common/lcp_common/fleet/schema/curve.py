"""The schema of a cost that depends on the number bought, which a vehicle type or a shared program may have."""

import math
from functools import cached_property
from typing import Annotated

from pydantic import Field

from lcp_common.exchange.terms import Term
from lcp_common.fleet.schema.price_breaks import PricePoints, corners
from lcp_common.input.fields import Name, PlainAmount, PositiveShare, within
from lcp_common.input.schema import Record

LearningRate = Annotated[
    float, within(0, 0.4999, "Write the fall in price per doubling, below 0.5: a 90% curve is 0.1 or 10%.")
]


class Curve(Record):
    """What x units cost: 0 at x = 0, else development_cost + a·((prior_units + x)^b − prior_units^b)."""

    development_cost: PlainAmount = Field(
        0.0,
        description=(
            "a cost that is paid once, with the first that is bought, such as design, tools, training or a depot"
        ),
        examples=["500"],
    )
    first_unit_cost: PlainAmount | None = Field(
        None,
        description=(
            "the price of the very first one, from which learning brings it down. The default is unit_cost for a "
            "vehicle, and 0 for a program"
        ),
        examples=["60"],
    )
    learning_exponent: PositiveShare | None = Field(
        None,
        description="another way to give the learning_rate: 1 is no learning, and 0.85 is about 10%. The default is 1",
        examples=["0.85"],
    )
    learning_rate: LearningRate | None = Field(
        None, description="how much the average price falls each time that the number bought doubles", examples=["10%"]
    )
    prior_units: PlainAmount = Field(
        0.0,
        description="how many have been built already, so that the price starts further down its curve",
        examples=["200"],
    )
    price_points: PricePoints = Field(
        (),
        description="a supplier's quotes, in place of learning: [count, cost] pairs, for what the first so "
        "many cost in all",
        examples=["[[10, 750], [25, 1600]]"],
    )

    @property
    def exponent(self) -> float:
        """The b of the learning curve."""
        if self.learning_rate is not None:
            return 1 + math.log2(1 - self.learning_rate)
        return 1.0 if self.learning_exponent is None else self.learning_exponent

    def first_price(self, year: int) -> float:
        """The a of the learning curve. It varies by year only where there is no learning."""
        return self.first_unit_cost or 0.0

    @property
    def is_curved(self) -> bool:
        """Whether the price falls with the number bought."""
        return bool(self.price_points) or (self.exponent < 1 and self.first_price(0) > 0)

    @cached_property
    def term(self) -> Term:
        """The part of the cost that is not linear: development, and the price if that is curved."""
        if self.price_points:
            return Term(fixed=self.development_cost, points=corners(self.price_points))
        if not self.is_curved:
            return Term(fixed=self.development_cost)
        return Term(
            fixed=self.development_cost, scale=self.first_price(0), exponent=self.exponent, offset=self.prior_units
        )

    def flat_price(self, year: int) -> float:
        """The rest of the cost, for each one bought in that year."""
        return 0.0 if self.is_curved else self.first_price(year)


class Program(Curve):
    """A cost that several types share."""

    vehicles: tuple[Name, ...] = Field(
        min_length=1, description="the types whose purchases, added up, bear this cost", examples=["[EV, EVAN]"]
    )
