"""What each budget buys: plans that differ in their money, set side by side."""

from collections import Counter
from collections.abc import Sequence

from lcp_common.fleet.holdings.payments import price_of_one
from lcp_common.fleet.schema.model import Fleet
from repgen.charts import Chart, Lines, Series
from repgen.comparing.outlook import CASH_AND_PENALTY, OF_CASH, by_period, set_against
from repgen.content import Cell, Heading, Plan, Table
from repgen.wording import count, money

_NOTHING = 1e-6
_LONGEST_IN_TEXT = 20


def of_budgets(plans: Sequence[Plan]) -> tuple[list[Table], list[Chart]]:
    """None unless the plans are of fleets, and differ in their budgets or their funds' income."""
    plans = [plan for plan in plans if plan.solution.purpose == "run"]
    fleets = [plan.source.model for plan in plans if isinstance(plan.source.model, Fleet)]
    if len(fleets) < len(plans) or len({_money_of(fleet) for fleet in fleets}) < 2:
        return [], []
    found = [plan for plan in plans if plan.analysis]
    return [_budgets(plans, fleets), *_in_every_plan(found)], _backlog_chart(found)


def _money_of(fleet: Fleet) -> tuple[tuple[float | None, float], ...]:
    """For each period: its budget, and the income of all the funds."""
    return tuple(
        (period.budget, sum(fund.income_in(period.first_year) for fund in fleet.funds.values()))
        for period in fleet.timeline
    )


def base_of(plans: Sequence[Plan]) -> Plan:
    """The plan with the model's own budget, or else the first that has a plan."""
    found = [plan for plan in plans if plan.analysis]
    return next((plan for plan in found if plan.solution.budget == 1), [*found, plans[0]][0])


def _money_given(plan: Plan, fleet: Fleet) -> list[Cell]:
    return [plan.name, plan.solution.budget, fleet.timeline[0].budget]


def _budgets(plans: Sequence[Plan], fleets: Sequence[Fleet]) -> Table:
    base = base_of(plans)
    rows: list[Sequence[Cell]] = []
    for plan, fleet in zip(plans, fleets, strict=True):
        apart = set_against(plan, base.analysis)
        if plan.analysis is None:
            rows.append([*_money_given(plan, fleet), None, None, None, None, None, plan.solution.status, *apart])
            continue
        overdue = by_period(plan, "ages", "overdue")
        cleared = next((year for at, year in enumerate(fleet.period_starts) if max(overdue[at:]) < _NOTHING), None)
        row: list[Cell] = [*_money_given(plan, fleet), sum(by_period(plan, "procurement", "outlay"))]
        row += [plan.analysis.objective, by_period(plan, "ages", "replacement_cost")[-1], overdue[-1], cleared]
        rows.append([*row, "NOT proven" if plan.solution.status == "feasible" else plan.solution.status, *apart])
    headings = [
        Heading("plan", "Plan", "text"),
        Heading("budget", "Budget", "share"),
        Heading("first_budget", "At first", "money"),
        Heading("spending", "Spending", "money"),
        Heading("cost", "Total cost", "money"),
        Heading("backlog", "End backlog", "money"),
        Heading("overdue", "Overdue", "count"),
        Heading("cleared", "Cleared in", "year"),
        Heading("status", "Proof", "text"),
        *CASH_AND_PENALTY,
    ]
    note = (
        "At first is the budget of the first year or period. Spending is on new vehicles over the whole plan. The "
        "total cost is discounted, and takes off what the fleet is worth at the end, so it can be the smaller. The end "
        "backlog is what it would cost to replace the vehicles that are still overdue. Cleared in is blank if that "
        f"backlog is never cleared. {OF_CASH} The changes are from {base.name}."
    )
    return Table("budgets", "What each budget buys", headings, rows, note)


def _first_orders(plan: Plan) -> tuple[Counter[tuple[Cell, ...]], dict[tuple[Cell, ...], float]]:
    """The number, and the price of one, of what is ordered in the first year: by id, group and type."""
    assert plan.analysis is not None and isinstance(plan.source.model, Fleet)
    fleet = plan.source.model
    analysis = plan.analysis.futures[0].analysis if plan.analysis.futures else plan.analysis
    tables = {table.name: table for table in analysis.tables}
    numbers: Counter[tuple[Cell, ...]] = Counter()
    prices: dict[tuple[Cell, ...], float] = {}
    for record in tables["purchases"].records if "purchases" in tables else ():
        if record["ordered"] == fleet.first_year:
            key = record["id"], record["group"], record["type"]
            numbers[key] = int(float(record["count"] or 0) + _NOTHING)
            prices[key] = float(record["cost"] or 0) / float(record["count"] or 1)
    for name, *bought in tables["purchased"].rows:
        vehicle = fleet.vehicles[str(name)]
        if name not in fleet.positions_open_to and vehicle.lead_time < len(bought):
            arrival = fleet.first_year + vehicle.lead_time
            numbers[None, None, name] = int(float(bought[vehicle.lead_time] or 0) + _NOTHING)
            prices[None, None, name] = price_of_one(fleet, str(name), arrival)
    return numbers, prices


def _in_every_plan(plans: Sequence[Plan]) -> list[Table]:
    if len(plans) < 2:
        return []
    common, prices = _first_orders(plans[0])
    for plan in plans[1:]:
        common &= _first_orders(plan)[0]
    costs = {key: number * prices[key] for key, number in common.items()}
    rows: list[Sequence[Cell]] = [[*key, common[key], costs[key]] for key in sorted(costs, key=lambda key: -costs[key])]
    headings = [Heading(key, key.capitalize(), "text") for key in ("id", "group", "type")]
    headings += [Heading("count", "Count", "count"), Heading("cost", "Cost", "money")]
    total = money(sum(costs.values()), plans[0].unit)
    note = f"Every budget that has a plan orders these {count(common.total())} in the first year, for {total}."
    title = "First-year purchases that are in every plan"
    return [Table("in_every_plan", title, headings, rows, note if rows else "", most_in_text=_LONGEST_IN_TEXT)]


def _backlog_chart(plans: Sequence[Plan]) -> list[Chart]:
    starts = {tuple(plan.source.model.period_starts) for plan in plans if isinstance(plan.source.model, Fleet)}
    series = [Series(plan.name, by_period(plan, "ages", "replacement_cost"), rank=at) for at, plan in enumerate(plans)]
    if len(starts) != 1 or not any(any(each.values) for each in series):
        return []
    note = "What it would cost to replace the vehicles that are overdue."
    return [Lines("The backlog under each budget", list(map(str, starts.pop())), series, plans[0].unit or "cost", note)]
