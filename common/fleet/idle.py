"""Whether a vehicle that never works can pay for itself, through what it earns when it leaves."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from common.fleet import yrcost
from common.fleet.cohorts import Cohort, cohorts, may_be_sold
from common.fleet.model import Fleet


class IdleVehicle(NamedTuple):
    """One that is bought, stored and sold, in present values."""

    cohort: Cohort
    cost: float
    credit: float


def profitable_idler(fleet: Fleet, name: str, bought: float) -> IdleVehicle | None:
    """A way for one more vehicle to pay for itself, once so many have been bought; or None."""
    return next(
        (each for each in _idlers(fleet, name, bought) if each.credit - each.cost > 1e-9 * abs(each.cost)), None
    )


def _idlers(fleet: Fleet, name: str, bought: float) -> Iterator[IdleVehicle]:
    savings = yrcost.mothballing(fleet, name)
    # A price that falls in steps is taken at the last step within reach, which a plan may buy on purpose to get to.
    most = fleet.vehicles[name].max_total or math.inf
    along_curves = sum(curve.term.slope(most if curve.price_points else bought) for curve in fleet.curves_on(name))
    for cohort in reversed([cohort for cohort in cohorts(fleet, name) if not cohort.is_inherited]):
        marginal = along_curves + cohort.vehicle.order_term(cohort.year).slope(most)
        cost = marginal * yrcost.discount(fleet, cohort.year) + _worth(
            fleet, yrcost.purchase(fleet, name, cohort.period)
        )
        for period in cohort.disposals:
            cost += _worth(fleet, yrcost.keeping(fleet, cohort, period))
            cost += _worth(fleet, savings[period]) * cohort.usable_share(fleet.timeline[period - 1].first_year)
            if may_be_sold(fleet, cohort, period):
                yield IdleVehicle(cohort, cost, credit=-_worth(fleet, [yrcost.disposal(fleet, cohort, period)]))


def _worth(fleet: Fleet, payments: Iterable[yrcost.Payment]) -> float:
    return sum(yrcost.present_value(fleet, payment) for payment in payments)
