"""The parts of a report that its page has beside the tables. They come from the same figures as the tables do."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from repgen.content import Figure, GroupYear, Order
from repgen.fleet.decode import FleetPlan
from repgen.fleet.owners import GroupCosts
from repgen.fleet.tables.finance import Charges
from repgen.fleet.tables.vehicles import purchased
from repgen.wording import count, short_money

_TYPES_NAMED = 3


def opening_figures(plan: FleetPlan, outlays: Mapping[int, float]) -> Iterator[Figure]:
    fleet = plan.fleet
    first, last = fleet.timeline[0], fleet.timeline[-1]
    yield Figure(
        f"Spending on vehicles in {first.label}",
        short_money(outlays[1], fleet.unit),
        "" if first.budget is None else f"of a budget of {short_money(first.budget, fleet.unit)}",
    )
    numbers = purchased(plan)
    bought = sorted(((numbers[name, 1], name) for name in fleet.vehicles), reverse=True)
    most = ", ".join(f"{count(number)} {name}" for number, name in bought[:_TYPES_NAMED] if number)
    yield Figure(f"Bought in {first.label}", count(sum(number for number, _ in bought)), most)
    of_the_overdue = plan.counted("overdue"), plan.counted("backlog")
    for period in (1, len(plan.periods)):
        overdue, backlog = (sum(each[name, period] for name in fleet.types_of()) for each in of_the_overdue)
        detail = f"{short_money(backlog, fleet.unit)} to replace" if overdue else ""
        yield Figure(f"Still overdue in {plan.periods[period].label}", count(overdue), detail)
    basis = "including inflation" if fleet.inflation else "without inflation"
    yield Figure(f"Spending on vehicles to {last.label}", short_money(sum(outlays.values()), fleet.unit), basis)


def departments(
    plan: FleetPlan, orders: Sequence[Order], costs: GroupCosts, charges: Charges
) -> dict[str, list[GroupYear]]:
    """None for a fleet with no positions, whose periods may be longer than a year."""
    bought: dict[tuple[str | None, int], float] = defaultdict(float)
    for order in orders:
        bought[order.group, order.year] += order.number
    named = {row.group for row in plan.fleet.roster} if plan.positions else set()
    found = {}
    for row, group in enumerate(costs.groups):
        if group in named:
            figures = (each[row].tolist() for each in (costs.purchases, charges.charge, charges.reserve_needed))
            years = zip(plan.fleet.period_starts, *figures, strict=True)
            found[group] = [GroupYear(year, bought[group, year], *own) for year, *own in years]
    return {group: found[group] for group in sorted(found, key=str.casefold)}
