"""The most of a type that any plan may buy."""

import math

from common.fleet.model import Fleet
from common.mps.fields import INFINITY


def most_bought(fleet: Fleet, name: str) -> float:
    """L = Σ over periods of ⌈largest possible need / retention^(life − 1)⌉.

    The largest need takes each task's hungriest alternative, dominated or not.
    """
    vehicle = fleet.vehicles[name]
    hungriest = {
        task_name: max(mix.get(name, 0.0) for mix in task.mixes)
        for task_name, task in fleet.tasks.items()
        if name in task.types
    }
    oldest = min(vehicle.oldest, fleet.last_year - fleet.first_year + 1) if vehicle.may_be_overdue else vehicle.life
    survivors = max(vehicle.retention.product(1, int(oldest) - 1), 1e-100)
    total = 0
    for period in fleet.timeline:
        need = math.fsum(period.workload.get(task, 0.0) * count for task, count in hungriest.items())
        total += math.ceil(need / survivors * (1 - 1e-13))  # so that 1.1 × 10 rounds up to 11, not 12
    return total if total < INFINITY else math.inf
