"""The rows that hold the planner's budgets and limits."""

import math
from itertools import zip_longest

from common.fleet.constraints import constraints_of
from common.fleet.constraints.constraint import Constraint
from common.fleet.model import Fleet
from common.fleet.names import Column, column_name
from common.reference import LIMIT, tagged
from genlcp.builder import Builder
from genlcp.fleet.accounts import Accounts


def add_constraints(fleet: Fleet, out: Builder, accounts: Accounts) -> None:
    funds: list[tuple[int, Constraint]] = []
    for constraint in constraints_of(fleet):
        floor = constraint.limit if constraint.unspent else -math.inf
        row = out.add_row(constraint.row, tagged(constraint.label, LIMIT), floor, constraint.limit)
        accounts.enter(row, constraint.terms)
        if constraint.unspent:
            funds.append((row, constraint))
    _add_spare_funds(fleet, out, funds)


def _add_spare_funds(fleet: Fleet, out: Builder, funds: list[tuple[int, Constraint]]) -> None:
    """Every period has a fund, or none has."""
    next_rows = [row for row, _ in funds[1:]]
    for number, ((row, fund), next_row) in enumerate(zip_longest(funds, next_rows), 1):
        entries = {row: 1.0}
        if fund.unspent == "carries over" and next_row is not None:
            entries[next_row] = -1.0
        label = f"budget left unspent at the end of {fleet.timeline[number - 1].label}"
        out.add_column(column_name(Column.SPARE_FUNDS, number), label, entries)
