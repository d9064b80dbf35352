"""Which vehicle of the roster goes when. The plan counts like vehicles; among them, the highest odometer goes first."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate

from lcp_common.fleet.cohorts import Cohort, Vintage, vintage_of
from lcp_common.fleet.schema.vehicle import OwnedVehicle
from repgen.content import Cell, Heading, Table
from repgen.fleet.decode import FleetPlan, Holding

Fates = list[tuple[OwnedVehicle, Holding]]
"""Each vehicle of the roster, with the holding that it is one of."""


def fates_of(plan: FleetPlan) -> Fates:
    """In the order of their leaving."""
    alike: dict[tuple[str, Vintage], list[OwnedVehicle]] = defaultdict(list)
    for unit in plan.fleet.roster:
        alike[unit.type, vintage_of(plan.fleet, unit.type, unit.year, unit.due)].append(unit)
    holdings: dict[Cohort, list[Holding]] = defaultdict(list)
    for held in sorted(plan.holdings, key=lambda held: (held.disposal, held.rebuilt_as or "")):
        if held.cohort.is_inherited:
            holdings[held.cohort].append(held)

    fates = []
    for cohort, own in holdings.items():
        units = alike[cohort.name, Vintage(cohort.year, cohort.due)]
        units.sort(key=lambda unit: (unit.odometer is None, -(unit.odometer or 0), unit.year))
        gone = list(accumulate(held.count for held in own[:-1]))
        # Where the plan has fractions, a vehicle goes with the holding that has its middle.
        fates += [(unit, own[bisect_right(gone, place + 0.5)]) for place, unit in enumerate(units)]
    return sorted(fates, key=lambda fate: (fate[1].disposal, fate[0].group or "", fate[0].type, fate[0].id))


def replacement_tables(plan: FleetPlan, fates: Fates) -> list[Table]:
    """None for a fleet with no roster."""
    headings = [
        Heading("id", "Id", "text"),
        Heading("type", "Type", "text"),
        Heading("group", "Group", "text"),
        Heading("bought", "Bought", "year"),
        Heading("action", "Action", "text"),
        Heading("year", "Year", "year"),
    ]
    rows: list[Sequence[Cell]] = []
    for unit, held in fates:
        year = plan.periods[held.disposal].last_year if held.disposal else plan.fleet.first_year - 1
        rows.append([unit.id, unit.type, unit.group, unit.year, _action(plan, held), year])
    note = "Year is its last in service. Among like vehicles, the highest odometer goes first."
    if not plan.fleet.is_whole:
        note += " The plan has fractions of vehicles, which are rounded here."
    return [Table("replacements", "Replacements", headings, rows, note)] if rows else []


def _action(plan: FleetPlan, held: Holding) -> str:
    if held.rebuilt_as:
        return "rebuild"
    return "keep" if held.disposal == len(plan.periods) else "sell"
