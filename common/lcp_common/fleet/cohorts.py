"""Cohorts: vehicles of one type that arrive together. Periods count from 1; 0 is the last past period."""

import math
from bisect import bisect_right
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
    last_period: int
    """The last period in which it is young enough to keep; 0 if it is past its life at the start."""
    attrition_from: int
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
    def own_share(self) -> float:
        """The share of its resale that the planner keeps. The rest goes back to the giver of its grant."""
        if self.is_inherited or not self.price:
            return 1.0
        return 1 - self.vehicle.grant_in(self.year) / self.price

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

    def usable_share(self, year: int) -> float:
        return self.vehicle.retention.product(self.age(self.attrition_from), self.age(year - 1))


class Vintage(NamedTuple):
    """What makes vehicles of one type alike."""

    year: int
    """The year that counts as that of their purchase."""
    due: int


def cohorts(fleet: Fleet, name: str) -> list[Cohort]:
    """The inherited cohorts, oldest first, then one for each period in which the type is on sale."""
    vehicle = fleet.vehicles[name]
    starts = [period.first_year for period in fleet.timeline]

    def cohort(period: int, vintage: Vintage, inherited: float = 0.0, variant: int = 0) -> Cohort:
        last_start = vintage.year + vehicle.oldest - 1 if vehicle.may_be_overdue else vintage.due
        return Cohort(
            name=name,
            vehicle=vehicle,
            period=period,
            year=vintage.year,
            inherited=inherited,
            due=vintage.due,
            last_period=bisect_right(starts, last_start),
            attrition_from=vintage.year if fleet.attrition_from == "purchase" else max(vintage.year, starts[0]),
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
    for row in fleet.roster_by_type.get(name, ()):
        owned[vintage_of(fleet, name, row.year, row.due)] += 1
    return owned


def age_on_leaving(fleet: Fleet, cohort: Cohort, period: int) -> int:
    """Its age at the end of a period; or for period 0, in the year before the plan."""
    return cohort.age(fleet.timeline[period - 1].last_year if period else fleet.first_year - 1)


def may_be_sold(fleet: Fleet, cohort: Cohort, period: int) -> bool:
    """min_age holds nothing back that could not enter the next period, or that the plan's end takes."""
    return period == cohort.last_period or age_on_leaving(fleet, cohort, period) >= cohort.vehicle.min_age


def may_be_rebuilt(fleet: Fleet, cohort: Cohort, period: int, into: str) -> bool:
    """Whether one can be given up at the end of a period, for a vehicle of that type at the start of the next."""
    rebuilt = fleet.vehicles[into]
    if rebuilt.made_from != cohort.name or period == len(fleet.timeline):
        return False
    least, most = rebuilt.made_from_ages or (0, math.inf)
    return rebuilt.on_sale(fleet.timeline[period].first_year) and least <= age_on_leaving(fleet, cohort, period) <= most


def periods_on_sale(fleet: Fleet, name: str) -> list[int]:
    vehicle = fleet.vehicles[name]
    return [number for number, period in enumerate(fleet.timeline, 1) if vehicle.on_sale(period.first_year)]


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
