"""Positions: jobs that each hold one vehicle at a time, with a price, a life and a distance of their own.

A model with positions has a period for each year.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from lcp_common.fleet.cohorts import Vintage, sale_periods, vintage_of
from lcp_common.fleet.schema.model import Fleet, once_for_each_model
from lcp_common.fleet.schema.roster import PINS, OwnedVehicle

_ROUNDING = 1e-12
"""So that 110,000 miles at 22,000 a year are five years, and not six for an error in the last bit."""


class Pin(NamedTuple):
    """One key of a row that says when its present vehicle leaves."""

    key: str
    year: int
    period: int
    """The period at whose end that year has the vehicle leave."""
    periods: range
    """All the periods at whose end it lets the vehicle leave."""


@dataclass(frozen=True, eq=False)
class Position:
    """A row of the roster, with what its type and the plan's years make of it."""

    fleet: Fleet
    number: int
    """The row's place in the roster, from 1."""
    row: OwnedVehicle
    may_be_swapped: bool = True

    @property
    def successors(self) -> tuple[str, ...]:
        return self.fleet.successors_of(self.row)

    @property
    def is_new(self) -> bool:
        """A new position has no present vehicle. It is empty until the row's year."""
        return self.row.year >= self.fleet.first_year

    @property
    def is_retired(self) -> bool:
        return self.row.retire is not None and self.row.retire < self.fleet.last_year

    @cached_property
    def distance(self) -> float:
        """Two positions that trade vehicles each year both have the mean of their distances."""
        own = self._distance_of(self.row)
        partner = self.fleet.swaps.get(self.row.id) if self.may_be_swapped else None
        return (own + self._distance_of(partner)) / 2 if partner else own

    def _distance_of(self, row: OwnedVehicle) -> float:
        return self.fleet.vehicles[row.type].distance if row.distance is None else row.distance

    @property
    def unswapped(self) -> "Position":
        """With its own distance, and the lives that follow from that."""
        return replace(self, may_be_swapped=False) if self.row.id in self.fleet.swaps else self

    @property
    def size(self) -> float:
        """What unit costs are multiplied by in this position, but for those that go by the number bought."""
        if self.row.price is None:
            return 1.0
        return self.row.price / self.fleet.vehicles[self.row.type].unit_cost.at(self.fleet.first_year)

    def life_of(self, name: str) -> int:
        """The life of a new vehicle of a type in this position."""
        life = self.life_in_years(name)
        life_distance = self.fleet.vehicles[name].life_distance
        return min(life, max(self._years_to_cover(life_distance), 1)) if life_distance and self.distance else life

    def life_in_years(self, name: str) -> int:
        return self.row.life if self.row.life and name == self.row.type else self.fleet.vehicles[name].life

    def _years_to_cover(self, distance: float) -> int:
        years = min(max(distance / self.distance, -1e6), 1e6)  # far beyond any life, and still a small integer
        return math.ceil(years - _ROUNDING * abs(years))

    @cached_property
    def vintage(self) -> Vintage:
        """When the present vehicle was bought, and when it is due."""
        year, due = self._without_grace
        return Vintage(year, due + self.fleet.vehicles[self.row.type].grace)

    @cached_property
    def _without_grace(self) -> Vintage:
        row = self.row
        year = vintage_of(self.fleet, row.type, row.year).year
        life_distance = self.fleet.vehicles[row.type].life_distance
        if row.due is not None:
            return Vintage(year, row.due)
        if row.odometer is None or not (life_distance and self.distance):
            return Vintage(year, year + self.life_of(row.type) - 1)
        by_age = year + self.life_in_years(row.type) - 1
        by_distance = self.fleet.first_year - 1 + self._years_to_cover(life_distance - row.odometer)
        return Vintage(year, max(min(by_age, by_distance), year))

    @property
    def is_due_by_distance(self) -> bool:
        """Whether the present vehicle is due before its life in years would make it."""
        year, due = self._without_grace
        return self.row.due is None and due < year + self.life_in_years(self.row.type) - 1

    def period_of(self, year: int) -> int:
        """0 for any year before the plan, and the last period for any after it."""
        return min(max(year - self.fleet.first_year + 1, 0), len(self.fleet.bare_periods))

    @cached_property
    def pins(self) -> list[Pin]:
        pins = []
        for key in PINS:
            if (year := getattr(self.row, key)) is not None:
                period = self.period_of(year - 1 if key == "ordered" else year)
                first = 0 if key == "sell_by" else period
                last = len(self.fleet.bare_periods) if key == "keep_until" else period
                pins.append(Pin(key, year, period, range(first, last + 1)))
        return pins

    @cached_property
    def unpinned_sales(self) -> range:
        """The periods at whose end the present vehicle could leave, if it had no pin."""
        vehicle = self.fleet.vehicles[self.row.type]
        own_life = self.vintage.due - self.vintage.year + 1
        return sale_periods(self.fleet, vehicle, self.vintage, min(vehicle.min_age, own_life))

    @cached_property
    def sales(self) -> range:
        """The periods at whose end it may leave. Pins that allow none of the usual ones give the nearest of theirs."""
        first = self.unpinned_sales[0]
        last = self.unpinned_sales[-1]
        for pin in self.pins:
            first = min(max(first, pin.periods[0]), pin.periods[-1])
            last = min(max(last, pin.periods[0]), pin.periods[-1])
        return range(first, last + 1)


@once_for_each_model
def positions_of(fleet: Fleet) -> list[Position]:
    return [Position(fleet, number, row) for number, row in fleet.position_rows.items()]
