"""The schema of vehicle types."""

import math
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, model_validator

from lcp_common.base.errors import Refusal, in_part
from lcp_common.exchange.terms import Term
from lcp_common.fleet.schema.curve import Curve
from lcp_common.fleet.schema.paying import LoanTerms
from lcp_common.fleet.schema.price_breaks import Discounts, savings
from lcp_common.input.fields import (
    ECONOMIC,
    Amount,
    AmountByYear,
    Cost,
    CostByAge,
    CostByYear,
    CreditByAge,
    DistanceCost,
    EndCredit,
    Limit,
    Name,
    Names,
    PlainAmount,
    PlainByYear,
    Share,
    ShareByAge,
    ShareByYear,
    Truth,
    Way,
    Year,
    between,
    lower_case,
    span,
    tidy_choice,
    within,
)
from lcp_common.input.schema import Record
from lcp_common.input.values import is_blank, to_plain_number, to_truth, to_whole_number, to_year_number
from lcp_common.input.varying import ByAge, ByYear, amount_of

Life = Annotated[int, within(1, 1000, "Write a life of 1 to 1000 years.", to_whole_number)]
to_age = between(0, 1000, "Write an age of 0 to 1000 years.", to_whole_number)
Age = Annotated[int, BeforeValidator(to_age)]
LifeDistance = Annotated[float, within(1e-9, math.inf, "Write a distance above 0, or leave it blank.", to_plain_number)]
DistanceUnit = Annotated[Literal["miles", "km", "hours"], BeforeValidator(lower_case), Way.TEXT]
Urgency = Annotated[float, within(0, 10, "Write a share of the yearly cost, such as 10%.")]


OF_A_SERVICE = (
    *("owned", "operating_cost", "operating_growth", "distance_cost", "distance_unit", "uses", "per_distance"),
    *("available", "last_available", "development_cost", "order_cost", "max_buy", "min_order", "max_total"),
)
"""The keys that a service may have. All the others speak of a price, a life or a sale."""
_OF_NO_SERVICE = {"life": 1, "unit_cost": 0}
"""The required keys that a service does not have, with values that make them of no effect."""


def is_a_service(raw: dict[str, Any]) -> bool:
    try:
        return not is_blank(raw.get("owned")) and not to_truth(raw["owned"])
    except Refusal:
        return True  # the fault is in this key, and not in any that a service may lack


def _each_year_once(counts: Any) -> Any:
    spellings: dict[int, object] = {}
    for written in counts if isinstance(counts, dict) else ():
        with in_part(str(written)):
            year = to_year_number(written)
        if spellings.setdefault(year, written) != written:
            raise Refusal(f"{spellings[year]} and {written} are the same year", "Keep one, or add them up.")
    return counts


class _VehicleBasics(Record):
    """Apart only so that these keys come before the curve's, in tables and in the reference."""

    life: Life = Field(
        description=(
            "how many years it should serve. After that it must go, unless an urgency, an overdue_cost or a "
            "max_life lets it stay as overdue"
        ),
        examples=["12"],
    )
    operating_cost: CostByAge = Field(
        description=(
            "the cost of running one vehicle for a year, in money or as a % of its price. Two values, as in 3% to "
            "9%, are for the first and the last year of its life. With a distance_cost, it may be left out"
        ),
        examples=["{first: 3%, at_life: 9%}"],
    )
    unit_cost: PlainByYear = Field(description="the price of one vehicle", examples=["{2027: 52, 2035: 40}"])
    available: Year | None = Field(None, description="the first year in which it can be bought", examples=["2029"])
    last_available: Year | None = Field(None, description="the last year in which it can be bought", examples=["2034"])


class Vehicle(Curve, _VehicleBasics):
    """A type of vehicle."""

    replace_with: Names = Field(
        (),
        description=(
            "the types that may succeed one of its roster vehicles, each of which is then planned by itself. It "
            "need not list the type itself"
        ),
        examples=["[SEDAN, EV]"],
    )
    distance: PlainAmount = Field(
        0.0, description="what each of its roster vehicles covers in a year, unless its row says", examples=["12000"]
    )
    distance_cost: DistanceCost | None = Field(
        None,
        description=(
            "the upkeep for each mile, kilometre or hour, on top of the operating_cost. It is money, and may rise "
            "by a share with each year of age, as in 0.08 rising 6%"
        ),
        examples=["{first: 0.08, rise: 6%}"],
    )
    distance_unit: DistanceUnit | None = Field(
        None, description="what its distances are in, for reports: miles, km or hours", examples=["km"]
    )
    life_distance: LifeDistance | None = Field(
        None,
        description="its life in miles, kilometres or hours, which shortens the life of one that is used hard",
        examples=["110000"],
    )
    grant: CostByYear | None = Field(
        None,
        description=(
            "what is received with each purchase, in money or as a % of the price. The giver keeps that share of "
            "the resale"
        ),
        examples=["15%"],
    )
    lead_time: Annotated[int, within(0, 100, "Write whole years, from 0 to 100.", to_whole_number)] = Field(
        0, description="the whole years from its order to its arrival. It is paid for with the order", examples=["2"]
    )
    loan: LoanTerms | None = Field(
        None,
        description="a loan that spreads its price over equal yearly instalments, given as its years and its rate",
        examples=["{years: 5, rate: 6%}"],
    )
    order_cost: PlainByYear | None = Field(
        None,
        description="a cost for each order, whatever its size. It is paid once in each period in which any is bought",
        examples=["25"],
    )
    order_discounts: Discounts = Field(
        default_factory=dict,
        description=(
            "volume discounts, as a number of vehicles and the share that is taken off each further one in the "
            "same order"
        ),
        examples=["{5: 8%, 12: 20%}"],
    )
    made_from: Name | None = Field(
        None,
        description="the type from which it is rebuilt or converted. Each one takes one vehicle of that type",
        examples=["DIESEL"],
    )
    made_from_ages: Annotated[tuple[int, int], span(to_age, "[5, 7]"), Way.SPAN] | None = Field(
        None,
        description="the least and the greatest age at which that vehicle can be given up for it",
        examples=["[5, 7]"],
    )
    equipment: Truth = Field(
        False, description="true for chargers and the like, which are not among 'all vehicles'", examples=["true"]
    )
    owned: Truth = Field(
        True,
        description=(
            "false for a service, such as a mileage allowance or a motor pool. A service can only be a successor. It "
            "has no price, life or resale, and fills its position until the plan ends"
        ),
        examples=["false"],
    )
    operating_growth: Amount = Field(
        0.0,
        description="how much dearer it is to run with each year of age, as a share of its first year's cost",
        examples=["5%"],
    )
    resale: CreditByAge | None = Field(
        None,
        description=(
            "what a sale earns, in money or as a % of the price. Two values, as in 70% to 20%, are for the first "
            "and the last year of its life. A negative value is a cost"
        ),
        examples=["[70%, 55%, 40%]"],
    )
    end_credit: EndCredit | None = Field(
        None,
        description=(
            "what a vehicle is worth when the plan ends, if that is not its resale. Give money, a % of the price, "
            "or the word economic for what the rest of its life would save"
        ),
        examples=["economic"],
    )
    salvage_value: Cost = Field(
        0.0,
        description=(
            "its value when new, in money or as a % of the price, which then falls with age. This is the 1972 way "
            "to give a resale"
        ),
        examples=["80%"],
    )
    salvage_decay: Share = Field(
        0.5,
        description="the share of its resale price that it keeps from one year to the next, with salvage_value",
        examples=["0.8"],
    )
    mothball_saving: ShareByYear = Field(
        ByYear((0.9,)), description="the share of its running cost that is saved while it stands idle", examples=["60%"]
    )
    retention: ShareByAge = Field(
        ByAge((1.0,)), description="the share that survives each year, after crashes and other losses", examples=["99%"]
    )
    overdue_cost: Cost | None = Field(
        None,
        description=(
            "the cost of each year that it is kept past its life, in money or as a % of the price. Giving it allows "
            "such years"
        ),
        examples=["1500"],
    )
    urgency: Urgency | None = Field(
        None,
        description=(
            "how much it hurts to keep it past its life. Each year overdue adds this share of its yearly cost. Give "
            "this or overdue_cost, but not both"
        ),
        examples=["10%"],
    )
    urgency_of: Annotated[Literal["yearly_cost", "running_cost"], BeforeValidator(tidy_choice), Way.TEXT] = Field(
        "yearly_cost",
        description=(
            "what the urgency is a share of. With running_cost it is of each vehicle's own running cost, so that "
            "those which are most often in the workshop go first"
        ),
        examples=["running_cost"],
    )
    max_life: Life | None = Field(
        None,
        description="the greatest age to which it may be kept. Giving it allows years past its life",
        examples=["18"],
    )
    grace: Annotated[int, within(0, 100, "Write whole years, from 0 to 100.", to_whole_number)] = Field(
        0,
        description=(
            "the whole years that its vehicles may serve past their life before they are overdue. Their running "
            "costs and resale still follow the life"
        ),
        examples=["1"],
    )
    min_age: Age = Field(0, description="the least age at which one may be sold", examples=["6"])
    inherited: Annotated[dict[Year, PlainAmount], BeforeValidator(_each_year_once)] = Field(
        default_factory=dict,
        description="for each year of purchase, how many you own from that year, apart from those in the roster",
        examples=["{2019: 12, 2023: 8}"],
    )
    max_buy: Limit | None = Field(None, description="the most that can be bought in a year", examples=["15"])
    min_order: PlainAmount = Field(
        0.0, description="the smallest order. Each period buys either none or at least this many", examples=["5"]
    )
    max_total: PlainAmount | None = Field(
        None, description="the most that can be bought in the whole plan", examples=["100"]
    )
    uses: dict[Name, AmountByYear] = Field(
        default_factory=dict,
        description="how much of each resource one vehicle in use takes or gives off in a year",
        examples=["{co2: 116}"],
    )
    per_distance: dict[Name, AmountByYear] = Field(
        default_factory=dict,
        description="how much of each resource it takes for each mile or kilometre",
        examples=["{petrol: 0.04}"],
    )

    @model_validator(mode="before")
    @classmethod
    def _with_what_may_be_left_out(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        defaults = dict(_OF_NO_SERVICE) if is_a_service(data) else {}
        if not is_blank(data.get("distance_cost")):
            defaults["operating_cost"] = 0
        return data | {key: value for key, value in defaults.items() if is_blank(data.get(key))}

    def written(self) -> dict[str, Any]:
        left_out = [] if self.owned else list(_OF_NO_SERVICE)
        left_out += ["operating_cost"] if self.distance_cost is not None and self.operating_cost == ByAge((0,)) else []
        return {key: value for key, value in super().written().items() if key not in left_out}

    def first_price(self, year: int) -> float:
        return self.unit_cost.at(year) if self.first_unit_cost is None else self.first_unit_cost

    def order_term(self, year: int) -> Term:
        """What an order in that year costs beside its vehicles' price: its own cost, less its discounts."""
        return Term(
            fixed=self.order_cost.at(year) if self.order_cost else 0.0,
            points=savings(self.order_discounts, self.unit_cost.at(year)),
        )

    def grant_in(self, year: int) -> float:
        return self.grant.at(year, self.unit_cost.at(year)) if self.grant else 0.0

    @property
    def credit_key(self) -> str:
        """The key that sets what it is worth when the plan ends. An economic credit starts from the resale."""
        if self.end_credit and self.end_credit != ECONOMIC:
            return "end_credit"
        return "resale" if self.resale else "salvage_value"

    @property
    def quantity_key(self) -> str | None:
        """The key that sets its price by the number bought, if any. No position can then have a price of its own."""
        given = {
            "price_points": bool(self.price_points),
            "learning_exponent" if self.learning_rate is None else "learning_rate": self.exponent < 1,
            "first_unit_cost": self.first_unit_cost is not None,
            "order_discounts": bool(self.order_discounts),
        }
        return next((key for key, is_given in given.items() if is_given), None)

    @property
    def runs_by_distance_alone(self) -> bool:
        """Whether one that does not move costs nothing to run."""
        return self.distance_cost is not None and not any(amount_of(each, 1.0) for each in self.operating_cost.figures)

    @property
    def has_overdue_cost(self) -> bool:
        return self.overdue_cost is not None or self.urgency is not None

    @property
    def may_be_overdue(self) -> bool:
        return self.has_overdue_cost or self.max_life is not None

    @property
    def oldest(self) -> float:
        """The greatest age at which one can enter a period."""
        return (self.max_life or math.inf) if self.may_be_overdue else self.life + self.grace

    @property
    def years_owing(self) -> int:
        """The years of its service in which a new one still has instalments to pay. It is not sold before their end."""
        return self.loan.years - self.lead_time if self.loan else 0

    def on_sale(self, year: int) -> bool:
        return (self.available or 0) <= year and (self.last_available is None or year <= self.last_available)
