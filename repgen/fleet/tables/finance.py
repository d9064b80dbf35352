"""The tables that a finance office asks for: the capital plan, the funds, and the charges to departments.

All are cash, in the money of its day.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from lcp_common.exchange.matrix import Floats
from lcp_common.fleet.counts import Count
from lcp_common.fleet.schema.paying import Fund
from repgen.content import Cell, Heading, Table
from repgen.fleet.decode import FleetPlan
from repgen.fleet.owners import GroupCosts
from repgen.fleet.tables.money import undiscounted
from repgen.fleet.tables.vehicles import period_headings
from repgen.meeting import NO_GROUP

_GROUP = Heading("group", "Group", "text")
_FUND = Heading("fund", "Fund", "text")
_YEAR = Heading("year", "Year", "year")
_ROUNDING = 1e-9


class FundYear(NamedTuple):
    """One year of a fund. Its balance is its opening, income, interest and resale, less its payments."""

    opening: float
    income: float
    interest: float
    resale: float
    payments: float
    balance: float


class Charges(NamedTuple):
    """Each has a row for each group, and a column for each year."""

    charge: Floats
    reserve_needed: Floats


def finance_tables(plan: FleetPlan, costs: GroupCosts, charges: Charges) -> Iterator[Table]:
    """None for a fleet with no roster."""
    if plan.fleet.roster:
        yield _capital_plan(plan, costs)
        yield from _fund_tables(plan)
        yield _charges_table(plan, costs, charges)


def _of_groups(plan: FleetPlan, kind: Count) -> dict[tuple[str, int], float]:
    """By the positions' group and by period. It is empty unless the model has funds, or rules for some groups."""
    sums: dict[tuple[str, int], float] = defaultdict(float)
    for quantity, amount in plan.totals.items():
        if quantity.kind == kind and quantity.group is not None:
            sums[quantity.group, quantity.period] += amount
    return sums


def _capital_plan(plan: FleetPlan, costs: GroupCosts) -> Table:
    """A fund pays prices less grants. Whatever else purchases cost, such as development, is in no fund."""
    of_positions = _of_groups(plan, "at_unit_cost")
    rows: list[Sequence[Cell]] = []
    for group, outlay in zip(costs.groups, costs.purchases, strict=True):
        named = "" if group == NO_GROUP else group
        if fund := plan.fleet.fund_of.get(named):
            from_the_fund = np.array([of_positions[named, number] for number in plan.periods])
            rows.append([group, fund, *from_the_fund.tolist()])
            if np.allclose(outlay, from_the_fund, rtol=_ROUNDING, atol=0):
                continue
            outlay = outlay - from_the_fund
        rows.append([group, None, *outlay.tolist()])
    headings = [_GROUP, _FUND, *period_headings(plan, "money").values()]
    note = f"What is paid for new vehicles: prices less grants, or instalments. {undiscounted(plan.fleet)}"
    footer: list[Cell] = ["All groups", None, *costs.purchases.sum(axis=0).tolist()]
    return Table("capital_plan", "Capital plan", headings, rows, note, [footer])


def fund_years(plan: FleetPlan) -> dict[str, list[FundYear]]:
    fleet = plan.fleet
    payments, sales = (_of_groups(plan, kind) for kind in ("at_unit_cost", "resale"))
    found: dict[str, list[FundYear]] = {}
    for name, fund in fleet.funds.items():
        groups = fleet.groups_paid_by(name)
        years: list[FundYear] = []
        for number, year in enumerate(fleet.period_starts, 1):
            opening = fund.balance if not years else years[-1].balance if fund.carryover else 0.0
            interest = opening * fund.interest if years else 0.0
            resale = sum(sales[group, number] for group in groups) if fund.keeps_resale else 0.0
            paid = sum(payments[group, number] for group in groups)
            income = fund.income_in(year)
            years.append(FundYear(opening, income, interest, resale, paid, opening + interest + income + resale - paid))
        found[name] = years
    return found


def least_level_income(fund: Fund, years: Sequence[FundYear]) -> float:
    """The least income, the same in every year, that keeps the fund at or above its reserve under this plan."""
    least = 0.0
    without_income = fund.balance
    from_one_a_year = 0.0
    for number, year in enumerate(years):
        without_income = (fund.carried * without_income if number else without_income) + year.resale - year.payments
        from_one_a_year = fund.carried * from_one_a_year + 1
        least = max(least, (fund.reserve - without_income) / from_one_a_year)
    return least


def _fund_tables(plan: FleetPlan) -> Iterator[Table]:
    fleet = plan.fleet
    if not (funds := fund_years(plan)):
        return
    summary: list[Sequence[Cell]] = []
    for name, years in funds.items():
        mean_income = sum(year.income for year in years) / len(years)
        lowest = min(year.balance for year in years)
        summary.append([name, mean_income, least_level_income(fleet.funds[name], years), lowest, years[-1].balance])
    titles = {
        "income": "Mean income",
        "least_income": "Least level income",
        "lowest": "Lowest balance",
        "last": "Last balance",
    }
    note = (
        "The least level income is the smallest, the same in every year, that keeps the fund at its reserve or above "
    )
    note += f"under this plan. With more or less money, the best plan may differ. {undiscounted(fleet)}"
    headings = [_FUND, *(Heading(key, title, "money") for key, title in titles.items())]
    yield Table("fund_income", "What each fund needs", headings, summary, note)

    rows: list[Sequence[Cell]] = [
        [name, year, *own]
        for name, years in funds.items()
        for year, own in zip(fleet.period_starts, years, strict=True)
    ]
    headings = [_FUND, _YEAR, *(Heading(key, key.capitalize(), "money") for key in FundYear._fields)]
    note = f"Resale is from the vehicles that were sold as the year started. {undiscounted(fleet)}"
    if not all(fund.carryover for fund in fleet.funds.values()):
        note += " Where a fund does not carry over, its balance lapses."
    yield Table("funds", "Funds, year by year", headings, rows, note, place="detail")


def charges_of(plan: FleetPlan, costs: GroupCosts) -> Charges:
    fleet = plan.fleet
    years = range(fleet.first_year, fleet.last_year + 1)
    charge, reserve = np.zeros((2, len(plan.holdings), len(years)))
    for batch in plan.batches if fleet.roster else ():
        holding, year = batch.years_kept
        yearly = (batch.costs.yearly_charge * plan.numbers[batch.places])[holding]
        due = batch.holdings.due[holding]
        cells = batch.places[holding], year - fleet.first_year
        charge[cells] = yearly * (year <= due)
        reserve[cells] = yearly * (np.minimum(year, due + 1) - batch.holdings.year[holding])
    return Charges(costs.by_group(charge), costs.by_group(reserve))


def _charges_table(plan: FleetPlan, costs: GroupCosts, charges: Charges) -> Table:
    years = range(plan.fleet.first_year, plan.fleet.last_year + 1)
    by_group = zip(costs.groups, charges.charge.tolist(), charges.reserve_needed.tolist(), strict=True)
    rows: list[Sequence[Cell]] = [
        [group, *own] for group, *figures in by_group for own in zip(years, *figures, strict=True)
    ]
    headings = [
        _GROUP,
        _YEAR,
        Heading("charge", "Charge", "money"),
        Heading("reserve_needed", "Reserve needed", "money"),
    ]
    note = (
        "The charge is what a group pays each year, so that the money is there when each of its vehicles is due. "
        "Overdue vehicles are not charged, so the charges do not pay for a backlog. The "
        "reserve needed is what the earlier years' charges for its vehicles come to."
    )
    return Table("charges", "Charges to groups", headings, rows, note, place="detail")
