"""A plan with its cost, and with all that it breaks."""

from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple

from lcp_common.base.errors import Refusal
from lcp_common.exchange.solution_file import AGAIN
from lcp_common.fleet.categories import OVERDUE, TRUNCATION, categories_of
from lcp_common.fleet.counts import Count
from lcp_common.fleet.plan import Plan
from lcp_common.fleet.yrcost import face_value, present_value
from repgen.fleet import ledger
from repgen.fleet.decode import FleetPlan
from repgen.fleet.pricing.flaws import flaws
from repgen.fleet.pricing.standings import standings


class Totals(NamedTuple):
    """The figures by which two plans of positions are compared. The first three are present values."""

    total_cost: float
    penalty: float
    """For being overdue. Nobody pays it out."""
    end_worth: float
    spending: float
    """On new vehicles, not discounted."""
    paid_out: float
    """Purchases and running costs less sales, not discounted."""
    bought: float
    overdue_years: float

    @property
    def cash(self) -> float:
        return self.total_cost - self.penalty

    def rounded(self, places: int) -> "Totals":
        """The cash then differs from the total cost by just the penalty that is shown."""
        return Totals._make([*(round(each, places) for each in self[:5]), *self[5:]])


class Priced:
    """A plan that breaks its model's rules has a price all the same."""

    def __init__(self, plan: Plan, duals: Mapping[str, float] | None = None, tasks_known: bool = True) -> None:
        """`duals` give each limit its worth, if the plan comes from a search."""
        self.source = plan
        self.plan = FleetPlan(plan, tasks_known)
        self.duals = duals
        self.payments = list(ledger.payments(self.plan))
        worths = [present_value(plan.fleet, payment) for payment in self.payments]
        self.total_cost = sum(worths)
        self.turnover = sum(map(abs, worths))
        self.by_category = dict.fromkeys(categories_of(plan.fleet), 0.0)
        """Present values, which add up to the total cost."""
        for payment, worth in zip(self.payments, worths, strict=True):
            self.by_category[payment.category] += worth
        self.outlays = ledger.outlays(plan.fleet, self.payments)
        self.standings = list(standings(self.plan, self.payments, duals))
        self.broken = [each for each in self.standings if each.is_broken]
        """The budgets, limits and rules that it does not keep, in each period in which it does not."""

    @cached_property
    def flaws(self) -> list[str]:
        """What it does that the model has no way to allow, such as breaking a pin."""
        return list(flaws(self.plan))

    @cached_property
    def totals(self) -> Totals:
        fleet = self.plan.fleet
        vehicles = set(fleet.types_of())

        def added_up(kind: Count) -> float:
            return sum(number for (name, _), number in self.plan.counted(kind).items() if name in vehicles)

        return Totals(
            total_cost=self.total_cost,
            penalty=self.by_category.get(OVERDUE, 0.0),
            end_worth=-self.by_category[TRUNCATION],
            spending=sum(self.outlays.values()),
            paid_out=sum(face_value(fleet, payment) for payment in self.payments if payment.category.is_cash),
            bought=added_up("bought"),
            overdue_years=added_up("overdue"),
        )

    def if_sound(self) -> "Priced":
        """For the plan of a search. Raises Refusal if it breaks anything."""
        if self.flaws:
            raise Refusal(f"the plan does not fit the model: {self.flaws[0]}", AGAIN)
        if self.broken:
            raise Refusal(f"the plan breaks the {self.broken[0].constraint.label}", AGAIN)
        return self
