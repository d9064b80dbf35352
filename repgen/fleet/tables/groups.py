"""What a plan costs each of the roster's groups.

The plan buys types, not vehicles for a department. So a purchase is shared among the groups whose vehicles leave just
before it, and do the same work; and the new vehicles then belong to those groups in turn. Any growth is shared among
all the groups that have such vehicles.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from lcp_common.fleet import yrcost
from lcp_common.fleet.cohorts import Cohort
from lcp_common.fleet.schema.model import Fleet
from repgen.content import Cell, Heading, Table
from repgen.fleet.decode import FleetPlan, Holding
from repgen.fleet.tables.money import undiscounted
from repgen.fleet.tables.replacements import Fates
from repgen.fleet.tables.vehicles import period_headings

NO_GROUP = "(no group)"
_GROUP = Heading("group", "Group", "text")

Owners = Mapping[str, float]
"""By group: its share of some vehicles."""


def group_tables(plan: FleetPlan, fates: Fates, outlays: Mapping[int, float]) -> list[Table]:
    """None unless the roster has groups."""
    if not any(unit.group for unit, _ in fates):
        return []
    owners = _owners(plan, fates)
    purchases = _purchases(plan, owners, outlays)
    running, sales = _running_and_sales(plan, owners)
    groups = sorted({group for shares in owners.values() for group in shares})
    by_period: list[list[float]] = [[purchases[group, number] for number in plan.periods] for group in groups]
    totals = [[sum(own), running[group], sales[group]] for group, own in zip(groups, by_period, strict=True)]
    headings = [Heading(key, key.capitalize(), "money") for key in ("purchases", "running", "sales", "total")]
    how = f"{undiscounted(plan.fleet)} A purchase is shared among the groups whose vehicles it replaces."
    what = "Over the whole plan. Running is operating and overdue costs, without resources or mothball savings."
    periods = list(period_headings(plan, "money").values())
    spending = _table("group_spending", "Spending on new vehicles, by group", periods, groups, by_period, how)
    return [
        _table("group_costs", "Cost by group", headings, groups, [[*row, sum(row)] for row in totals], f"{what} {how}"),
        replace(spending, place="detail"),
    ]


def _table(
    name: str, title: str, headings: list[Heading], groups: list[str], amounts: list[list[float]], note: str
) -> Table:
    rows: list[Sequence[Cell]] = [[group, *own] for group, own in zip(groups, amounts, strict=True)]
    footer: list[Cell] = ["All groups", *map(sum, zip(*amounts, strict=True))]
    return Table(name, title, [_GROUP, *headings], rows, note, [footer])


def _owners(plan: FleetPlan, fates: Fates) -> dict[Holding, Owners]:
    owners = _of_those_inherited(plan, fates)
    of_type: dict[str, list[Holding]] = defaultdict(list)
    for held in owners:
        of_type[held.name].append(held)
    bought: dict[Cohort, list[Holding]] = defaultdict(list)
    for held in plan.holdings:
        if not held.cohort.is_inherited:
            bought[held.cohort].append(held)

    kin = _doing_the_same_work(plan.fleet)
    for cohort in sorted(bought, key=lambda cohort: cohort.period):
        earlier = [held for name in kin[cohort.name] for held in of_type[name] if held.cohort.period < cohort.period]
        leaving = [held for held in earlier if held.disposal == cohort.period - 1]
        staying = [held for held in earlier if held.disposal >= cohort.period]
        arriving = sum(plan.acquired[name, cohort.period] for name in kin[cohort.name])
        growth = max(arriving - sum(held.count for held in leaving), 0.0)
        everyone = _blend((owners[held], held.count) for held in staying + leaving or earlier)
        shares = _blend([*((owners[held], held.count) for held in leaving), (everyone, growth)])
        owners |= dict.fromkeys(bought[cohort], shares)
        of_type[cohort.name] += bought[cohort]
    return owners


def _of_those_inherited(plan: FleetPlan, fates: Fates) -> dict[Holding, Owners]:
    groups: dict[Holding, list[str]] = defaultdict(list)
    for unit, held in fates:
        groups[held].append(unit.group or NO_GROUP)
    owners: dict[Holding, Owners] = {}
    for held in plan.holdings:
        if held.cohort.is_inherited:
            unlisted = max(round(held.count) - len(groups[held]), 0)
            owners[held] = _blend(({group: 1.0}, 1.0) for group in groups[held] + [NO_GROUP] * unlisted)
    return owners


def _blend(parts: Iterable[tuple[Owners, float]]) -> Owners:
    """The owners of several lots together, each given with its size."""
    sums: dict[str, float] = defaultdict(float)
    for shares, size in parts:
        for group, share in shares.items():
            sums[group] += share * size
    whole = sum(sums.values())
    return {group: part / whole for group, part in sums.items()} if whole > 0 else {NO_GROUP: 1.0}


def _doing_the_same_work(fleet: Fleet) -> dict[str, list[str]]:
    """For each type: itself, what it is made from, and those that share a task with it."""
    kin = {name: {name, *fleet.sources_of(name)} for name in fleet.vehicles}
    for types in {task.types for task in fleet.tasks.values()}:
        for name in types:
            kin[name].update(types)
    return {name: sorted(others) for name, others in kin.items()}


def _purchases(
    plan: FleetPlan, owners: Mapping[Holding, Owners], outlays: Mapping[int, float]
) -> dict[tuple[str, int], float]:
    """Each period's real outlay, shared by what the groups' vehicles cost at their list prices less grants."""
    lots: dict[int, list[tuple[Owners, float]]] = defaultdict(list)
    for held, shares in owners.items():
        price = held.cohort.price * held.cohort.own_share
        lots[held.cohort.period].append((shares, held.count * max(price, 1e-30)))
    spent = {
        (group, number): share * outlays[number]
        for number in plan.periods
        for group, share in _blend(lots[number]).items()
    }
    return defaultdict(float, spent)


def _running_and_sales(plan: FleetPlan, owners: Mapping[Holding, Owners]) -> tuple[dict[str, float], dict[str, float]]:
    fleet = plan.fleet
    running: dict[str, float] = defaultdict(float)
    sales: dict[str, float] = defaultdict(float)
    for held, shares in owners.items():
        keeping = [
            each for period in held.cohort.kept(held.disposal) for each in yrcost.keeping(fleet, held.cohort, period)
        ]
        to_run = sum(yrcost.face_value(fleet, each) for each in keeping)
        leaving = yrcost.disposal(fleet, held.cohort, held.disposal)
        from_sale = yrcost.face_value(fleet, leaving) if leaving.category.is_cash and not held.rebuilt_as else 0.0
        for group, share in shares.items():
            running[group] += share * held.count * to_run
            sales[group] += share * held.count * from_sale
    return running, sales
