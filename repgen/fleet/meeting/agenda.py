"""The figures that a meeting asks for first, for the whole fleet and for each department."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence

from lcp_common.fleet.schema.model import Fleet
from repgen.fleet.assumed import Assumptions
from repgen.fleet.cautions import VehicleCautions
from repgen.fleet.meeting.accounts import Accounts
from repgen.fleet.meeting.ranking import Ranking
from repgen.meeting import NO_GROUP, Department, Figure, Meeting, Order, Replacement, Year
from repgen.wording import count, short_money

_TYPES_NAMED = 3


def meeting_of(
    accounts: Accounts,
    replacements: Sequence[Replacement],
    orders: Sequence[Order],
    ranking: Ranking,
    assumptions: Assumptions,
    cautions: VehicleCautions,
    against_the_rule: Sequence[Figure],
) -> Meeting:
    plan = accounts.plan
    fleet = plan.fleet
    first_bought = {name: plan.acquired[name, 1 + fleet.vehicles[name].lead_time] for name in fleet.types_of()}
    budget = fleet.timeline[0].budget
    figures = [*_figures(fleet, accounts.years, accounts.today, first_bought, budget), *against_the_rule]
    firsts, later, others = accounts.itemised(replacements, orders)
    return Meeting(
        first_year=fleet.first_year,
        figures=figures,
        overdue_today=accounts.today[0],
        years=accounts.years,
        budgets=[period.budget for period in fleet.timeline],
        departments=_departments(accounts, orders, assumptions, cautions),
        replacements=firsts,
        later=later,
        others=others,
        ranking=ranking.lines,
        lead_times={name: each.lead_time for name, each in fleet.vehicles.items() if each.lead_time},
        of_the_ranking=list(ranking.sentences(accounts.places)),
    )


def _departments(
    accounts: Accounts, orders: Sequence[Order], assumptions: Assumptions, cautions: VehicleCautions
) -> dict[str, Department]:
    """None for a fleet with no positions, whose periods may be longer than a year."""
    fleet = accounts.plan.fleet
    if not (accounts.plan.positions and any(row.group for row in fleet.roster)):
        return {}
    first_bought: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for order in orders:
        if order.ordered == fleet.first_year:
            first_bought[order.group or NO_GROUP][order.type] += order.number
    of_groups = assumptions.of_groups()
    departments = {}
    for group in sorted(accounts.of_groups, key=lambda name: (name == NO_GROUP, name.casefold())):
        years = accounts.of_groups[group]
        figures = list(_figures(fleet, years, accounts.today_of_groups[group], first_bought[group], None))
        assumed = list(of_groups[group].sentences()) if group in of_groups else []
        departments[group] = Department(figures, years, assumed, list(cautions.sentences(group)))
    return departments


def _figures(
    fleet: Fleet, years: Sequence[Year], today: Sequence[float], first_bought: Mapping[str, float], budget: float | None
) -> Iterator[Figure]:
    first, last = years[0], years[-1]

    def overdue(title: str, number: float, backlog: float) -> Figure:
        return Figure(title, count(number), f"{short_money(backlog, fleet.unit)} to replace" if number else "")

    of_the_budget = "" if budget is None else f"of a budget of {short_money(budget, fleet.unit)}"
    yield Figure(f"Spending on vehicles in {first.label}", short_money(first.spending, fleet.unit), of_the_budget)
    commonest = Counter(first_bought).most_common(_TYPES_NAMED)
    most = ", ".join(f"{count(number)} {name}" for name, number in commonest if number)
    if any(each.lead_time for each in fleet.vehicles.values()):
        yield Figure(f"Ordered in {first.label}", count(sum(first_bought.values())), most)
    else:
        yield Figure(f"Bought in {first.label}", count(first.bought), most)
    yield overdue("Overdue today", *today)
    for year in dict.fromkeys((first, last)):
        yield overdue(f"Still overdue in {year.label}", year.overdue, year.backlog)
    basis = "including inflation" if fleet.inflation else "without inflation"
    in_all = short_money(sum(year.spending for year in years), fleet.unit)
    yield Figure(f"Spending on vehicles to {last.label}", in_all, basis)
