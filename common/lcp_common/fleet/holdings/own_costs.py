"""What each position costs by itself, with its fuel. Costs that go by the number bought belong to none of them."""

from collections.abc import Sequence

import numpy as np

from lcp_common.exchange.matrix import Floats
from lcp_common.fleet import yrcost
from lcp_common.fleet.categories import OVERDUE
from lcp_common.fleet.holdings.arrays import Holdings
from lcp_common.fleet.holdings.batches import Batch, batches
from lcp_common.fleet.holdings.choices import PositionChoices, as_measured
from lcp_common.fleet.holdings.payments import on_keeping, present_costs
from lcp_common.fleet.holdings.tallies import tallies
from lcp_common.fleet.plan import Plan
from lcp_common.fleet.positions import Position
from lcp_common.fleet.schema.model import Fleet


def costs_by_position(plan: Plan) -> tuple[Floats, Floats]:
    """The cash and the penalty of each position in a plan, as present values, by its number."""
    fleet = plan.fleet
    penalty = np.zeros(len(plan.holdings))
    for batch in batches(fleet, plan.holdings):
        for each in on_keeping(batch):
            if each.category is OVERDUE:
                penalty[batch.places] = np.bincount(each.holding, each.present_values(fleet), len(batch.places))
    cash, penalty = (
        np.bincount(plan.holdings.position, plan.numbers * each, len(fleet.roster) + 1).astype(float)
        for each in (_costs(fleet, plan.holdings) - penalty, penalty)
    )
    return cash, penalty


def least_costs(fleet: Fleet, positions: Sequence[Position]) -> Floats:
    """For one vehicle of each position, if no budget, limit, rule or pin held it back. None may be new or retired.

    This is a shortest path through the years, found for all the positions at once from the last year backwards.
    """
    holdings = PositionChoices(fleet, positions)[:]
    costs = _costs(fleet, holdings)
    last = len(fleet.bare_periods)
    to_the_end = np.full((len(fleet.roster) + 1, last + 2), np.inf)
    to_the_end[:, last + 1] = 0.0
    start = np.maximum(holdings.arrival, 0)
    for period in range(last, -1, -1):
        own = np.flatnonzero(start == period)
        position = holdings.position[own]
        np.minimum.at(to_the_end[:, period], position, costs[own] + to_the_end[position, holdings.disposal[own] + 1])
    return to_the_end[[position.number for position in positions], 0]


def extra_year(fleet: Fleet, positions: Sequence[Position]) -> tuple[list[float], list[float]]:
    """For a new vehicle in each position: its upkeep in the year after its life, and the break-even.

    One more year pays for as long as its marginal cost is below the equivalent annual cost of replacing on time. The
    break-even is the difference between the two.
    """
    year = fleet.first_year
    new = [
        as_measured(each)._replace(year=year, life=each.life_of(each.row.type), distance=each.distance)
        for each in positions
    ]
    upkeep, break_even = np.zeros((2, len(new)))
    for batch in batches(fleet, Holdings.of(new)):
        age = batch.holdings.life + 1
        upkeep[batch.places] = batch.costs.running(age)
        break_even[batch.places] = batch.costs.annual_cost(batch.holdings.year) - batch.costs.marginal_cost(age)
    return upkeep.tolist(), break_even.tolist()


def _costs(fleet: Fleet, holdings: Holdings) -> Floats:
    costs = np.zeros(len(holdings))
    for batch in batches(fleet, holdings):
        costs[batch.places] = present_costs(batch) + _of_resources(batch)
    return costs


def _of_resources(batch: Batch) -> Floats:
    fleet = batch.fleet
    costs = np.zeros(len(batch.places))
    for levels in tallies(batch, lambda kind, _: kind == "level"):
        for_one = (yrcost.consumption(fleet, each.subject, each.period) for each in levels.quantities)
        prices = np.array([sum(yrcost.present_value(fleet, payment) for payment in own) for own in for_one])
        costs += np.bincount(levels.holding, levels.amount * prices[levels.quantity], len(costs))
    return costs
