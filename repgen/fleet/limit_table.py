"""Every budget, limit and rule beside what the plan does. A plan that breaks one is refused."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from lcp_common.base.errors import Refusal
from lcp_common.fleet import counts
from lcp_common.fleet.constraints import constraints_of
from lcp_common.fleet.constraints.constraint import Constraint
from lcp_common.fleet.yrcost import Payment
from repgen.fleet.decode import FleetPlan
from repgen.tables import AGAIN, LOCAL, Cell, Heading, Table
from repgen.wording import count

_BROKEN = 1e-5
"""A limit is broken if it is passed by this share of its parts, added up without their signs."""
_REACHED = 1e-7


@dataclass(frozen=True)
class Standing:
    """How a plan stands against one constraint, in the units of its row."""

    constraint: Constraint
    when: str
    allowed: float
    used: float
    base: float
    """What the limit is for each one of; 1 if it is no ratio."""
    worth: float | None
    """The fall in total cost if the constraint gave way by one."""

    @property
    def margin(self) -> float:
        return self.used - self.allowed if self.constraint.is_floor else self.allowed - self.used

    @property
    def spare(self) -> float:
        return self.margin if self.margin > _REACHED * self.allowed else 0.0


def standings(plan: FleetPlan, payments: Sequence[Payment], duals: Mapping[str, float] | None) -> Iterator[Standing]:
    totals = plan.totals | counts.of_payments(plan.fleet, payments)
    sizes = plan.totals | counts.of_payments(plan.fleet, (each._replace(amount=abs(each.amount)) for each in payments))
    carried = 0.0
    for constraint in constraints_of(plan.fleet):
        base = counts.sum_of(constraint.ratio.base, totals) if constraint.ratio else 1.0
        dual = None if duals is None else duals.get(constraint.row, 0.0)
        standing = Standing(
            constraint=constraint,
            when="all" if constraint.period is None else plan.periods[constraint.period].label,
            allowed=constraint.limit * base + (carried if constraint.unspent else 0.0),
            used=counts.sum_of(constraint.terms, totals),
            base=base,
            worth=None if dual is None else max(0.0, dual if constraint.is_floor else -dual),
        )
        if standing.margin < -_BROKEN * (counts.sum_of(constraint.terms, sizes) + standing.allowed) - 1e-7:
            raise Refusal(f"the plan breaks the {constraint.label}", AGAIN)
        carried = standing.spare if constraint.unspent == "carries over" else 0.0
        yield standing


def limit_tables(found: Sequence[Standing]) -> list[Table]:
    """None if there is no constraint."""
    headings = [
        Heading("limit", "Budget or limit", "text"),
        Heading("period", "Period", "text"),
        Heading("allowed", "Allowed", "count"),
        Heading("used", "Used", "count"),
        Heading("spare", "Spare", "count"),
        Heading("worth", "Worth of one more", "rate"),
    ]
    note = "Allowed includes money carried over. Worth is the fall in total cost if a limit rose by one"
    if any(each.constraint.is_rule or each.constraint.is_floor for each in found):
        headings.append(Heading("condition", "Condition", "text"))
        note += ", or an 'at least' fell by one. Shares are turned into numbers of vehicles"
    rows = [_row(standing)[: len(headings)] for standing in found]
    return [Table("limits", "Budgets and limits", headings, rows, f"{note}. {LOCAL}")] if rows else []


def _row(standing: Standing) -> list[Cell]:
    constraint = standing.constraint
    figures: list[float | None] = [standing.allowed, standing.used, standing.spare, standing.worth]
    if constraint.ratio and constraint.ratio.kind == "average":
        figures = _as_averages(standing)
    return [constraint.title, standing.when, *figures, _condition(standing)]


def _as_averages(standing: Standing) -> list[float | None]:
    if not standing.base:
        return [standing.constraint.limit, None, None, None]
    worth = None if standing.worth is None else standing.worth * standing.base
    return [standing.constraint.limit, standing.used / standing.base, standing.spare / standing.base, worth]


def _condition(standing: Standing) -> str:
    constraint = standing.constraint
    side = "at least" if constraint.is_floor else "at most"
    if constraint.ratio is None:
        return side
    if constraint.ratio.kind != "share":
        return (
            f"{side}, on average"
            if constraint.ratio.kind == "average"
            else f"{side} {count(constraint.limit)}, or none"
        )
    reached = f"; is {100 * standing.used / standing.base:.3g}%" if standing.base > _REACHED else ""
    return f"{side} {100 * constraint.limit:.4g}%{reached}"
