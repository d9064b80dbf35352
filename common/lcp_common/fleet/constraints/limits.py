"""Limits on resources, and on the numbers bought."""

from collections.abc import Iterator

from lcp_common.fleet.cohorts import periods_on_sale
from lcp_common.fleet.constraints.constraint import Constraint, Ratio
from lcp_common.fleet.counts import Quantity
from lcp_common.fleet.names import Row, row_name
from lcp_common.fleet.schema.model import Fleet


def on_resources(fleet: Fleet) -> Iterator[Constraint]:
    limited = sorted({name for period in fleet.timeline for name in period.limits})
    for index, resource in enumerate(limited, 1):
        for number, period in enumerate(fleet.timeline, 1):
            if resource in period.limits:
                yield Constraint(
                    row=row_name(Row.RESOURCE, index, number),
                    title=f"limit on {resource}",
                    when=f"in {period.label}",
                    period=number,
                    terms={Quantity("level", resource, number): 1.0},
                    limit=period.limits[resource],
                )


def on_purchases(fleet: Fleet) -> Iterator[Constraint]:
    for index, name in enumerate(fleet.vehicles, 1):
        yield from _deliveries(fleet, index, name)
        yield from _least_orders(fleet, index, name)
        yield from _total(fleet, index, name)


def _deliveries(fleet: Fleet, index: int, name: str) -> Iterator[Constraint]:
    vehicle = fleet.vehicles[name]
    for number, period in enumerate(fleet.timeline, 1):
        yearly = vehicle.max_buy.at(period.first_year) if vehicle.max_buy else None
        if yearly is not None and vehicle.on_sale(period.first_year):
            years = len(period.years)
            yield Constraint(
                row=row_name(Row.RATE, index, number),
                title=f"delivery limit (max_buy) of {name}",
                when=f"in {period.label}, over its {years} years" if years > 1 else f"in {period.label}",
                period=number,
                terms={Quantity("bought", name, number): 1.0},
                limit=yearly * years,
            )


def _least_orders(fleet: Fleet, index: int, name: str) -> Iterator[Constraint]:
    if least := fleet.vehicles[name].min_order:
        for number in periods_on_sale(fleet, name):
            yield Constraint(
                row=row_name(Row.LEAST_ORDER, index, number),
                title=f"minimum order (min_order) of {name}",
                when=f"in {fleet.timeline[number - 1].label}",
                period=number,
                terms={Quantity("bought", name, number): 1.0},
                limit=least,
                is_floor=True,
                ratio=Ratio({Quantity("orders", name, number): 1.0}, "size"),
            )


def _total(fleet: Fleet, index: int, name: str) -> Iterator[Constraint]:
    if (most := fleet.vehicles[name].max_total) is not None:
        yield Constraint(
            row=row_name(Row.MOST, index),
            title=f"purchase limit (max_total) of {name}",
            when="",
            period=None,
            terms={Quantity("bought", name, number): 1.0 for number in fleet.period_numbers},
            limit=most,
        )
