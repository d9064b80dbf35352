"""Every budget and limit beside its use. A plan that breaks one is refused."""

from collections.abc import Mapping, Sequence

from common.errors import Refusal
from common.fleet import counts
from common.fleet.constraints import constraints_of
from common.fleet.yrcost import Payment
from repgen.fleet.decode import FleetPlan
from repgen.tables import AGAIN, LOCAL, Cell, Heading, Table

_BROKEN = 1e-5
"""A limit is broken if it is passed by this share of its parts, added up without their signs."""
_REACHED = 1e-7

_HEADINGS = (
    Heading("limit", "Budget or limit", "text"),
    Heading("period", "Period", "text"),
    Heading("allowed", "Allowed", "count"),
    Heading("used", "Used", "count"),
    Heading("spare", "Spare", "count"),
    Heading("worth", "Worth of one more", "rate"),
)


def limit_tables(plan: FleetPlan, payments: Sequence[Payment], duals: Mapping[str, float] | None) -> list[Table]:
    totals = plan.totals | counts.of_payments(plan.fleet, payments)
    sizes = plan.totals | counts.of_payments(plan.fleet, (each._replace(amount=abs(each.amount)) for each in payments))
    rows: list[Sequence[Cell]] = []
    carried = 0.0
    for constraint in constraints_of(plan.fleet):
        when = "all" if constraint.period is None else plan.periods[constraint.period].label
        allowed = constraint.limit + (carried if constraint.unspent else 0.0)
        used = counts.sum_of(constraint.terms, totals)
        if used > allowed + _BROKEN * counts.sum_of(constraint.terms, sizes) + 1e-9:
            raise Refusal(f"the plan breaks the {constraint.title} ({when})", AGAIN)
        spare = allowed - used if allowed - used > _REACHED * allowed else 0.0
        carried = spare if constraint.unspent == "carries over" else 0.0
        worth = None if duals is None else max(-duals.get(constraint.row, 0.0), 0.0)
        rows.append([constraint.title, when, allowed, used, spare, worth])
    note = f"Allowed includes money carried over. Worth is the fall in total cost if a limit rose by one. {LOCAL}"
    return [Table("limits", "Budgets and limits", _HEADINGS, rows, note)] if rows else []
