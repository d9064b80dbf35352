"""The master variables of a vehicle type: their bound, and the concave costs that they carry."""

import math
from itertools import pairwise

from common.fleet import yrcost
from common.fleet.model import Fleet, Vehicle
from common.mps.fields import INFINITY
from common.terms import Term


def most_bought(fleet: Fleet, name: str) -> float:
    """L = Σ over periods of ⌈largest possible need / retention^(life − 1)⌉.

    The largest need takes each task's hungriest alternative, dominated or not.
    """
    vehicle = fleet.vehicles[name]
    hungriest = {
        task_name: max(counts[task.vehicles.index(name)] for counts in task.alternatives)
        for task_name, task in fleet.tasks.items()
        if name in task.vehicles
    }
    survivors = max(vehicle.retention ** (vehicle.life - 1), 1e-100)
    total = 0
    for period in fleet.periods:
        need = sum(times * hungriest.get(task, 0.0) for task, times in period.workload.items())
        total += math.ceil(need / survivors * (1 - 1e-13))  # so that 1.1 × 10 rounds up to 11, not 12
    return total if total < INFINITY else math.inf


def linear_price(vehicle: Vehicle) -> float:
    """The price that goes in the matrix: all of it if there is no learning, and otherwise none."""
    return vehicle.first_price if vehicle.exponent == 1 else 0.0


def master_terms(fleet: Fleet, vehicle: Vehicle, periods: list[int]) -> dict[int, Term]:
    """The concave cost of the running total X_l, for those of the buying `periods` that need one.

    Period l pays F(X_l) − F(X_l−1) at δ_l, and the sum is Σ (δ_l − δ_l+1)·F(X_l), with a last δ of 0. Without
    discounting only the last weight is left, which is the report's one term for each type.
    """
    scale = vehicle.first_price - linear_price(vehicle)
    if not (scale or vehicle.development_cost):
        return {}
    discounts = [yrcost.discount(fleet, fleet.periods[period - 1].first_year) for period in periods]
    weights = [now - later for now, later in pairwise([*discounts, 0.0])]
    return {
        period: Term(weight * vehicle.development_cost, weight * scale, vehicle.exponent if scale else 1.0)
        for period, weight in zip(periods, weights, strict=True)
        if weight > 0
    }
