"""The budgets and limits that a planner has set, as data. genlcp builds each as a row, and repgen checks it.

A new family of constraints is one function that yields them, listed here.
"""

from collections.abc import Iterator

from common.fleet.constraints import budgets, limits, rules
from common.fleet.constraints.constraint import Constraint
from common.fleet.model import Fleet

_FAMILIES = (
    budgets.procurement,
    budgets.operating,
    limits.on_resources,
    limits.on_purchases,
    rules.own_rules,
)


def constraints_of(fleet: Fleet) -> Iterator[Constraint]:
    for family in _FAMILIES:
        yield from family(fleet)
