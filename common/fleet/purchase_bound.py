"""The most of a type that a plan need ever buy.

Unless an idle vehicle pays for itself, some best plan has a use for each vehicle that it buys: there is a period
that could not spare it. So the bounds here follow from the tasks' needs.
"""

import math

from common.fleet.cohorts import Cohort
from common.fleet.model import Fleet
from common.mps.fields import INFINITY

_FEW = 1e-100
"""The least share that is taken to survive, so that it can be divided by."""


def largest_needs(fleet: Fleet, name: str) -> list[float]:
    """For each period, the number in use if each task takes its hungriest alternative, dominated or not."""
    hungriest = {
        task_name: max(mix.get(name, 0.0) for mix in task.mixes)
        for task_name, task in fleet.tasks.items()
        if name in task.types
    }
    return [
        math.fsum(period.workload.get(task, 0.0) * count for task, count in hungriest.items())
        for period in fleet.timeline
    ]


def most_bought(fleet: Fleet, name: str) -> float:
    """L = Σ over periods of ⌈largest need / the share that survives to the greatest age⌉."""
    vehicle = fleet.vehicles[name]
    oldest = min(vehicle.oldest, fleet.last_year - fleet.first_year + 1) if vehicle.may_be_overdue else vehicle.life
    survivors = vehicle.retention.product(1, int(oldest) - 1)
    return _or_no_bound(sum(_to_cover(need, survivors) for need in largest_needs(fleet, name)))


def most_ordered(fleet: Fleet, cohort: Cohort) -> float:
    """Of an order larger than any one period needs, the first vehicle to leave could have been spared."""
    needs = largest_needs(fleet, cohort.name)
    enough = [
        _to_cover(needs[period - 1], cohort.usable_share(fleet.timeline[period - 1].first_year))
        for period in cohort.disposals
    ]
    return _or_no_bound(max(enough))


def _to_cover(need: float, survivors: float) -> int:
    return math.ceil(need / max(survivors, _FEW) * (1 - 1e-13))  # so that 1.1 × 10 rounds up to 11, not 12


def _or_no_bound(count: int) -> float:
    return count if count < INFINITY else math.inf
