"""Corrections to a draft that do less than the planner is likely to think."""

from collections import defaultdict
from collections.abc import Iterator
from statistics import median

from genlcp.fleet.cautions.case import Case
from lcp_common.fleet.assumed import SAME_AS, still_assumed
from lcp_common.fleet.schema.model import Fleet

_CHANGED = 0.1
"""A draft's unit_cost is the median of its rows' prices. One that is a tenth away from that has been edited, or has
been left behind by updates."""


def _prices_that_rows_override(fleet: Fleet) -> Iterator[Case]:
    prices = defaultdict(list)
    for row in fleet.position_rows.values() if fleet.assumed else ():
        prices[row.type].append(None if f"roster.{row.id}.price" in fleet.assumed else row.price)
    for name, own in prices.items():
        known = [price for price in own if price is not None]
        vehicle = fleet.vehicles[name]
        if 2 * len(known) <= len(own) or vehicle.unit_cost.years:
            continue
        if abs(vehicle.unit_cost.at(fleet.first_year) - median(known)) > _CHANGED * median(known):
            problem = f"{len(known):,} of the {len(own):,} {name} have a price of their own in the roster, and keep it"
            if others := [each for each in vehicle.replace_with if each != name]:
                problem += f"; for them, {others[0]} costs that price times the ratio of the two types' unit_cost"
            yield Case(
                name,
                ("vehicles", name, "unit_cost"),
                problem,
                "Clear their prices there only if you want this one to apply to them.",
            )


def _copies_left_behind(fleet: Fleet) -> Iterator[Case]:
    for path, (table, name, key) in still_assumed(fleet).items():
        why = fleet.assumed[path].why or ""
        original = fleet.vehicles.get(why.removeprefix(SAME_AS)) if why.startswith(SAME_AS) else None
        if not (original and table == "vehicles" and name and key in ("life", "life_distance")):
            continue
        if getattr(original, key) != getattr(fleet.vehicles[name], key):
            problem = f"it was drafted as {why}, which has been changed since"
            yield Case(name, (table, name, key), problem, "Change this one too, or confirm it under 'assumed'.")


CAUSES = (_prices_that_rows_override, _copies_left_behind)
