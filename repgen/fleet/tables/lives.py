"""Each type's economic life: the age at replacement that gives the least equivalent annual cost."""

from collections import defaultdict
from collections.abc import Sequence
from statistics import median

import numpy as np

from lcp_common.exchange.matrix import Floats
from lcp_common.fleet.assumed import still_assumed
from lcp_common.fleet.holdings.arrays import Holding, Holdings
from lcp_common.fleet.holdings.life_costs import LifeCosts
from lcp_common.fleet.positions import positions_of
from lcp_common.fleet.schema.model import Fleet, once_for_each_model
from repgen.content import Cell, Heading, Table
from repgen.fleet.decode import FleetPlan

_SAME = 1e-12
"""Annual costs that differ by no more than this share are a tie, which the shorter life wins."""


def annual_costs(fleet: Fleet, name: str) -> Floats:
    """For one that is bought in the plan's first year, and kept for each number of years up to twice its life."""
    life = fleet.vehicles[name].life
    distance = _usual_distances(fleet).get(name, 0.0)
    year = fleet.first_year
    new = Holdings.of(
        [Holding(fleet.type_numbers[name], 1, 1, year, year + life - 1, life, distance=distance)] * (2 * life)
    )
    return LifeCosts(fleet, new).annual_cost(new.year, kept=np.arange(1, 2 * life + 1))


@once_for_each_model
def _usual_distances(fleet: Fleet) -> dict[str, float]:
    """For each type with a distance_cost, the median distance of the positions that it can stand in."""
    by_distance = {name for name, vehicle in fleet.vehicles.items() if vehicle.distance_cost}
    distances = defaultdict(list)
    for position in positions_of(fleet) if by_distance else ():
        for name in by_distance.intersection((position.row.type, *position.successors)):
            distances[name].append(position.distance)
    return {name: median(own) for name, own in distances.items()}


def with_assumed_costs(fleet: Fleet) -> set[str]:
    """The types whose running cost or resale is a draft's guess."""
    guesses = still_assumed(fleet).values()
    return {
        str(each.owner)
        for each in guesses
        if each.table == "vehicles" and each.key in ("operating_cost", "distance_cost", "resale")
    }


def lives_table(plan: FleetPlan) -> Table:
    fleet = plan.fleet
    owned: dict[str, float] = defaultdict(float)
    expired: dict[str, float] = defaultdict(float)
    for held in plan.holdings:
        if held.is_inherited:
            owned[held.name] += held.count
            expired[held.name] += held.count * (held.holding.due < fleet.first_year)
    rows: list[Sequence[Cell]] = []
    for name, vehicle in fleet.vehicles.items():
        if not vehicle.owned:
            continue
        costs = annual_costs(fleet, name)
        best = int(np.argmax(costs <= costs.min() * (1 + _SAME)))
        share = expired[name] / owned[name] if owned[name] else None
        rows.append([name, vehicle.life, best + 1, float(costs[best]), float(costs[vehicle.life - 1]), share])
    headings = [
        Heading("type", "Type", "text"),
        Heading("life", "Life", "count"),
        Heading("economic_life", "Economic life", "count"),
        Heading("annual_cost", "Yearly cost then", "money"),
        Heading("annual_cost_at_life", "Yearly cost at its life", "money"),
        Heading("past_life", "At or past their life", "share"),
    ]
    note = (
        "The economic life is the age at replacement, up to twice the life, at which buying, running and selling cost "
        "least for each year. It leaves out fuel, urgency and breakdowns. If it is just twice the life, the cost "
        "was still falling there, and the running costs alone give no age to replace at. The share is of those "
        "owned as the plan starts."
    )
    if with_assumed_costs(fleet):
        note += " Where a type's running cost or resale is assumed, so is its economic life."
    return Table("lives", "Economic lives", headings, rows, note, place="detail")
