"""Every payment of a plan, from YRCOST and the learning curves. The solver's figures play no part."""

from collections.abc import Iterable, Iterator

from lcp_common.fleet import counts, yrcost
from lcp_common.fleet.categories import DEVELOPMENT, ORDERS, price_category
from lcp_common.fleet.schema.model import Fleet
from lcp_common.fleet.schema.vehicle import Curve
from lcp_common.fleet.yrcost import Payment
from repgen.fleet.decode import FleetPlan


def payments(plan: FleetPlan) -> Iterator[Payment]:
    fleet = plan.fleet
    yield from _along_curves(plan)
    yield from _orders(plan)
    for held in plan.holdings:
        if not held.cohort.is_inherited:
            yield from _times(held.count, yrcost.purchase(fleet, held.name, held.cohort.period))
        for period in held.cohort.kept(held.disposal):
            yield from _times(held.count, yrcost.keeping(fleet, held.cohort, period))
        if not held.rebuilt_as:
            yield from _times(held.count, [yrcost.disposal(fleet, held.cohort, held.disposal)])
    for name in fleet.vehicles:
        for period, savings in yrcost.mothballing(fleet, name).items():
            yield from _times(plan.stored[name, period], savings)
    for (resource, period), level in plan.counted("level").items():
        yield from _times(level, yrcost.consumption(fleet, resource, period))


def curves_of(plan: FleetPlan) -> Iterator[tuple[str, Curve, dict[int, float]]]:
    """Each type and each program, with its curve and the number bought in each period."""
    fleet = plan.fleet
    members = [(name, vehicle, (name,)) for name, vehicle in fleet.vehicles.items()]
    for name, curve, names in (
        *members,
        *((f"{name} program", each, each.vehicles) for name, each in fleet.programs.items()),
    ):
        yield name, curve, {number: sum(plan.acquired[each, number] for each in names) for number in plan.periods}


def _along_curves(plan: FleetPlan) -> Iterator[Payment]:
    """A period pays for the stretch of the learning curve that it buys, and the first to buy pays for development."""
    for _, curve, purchases in curves_of(plan):
        term = curve.term
        before = 0.0
        for number, bought in purchases.items():
            if bought > 0:
                year = plan.periods[number].first_year
                yield Payment(DEVELOPMENT, number, year, 0.0 if before else curve.development_cost)
                yield Payment(price_category(curve), number, year, term.smooth(before + bought) - term.smooth(before))
                before += bought


def _orders(plan: FleetPlan) -> Iterator[Payment]:
    """An order's discounts come off its price."""
    for (name, number), bought in plan.acquired.items():
        if bought > 0:
            year = plan.periods[number].first_year
            term = plan.fleet.vehicles[name].order_term(year)
            if term.fixed:
                yield Payment(ORDERS, number, year, term.fixed)
            yield Payment(price_category(plan.fleet.vehicles[name]), number, year, term.smooth(bought))


def outlays(fleet: Fleet, payments: Iterable[Payment]) -> dict[int, float]:
    """What new vehicles really cost in each period, in the money of its day."""
    paid = counts.of_payments(fleet, payments)
    return {period: paid.get(counts.outlay(period), 0.0) for period in fleet.period_numbers}


def _times(count: float, each: Iterable[Payment]) -> Iterator[Payment]:
    return (payment._replace(amount=count * payment.amount) for payment in each)
