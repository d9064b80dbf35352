"""All that a report says about a fleet plan."""

from collections.abc import Iterator, Mapping

from lcp_common.exchange.solution_file import Solution
from lcp_common.fleet.categories import categories_of
from lcp_common.fleet.schema.model import Fleet
from lcp_common.fleet.yrcost import present_value
from repgen.fleet import ledger
from repgen.fleet.cautions import cautions
from repgen.fleet.charts import charts
from repgen.fleet.deck import with_inherited
from repgen.fleet.decode import Counts, FleetPlan
from repgen.fleet.limit_table import limit_tables, standings
from repgen.fleet.money_tables import cost_table, marginal_table, procurement_table
from repgen.fleet.state_tables import age_table, resource_tables
from repgen.fleet.vehicle_tables import mix_table, purchased, vehicle_tables
from repgen.tables import Analysis
from repgen.wording import count


def analyse(fleet: Fleet, solution: Solution) -> Analysis:
    return _analyse(FleetPlan(fleet, solution.columns), solution.duals)


def analyse_from_deck(fleet: Fleet, solution: Solution) -> Analysis:
    return _analyse(
        FleetPlan(with_inherited(fleet, solution.columns), solution.columns, tasks_known=False), solution.duals
    )


def _analyse(plan: FleetPlan, duals: Mapping[str, float] | None) -> Analysis:
    payments = list(ledger.payments(plan))
    worths = [present_value(plan.fleet, payment) for payment in payments]
    outlays = ledger.outlays(plan.fleet, payments)
    tables = [cost_table(plan, payments), *vehicle_tables(plan), procurement_table(plan, outlays)]
    tables += [age_table(plan), *resource_tables(plan), *limit_tables(list(standings(plan, payments, duals)))]
    if plan.tasks_known:
        tables += [mix_table(plan), *([] if duals is None else [marginal_table(plan, duals)])]
    breakdown = {category.key: 0.0 for category in categories_of(plan.fleet)}
    for payment, worth in zip(payments, worths, strict=True):
        breakdown[payment.category.key] += worth
    return Analysis(
        objective=sum(worths),
        turnover=sum(map(abs, worths)),
        highlights=list(_highlights(plan)),
        tables=tables,
        breakdown=breakdown,
        quantities={name: sum(plan.acquired[name, number] for number in plan.periods) for name in plan.fleet.vehicles},
        charts=list(charts(plan, payments)),
        warnings=list(cautions(plan, outlays)),
    )


def _highlights(plan: FleetPlan) -> Iterator[str]:
    starts = {
        name: next((plan.periods[number].first_year for number, n in bought.items() if n > 0), None)
        for name, curve, bought in ledger.curves_of(plan)
        if curve.development_cost
    }
    if chosen := [f"{name} (in {year})" for name, year in starts.items() if year is not None]:
        yield f"Develop {', '.join(chosen)}."
    if rejected := [name for name, year in starts.items() if year is None]:
        yield f"Do not develop {', '.join(rejected)}."
    yield _first("purchases", plan, purchased(plan)) or "Buy nothing."
    if rebuilds := _first("rebuilds", plan, plan.counted("given_up")):
        yield rebuilds


def _first(what: str, plan: FleetPlan, numbers: Counts) -> str | None:
    for number, period in plan.periods.items():
        if types := [
            f"{count(numbers[name, number])} {name}" for name in plan.fleet.vehicles if numbers[name, number] > 0
        ]:
            return f"First {what}, in {period.first_year}: {', '.join(types)}."
    return None
