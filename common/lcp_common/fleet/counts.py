"""What a plan counts: the quantities that constraints speak of, and how much of each one vehicle or one task adds.

genlcp turns these tallies into a column's entries, and repgen adds them up over a decoded plan.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Literal, NamedTuple

from lcp_common.fleet.cohorts import Cohort
from lcp_common.fleet.schema.model import Fleet
from lcp_common.fleet.yrcost import Payment, face_value

Count = Literal[
    "bought",
    "orders",
    "sold",
    "given_up",
    "owned",
    "held",
    "usable",
    "used",
    "stored",
    "overdue",
    "ages",
    "level",
    "running",
    "outlay",
]
"""What can be counted.

orders    above 0 if any is bought, and otherwise 0
given_up  the vehicles given up to make that type, just before the period
owned     before losses; `usable` is after them
held      those owned of one cohort
ages      the ages of those owned, added up, in the period's first year
level     of a resource
running   money, as operating budgets count it
outlay    money really paid for purchases, less grants
"""


class Quantity(NamedTuple):
    """One count, of one type or resource, in one period."""

    kind: Count
    subject: str
    period: int
    cohort: tuple[int, int] | None = None
    """For `held`: its period of purchase, and its variant."""


Tally = dict[Quantity, float]


def running(period: int) -> Quantity:
    """What the operating budget counts."""
    return Quantity("running", "", period)


def outlay(period: int) -> Quantity:
    return Quantity("outlay", "", period)


def held(name: str, arrival: int, variant: int, period: int) -> Quantity:
    return Quantity("held", name, period, (arrival, variant))


def of_payments(fleet: Fleet, payments: Iterable[Payment]) -> Tally:
    tally: Tally = defaultdict(float)
    for payment in payments:
        if payment.category.is_running:
            tally[running(payment.period)] += face_value(fleet, payment)
        elif payment.category.is_purchase:
            tally[outlay(payment.period)] += face_value(fleet, payment)
    return tally


def of_arriving(cohort: Cohort) -> Tally:
    return {} if cohort.is_inherited else {Quantity("bought", cohort.name, cohort.period): 1.0}


def of_keeping(fleet: Fleet, cohort: Cohort, period: int) -> Tally:
    year = fleet.timeline[period - 1].first_year
    return {
        Quantity("owned", cohort.name, period): 1.0,
        Quantity("usable", cohort.name, period): cohort.usable_share(year),
        Quantity("overdue", cohort.name, period): 1.0 if year > cohort.due else 0.0,
        Quantity("ages", cohort.name, period): cohort.age(year),
    }


def of_giving_up(period: int, rebuilt_as: str) -> Tally:
    """At the end of a period, for a rebuild at the start of the next."""
    return {Quantity("given_up", rebuilt_as, period + 1): 1.0}


def of_selling(fleet: Fleet, cohort: Cohort, period: int) -> Tally:
    """A sale at once counts with the first period's. The plan's end is no sale."""
    if period == len(fleet.timeline):
        return {}
    return {Quantity("sold", cohort.name, max(period, 1)): 1.0}


def of_task(fleet: Fleet, task_name: str, alternative: int, period: int) -> Tally:
    """Doing all of a task in a period by one alternative."""
    year = fleet.timeline[period - 1].first_year
    times = fleet.timeline[period - 1].workload[task_name]
    task = fleet.tasks[task_name]
    tally: Tally = {}
    taken = defaultdict(float, task.own_uses(alternative))
    for name, count in task.mix(alternative).items():
        tally[Quantity("used", name, period)] = times * count
        vehicle = fleet.vehicles[name]
        for resource, amount in vehicle.uses.items():
            taken[resource] += count * amount.at(year)
        for resource, amount in vehicle.per_distance.items():
            taken[resource] += count * amount.at(year) * (task.distance or 0.0)
    for resource, level in _with_emissions(fleet, taken, year).items():
        tally[Quantity("level", resource, period)] = times * level
    return tally


def _with_emissions(fleet: Fleet, taken: Mapping[str, float], year: int) -> dict[str, float]:
    levels = defaultdict(float, taken)
    for resource, amount in taken.items():
        if resource in fleet.resources:
            for emitted, factor in fleet.resources[resource].emits.items():
                levels[emitted] += amount * factor.at(year)
    return levels


def add(total: Tally, tally: Mapping[Quantity, float], times: float = 1.0) -> None:
    for quantity, amount in tally.items():
        total[quantity] = total.get(quantity, 0.0) + times * amount


def sum_of(terms: Mapping[Quantity, float], totals: Mapping[Quantity, float]) -> float:
    return sum(coefficient * totals.get(quantity, 0.0) for quantity, coefficient in terms.items())
