"""What a plan of positions spends, and whose money it uses or leaves, in sentences for a budget meeting."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from lcp_common.base.errors import a_few
from repgen.fleet.decode import FleetPlan
from repgen.fleet.tables.finance import fund_years
from repgen.wording import money

_MOST_YEARS = 0.5
"""In fewer of the years, a fund may just be saving up for a peak."""
_NOTABLE_SHARE = 0.5
"""With less than this share of a year's income left over, nobody would ask why a fund has not spent it."""


def spending(plan: FleetPlan, outlays: Mapping[int, float]) -> Iterator[str]:
    if not plan.positions:
        return
    fleet = plan.fleet
    total = sum(outlays.values())
    limits = []
    # A budget on unit costs leaves out development and orders, so the real outlay may pass it.
    is_all_counted = fleet.budgets_outlay or total <= sum(plan.counted("at_unit_cost").values()) * (1 + 1e-9)
    if fleet.timeline[0].budget is not None and is_all_counted:
        limits.append("the budget")
    if fleet.funds:
        limits.append("every fund")
    within = f", and keeps within {' and '.join(limits)}" if limits else ""
    yield (
        f"The plan spends {money(total, fleet.unit)} on vehicles{within}. The total cost is another "
        "measure: it is discounted, and also counts running costs, sales and any penalty for overdue vehicles."
    )
    yield from _fund_for_all_the_rest(plan)
    yield from _unspent_at_first(plan, outlays[1])


def _fund_for_all_the_rest(plan: FleetPlan) -> Iterator[str]:
    """It is easy to leave `for` blank by mistake, and that gives a very different plan."""
    for name, fund in plan.fleet.funds.items():
        groups = sorted(filter(None, plan.fleet.groups_paid_by(name)))
        if not fund.groups and len(groups) > 1:
            yield f"{name} has nothing under 'for', so it pays for {len(groups):,} departments: {a_few(groups)}."


def _unspent_at_first(plan: FleetPlan, outlay: float) -> Iterator[str]:
    """A fund that could replace an overdue vehicle in the first year, where what is left of the budget could not."""
    fleet = plan.fleet
    if (budget := fleet.timeline[0].budget) is None:
        return
    for name, (first, *_) in fund_years(plan).items():
        spare = first.balance - fleet.funds[name].reserve
        prices = [price for price, _ in _waiting(plan, name)[fleet.first_year]]
        if prices and budget - outlay < min(prices) <= spare and spare >= _NOTABLE_SHARE * first.income:
            yield (
                f"In {fleet.first_year}, {name} leaves {money(spare, fleet.unit)} unspent while its vehicles are "
                "overdue, because the overall budget is used up."
            )


def stranded_funds(plan: FleetPlan) -> Iterator[str]:
    """A warning for each fund that could replace all its overdue vehicles in most years, if the budget let it."""
    fleet = plan.fleet
    if fleet.timeline[0].budget is None:
        return
    for name, years in fund_years(plan).items():
        waiting = _waiting(plan, name)
        backlogs = [sum(price * count for price, count in waiting[year]) for year in fleet.period_starts]
        spare = [each.balance - fleet.funds[name].reserve for each in years]
        stranded = sum(0 < backlog <= own for backlog, own in zip(backlogs, spare, strict=True))
        if stranded >= _MOST_YEARS * len(years):
            yield (
                f"Money that cannot be spent: in {stranded} of {len(years)} years, {name} holds enough to replace all "
                "of its overdue vehicles, but they wait. The model's budget limits all purchases together, including "
                "this fund's. If its money comes on top of that budget, raise the budget."
            )


def _waiting(plan: FleetPlan, fund: str) -> dict[int, list[tuple[float, float]]]:
    """By year, the price and the number of a fund's vehicles that are overdue, and are not held by a pin."""
    fleet = plan.fleet
    groups = set(fleet.groups_paid_by(fund))
    waiting = defaultdict(list)
    for position, own in plan.positions.items():
        if (position.row.group or "") not in groups:
            continue
        price = position.size * fleet.vehicles[position.row.type].unit_cost.at(fleet.first_year)
        for held in own:
            if not (held.is_inherited and position.pins):
                for year in range(held.holding.due + 1, fleet.period_ends[held.disposal] + 1):
                    waiting[year].append((price, held.count))
    return waiting
