"""Whether a vehicle that never works can pay for itself, through what it earns when it leaves."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from lcp_common.fleet import yrcost
from lcp_common.fleet.cohorts import Cohort, cohorts, may_be_rebuilt, may_be_sold
from lcp_common.fleet.schema.model import Fleet


class IdleVehicle(NamedTuple):
    """One that is bought, stored and sold, in present values."""

    cohort: Cohort
    cost: float
    credit: float


class _Stay(NamedTuple):
    """What it costs to buy one of a cohort, and to store it until the end of a period."""

    cohort: Cohort
    period: int
    cost: float


def profitable_idler(fleet: Fleet, name: str, bought: float) -> IdleVehicle | None:
    """A way for one more vehicle to pay for itself, once so many have been bought; or None."""
    for cohort, period, cost in _stays(fleet, name, bought):
        credit = -_worth(fleet, [yrcost.disposal(fleet, cohort, period)])
        if credit - cost > 1e-9 * abs(cost) and may_be_sold(fleet, cohort, period):
            return IdleVehicle(cohort, cost, credit)
    return None


def _stays(fleet: Fleet, name: str, bought: float) -> list[_Stay]:
    """Every way to buy one and store it until the end of some period, the latest purchases first."""
    vehicle = fleet.vehicles[name]
    savings = yrcost.mothballing(fleet, name)
    # A price that falls in steps is taken at the last step within reach, which a plan may buy on purpose to get to.
    most = vehicle.max_total or math.inf
    along_curves = sum(curve.term.slope(most if curve.price_points else bought) for curve in fleet.curves_on(name))
    of_source = _stays(fleet, vehicle.made_from, bought) if vehicle.made_from else None
    stays = []
    for cohort in reversed([cohort for cohort in cohorts(fleet, name) if not cohort.is_inherited]):
        cost = (along_curves + vehicle.order_term(cohort.year).slope(most)) * yrcost.discount(fleet, cohort.year)
        cost += _worth(fleet, yrcost.purchase(fleet, name, cohort.period))
        if of_source is not None:
            in_time = (each for each in of_source if each.period == cohort.period - 1)
            usable = (each.cost for each in in_time if may_be_rebuilt(fleet, each.cohort, each.period, name))
            cost += min(usable, default=math.inf)
        for period in cohort.disposals:
            cost += _worth(fleet, yrcost.keeping(fleet, cohort, period))
            cost += _worth(fleet, savings[period]) * cohort.usable_share(fleet.timeline[period - 1].first_year)
            stays.append(_Stay(cohort, period, cost))
    return stays


def _worth(fleet: Fleet, payments: Iterable[yrcost.Payment]) -> float:
    return sum(yrcost.present_value(fleet, payment) for payment in payments)
