"""Futures: models that differ in what is yet to come, and that own the same vehicles until they can be told apart."""

import re
from collections.abc import Iterator, Mapping

from lcp_common.fleet.cohorts import cohorts
from lcp_common.fleet.counts import Quantity, Tally
from lcp_common.fleet.holdings.batches import batches
from lcp_common.fleet.holdings.choices import all_holdings
from lcp_common.fleet.holdings.tallies import commitments, totals_of
from lcp_common.fleet.plan import Plan
from lcp_common.fleet.schema.model import Fleet

_PREFIXED = re.compile(r"F(\d+)_(.+)")


def prefix_of(number: int) -> str:
    """Starts the name of each row and column of a future. They count from 1, in the model's order."""
    return f"F{number}_"


def columns_of(number: int, columns: Mapping[str, float]) -> dict[str, float]:
    """One future's part of a hedged solution's columns or duals, under their usual names."""
    found = ((_PREFIXED.fullmatch(name), value) for name, value in columns.items())
    return {match[2]: value for match, value in found if match and int(match[1]) == number}


def disagreements(one: Fleet, other: Fleet) -> Iterator[str]:
    """What two futures must share, and do not."""
    if [each.years for each in one.timeline] != [each.years for each in other.timeline]:
        yield "the periods"
    elif list(one.vehicles) != list(other.vehicles):
        yield "the vehicle types"
    else:
        yield from (
            f"the {name} inherited" for name in one.vehicles if _inherited(one, name) != _inherited(other, name)
        )
        types = one.vehicles.items()
        yield from (
            f"the lead_time of {name}" for name, each in types if each.lead_time != other.vehicles[name].lead_time
        )
        if _positions(one) != _positions(other):
            yield "the roster's positions"
    for key in ("unit", "futures", "known_from"):
        if getattr(one, key) != getattr(other, key):
            yield key


def _inherited(fleet: Fleet, name: str) -> list[tuple[int, int, int | None, float]]:
    own = (cohort for cohort in cohorts(fleet, name) if cohort.is_inherited)
    return [(cohort.period, cohort.year, cohort.due if cohort.variant else None, cohort.inherited) for cohort in own]


def _positions(fleet: Fleet) -> list[tuple[object, ...]]:
    """Futures may differ in the positions that are added once they are known."""
    rows = fleet.position_rows.items()
    return [(at, row.id, row.type, row.year, row.count) for at, row in rows if row.year < _first_free_year(fleet)]


def _first_free_year(fleet: Fleet) -> int:
    return max(fleet.known_from or 0, fleet.first_year)


def commitments_open_to(fleet: Fleet) -> Iterator[Quantity]:
    """Each cohort, in each period in which it could be owned before the future is known."""
    for batch in batches(fleet, all_holdings(fleet)):
        yield from commitments(batch).quantities


def commitments_of(plan: Plan) -> Tally:
    """What a plan owns of each cohort before the future is known."""
    return totals_of(plan.fleet, plan.holdings, plan.numbers, wanted=lambda kind, subject: kind == "held")
