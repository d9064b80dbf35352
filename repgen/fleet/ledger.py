"""Every payment of a plan, from YRCOST and the learning curves. The solver's figures play no part."""

from collections.abc import Iterable, Iterator

from common.fleet import yrcost
from common.fleet.yrcost import Payment
from repgen.fleet.decode import FleetPlan


def payments(plan: FleetPlan) -> Iterator[Payment]:
    fleet = plan.fleet
    yield from _purchases(plan)
    for held in plan.holdings:
        for period in held.cohort.kept(held.disposal):
            yield from _times(held.count, yrcost.operating(fleet, held.cohort, period))
        yield from _times(held.count, [yrcost.disposal(fleet, held.cohort, held.disposal)])
    for (name, period), count in plan.stored.items():
        yield from _times(count, yrcost.mothballing(fleet, fleet.vehicles[name], period))


def _purchases(plan: FleetPlan) -> Iterator[Payment]:
    """A period pays for the stretch of the learning curve that it buys, and the first to buy pays for development."""
    for name, vehicle in plan.fleet.vehicles.items():
        before = 0.0
        for number, period in plan.periods.items():
            if (bought := plan.acquired[name, number]) > 0:
                if not before:
                    yield Payment("development", number, period.first_year, vehicle.development_cost)
                stretch = (before + bought) ** vehicle.exponent - before**vehicle.exponent
                yield Payment("procurement", number, period.first_year, vehicle.first_price * stretch)
                before += bought


def _times(count: float, each: Iterable[Payment]) -> Iterator[Payment]:
    return (payment._replace(amount=count * payment.amount) for payment in each)
