"""Master variables: the totals bought, of a type or of a program's types, which carry the concave costs."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from common.fleet import yrcost
from common.fleet.model import Curve, Fleet
from common.fleet.names import Column, Row, column_name, row_name
from common.reference import DECISION, tagged
from common.terms import Term
from genlcp.builder import Builder


def linear_price(curve: Curve) -> float:
    """The price that goes in the matrix: all of it if there is no learning, and otherwise none."""
    return curve.first_price if curve.exponent == 1 else 0.0


class Names(NamedTuple):
    total: Column
    so_far: Column
    total_row: Row
    so_far_row: Row


OF_VEHICLE = Names(Column.TOTAL, Column.TOTAL_SO_FAR, Row.TOTAL, Row.TOTAL_SO_FAR)
OF_PROGRAM = Names(Column.PROGRAM, Column.PROGRAM_SO_FAR, Row.PROGRAM, Row.PROGRAM_SO_FAR)


@dataclass
class _Link:
    column: str
    label: str
    entries: dict[int, float]


class Master:
    """A chain of running totals, each adding its periods' purchases to the one before. The last is the total.

    Period l pays F(X_l) − F(X_l−1) at δ_l, and the sum is Σ (δ_l − δ_l+1)·F(X_l), with a last δ of 0. Without
    discounting only the last weight is left, which is the report's one term for each type.
    """

    def __init__(self, out: Builder, names: Names, number: int, name: str, curve: Curve, bound: float) -> None:
        self.out, self.names, self.number, self.name, self.curve, self.bound = out, names, number, name, curve, bound
        self.total_row = out.add_row(row_name(names.total_row, number), f"total of {name} bought", 0)
        self.rows: dict[int, int] = {}
        """For each period, the row that counts its purchases."""
        self.chain: list[_Link] = []

    def lay_out(self, fleet: Fleet, buying: Sequence[int]) -> None:
        """Add the rows and the terms, given the periods in which purchases are possible."""
        terms, last = self._terms(fleet, buying), max(buying, default=0)
        for period in [*(period for period in terms if period != last), last]:
            if period == last:
                column, row = column_name(self.names.total, self.number), self.total_row
                label = tagged(f"{self.name}: total bought", DECISION, self.bound > 0)
            else:
                until = f"bought up to {fleet.periods[period - 1].label}"
                column, label = column_name(self.names.so_far, self.number, period), f"{self.name}: {until}"
                row = self.out.add_row(row_name(self.names.so_far_row, self.number, period), f"{self.name} {until}", 0)
            if self.chain:
                self.chain[-1].entries[row] = -1.0
            self.chain.append(_Link(column, label, {row: 1.0}))
            if period in terms:
                self.out.terms[column] = terms[period]
            self.rows |= {each: row for each in buying if each <= period and each not in self.rows}

    def add_columns(self, which: slice, integer: bool) -> None:
        for link in self.chain[which]:
            self.out.add_column(link.column, link.label, link.entries, upper=self.bound, integer=integer)

    def _terms(self, fleet: Fleet, buying: Sequence[int]) -> dict[int, Term]:
        curve = self.curve
        scale = curve.first_price - linear_price(curve)
        shape = (curve.exponent, curve.prior_units) if scale else (1.0, 0.0)
        discounts = [yrcost.discount(fleet, fleet.periods[period - 1].first_year) for period in buying]
        weights = [now - later for now, later in pairwise([*discounts, 0.0])]
        return {
            period: Term(weight * curve.development_cost, weight * scale, *shape)
            for period, weight in zip(buying, weights, strict=True)
            if weight > 0 and (scale or curve.development_cost)
        }
