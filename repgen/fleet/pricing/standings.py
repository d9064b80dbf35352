"""How a plan stands against every budget, limit and rule."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from lcp_common.fleet import counts
from lcp_common.fleet.constraints import constraints_of
from lcp_common.fleet.constraints.constraint import Constraint
from lcp_common.fleet.yrcost import Payment
from repgen.fleet import ledger
from repgen.fleet.decode import FleetPlan

REACHED = 1e-7
"""Less than this share of a limit is the solver's tolerance, and is not spare."""
_BROKEN = 1e-5
"""A limit is broken if it is passed by this share of its parts, added up without their signs."""
_NEARLY_REACHED = 0.1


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
    size: float
    """The parts of what is used, added up without their signs."""
    dearest_waiting: float = 0.0
    """For money for purchases: the highest price among the overdue vehicles that it could have replaced."""

    @property
    def margin(self) -> float:
        return self.used - self.allowed if self.constraint.is_floor else self.allowed - self.used

    @property
    def is_broken(self) -> bool:
        return self.margin < -_BROKEN * (self.size + abs(self.allowed)) - REACHED

    @property
    def spare(self) -> float:
        return self.margin if self.margin > REACHED * abs(self.allowed) else 0.0

    @property
    def binds(self) -> bool:
        """Whole vehicles may leave a little spare of a limit that holds the plan back all the same."""
        if self.base <= REACHED:
            return False
        return (
            not self.spare
            or self.spare < self.dearest_waiting
            or (bool(self.worth) and self.spare <= _NEARLY_REACHED * self.allowed)
        )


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
            size=sum(abs(times) * sizes.get(quantity, 0.0) for quantity, times in constraint.terms.items()),
            dearest_waiting=waiting.get((constraint.fund, constraint.period), 0.0) if constraint.unspent else 0.0,
        )
        if constraint.unspent:
            left[constraint.fund] = standing.margin + fund.reserve if fund else standing.spare
        yield standing


def _dearest_waiting(plan: FleetPlan) -> dict[tuple[str | None, int | None], float]:
    """By fund, or None for the model's own budget, and by the period in which a successor would have been paid for."""
    fleet = plan.fleet
    dearest: dict[tuple[str | None, int | None], float] = defaultdict(float)
    waiting = [
        (position, (held.name, held.holding.size, year))
        for position, own in plan.positions.items()
        for held in own
        for year in plan.years_waiting(position, held)
    ]
    prices = ledger.first_payments(fleet, [order for _, order in waiting])
    for (position, (name, _, year)), price in zip(waiting, prices, strict=True):
        for payer in (None, fleet.fund_of.get(position.row.group or "")):
            key = payer, year - fleet.vehicles[name].lead_time - fleet.first_year + 1
            dearest[key] = max(dearest[key], price)
    return dearest
