"""Each department's years, and the purchases that they are made of, rounded so that they add up."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from lcp_common.exchange.matrix import Floats
from lcp_common.fleet.counts import Count
from lcp_common.fleet.holdings.tallies import tallies
from lcp_common.fleet.yrcost import inflated
from repgen.fleet.decode import FleetPlan
from repgen.fleet.owners import GroupCosts
from repgen.fleet.pricing.priced import Priced
from repgen.fleet.tables.finance import Charges
from repgen.meeting import IN_OTHER_YEARS, NO_GROUP, Order, OtherSpending, Replacement, Year
from repgen.wording import adding_up, places_for

_NOTHING = 1e-7
"""Fewer vehicles than this are rounding error."""

_Place = tuple[str, int]
"""A department and a year."""


class Accounts:
    """`today` has the number of overdue vehicles before anything is bought, and the cost of replacing them."""

    def __init__(self, priced: Priced, costs: GroupCosts, charges: Charges) -> None:
        self.plan = plan = priced.plan
        self.places = places_for(priced.turnover)
        outlays = [round(priced.outlays[number], self.places) for number in plan.periods]
        spending = [
            adding_up(own, whole, self.places) for own, whole in zip(costs.purchases.T.tolist(), outlays, strict=True)
        ]
        starts = np.array(plan.fleet.period_starts) - plan.fleet.first_year
        bought, overdue, backlog = map(costs.by_group, _counted_by_holding(plan, ("bought", "overdue", "backlog")))
        figures = np.stack(
            (bought, np.transpose(spending), overdue, backlog, *(each[:, starts] for each in charges)), 2
        )
        self.years = self._years(figures.sum(axis=0))
        self.of_groups = {group: self._years(own) for group, own in zip(costs.groups, figures, strict=True)}
        today = costs.by_group(_overdue_today(plan))
        self.today: list[float] = today.sum(axis=0).tolist()
        self.today_of_groups: dict[str, list[float]] = dict(zip(costs.groups, today.tolist(), strict=True))

    def _years(self, figures: Floats) -> list[Year]:
        return [Year(each.label, *own) for each, own in zip(self.plan.fleet.timeline, figures.tolist(), strict=True)]

    def itemised(
        self, replacements: Sequence[Replacement], orders: Sequence[Order]
    ) -> tuple[list[Replacement], list[Order], list[OtherSpending]]:
        """The first replacements, the later purchases, and whatever else is spent."""
        firsts, later = list(replacements), list(_later(replacements, orders))
        if not self.plan.positions:
            return firsts, later, []
        of_firsts, of_later = defaultdict(list), defaultdict(list)
        for at, line in enumerate(firsts):
            if line.cost is not None:
                of_firsts[line.group or NO_GROUP, line.replaced_in].append(at)
        moved: dict[_Place, float] = defaultdict(float)
        for order in orders:
            moved[order.group or NO_GROUP, order.year] -= order.cost
            moved[order.group or NO_GROUP, order.ordered] += order.cost
        for at, order in enumerate(later):
            of_later[order.group or NO_GROUP, order.year].append(at)

        others = []
        titles = IN_OTHER_YEARS, _other_payments(self.plan)
        for place, spending in self._spending():
            costs = [firsts[at].cost or 0.0 for at in of_firsts[place]] + [later[at].cost for at in of_later[place]]
            timing = round(moved[place], self.places)
            rest = self._exact_rest(spending - sum(costs) - moved[place])
            rounded = iter(adding_up([*costs, timing, rest], spending, self.places))
            for at in of_firsts[place]:
                if (cost := next(rounded)) != firsts[at].cost:
                    firsts[at] = firsts[at]._replace(cost=cost)
            for at in of_later[place]:
                if (cost := next(rounded)) != later[at].cost:
                    later[at] = later[at]._replace(cost=cost)
            others += [OtherSpending(*place, *each) for each in zip(titles, rounded, strict=True) if each[1]]
        return firsts, later, others

    def _exact_rest(self, rest: float) -> float:
        """A department's spending was rounded by up to one unit, and that is no payment."""
        return rest if abs(rest) > 10**-self.places else 0.0

    def _spending(self) -> Iterator[tuple[_Place, float]]:
        for group, years in self.of_groups.items():
            for start, year in zip(self.plan.fleet.period_starts, years, strict=True):
                yield (group, start), year.spending


def _later(replacements: Sequence[Replacement], orders: Sequence[Order]) -> Iterator[Order]:
    """A row of several vehicles may have first successors and later ones in one order."""
    firsts: dict[tuple[str, int | None, str | None], float] = defaultdict(float)
    for line in replacements:
        firsts[line.id, line.replaced_in, line.successor] += line.number
    for order in orders:
        left = order.number - firsts.get((order.id, order.year, order.type), 0.0)
        if left == order.number:
            yield order
        elif left > _NOTHING:
            yield order._replace(number=left, cost=order.cost * left / order.number)


def _other_payments(plan: FleetPlan) -> str:
    fleet = plan.fleet
    kinds = {
        "pools and equipment": any(name not in fleet.positions_open_to for name in fleet.vehicles),
        "instalments less the prices that they pay off": any(each.loan for each in fleet.vehicles.values()),
    }
    named = [kind for kind, is_there in kinds.items() if is_there]
    return f"Other payments, such as {', and '.join(named) or 'development and the costs of orders'}"


def _counted_by_holding(plan: FleetPlan, kinds: Sequence[Count]) -> Floats:
    """For each kind, a table with a row for each holding and a column for each period. Equipment does not count."""
    vehicles = set(plan.fleet.types_of())
    tables = np.zeros((len(kinds), len(plan.holdings), len(plan.periods)))
    for batch in plan.batches:
        for each in tallies(batch, lambda kind, name: kind in kinds and name in vehicles):
            if each.quantities:
                periods = np.array([quantity.period for quantity in each.quantities])
                cells = batch.places[each.holding], periods[each.quantity] - 1
                tables[kinds.index(each.quantities[0].kind)][cells] = each.amount
    return tables * plan.numbers[:, None]


def _overdue_today(plan: FleetPlan) -> Floats:
    """For each holding: how many of its vehicles are overdue as the plan starts, and what replacing them costs."""
    fleet = plan.fleet
    vehicles = set(fleet.types_of())
    table = np.zeros((len(plan.holdings), 2))
    for batch in plan.batches:
        if batch.name in vehicles:
            prices = batch.costs.price_in(np.full(len(batch.places), fleet.first_year))
            is_overdue = (batch.holdings.arrival <= 0) & (batch.holdings.due < fleet.first_year)
            table[batch.places, 0] = is_overdue
            table[batch.places, 1] = is_overdue * prices * inflated(fleet, fleet.first_year)
    return table * plan.numbers[:, None]
