"""Whether a vehicle that never works can pay for itself, through what it earns when it leaves."""

import math
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from lcp_common.fleet import yrcost
from lcp_common.fleet.cohorts import Cohort, cohorts, may_be_rebuilt, usable_share
from lcp_common.fleet.holdings.arrays import Holdings
from lcp_common.fleet.holdings.batches import batches
from lcp_common.fleet.holdings.choices import holding_of
from lcp_common.fleet.holdings.payments import credits_on_leaving, present_costs
from lcp_common.fleet.schema.model import Fleet


class IdleVehicle(NamedTuple):
    """One that is bought, and stored until the end of a period. Its cost and its credit are present values."""

    cohort: Cohort
    period: int
    cost: float
    credit: float


def profitable_idler(fleet: Fleet, name: str, bought: Mapping[str, float]) -> IdleVehicle | None:
    """A way for one more vehicle to pay for itself, once so many of each type have been bought; or None."""
    for idler in _idlers(fleet, name, bought):
        if idler.credit - idler.cost > 1e-9 * abs(idler.cost) and idler.period in idler.cohort.sales:
            return idler
    return None


def price_along_curves(fleet: Fleet, name: str, bought: Mapping[str, float]) -> float:
    """What its own curve and its programs charge for one more vehicle, once so many of each type have been bought.

    A price that falls in steps is taken at the last step within reach, which a plan may buy on purpose to get to.
    """
    vehicle = fleet.vehicles[name]
    price = vehicle.term.slope((vehicle.max_total or math.inf) if vehicle.price_points else max(bought[name], 1.0))
    for program in fleet.programs.values():
        if name in program.vehicles:
            total = sum(bought[each] for each in program.vehicles)
            price += program.term.slope(math.inf if program.price_points else max(total, 1.0))
    return price


def _idlers(fleet: Fleet, name: str, bought: Mapping[str, float]) -> list[IdleVehicle]:
    """Every way to buy one and store it until the end of some period, the latest purchases first."""
    vehicle = fleet.vehicles[name]
    savings = {period: _worth(fleet, own) for period, own in yrcost.mothballing(fleet, name).items()}
    most = vehicle.max_total or math.inf
    along_curves = price_along_curves(fleet, name, bought)
    of_source = _idlers(fleet, vehicle.made_from, bought) if vehicle.made_from else None
    on_sale = [cohort for cohort in reversed(cohorts(fleet, name)) if not cohort.is_inherited]
    own_costs = iter(_costs_and_credits(fleet, on_sale))
    idlers = []
    for cohort in on_sale:
        other_costs = (along_curves + vehicle.order_term(cohort.year).slope(most)) * yrcost.discount(fleet, cohort.year)
        if of_source is not None:
            in_time = (each for each in of_source if each.period == cohort.period - 1)
            usable = (each.cost for each in in_time if may_be_rebuilt(fleet, each.cohort, each.period, name))
            other_costs += min(usable, default=math.inf)
        for period in cohort.disposals:
            other_costs += savings[period] * usable_share(fleet, vehicle, cohort.year, fleet.period_starts[period - 1])
            cost, credit = next(own_costs)
            idlers.append(IdleVehicle(cohort, period, other_costs + cost, credit))
    return idlers


def _costs_and_credits(fleet: Fleet, own: list[Cohort]) -> list[list[float]]:
    """For each cohort and each period of leaving: what one vehicle costs to buy and keep, and what it then earns."""
    holdings = Holdings.of([holding_of(fleet, cohort, period) for cohort in own for period in cohort.disposals])
    found = np.zeros((len(holdings), 2))
    for batch in batches(fleet, holdings):
        credits = credits_on_leaving(batch)
        found[batch.places] = np.column_stack((present_costs(batch) + credits, credits))
    return list(found.tolist())


def _worth(fleet: Fleet, payments: Iterable[yrcost.Payment]) -> float:
    return sum(yrcost.present_value(fleet, payment) for payment in payments)
