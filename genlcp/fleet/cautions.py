"""Where a fleet's data let the model's rules mislead. repgen says the same of what a plan actually does."""

import math
from collections.abc import Iterator

from common.errors import nearest, quote
from common.fleet import yrcost
from common.fleet.cohorts import Cohort, cohorts
from common.fleet.model import Fleet
from common.fleet.purchase_bound import most_bought
from common.schema import Problem

_OVERSTAY = 0.25
"""The share of its life by which a period may keep a vehicle too long without a warning."""


def cautions(fleet: Fleet) -> Iterator[Problem]:
    for name in fleet.tasks:
        if name not in fleet.timeline[0].tasks and not any(name in period.tasks for period in fleet.periods):
            remedy = "Give it a demand, or remove it." if fleet.years else "Add it to a period's tasks, or remove it."
            yield Problem(("tasks", name), "no period lists this task", remedy)
    for index, period in enumerate(fleet.periods):
        is_listed = "tasks" in period.model_fields_set or fleet.timeline[index].tasks
        if not is_listed and any(other.tasks for other in fleet.periods):
            yield Problem(("periods", index), f"{period.label} has no tasks", "List them; give one 0 if that is meant.")
    limited = sorted({name for period in fleet.timeline for name in period.limits})
    for name, vehicle in fleet.vehicles.items():
        for resource in (resource for resource in vehicle.uses if resource not in limited):
            if meant := nearest(resource, limited):
                yield Problem(
                    ("vehicles", name, "uses", resource), "no period limits it", f"Did you mean {quote(meant)}?"
                )
        own = cohorts(fleet, name)
        on_sale = [cohort for cohort in own if not cohort.is_inherited]
        yield from _credit(fleet, name, on_sale)
        yield from _boundaries(fleet, name, own)
        if on_sale and vehicle.is_outdated(on_sale[-1].year):
            problem = f"{name} was last bought in {vehicle.newest_owned}, but stays on sale until {on_sale[-1].year}"
            yield Problem(("vehicles", name), problem, "Set last_available to the last year in which it can be bought.")


def _credit(fleet: Fleet, name: str, on_sale: list[Cohort]) -> Iterator[Problem]:
    """Is the cheapest unit, bought and left idle, worth more than it costs?"""
    vehicle = fleet.vehicles[name]
    most = min(most_bought(fleet, name), math.inf if vehicle.max_total is None else vehicle.max_total, 1e12)
    if not (most and on_sale):
        return
    savings = yrcost.mothballing(fleet, name)
    for cohort in reversed(on_sale):
        price = sum(each.term.slope(most) + each.flat_price(cohort.year) for each in fleet.curves_on(name))
        cost = price * yrcost.discount(fleet, cohort.year)
        for period in cohort.disposals:
            share = cohort.usable_share(fleet.timeline[period - 1].first_year)
            cost += sum(yrcost.present_value(fleet, each) for each in yrcost.keeping(fleet, cohort, period))
            cost += share * sum(yrcost.present_value(fleet, each) for each in savings[period])
            credit = -yrcost.present_value(fleet, yrcost.disposal(fleet, cohort, period))
            if credit > cost * (1 + 1e-9):
                yield Problem(
                    ("vehicles", name, "salvage_value"),
                    f"one more {name} in {cohort.year} can cost {cost:.4g} to buy and store, and earn a credit of "
                    f"{credit:.4g}, so the plan may buy vehicles that never work",
                    "Lower salvage_value, or set max_total.",
                )
                return


def _boundaries(fleet: Fleet, name: str, own: list[Cohort]) -> Iterator[Problem]:
    vehicle = fleet.vehicles[name]
    for period in fleet.timeline:
        if vehicle.available is not None and period.first_year < vehicle.available <= period.last_year:
            wait = "never" if period is fleet.timeline[-1] else f"not until {period.last_year + 1}"
            problem = f"{vehicle.available} falls inside the period {period.label}, so {name} can be bought {wait}"
            yield Problem(("vehicles", name, "available"), problem, f"Start a period in {vehicle.available}.")
    ends = [(cohort, fleet.timeline[cohort.last_period - 1]) for cohort in own if cohort.last_period]
    if ends:
        cohort, period = max(ends, key=lambda end: end[0].age(end[1].last_year))
        if (age := cohort.age(period.last_year)) > vehicle.life * (1 + _OVERSTAY):
            problem = f"the period {period.label} can keep {name} to the age of {age}, past its life of {vehicle.life}"
            yield Problem(("vehicles", name, "life"), problem, "Split that period into shorter ones.")
