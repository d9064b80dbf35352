"""The rules that every column of the matrix keeps by construction, checked on a plan itself."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from lcp_common.fleet.holdings.choices import sales_of_a_successor
from lcp_common.fleet.plan import TOLERANCE
from lcp_common.fleet.positions import Position
from repgen.fleet.decode import Counts, FleetPlan, Held


def flaws(plan: FleetPlan) -> Iterator[str]:
    """Each is a clause, such as `0145 does not leave when it must`."""
    if plan.fleet.is_whole and (plan.numbers % 1).any():
        yield "it has fractions of vehicles"
    for cohort, own in plan.pools.items():
        if cohort.is_inherited and _differ(sum(held.count for held in own), cohort.inherited):
            yield f"it does not account for the {cohort.label}"
    sales: dict[tuple[str, int, int], range] = {}
    for position, own in plan.positions.items():
        yield from _of_the_present_vehicle(position, [held for held in own if held.is_inherited])
        yield from _of_the_successors(position, [held for held in own if not held.is_inherited], sales)
        if not position.is_retired:
            yield from _gaps(position, own)
    yield from _of_the_work(plan)


def _of_the_present_vehicle(position: Position, present: Sequence[Held]) -> Iterator[str]:
    row = position.row
    if not position.is_new and _differ(sum(held.count for held in present), row.count):
        yield f"it does not account for {row.id}"
    if any(held.disposal not in position.sales and _differ(held.count, 0) for held in present):
        yield f"{row.id} does not leave when it must"


def _of_the_successors(
    position: Position, bought: Sequence[Held], sales: dict[tuple[str, int, int], range]
) -> Iterator[str]:
    """`sales` remembers when a type with some life, bought in some year, may be sold."""
    fleet = position.fleet
    row = position.row
    if bought and position.is_retired:
        yield f"{row.id} is replaced, although it is retired"
    for held in bought:
        year = held.holding.year
        if year == row.ordered and held.name != position.successors[0]:
            yield f"the successor of {row.id} is not the one on order"
        elif held.name not in position.successors:
            yield f"{row.id} is replaced by a {held.name}, which is not in its replace_with"
        elif year != row.ordered and not fleet.can_arrive(held.name, year):
            yield f"no {held.name} can arrive for {row.id} in {year}"
        if (key := (held.name, year, held.holding.life)) not in sales:
            sales[key] = sales_of_a_successor(fleet, *key)
        if held.disposal not in sales[key]:
            wrong = "sold too young" if held.disposal < sales[key].start else "kept too long"
            yield f"the {held.name} that is bought for {row.id} in {year} is {wrong}"


def _gaps(position: Position, own: Sequence[Held]) -> Iterator[str]:
    """A position holds all its vehicles in each year of its existence."""
    fleet = position.fleet
    row = position.row
    arriving: dict[int, float] = defaultdict(float)
    if position.is_new:
        arriving[row.year - fleet.first_year + 1] -= row.count
    for held in own:
        arriving[held.arrival] += held.count
        arriving[held.disposal + 1] -= held.count
    for period, surplus in arriving.items():
        if abs(surplus) > TOLERANCE * row.count and period in fleet.period_numbers:
            yield f"{row.id} does not have its number of vehicles in {fleet.period_starts[period - 1]}"


def _of_the_work(plan: FleetPlan) -> Iterator[str]:
    shares: Counts = defaultdict(float)
    for choice in plan.choices:
        shares[choice.task, choice.period] += choice.share
    given_up = plan.counted("given_up")
    for number, period in plan.periods.items():
        undone = (task for task in period.workload if _differ(shares[task, number], 1))
        yield from (f"task {task} is not done in {period.label}" for task in undone)
        for name, vehicle in plan.fleet.vehicles.items():
            if vehicle.made_from and _differ(given_up[name, number], plan.acquired[name, number]):
                yield f"the {name} of {period.label} are not made from as many {vehicle.made_from}"
            if _differ(plan.on_hand[name, number], plan.used[name, number] + plan.stored[name, number]):
                yield f"{name} on hand in {period.label} is not the number used plus the number stored"


def _differ(one: float, other: float) -> bool:
    return abs(one - other) > TOLERANCE * (1 + abs(one) + abs(other))
