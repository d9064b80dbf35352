"""The rows that hold the planner's budgets and limits, and each kind of column's entries in them."""

import math
from collections.abc import Iterable, Mapping

from common.fleet.limits import Limit, limits_of
from common.fleet.model import Fleet
from common.fleet.names import Column, Row, column_name
from common.fleet.yrcost import Payment
from common.reference import LIMIT, tagged
from genlcp.builder import Builder


class LimitRows:
    def __init__(self, fleet: Fleet, out: Builder) -> None:
        self.fleet, self.out = fleet, out
        self.rows: dict[tuple[Row, str | None, int | None], int] = {}
        for limit in limits_of(fleet):
            floor = limit.ceiling if limit.kind is Row.BUDGET else -math.inf  # a budget has its spare funds
            row = out.add_row(limit.row, tagged(_label(fleet, limit), LIMIT), floor, limit.ceiling)
            self.rows[limit.kind, limit.subject, limit.period] = row

    def add_spare_funds(self) -> None:
        for number, period in enumerate(self.fleet.periods, 1):
            if entries := self._entry(1.0, Row.BUDGET, None, number):
                if self.fleet.budget_carryover:
                    entries |= self._entry(-1.0, Row.BUDGET, None, number + 1)
                label = f"budget left unspent at the end of {period.label}"
                self.out.add_column(column_name(Column.SPARE_FUNDS, number), label, entries)

    def of_purchase(self, vehicle: str, period: int) -> dict[int, float]:
        entries = self._entry(self.fleet.vehicles[vehicle].unit_cost, Row.BUDGET, None, period)
        return entries | self._entry(1.0, Row.RATE, vehicle, period) | self._entry(1.0, Row.MOST, vehicle, None)

    def of_running(self, payments: Iterable[Payment], period: int) -> dict[int, float]:
        """Operating costs or mothball savings."""
        return self._entry(sum(payment.amount for payment in payments), Row.OPERATING, None, period)

    def of_use(self, in_use: Mapping[str, float], period: int) -> dict[int, float]:
        return {
            self.rows[Row.RESOURCE, resource, period]: math.fsum(
                count * self.fleet.vehicles[name].uses.get(resource, 0.0) for name, count in in_use.items()
            )
            for resource in self.fleet.periods[period - 1].limits
        }

    def _entry(self, value: float, kind: Row, subject: str | None, period: int | None) -> dict[int, float]:
        row = self.rows.get((kind, subject, period))
        return {} if row is None else {row: value}


def _label(fleet: Fleet, limit: Limit) -> str:
    if limit.period is None:
        return limit.title
    period = fleet.periods[limit.period - 1]
    if limit.kind is Row.RATE and len(period.years) > 1:
        return f"{limit.title} in {period.label}, over its {len(period.years)} years"
    is_running_total = limit.kind is Row.BUDGET and fleet.budget_carryover
    return f"{limit.title} by {period.last_year}" if is_running_total else f"{limit.title} in {period.label}"
