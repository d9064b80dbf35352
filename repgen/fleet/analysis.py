"""All that a report says about a fleet plan."""

from collections.abc import Sequence

from lcp_common.exchange.solution_file import Solution
from lcp_common.exchange.texts import Values
from lcp_common.fleet.plan import HoldingColumns, plan_of_names, plan_of_numbers
from lcp_common.fleet.schema.model import Fleet
from repgen.content import Analysis
from repgen.fleet.assumed import Assumptions
from repgen.fleet.cautions import VehicleCautions, cautions
from repgen.fleet.charts.evidence import from_records
from repgen.fleet.charts.general import charts
from repgen.fleet.decision import first_period_tables, highlights
from repgen.fleet.deck import with_inherited
from repgen.fleet.fates import fates_of
from repgen.fleet.meeting.accounts import Accounts
from repgen.fleet.meeting.agenda import meeting_of
from repgen.fleet.meeting.ranking import Ranking
from repgen.fleet.owners import GroupCosts
from repgen.fleet.pricing.priced import Priced
from repgen.fleet.tables.brief import brief
from repgen.fleet.tables.finance import charges_of, finance_tables
from repgen.fleet.tables.groups import group_tables
from repgen.fleet.tables.limits import limit_tables
from repgen.fleet.tables.little_used import LittleUsed
from repgen.fleet.tables.lives import lives_table
from repgen.fleet.tables.money import cost_table, marginal_table, procurement_table
from repgen.fleet.tables.replacements import orders_of, purchase_tables, replacement_tables, replacements_of
from repgen.fleet.tables.rule import AgainstTheRule
from repgen.fleet.tables.state import age_table, resource_tables
from repgen.fleet.tables.vehicles import mix_table, vehicle_tables
from repgen.wording import places_for


def analyse(fleet: Fleet, solution: Solution, legend: Sequence[HoldingColumns] = ()) -> Analysis:
    return analyse_priced(price(fleet, solution, legend))


def price(fleet: Fleet, solution: Solution, legend: Sequence[HoldingColumns]) -> Priced:
    """The legend is that of a matrix which is still in memory. A solution from a file is read by its names."""
    if legend and isinstance(solution.columns, Values):
        return Priced(plan_of_numbers(fleet, solution.columns, legend), solution.duals).if_sound()
    return Priced(plan_of_names(fleet, solution.columns), solution.duals).if_sound()


def analyse_from_deck(fleet: Fleet, solution: Solution) -> Analysis:
    plan = plan_of_names(with_inherited(fleet, solution.columns), solution.columns, tasks_known=False)
    return analyse_priced(Priced(plan, solution.duals, tasks_known=False).if_sound())


def analyse_priced(priced: Priced) -> Analysis:
    plan = priced.plan
    payments = priced.payments
    outlays = priced.outlays
    limits = priced.standings
    fates = fates_of(plan)
    assumptions = Assumptions(plan)
    against = [AgainstTheRule.of(priced)] if plan.positions else []
    little_used = LittleUsed(plan.fleet)
    tables = [*first_period_tables(plan), cost_table(plan, payments), *vehicle_tables(plan)]
    tables += [procurement_table(plan, outlays), age_table(plan), *resource_tables(plan), *limit_tables(limits)]
    of_groups = GroupCosts(plan, fates)
    charges = charges_of(plan, of_groups)
    tables += [*group_tables(plan, of_groups), *finance_tables(plan, of_groups, charges)]
    replacements = replacements_of(plan, fates, assumptions)
    orders = orders_of(plan)
    tables += [*replacement_tables(plan, replacements), *purchase_tables(plan, orders), lives_table(plan)]
    ranking = Ranking(plan, fates, limits)
    of_vehicles = VehicleCautions(plan, orders)
    meeting = None
    if replacements:
        accounts, figures = Accounts(priced, of_groups, charges), [each.figure() for each in against]
        meeting = meeting_of(accounts, replacements, orders, ranking, assumptions, of_vehicles, figures)
    if plan.tasks_known:
        tables += [mix_table(plan), *([] if priced.duals is None else [marginal_table(plan, priced.duals)])]
    tables += [*(each.table() for each in against), *ranking.tables(), *little_used.tables(), *assumptions.tables()]
    places = places_for(priced.turnover)
    findings = [*(line for each in against for line in each.sentences()), *highlights(plan, outlays, limits, places)]
    owned = [name for name, vehicle in plan.fleet.vehicles.items() if vehicle.owned]
    return Analysis(
        objective=priced.total_cost,
        turnover=priced.turnover,
        highlights=[*findings, *little_used.sentences()],
        tables=tables,
        breakdown={category.key: worth for category, worth in priced.by_category.items()},
        quantities={name: sum(plan.acquired[name, number] for number in plan.periods) for name in owned},
        charts=list(charts(plan, payments, limits, {table.name: table for table in tables}, meeting)),
        warnings=list(cautions(plan, outlays, of_vehicles)),
        assumed=list(assumptions.sentences()),
        from_records=from_records(plan.fleet),
        brief=list(brief(plan.fleet, tables, limits)),
        meeting=meeting,
    )
