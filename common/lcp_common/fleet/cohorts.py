"""Cohorts: pooled vehicles of one type that arrive together. Periods count from 1; 0 is the last past period."""

import math
from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from lcp_common.fleet.schema.model import Fleet
from lcp_common.fleet.schema.vehicle import Vehicle


@dataclass(frozen=True, eq=False)
class Cohort:
    """Vehicles that differ in nothing but when they leave."""

    name: str
    vehicle: Vehicle
    period: int
    """The period of purchase: 0 or less if inherited."""
    year: int
    """The year of purchase: that period's first."""
    inherited: float
    """How many are owned at the start; 0 for a cohort that is yet to be bought."""
    due: int
    """The last year of its life."""
    sales: range
    """The periods at whose end it may be sold, or is kept when the plan ends. 0 means at once."""
    variant: int = 0
    """From 1, for roster vehicles with a due year of their own, in the order of those years."""

    @property
    def is_inherited(self) -> bool:
        return self.period <= 0

    @cached_property
    def price(self) -> float:
        """The unit cost in its year of purchase, of which its other costs may be shares."""
        return self.vehicle.unit_cost.at(self.year)

    @property
    def last_period(self) -> int:
        """The last period in which it is young enough to keep; 0 if it is past its life at the start."""
        return self.sales[-1]

    @property
    def label(self) -> str:
        label = f"{self.name} {'owned since' if self.is_inherited else 'bought in'} {self.year}"
        return f"{label} and due in {self.due}" if self.variant else label

    @property
    def disposals(self) -> range:
        """The periods at whose end it may leave. 0 means at once."""
        return range(max(self.period, 0), self.last_period + 1)

    def kept(self, disposal: int) -> range:
        """The periods in which it is owned, if disposed of at the end of `disposal`."""
        return range(max(self.period, 1), disposal + 1)

    def age(self, year: int) -> int:
        return year - self.year + 1


class Vintage(NamedTuple):
    """What makes vehicles of one type alike."""

    year: int
    """The year that counts as that of their purchase."""
    due: int


def cohorts(fleet: Fleet, name: str) -> list[Cohort]:
    """The inherited cohorts, oldest first, then one for each period in which the type is on sale.

    A type that stands in positions has none, and neither has a service.
    """
    vehicle = fleet.vehicles[name]
    if name in fleet.positions_open_to or not vehicle.owned:
        return []
    starts = fleet.period_starts

    def cohort(period: int, vintage: Vintage, inherited: float = 0.0, variant: int = 0) -> Cohort:
        return Cohort(
            name=name,
            vehicle=vehicle,
            period=period,
            year=vintage.year,
            inherited=inherited,
            due=vintage.due,
            sales=sale_periods(fleet, vehicle, vintage, max(vehicle.min_age, vehicle.years_owing if period > 0 else 0)),
            variant=variant,
        )

    found = []
    variants: Counter[int] = Counter()
    for vintage, count in sorted(_owned(fleet, name).items()):
        variant = 0
        if vintage != _usual(vehicle, vintage.year):
            variants[vintage.year] += 1
            variant = variants[vintage.year]
        found.append(cohort(past_period(fleet, vintage.year), vintage, count, variant))
    return found + [cohort(period, _usual(vehicle, starts[period - 1])) for period in periods_on_sale(fleet, name)]


def sale_periods(fleet: Fleet, vehicle: Vehicle, vintage: Vintage, min_age: int) -> range:
    """The periods at whose end a vehicle may be sold, in a pool or in a position. 0 means at once.

    The last is the last that it can enter. `min_age` holds nothing back beyond that, or beyond the plan's end.
    """
    last_start = vintage.year + vehicle.oldest - 1 if vehicle.may_be_overdue else vintage.due
    last = bisect_right(fleet.period_starts, last_start)
    first = bisect_left(fleet.period_ends, vintage.year + max(min_age, 1) - 1)
    return range(min(first, last), last + 1)


def usable_share(fleet: Fleet, vehicle: Vehicle, bought: int, year: int) -> float:
    """Of the vehicles that were bought in one year, the share that has survived to the start of another."""
    losses_from = bought if fleet.attrition_from == "purchase" else max(bought, fleet.first_year)
    return vehicle.retention.product(losses_from - bought + 1, year - bought)


def vintage_of(fleet: Fleet, name: str, year: int, due: int | None = None) -> Vintage:
    """Of a vehicle that is owned already. One bought within a past period counts as bought in its first year."""
    counted = next((first for first, last in fleet.past_periods if first <= year <= last), year)
    return _usual(fleet.vehicles[name], counted) if due is None else Vintage(counted, due)


def _usual(vehicle: Vehicle, year: int) -> Vintage:
    return Vintage(year, year + vehicle.life - 1)


def _owned(fleet: Fleet, name: str) -> dict[Vintage, float]:
    owned: dict[Vintage, float] = defaultdict(float)
    for year, count in sorted(fleet.vehicles[name].inherited.items()):
        if count:
            owned[vintage_of(fleet, name, year)] += count
    for row in fleet.pooled_rows.get(name, ()):
        owned[vintage_of(fleet, name, row.year, row.due)] += row.count
    return owned


def age_on_leaving(fleet: Fleet, cohort: Cohort, period: int) -> int:
    """Its age at the end of a period; or for period 0, in the year before the plan."""
    return cohort.age(fleet.period_ends[period])


def may_be_rebuilt(fleet: Fleet, cohort: Cohort, period: int, into: str) -> bool:
    """Whether one can be given up at the end of a period, for a vehicle of that type at the start of the next."""
    rebuilt = fleet.vehicles[into]
    if rebuilt.made_from != cohort.name or period == len(fleet.timeline):
        return False
    least, most = rebuilt.made_from_ages or (0, math.inf)
    return (
        fleet.can_arrive(into, fleet.period_starts[period]) and least <= age_on_leaving(fleet, cohort, period) <= most
    )


def periods_on_sale(fleet: Fleet, name: str) -> list[int]:
    """Those at whose start a new one can arrive."""
    starts = enumerate(fleet.period_starts, 1)
    return [number for number, year in starts if fleet.can_arrive(name, year) or (name, year) in fleet.on_order]


def types_on_hand(fleet: Fleet) -> list[set[str]]:
    """For each period, the vehicle types that the fleet could have then."""
    on_hand: list[set[str]] = [set() for _ in fleet.timeline]
    for name in fleet.vehicles:
        for cohort in cohorts(fleet, name):
            for period in cohort.kept(cohort.last_period):
                on_hand[period - 1].add(name)
    return on_hand


def past_period(fleet: Fleet, first_year: int) -> int:
    """The number of the past period that starts in `first_year`. A year in no past period is its own."""
    merged_years = sum(last - first for first, last in fleet.past_periods if first >= first_year)
    return first_year + merged_years + 1 - fleet.first_year
