"""A plan with its cost, and with all that it breaks."""

from collections.abc import Mapping

from lcp_common.base.errors import Refusal
from lcp_common.exchange.solution_file import AGAIN
from lcp_common.fleet.categories import categories_of
from lcp_common.fleet.plan import Plan
from lcp_common.fleet.yrcost import present_value
from repgen.fleet import ledger
from repgen.fleet.decode import FleetPlan
from repgen.fleet.pricing.flaws import flaws
from repgen.fleet.pricing.standings import standings


class Priced:
    """A plan that breaks its model's rules has a price all the same."""

    def __init__(self, plan: Plan, duals: Mapping[str, float] | None = None, tasks_known: bool = True) -> None:
        """`duals` give each limit its worth, if the plan comes from a search."""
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
        self.flaws = list(flaws(self.plan))
        """What it does that the model has no way to allow, such as breaking a pin."""

    def if_sound(self) -> "Priced":
        """For the plan of a search. Raises Refusal if it breaks anything."""
        if self.flaws:
            raise Refusal(f"the plan does not fit the model: {self.flaws[0]}", AGAIN)
        if self.broken:
            raise Refusal(f"the plan breaks the {self.broken[0].constraint.label}", AGAIN)
        return self
