"""What a plan of positions spends, and whose money it uses or leaves, in sentences for a budget meeting."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import accumulate

from lcp_common.base.errors import a_few
from lcp_common.fleet.constraints.budgets import at_unit_cost
from lcp_common.fleet.schema.model import Fleet
from repgen.fleet.decode import FleetPlan
from repgen.fleet.ledger import cheapest_orders
from repgen.fleet.tables.finance import fund_years
from repgen.wording import money

_ROUNDING = 1e-7
"""A plan may pass its budget by this share, which is the solver's tolerance."""
_MOST_YEARS = 0.5
"""In fewer of the years, a fund may just be saving up for a peak."""
_NOTABLE_SHARE = 0.5
"""With less than this share of a year's income left over, nobody would ask why a fund has not spent it."""


def spending(plan: FleetPlan, outlays: Mapping[int, float], places: int) -> Iterator[str]:
    if not plan.positions:
        return
    fleet = plan.fleet
    limits = []
    # A budget on unit costs leaves out development and orders, so the real outlay may pass it.
    if (budget := fleet.timeline[0].budget) is not None and min(_left(fleet, outlays)) >= -_ROUNDING * max(budget, 1):
        limits.append("the budget")
    if fleet.funds:
        limits.append("every fund")
    within = f", and keeps within {' and '.join(limits)}" if limits else ""
    in_all = sum(round(each, places) for each in outlays.values())  # as the years are shown, which add up to it
    discounted = "is discounted, and " if fleet.discount_rate else ""
    yield (
        f"The plan spends {money(in_all, fleet.unit)} on vehicles{within}. The total cost is another "
        f"measure: it {discounted}also counts running costs, sales and any penalty for overdue vehicles."
    )
    yield from _fund_for_all_the_rest(plan)
    yield from _unspent_at_first(plan, outlays)


def _left(fleet: Fleet, paid: Mapping[int, float]) -> list[float]:
    """For each period, how much more it could spend. Money that carries over may be needed by a later period."""
    budgets = (math.inf if period.budget is None else period.budget for period in fleet.timeline)
    left = [budget - paid[number] for number, budget in enumerate(budgets, 1)]
    if not fleet.budget_carryover:
        return left
    carried = list(accumulate(left))
    return [min(carried[at:]) for at in range(len(carried))]


def _left_of_the_budget(plan: FleetPlan, outlays: Mapping[int, float]) -> list[float]:
    fleet = plan.fleet
    if fleet.budgets_outlay:
        return _left(fleet, outlays)
    return _left(fleet, {number: plan.sum_of(at_unit_cost(fleet, number)) for number in plan.periods})


def _fund_for_all_the_rest(plan: FleetPlan) -> Iterator[str]:
    """It is easy to leave `for` blank by mistake, and that gives a very different plan."""
    for name, fund in plan.fleet.funds.items():
        groups = sorted(filter(None, plan.fleet.groups_paid_by(name)))
        if not fund.groups and len(groups) > 1:
            yield f"{name} has nothing under 'for', so it pays for {len(groups):,} departments: {a_few(groups)}."


def _unspent_at_first(plan: FleetPlan, outlays: Mapping[int, float]) -> Iterator[str]:
    """A fund that could replace an overdue vehicle in the first year, where what is left of the budget could not."""
    fleet = plan.fleet
    left = _left_of_the_budget(plan, outlays)[0]
    if math.isinf(left):
        return
    for name, (first, *_) in fund_years(plan).items():
        spare = first.balance - fleet.funds[name].reserve
        prices = [price for price, _ in _waiting(plan, name)[fleet.first_year]]
        if prices and left < min(prices) <= spare and spare >= _NOTABLE_SHARE * first.income:
            yield (
                f"In {fleet.first_year}, {name} leaves {money(spare, fleet.unit)} unspent while its vehicles are "
                "overdue, because the overall budget is used up."
            )


def stranded_funds(plan: FleetPlan, outlays: Mapping[int, float]) -> Iterator[str]:
    """A warning of the funds that could replace all their overdue vehicles in most years, if the budget let them."""
    fleet = plan.fleet
    left = _left_of_the_budget(plan, outlays)
    if all(map(math.isinf, left)):
        return
    cases = []
    for name, years in fund_years(plan).items():
        waiting = _waiting(plan, name)
        stranded = 0
        for year, account, of_the_budget in zip(fleet.period_starts, years, left, strict=True):
            backlog = sum(price * count for price, count in waiting[year])
            spare = account.balance - fleet.funds[name].reserve
            if backlog > 0 and of_the_budget < backlog <= spare:
                stranded += 1
        if stranded >= _MOST_YEARS * len(years):
            cases.append(f"{name} in {stranded} of {len(years)} years")
    if cases:
        yield (
            f"Money that cannot be spent: a fund holds enough to replace all of its overdue vehicles, but they wait "
            f"({a_few(cases)}). The model's budget limits all purchases together, including those of the funds. If a "
            "fund's money comes on top of that budget, raise the budget."
        )


def _waiting(plan: FleetPlan, fund: str) -> dict[int, list[tuple[float, float]]]:
    """By year, what it would take to order each successor that a fund's overdue vehicles go without, and how many.

    A vehicle does not wait if a pin holds it, or if its successor arrives as soon as one ordered in that year could.
    """
    fleet = plan.fleet
    groups = set(fleet.groups_paid_by(fund))
    late = [
        (position, held)
        for position, own in plan.positions.items()
        if (position.row.group or "") in groups
        for held in own
    ]
    orders = cheapest_orders(fleet, [(position, plan.years_waiting(position, held)) for position, held in late])
    waiting = defaultdict(list)
    for (_, held), payments in zip(late, orders, strict=True):
        for year, payment in payments.items():
            waiting[year].append((payment, held.count))
    return waiting
