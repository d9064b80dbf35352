"""The budgets and limits that a planner has set. Each is one row of the matrix, and one line of the report."""

from collections.abc import Iterator
from typing import NamedTuple

from common.fleet.model import Fleet
from common.fleet.names import Row, row_name


class Limit(NamedTuple):
    kind: Row
    row: str
    title: str
    subject: str | None
    """The vehicle or the resource."""
    period: int | None
    ceiling: float


def limits_of(fleet: Fleet) -> Iterator[Limit]:
    periods = list(enumerate(fleet.periods, 1))
    for kind, title, key in (
        (Row.BUDGET, "procurement budget", "budget"),
        (Row.OPERATING, "operating budget", "operating_budget"),
    ):
        for number, period in periods:
            if (ceiling := getattr(period, key)) is not None:
                yield Limit(kind, row_name(kind, number), title, None, number, ceiling)
    for index, resource in enumerate(sorted({name for period in fleet.periods for name in period.limits}), 1):
        for number, period in periods:
            if resource in period.limits:
                row = row_name(Row.RESOURCE, index, number)
                yield Limit(Row.RESOURCE, row, f"limit on {resource}", resource, number, period.limits[resource])
    for index, (name, vehicle) in enumerate(fleet.vehicles.items(), 1):
        for number, period in periods:
            if vehicle.max_buy is not None and vehicle.on_sale(period.first_year):
                row, ceiling = row_name(Row.RATE, index, number), vehicle.max_buy * len(period.years)
                yield Limit(Row.RATE, row, f"delivery limit (max_buy) of {name}", name, number, ceiling)
        if vehicle.max_total is not None:
            title = f"purchase limit (max_total) of {name}"
            yield Limit(Row.MOST, row_name(Row.MOST, index), title, name, None, vehicle.max_total)
