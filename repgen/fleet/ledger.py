"""Every payment of a plan, from YRCOST and the learning curves. The solver's figures play no part."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from lcp_common.exchange.matrix import Floats
from lcp_common.fleet import counts, yrcost
from lcp_common.fleet.categories import DEVELOPMENT, ORDERS, price_category
from lcp_common.fleet.holdings import payments as of_holdings
from lcp_common.fleet.holdings.batches import Batch
from lcp_common.fleet.holdings.payments import Payments
from lcp_common.fleet.positions import Position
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
    first = int(paid.year.min(initial=9999))
    span = int(paid.year.max(initial=first)) - first + 1
    dates = paid.period * span + paid.year - first
    sums = np.bincount(dates, paid.amount * numbers[paid.holding]).tolist()
    for date in np.flatnonzero(np.bincount(dates)).tolist():
        yield Payment(paid.category, date // span, first + date % span, sums[date])


def by_holding(plan: FleetPlan, paid: Callable[[Batch], Iterable[Payments]]) -> Floats:
    """Some payments, in the money of their day: a row for each of the plan's holdings, and a column for each period."""
    table = np.zeros((len(plan.holdings), len(plan.periods)))
    for batch in plan.batches:
        for each in paid(batch):
            cells = batch.places[each.holding] * len(plan.periods) + each.period - 1
            np.add.at(table.ravel(), cells, each.face_values(plan.fleet))
    return table * plan.numbers[:, None]


def prices(plan: FleetPlan) -> Floats:
    """For one vehicle of each holding: its price less its grant, in the money of the year of its order."""
    found = np.zeros(len(plan.holdings))
    for batch in plan.batches:
        found[batch.places] = of_holdings.prices_when_ordered(batch)
    return found


def first_payments(fleet: Fleet, orders: Sequence[tuple[str, float, int]]) -> list[float]:
    """What each new vehicle, given by its type, its size and its year of arrival, takes from a budget when ordered."""
    places = defaultdict(list)
    for place, (name, _, _) in enumerate(orders):
        places[name].append(place)
    found = np.zeros(len(orders))
    for name, own in places.items():
        sizes, years = (np.array([orders[place][part] for place in own]) for part in (1, 2))
        found[own] = of_holdings.first_payments(fleet, name, sizes, years)
    amounts: list[float] = found.tolist()
    return amounts


def cheapest_orders(fleet: Fleet, needs: Sequence[tuple[Position, Iterable[int]]]) -> list[dict[int, float]]:
    """For each position, by the year of the order: the least first payment for a successor in one of its years."""
    options = [
        (at, (name, position.size, year))
        for at, (position, arrivals) in enumerate(needs)
        for year in arrivals
        for name in position.successors
        if fleet.vehicles[name].on_sale(year)
    ]
    least: list[dict[int, float]] = [{} for _ in needs]
    for (at, (name, _, year)), payment in zip(
        options, first_payments(fleet, [each for _, each in options]), strict=True
    ):
        ordered = year - fleet.vehicles[name].lead_time
        least[at][ordered] = min(payment, least[at].get(ordered, payment))
    return least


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
