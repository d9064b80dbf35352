"""Every budget and limit beside its use. A plan that breaks one is refused."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from common.errors import Refusal
from common.fleet.limits import Limit, limits_of
from common.fleet.names import Row
from common.fleet.yrcost import Payment
from repgen.fleet.decode import FleetPlan
from repgen.tables import AGAIN, LOCAL, Cell, Heading, Table


def limit_tables(plan: FleetPlan, payments: Sequence[Payment], duals: Mapping[str, float] | None) -> list[Table]:
    running: dict[int, float] = defaultdict(float)
    for payment in payments:
        if payment.category.is_running:
            running[payment.period] += payment.amount
    rows: list[Sequence[Cell]] = []
    carried = 0.0
    for limit in limits_of(plan.fleet):
        is_budget = limit.kind is Row.BUDGET
        used, allowed = _use(plan, limit, running), limit.ceiling + carried * is_budget
        when = "all" if limit.period is None else plan.periods[limit.period].label
        if used > allowed + 1e-5 * (used + running[limit.period or 1] * (limit.kind is Row.OPERATING)) + 1e-9:
            raise Refusal(f"the plan breaks the {limit.title} ({when})", AGAIN)
        spare = allowed - used if allowed - used > 1e-7 * allowed else 0.0
        carried = spare * (is_budget and plan.fleet.budget_carryover)
        rows.append(
            [limit.title, when, allowed, used, spare, None if duals is None else max(-duals.get(limit.row, 0.0), 0.0)]
        )
    headings = [
        Heading("limit", "Budget or limit", "text"),
        Heading("period", "Period", "text"),
        Heading("allowed", "Allowed", "count"),
        Heading("used", "Used", "count"),
        Heading("spare", "Spare", "count"),
        Heading("worth", "Worth of one more", "rate"),
    ]
    note = f"Allowed includes money carried over. Worth is the fall in total cost if a limit rose by one. {LOCAL}"
    return [Table("limits", "Budgets and limits", headings, rows, note)] if rows else []


def _use(plan: FleetPlan, limit: Limit, running: Mapping[int, float]) -> float:
    vehicles, subject = plan.fleet.vehicles, limit.subject or ""
    if limit.period is None:
        return sum(plan.acquired[subject, period] for period in plan.periods)
    if limit.kind is Row.RESOURCE:
        return sum(each.uses.get(subject, 0.0) * plan.used[name, limit.period] for name, each in vehicles.items())
    if limit.kind is Row.RATE:
        return plan.acquired[subject, limit.period]
    return plan.spent(limit.period) if limit.kind is Row.BUDGET else running[limit.period]
