"""A fleet plan's charts."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice

from lcp_common.fleet.categories import categories_of
from lcp_common.fleet.constraints.budgets import PROCUREMENT_BUDGET
from lcp_common.fleet.yrcost import Payment, face_value
from repgen.charts import Bars, Chart, PriceChart, Series
from repgen.content import Table
from repgen.fleet.charts.finance import capital_plan_chart, finance_charts
from repgen.fleet.decode import Counts, FleetPlan
from repgen.fleet.ledger import curves_of
from repgen.fleet.pricing.standings import Standing
from repgen.fleet.tables.money import undiscounted
from repgen.fleet.tables.vehicles import disposed, period_headings, purchased
from repgen.meeting import Meeting
from repgen.shortening import FEW, is_many
from repgen.wording import count

_POINTS = 60
_MOST_CURVES = 24
_MOST_LIMITS = 8


def charts(
    plan: FleetPlan,
    payments: Sequence[Payment],
    standings: Sequence[Standing],
    tables: Mapping[str, Table],
    meeting: Meeting | None,
) -> Iterator[Chart]:
    """A fleet with a roster has one chart of its spending, which is the capital plan."""
    labels = [heading.title for heading in period_headings(plan, "count").values()]
    budgets = dict(_budgets(plan, standings, labels))
    if meeting:
        yield _backlog(meeting)
        budget = None
        if (of_purchases := budgets.get(PROCUREMENT_BUDGET)) and _counts_all_that_is_spent(tables["procurement"]):
            budget = of_purchases
            del budgets[PROCUREMENT_BUDGET]
        yield capital_plan_chart(plan, tables["capital_plan"], labels, budget)
    yield from _vehicles(plan, labels)
    if not meeting:
        yield _spending(plan, payments, labels)
    yield from budgets.values()
    yield from finance_charts(plan, tables)
    yield from _ages(tables["ages"], labels, with_the_backlog=not meeting)
    yield from islice(_limited_resources(plan, labels), _MOST_LIMITS)
    yield from islice(_curves(plan), _MOST_CURVES)


def _backlog(meeting: Meeting) -> Bars:
    labels = ["Today", *(year.label for year in meeting.years)]
    overdue = Series("Overdue", [meeting.overdue_today, *(year.overdue for year in meeting.years)])
    note = "The vehicles that are past their life, after each year's purchases."
    return Bars("The backlog", labels, [overdue], "vehicles", note, is_leading=True)


def _counts_all_that_is_spent(procurement: Table) -> bool:
    return all(math.isclose(float(row[1] or 0), float(row[2] or 0)) for row in procurement.rows)


def _vehicles(plan: FleetPlan, labels: list[str]) -> Iterator[Bars]:
    sizes = {name: sum(plan.on_hand[name, number] for number in plan.periods) for name in plan.fleet.types_of()}
    named = [name for name, size in sizes.items() if size]
    if is_many(len(named)):
        named = sorted(named, key=sizes.__getitem__, reverse=True)[:FEW]
    others = [name for name in sizes if name not in named]
    if not is_many(len(sizes)):
        named, others = list(sizes), []

    def by_type(counts: Counts, sign: int = 1, shift: int = 0, pale: bool = False) -> list[Series]:
        def totals(names: list[str]) -> list[float]:
            return [sign * sum(counts[name, number - shift] for name in names) for number in plan.periods]

        series = [Series(name, totals([name]), is_type=True, pale=pale) for name in named]
        series.append(Series(f"{len(others):,} other types", totals(others), pale=pale, is_rest=True))
        return [each for each in series if any(abs(value or 0) > 1e-6 for value in each.values)]

    stored = by_type(plan.stored, pale=True)
    note = "Solid: in use. Pale: mothballed." if stored else "All are in use, and none is in storage."
    fleet = [*by_type(plan.used), *stored]
    if not plan.positions or any(max(each.values) - min(each.values) > 1e-6 for each in fleet):
        yield Bars("The fleet, by type", labels, fleet, "vehicles", note)
    moves = [*by_type(purchased(plan)), *by_type(disposed(plan), sign=-1, shift=1)]
    note = "Above the line: bought as the period starts. Below: disposed of just before."
    yield Bars("Purchases and disposals", labels, moves, "vehicles", note)
    if rebuilds := by_type(plan.counted("given_up")):
        yield Bars("Rebuilds", labels, rebuilds, "vehicles", "By the type that they become, as the period starts.")


def _yearly(plan: FleetPlan, amounts: Mapping[int, float]) -> list[float]:
    """Periods may differ in length, so money is drawn for one year of each."""
    return [amounts.get(number, math.nan) / len(period.years) for number, period in plan.periods.items()]


def _a_year(plan: FleetPlan) -> str:
    return f"{plan.fleet.unit or 'cost'} a year"


def _spending(plan: FleetPlan, payments: Sequence[Payment], labels: list[str]) -> Bars:
    paid = {category: dict.fromkeys(plan.periods, 0.0) for category in categories_of(plan.fleet)}
    for payment in payments:
        paid[payment.category][payment.period] += face_value(plan.fleet, payment)
    series = [Series(category.title, _yearly(plan, own)) for category, own in paid.items() if category.is_cash]
    shown = [each for each in series if any(each.values)]
    return Bars("Spending by category", labels, shown, _a_year(plan), undiscounted(plan.fleet))


def _budgets(plan: FleetPlan, standings: Sequence[Standing], labels: list[str]) -> Iterator[tuple[str, Bars]]:
    """Each budget beside just what it counts, by its title."""
    by_title = defaultdict(list)
    for each in standings:
        if each.constraint.is_budget:
            by_title[each.constraint.title].append(each)
    for title, own in by_title.items():
        spent = _yearly(plan, {each.constraint.period or 0: each.used for each in own})
        budget = _yearly(plan, {each.constraint.period or 0: each.constraint.limit for each in own})
        note = "Money left over is spent later, so a bar may pass its line."
        yield (
            title,
            Bars(
                f"Spending against the {title}",
                labels,
                [Series("Counted by the budget", [0.0 if math.isnan(each) else each for each in spent])],
                _a_year(plan),
                note if own[0].constraint.unspent == "carries over" else "",
                marks=Series("Budget", budget),
            ),
        )


def _ages(ages: Table, labels: list[str], with_the_backlog: bool) -> Iterator[Bars]:
    def series(name: str, key: str) -> list[Series]:
        return [Series(name, [float(record[key] or 0) for record in ages.records])]

    yield Bars("Average age", labels, series("Average age", "average_age"), "years", "A new vehicle's age is 1.")
    backlog = series("Overdue", "overdue")
    if with_the_backlog and any(backlog[0].values):
        yield Bars("Backlog", labels, backlog, "vehicles", "Those kept past their life.")


def _limited_resources(plan: FleetPlan, labels: list[str]) -> Iterator[Bars]:
    fleet = plan.fleet
    levels = plan.counted("level")
    for name in dict.fromkeys(name for period in fleet.timeline for name in period.limits):
        level = Series("Level", [levels[name, number] for number in plan.periods])
        limit = Series("Limit", [period.limits.get(name, math.nan) for period in fleet.timeline])
        unit = fleet.resources[name].unit if name in fleet.resources else None
        yield Bars(f"{name} against its limit", labels, [level], unit or name, marks=limit)


def _curves(plan: FleetPlan) -> Iterator[PriceChart]:
    totals = [(name, curve, sum(bought.values())) for name, curve, _, bought in curves_of(plan)]
    typical = max(total for _, _, total in totals)
    for name, curve, total in totals:
        if curve.is_curved:
            first = min(total or 1.0, 1.0)
            last = max(1.5 * total or typical, 10.0)
            counts = [first + (last - first) * (step / _POINTS) ** 2 for step in range(_POINTS + 1)]
            point = (total, curve.term.smooth(total) / total) if total > 0 else None
            note = (
                f"The plan buys {count(total)}, at {point[1]:,.4g} each on average." if point else "The plan buys none."
            )
            measure = "average price" + (f", {plan.fleet.unit}" if plan.fleet.unit else "")
            prices = [curve.term.smooth(each) / each for each in counts]
            title = f"{'Price' if curve.price_points else 'Learning'} curve: {name}"
            yield PriceChart(title, name, counts, prices, point, measure, note)
