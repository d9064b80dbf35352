"""A column for the size of each order whose cost is not in step with its size."""

from common.fleet import yrcost
from common.fleet.cohorts import Cohort, cohorts
from common.fleet.counts import Quantity
from common.fleet.model import Fleet
from common.fleet.names import Column, Row, column_name, row_name
from common.fleet.purchase_bound import PurchaseBounds
from common.terms import Term
from genlcp.builder import Builder
from genlcp.fleet.accounts import Accounts


def add_orders(fleet: Fleet, bounds: PurchaseBounds, out: Builder, accounts: Accounts) -> None:
    for number, name in enumerate(fleet.vehicles, 1):
        for cohort in cohorts(fleet, name):
            if not cohort.is_inherited and cohort.vehicle.order_term(cohort.year) != Term():
                _add_order(fleet, number, cohort, bounds.most_ordered(cohort), out, accounts)


def _add_order(fleet: Fleet, vehicle: int, cohort: Cohort, most: float, out: Builder, accounts: Accounts) -> None:
    row = out.add_row(row_name(Row.ORDER, vehicle, cohort.period), f"{cohort.name} ordered in {cohort.year}", 0)
    accounts.enter(row, {Quantity("bought", cohort.name, cohort.period): -1.0})
    column = column_name(Column.ORDER, vehicle, cohort.period)
    label = f"{cohort.name}: the order of {cohort.year}"
    out.add_column(column, label, {row: 1.0}, upper=most, integer=fleet.is_whole)
    out.terms[column] = cohort.vehicle.order_term(cohort.year).times(yrcost.discount(fleet, cohort.year))
