"""Every budget, limit and rule beside what the plan does. A plan that breaks one is refused."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import NamedTuple

from lcp_common.base.errors import Refusal
from lcp_common.fleet import counts
from lcp_common.fleet.constraints import constraints_of
from lcp_common.fleet.constraints.constraint import Constraint
from lcp_common.fleet.yrcost import Payment
from repgen.content import AGAIN, LOCAL, Cell, Heading, Table
from repgen.fleet import ledger
from repgen.fleet.decode import FleetPlan
from repgen.shortening import first_rows
from repgen.wording import count

_BROKEN = 1e-5
"""A limit is broken if it is passed by this share of its parts, added up without their signs."""
_REACHED = 1e-7
_NEARLY_REACHED = 0.1
_MOST_LISTED = 12
_WORTH = Heading("worth", "Worth of one more", "rate")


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
    dearest_waiting: float = 0.0
    """For money for purchases: the highest price among the overdue vehicles that it could have replaced."""

    @property
    def margin(self) -> float:
        return self.used - self.allowed if self.constraint.is_floor else self.allowed - self.used

    @property
    def spare(self) -> float:
        return self.margin if self.margin > _REACHED * abs(self.allowed) else 0.0

    @property
    def binds(self) -> bool:
        """Whole vehicles may leave a little spare of a limit that holds the plan back all the same."""
        if self.base <= _REACHED:
            return False
        return (
            not self.spare
            or self.spare < self.dearest_waiting
            or (bool(self.worth) and self.spare <= _NEARLY_REACHED * self.allowed)
        )


class Binding(NamedTuple):
    """One limit, over all the periods in which it binds."""

    title: str
    when: str
    worth: float | None
    """The greatest in any of them."""


def standings(plan: FleetPlan, payments: Sequence[Payment], duals: Mapping[str, float] | None) -> Iterator[Standing]:
    totals = plan.totals | counts.of_payments(plan.fleet, payments)
    sizes = plan.totals | counts.of_payments(plan.fleet, (each._replace(amount=abs(each.amount)) for each in payments))
    left: dict[str | None, float] = {}
    """What the purchase budget, and each fund, held after the last period's payments."""
    waiting = _dearest_waiting(plan)
    for constraint in constraints_of(plan.fleet):
        base = counts.sum_of(constraint.ratio.base, totals) if constraint.ratio else 1.0
        dual = None if duals is None else duals.get(constraint.row, 0.0)
        fund = plan.fleet.funds[constraint.fund] if constraint.fund else None
        carried = left.get(None, 0.0) if constraint.unspent == "carries over" else 0.0
        if fund:
            carried = (fund.carried * left[constraint.fund] if constraint.fund in left else fund.balance) - fund.reserve
        standing = Standing(
            constraint=constraint,
            when="all" if constraint.period is None else plan.periods[constraint.period].label,
            allowed=constraint.limit * base + carried,
            used=counts.sum_of(constraint.terms, totals),
            base=base,
            worth=None if dual is None else max(0.0, dual if constraint.is_floor else -dual),
            dearest_waiting=waiting.get((constraint.fund, constraint.period), 0.0) if constraint.unspent else 0.0,
        )
        parts = {quantity: abs(coefficient) for quantity, coefficient in constraint.terms.items()}
        if standing.margin < -_BROKEN * (counts.sum_of(parts, sizes) + abs(standing.allowed)) - 1e-7:
            raise Refusal(f"the plan breaks the {constraint.label}", AGAIN)
        if constraint.unspent:
            left[constraint.fund] = standing.margin + fund.reserve if fund else standing.spare
        yield standing


def _dearest_waiting(plan: FleetPlan) -> dict[tuple[str | None, int | None], float]:
    """By fund, or None for the model's own budget, and by the period in which a successor would have been paid for."""
    fleet = plan.fleet
    dearest: dict[tuple[str | None, int | None], float] = defaultdict(float)
    for position, own in plan.positions.items():
        for held in own:
            vehicle = fleet.vehicles[held.name]
            for year in plan.years_waiting(position, held):
                price = ledger.first_payment(fleet, held.name, held.holding.size, year)
                for payer in (None, fleet.fund_of.get(position.row.group or "")):
                    key = payer, year - vehicle.lead_time - fleet.first_year + 1
                    dearest[key] = max(dearest[key], price)
    return dearest


def limit_tables(found: Sequence[Standing]) -> list[Table]:
    """None if there is no constraint."""
    headings = [
        Heading("limit", "Budget or limit", "text"),
        Heading("period", "Period", "text"),
        Heading("allowed", "Allowed", "count"),
        Heading("used", "Used", "count"),
        Heading("spare", "Spare", "count"),
        _WORTH,
    ]
    note = "Allowed includes money carried over. Worth is the fall in total cost if a limit rose by one"
    if any(each.constraint.is_rule or each.constraint.is_floor for each in found):
        headings.append(Heading("condition", "Condition", "text"))
        note += ", or an 'at least' fell by one. Shares are turned into numbers of vehicles"
    rows = [_row(standing)[: len(headings)] for standing in found]
    return [Table("limits", "Budgets and limits", headings, rows, f"{note}. {LOCAL}")] if rows else []


def binding_table(found: Sequence[Standing]) -> Table:
    """A row for each period in which a limit binds; or if those are many, for each such limit."""
    title = "Budgets and limits that bind"
    binding = [each for each in found if each.binds]
    if 0 < len(binding) <= _MOST_LISTED:
        return replace(limit_tables(binding)[0], title=title)
    headings = [Heading("limit", "Budget or limit", "text"), _WORTH, Heading("periods", "Binds in", "text")]
    rows: list[Sequence[Cell]] = [[each.title, each.worth, each.when] for each in binding_limits(found)]
    note = f"Worth is the most that the total cost would fall if it gave way by one, in one period. {LOCAL}"
    return first_rows(Table("limits", title, headings, rows, note if rows else ""), _MOST_LISTED)


def binding_limits(found: Sequence[Standing]) -> list[Binding]:
    """Budgets first, then those that bind in the most periods."""
    by_title = defaultdict(list)
    for each in found:
        if each.binds:
            by_title[each.constraint.title].append(each)
    ranked = sorted(by_title.values(), key=lambda own: (not own[0].constraint.unspent, -len(own)))
    return [
        Binding(own[0].constraint.title, _spans(own), max(map(_worth, own), key=lambda x: x or 0)) for own in ranked
    ]


def _worth(standing: Standing) -> float | None:
    is_average = standing.constraint.ratio is not None and standing.constraint.ratio.kind == "average"
    return _as_averages(standing)[-1] if is_average else standing.worth


def _spans(own: Sequence[Standing]) -> str:
    """`2027-2030, 2034`: periods that follow one another are joined."""
    labels = {each.constraint.period: each.when for each in own if each.constraint.period}
    spans = []
    for _, run in groupby(enumerate(sorted(labels)), key=lambda pair: pair[1] - pair[0]):
        years = [year for _, period in run for year in labels[period].split("-")]
        spans.append(years[0] if len(years) == 1 else f"{years[0]}-{years[-1]}")
    return ", ".join(spans)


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
