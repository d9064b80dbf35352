"""Columns for single orders: for the size of one whose cost is not in step with it, and to keep to a minimum."""

import math
from collections.abc import Iterator

from genlcp.builder import Builder
from genlcp.fleet.accounts import Accounts
from lcp_common.exchange.terms import Term
from lcp_common.fleet import yrcost
from lcp_common.fleet.bounds.purchase_bound import Bounds
from lcp_common.fleet.cohorts import Cohort, cohorts
from lcp_common.fleet.counts import Quantity
from lcp_common.fleet.names import Column, Row, column_name, row_name
from lcp_common.fleet.schema.model import Fleet


def add_order_sizes(fleet: Fleet, bounds: Bounds, out: Builder, accounts: Accounts) -> None:
    for vehicle, cohort in _orders(fleet):
        term = cohort.vehicle.order_term(cohort.year)
        if term == Term():
            continue
        row = out.add_row(row_name(Row.ORDER, vehicle, cohort.period), f"{cohort.name} ordered in {cohort.year}", 0)
        accounts.enter(row, {Quantity("bought", cohort.name, cohort.period): -1.0})
        column = column_name(Column.ORDER, vehicle, cohort.period)
        label = f"{cohort.name}: the order of {cohort.year}"
        out.add_column(
            column, label, {row: 1.0}, upper=bounds.most_ordered[cohort.name, cohort.period], integer=fleet.is_whole
        )
        out.add_term(column, term.times(yrcost.discount(fleet, cohort.year)))
        if fleet.budgets_outlay:
            last = len(fleet.timeline) if fleet.budget_carryover else cohort.period
            accounts.pay_along(column, term.times(yrcost.inflated(fleet, cohort.year)), range(cohort.period, last + 1))


def add_order_counts(fleet: Fleet, bounds: Bounds, out: Builder, accounts: Accounts) -> None:
    """least·n ≤ bought ≤ largest·n, for a whole n. The first half is the planner's constraint, and this is the second.

    With largest ≥ 2·least the ranges for n = 1, 2, ... overlap, so no size is cut off even if there is no bound.
    """
    for vehicle, cohort in _orders(fleet):
        if not cohort.vehicle.min_order:
            continue
        most = bounds.most_ordered[cohort.name, cohort.period]
        largest = min(most, max(bounds.likely[cohort.name], 2 * cohort.vehicle.min_order))
        about = f"orders of {cohort.name} in {cohort.year}"
        row = out.add_row(row_name(Row.ORDERS, vehicle, cohort.period), about, -math.inf, 0)
        accounts.enter(row, {Quantity("bought", cohort.name, cohort.period): 1.0})
        entries = accounts.counting({Quantity("orders", cohort.name, cohort.period): 1.0}).entries | {row: -largest}
        upper = math.ceil(most / largest) if math.isfinite(most) else math.inf
        out.add_column(column_name(Column.ORDERS, vehicle, cohort.period), about, entries, upper=upper, integer=True)


def _orders(fleet: Fleet) -> Iterator[tuple[int, Cohort]]:
    """Each cohort that can be bought, with its type's number."""
    for number, name in enumerate(fleet.vehicles, 1):
        yield from ((number, cohort) for cohort in cohorts(fleet, name) if not cohort.is_inherited)
