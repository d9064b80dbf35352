"""Limits on money."""

from collections.abc import Iterator

from lcp_common.fleet import counts
from lcp_common.fleet.constraints.constraint import Constraint
from lcp_common.fleet.counts import Count, Quantity, Tally
from lcp_common.fleet.names import Row, row_name
from lcp_common.fleet.schema.model import Fleet

PROCUREMENT_BUDGET = "procurement budget"


def at_unit_cost(fleet: Fleet, period: int) -> Tally:
    """What a budget counts in a period: the prices of the vehicles, less their grants, in the money of the day."""
    return {Quantity("at_unit_cost", name, period): 1.0 for name in fleet.vehicles}


def procurement(fleet: Fleet) -> Iterator[Constraint]:
    for number, period in enumerate(fleet.timeline, 1):
        if period.budget is not None:
            yield Constraint(
                row=row_name(Row.BUDGET, number),
                title=PROCUREMENT_BUDGET,
                when=f"by {period.last_year}" if fleet.budget_carryover else f"in {period.label}",
                period=number,
                terms={counts.outlay(number): 1.0} if fleet.budgets_outlay else at_unit_cost(fleet, number),
                limit=period.budget,
                is_budget=True,
                unspent="carries over" if fleet.budget_carryover else "lapses",
            )


def funds(fleet: Fleet) -> Iterator[Constraint]:
    """A fund's payments, less what its sales bring in, come out of its income and what it has carried in."""
    types = list(fleet.positions_open_to)
    for index, (name, fund) in enumerate(fleet.funds.items(), 1):
        groups = fleet.groups_paid_by(name)
        signs: dict[Count, float] = (
            {"at_unit_cost": 1.0, "resale": -1.0} if fund.keeps_resale else {"at_unit_cost": 1.0}
        )
        for number, year in enumerate(fleet.period_starts, 1):
            yield Constraint(
                row=row_name(Row.FUND, index, number),
                title=f"income of the fund {name}",
                when=f"in {year}",
                period=number,
                terms={
                    Quantity(kind, each, number, group=group): sign
                    for kind, sign in signs.items()
                    for each in types
                    for group in groups
                },
                limit=fund.income_in(year),
                unspent="carries over" if fund.carryover else "lapses",
                fund=name,
            )


def operating(fleet: Fleet) -> Iterator[Constraint]:
    for number, period in enumerate(fleet.timeline, 1):
        if period.operating_budget is not None:
            yield Constraint(
                row=row_name(Row.OPERATING, number),
                title="operating budget",
                when=f"in {period.label}",
                period=number,
                terms={counts.running(number): 1.0},
                limit=period.operating_budget,
                is_budget=True,
            )
