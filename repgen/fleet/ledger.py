"""Every payment of a plan, from YRCOST and the learning curves. The solver's figures play no part."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from lcp_common.exchange.matrix import Floats
from lcp_common.fleet import counts, yrcost
from lcp_common.fleet.categories import DEVELOPMENT, ORDERS, price_category
from lcp_common.fleet.holdings import payments as of_holdings
from lcp_common.fleet.holdings.arrays import for_each
from lcp_common.fleet.holdings.batches import Batch
from lcp_common.fleet.holdings.payments import Payments
from lcp_common.fleet.schema.curve import Curve
from lcp_common.fleet.schema.model import Fleet
from lcp_common.fleet.yrcost import Payment
from repgen.fleet.decode import FleetPlan


class Purchases(NamedTuple):
    """What a plan buys of one type, or of one program's types."""

    title: str
    curve: Curve
    types: Sequence[str]
    bought: dict[int, float]
    """By period."""


def payments(plan: FleetPlan) -> Iterator[Payment]:
    fleet = plan.fleet
    yield from (payment for _, payment in by_the_number_bought(plan))
    for batch in plan.batches:
        for each in of_holdings.payments(batch):
            yield from _added_up(each, plan.numbers[batch.places])
    for name in fleet.vehicles:
        for period, savings in yrcost.mothballing(fleet, name).items():
            yield from _times(plan.stored[name, period], savings)
    for (resource, period), level in plan.counted("level").items():
        yield from _times(level, yrcost.consumption(fleet, resource, period))


def _added_up(paid: Payments, numbers: Floats) -> Iterator[Payment]:
    """One payment for each period and year."""
    dates, date_of = np.unique(np.column_stack((paid.period, paid.year)), axis=0, return_inverse=True)
    sums = np.bincount(date_of.ravel(), paid.amount * numbers[paid.holding])
    for (period, year), amount in zip(dates.tolist(), sums.tolist(), strict=True):
        yield Payment(paid.category, period, year, amount)


def by_holding(plan: FleetPlan, paid: Callable[[Batch], Iterable[Payments]]) -> Floats:
    """Some payments, in the money of their day: a row for each of the plan's holdings, and a column for each period."""
    table = np.zeros((len(plan.holdings), len(plan.periods)))
    for batch in plan.batches:
        for each in paid(batch):
            np.add.at(table, (batch.places[each.holding], each.period - 1), each.face_values(plan.fleet))
    return table * plan.numbers[:, None]


def prices(plan: FleetPlan) -> Floats:
    """For one vehicle of each holding: its price less its grant, in the money of the year of its order."""
    found = np.zeros(len(plan.holdings))
    for batch in plan.batches:
        inflation = for_each(partial(yrcost.inflated, plan.fleet), batch.holdings.year - batch.vehicle.lead_time)
        found[batch.places] = (batch.costs.price - batch.costs.grant) * inflation
    return found


def first_payment(fleet: Fleet, name: str, size: float, year: int) -> float:
    """What one vehicle that arrives in a year takes from a budget when it is ordered, in the money of that day."""
    vehicle = fleet.vehicles[name]
    price = vehicle.unit_cost.at(year)
    grant = vehicle.grant.at(year, size * price) if vehicle.grant else 0.0
    share = vehicle.loan.instalment if vehicle.loan else 1.0
    return max(size * price - grant, 0.0) * share * yrcost.inflated(fleet, year - vehicle.lead_time)


def curves_of(plan: FleetPlan) -> Iterator[Purchases]:
    """Each type, and then each program."""
    fleet = plan.fleet
    of_types = ((name, vehicle, (name,)) for name, vehicle in fleet.vehicles.items())
    of_programs = ((f"{name} program", program, program.vehicles) for name, program in fleet.programs.items())
    for title, curve, types in (*of_types, *of_programs):
        bought = {number: sum(plan.acquired[name, number] for name in types) for number in plan.periods}
        yield Purchases(title, curve, types, bought)


def by_the_number_bought(plan: FleetPlan) -> Iterator[tuple[Sequence[str], Payment]]:
    """The payments that belong to no one vehicle, each with the types whose purchases cause it."""
    for purchases in curves_of(plan):
        yield from ((purchases.types, payment) for payment in _along_curve(plan, purchases))
    for (name, number), bought in plan.acquired.items():
        if bought > 0:
            yield from (((name,), payment) for payment in _order(plan, name, number))


def _along_curve(plan: FleetPlan, purchases: Purchases) -> Iterator[Payment]:
    """A period pays for the stretch of the learning curve that it buys, and the first to buy pays for development."""
    curve = purchases.curve
    before = 0.0
    for number, bought in purchases.bought.items():
        if bought > 0:
            year = plan.periods[number].first_year
            price = curve.term.smooth(before + bought) - curve.term.smooth(before)
            yield Payment(DEVELOPMENT, number, year, 0.0 if before else curve.development_cost)
            yield Payment(price_category(curve), number, year, price)
            before += bought


def _order(plan: FleetPlan, name: str, number: int) -> Iterator[Payment]:
    """An order's discounts come off its price."""
    year = plan.periods[number].first_year
    vehicle = plan.fleet.vehicles[name]
    term = vehicle.order_term(year)
    if term.fixed:
        yield Payment(ORDERS, number, year, term.fixed)
    yield Payment(price_category(vehicle), number, year, term.smooth(plan.acquired[name, number]))


def outlays(fleet: Fleet, payments: Iterable[Payment]) -> dict[int, float]:
    """What new vehicles really cost in each period, in the money of its day."""
    paid = counts.of_payments(fleet, payments)
    return {period: paid.get(counts.outlay(period), 0.0) for period in fleet.period_numbers}


def _times(count: float, each: Iterable[Payment]) -> Iterator[Payment]:
    return (payment._replace(amount=count * payment.amount) for payment in each)
