"""A fleet plan's charts."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from lcp_common.fleet.categories import categories_of
from lcp_common.fleet.yrcost import Payment, face_value
from repgen.charts import Bars, Chart, PriceChart, Series
from repgen.fleet.decode import Counts, FleetPlan
from repgen.fleet.ledger import curves_of
from repgen.fleet.money_tables import undiscounted
from repgen.fleet.vehicle_tables import disposed, period_headings, purchased
from repgen.wording import count

_POINTS = 60


def charts(plan: FleetPlan, payments: Sequence[Payment]) -> Iterator[Chart]:
    labels = [heading.title for heading in period_headings(plan, "count").values()]

    def by_type(counts: Counts, sign: int = 1, shift: int = 0, pale: bool = False) -> list[Series]:
        rows = {
            name: [sign * counts[name, number - shift] for number in plan.periods] for name in plan.fleet.types_of()
        }
        return [Series(name, row, True, pale) for name, row in rows.items() if max(map(abs, row)) > 1e-6]

    stored = by_type(plan.stored, pale=True)
    note = "Solid: in use. Pale: mothballed." if stored else "All are in use; none is mothballed."
    yield Bars("The fleet, by type", labels, [*by_type(plan.used), *stored], "vehicles", note)
    yield _spending(plan, payments, labels)
    moves = [*by_type(purchased(plan)), *by_type(disposed(plan), sign=-1, shift=1)]
    note = "Above the line: bought as the period starts. Below: disposed of just before."
    yield Bars("Purchases and disposals", labels, moves, "vehicles", note)
    if rebuilds := by_type(plan.counted("given_up")):
        yield Bars("Rebuilds", labels, rebuilds, "vehicles", "By the type that they become, as the period starts.")
    yield from _curves(plan)


def _spending(plan: FleetPlan, payments: Sequence[Payment], labels: list[str]) -> Bars:
    paid: Counts = defaultdict(float)
    for payment in payments:
        paid[payment.category.key, payment.period] += face_value(plan.fleet, payment)
    series = [
        Series(category.title, [paid[category.key, number] for number in plan.periods])
        for category in categories_of(plan.fleet)
        if category.is_cash
    ]
    budgets = [period.budget for period in plan.fleet.timeline if period.budget is not None]
    note = undiscounted(plan.fleet) + (" The budget is for procurement only." if budgets else "")
    marks = Series("Procurement budget", budgets) if budgets else None
    shown = [each for each in series if any(each.values)]
    return Bars("Spending by category", labels, shown, plan.fleet.unit or "cost", note, marks)


def _curves(plan: FleetPlan) -> Iterator[PriceChart]:
    totals = [(name, curve, sum(bought.values())) for name, curve, bought in curves_of(plan)]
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
