"""All that a report says about a fleet plan."""

from collections.abc import Mapping

from lcp_common.exchange.solution_file import Solution
from lcp_common.fleet.categories import categories_of
from lcp_common.fleet.schema.model import Fleet
from lcp_common.fleet.yrcost import present_value
from repgen.content import Analysis
from repgen.fleet import ledger
from repgen.fleet.assumed import Assumptions
from repgen.fleet.cautions import cautions
from repgen.fleet.charts.general import charts
from repgen.fleet.decision import first_period_tables, highlights
from repgen.fleet.deck import with_inherited
from repgen.fleet.decode import FleetPlan
from repgen.fleet.fates import fates_of
from repgen.fleet.owners import GroupCosts
from repgen.fleet.tables.brief import brief
from repgen.fleet.tables.finance import finance_tables
from repgen.fleet.tables.groups import group_tables
from repgen.fleet.tables.limits import limit_tables, standings
from repgen.fleet.tables.lives import lives_table
from repgen.fleet.tables.money import cost_table, marginal_table, procurement_table
from repgen.fleet.tables.replacements import purchase_tables, replacement_tables
from repgen.fleet.tables.state import age_table, resource_tables
from repgen.fleet.tables.vehicles import mix_table, vehicle_tables


def analyse(fleet: Fleet, solution: Solution) -> Analysis:
    return analyse_plan(FleetPlan(fleet, solution.columns), solution.duals)


def analyse_from_deck(fleet: Fleet, solution: Solution) -> Analysis:
    return analyse_plan(
        FleetPlan(with_inherited(fleet, solution.columns), solution.columns, tasks_known=False), solution.duals
    )


def analyse_plan(plan: FleetPlan, duals: Mapping[str, float] | None) -> Analysis:
    payments = list(ledger.payments(plan))
    worths = [present_value(plan.fleet, payment) for payment in payments]
    outlays = ledger.outlays(plan.fleet, payments)
    limits = list(standings(plan, payments, duals))
    fates = fates_of(plan)
    assumptions = Assumptions(plan)
    tables = [*first_period_tables(plan), cost_table(plan, payments), *vehicle_tables(plan)]
    tables += [procurement_table(plan, outlays), age_table(plan), *resource_tables(plan), *limit_tables(limits)]
    of_groups = GroupCosts(plan, fates)
    tables += [*group_tables(plan, of_groups), *finance_tables(plan, of_groups)]
    tables += [*replacement_tables(plan, fates, assumptions), *purchase_tables(plan), lives_table(plan)]
    if plan.tasks_known:
        tables += [mix_table(plan), *([] if duals is None else [marginal_table(plan, duals)])]
    tables += assumptions.tables()
    breakdown = {category.key: 0.0 for category in categories_of(plan.fleet)}
    for payment, worth in zip(payments, worths, strict=True):
        breakdown[payment.category.key] += worth
    return Analysis(
        objective=sum(worths),
        turnover=sum(map(abs, worths)),
        highlights=list(highlights(plan, outlays, limits)),
        tables=tables,
        breakdown=breakdown,
        quantities={name: sum(plan.acquired[name, number] for number in plan.periods) for name in plan.fleet.vehicles},
        charts=list(charts(plan, payments, limits, {table.name: table for table in tables})),
        warnings=list(cautions(plan, outlays)),
        assumed=list(assumptions.sentences()),
        brief=list(brief(plan.fleet, tables, limits)),
    )
