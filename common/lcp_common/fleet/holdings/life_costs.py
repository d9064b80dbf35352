"""What a vehicle costs to run, and what it is worth, at each age. All money is at the first year's prices.

The manual's symbols: L is the life, d what a year's delay multiplies a cost by, op(k) the running cost at age k, R(k)
the resale, A the equivalent annual cost of replacing on time, m(k) the marginal cost of a year, and W(k) the worth.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np

from lcp_common.exchange.matrix import Flags, Floats, Indices
from lcp_common.fleet.holdings.arrays import Holdings, for_each, like_neighbours
from lcp_common.fleet.schema.model import Fleet
from lcp_common.fleet.yrcost import discount, inflated
from lcp_common.input.fields import ECONOMIC
from lcp_common.input.values import Percent
from lcp_common.input.varying import ByAge, Figure, OverLife


class LifeCosts:
    """For holdings of one type. Each method takes an age or a year for each holding, and gives an amount for each.

    Given a column of ages, `running` and `resale` give a row of amounts for each of them.
    """

    def __init__(self, fleet: Fleet, holdings: Holdings, name: str | None = None) -> None:
        self.fleet = fleet
        self.holdings = holdings
        self.name = name or list(fleet.vehicles)[holdings.vehicle[0] - 1]
        self.vehicle = fleet.vehicles[self.name]
        self.delay = discount(fleet, fleet.first_year + 1)

    def __getitem__(self, which: Indices | Flags) -> "LifeCosts":
        return LifeCosts(self.fleet, self.holdings[which], self.name)

    def price_in(self, year: Indices) -> Floats:
        """The price of a new vehicle of the same type, in the same position."""
        return self.holdings.size * for_each(self.vehicle.unit_cost.at, year)

    @cached_property
    def price(self) -> Floats:
        """In its year of purchase. Its other costs may be shares of this."""
        return self.price_in(self.holdings.year)

    @cached_property
    def grant(self) -> Floats:
        if self.vehicle.grant is None:
            return np.zeros(len(self.holdings))
        grant = np.minimum(self._linear(self.vehicle.grant.at, self.holdings.year), self.price)
        return np.where(self.holdings.arrival > 0, grant, 0.0)

    @property
    def net_price(self) -> Floats:
        """What a budget counts for it: its price, less its grant."""
        return self.price - self.grant

    @property
    def own_share(self) -> Floats:
        """The share of its resale that the planner keeps. The rest goes back to the giver of its grant."""
        return 1 - self.grant / np.where(self.price > 0, self.price, 1.0)

    def running(self, age: Indices) -> Floats:
        """op(k)."""
        cost = self.vehicle.operating_cost
        if isinstance(cost, OverLife):
            first = self._amount(cost.first)
            usual = first + (self._amount(cost.at_life) - first) * self._share_of_life(age)
        else:
            usual = self._linear(cost.at, age) * (1 + self.vehicle.operating_growth * (age - 1))
        if self.vehicle.distance_cost is not None:
            usual = usual + self.holdings.distance * for_each(self.vehicle.distance_cost.at, age)
        return self.holdings.running_factor * usual

    def resale(self, age: Indices) -> Floats:
        """R(k), before the share of any giver of a grant."""
        resale = self.vehicle.resale
        if isinstance(resale, OverLife):
            first = self._amount(resale.first)
            kept_over_life = self._amount(resale.at_life) / np.where(first > 0, first, np.inf)
            return first * kept_over_life ** self._share_of_life(age)
        if resale:
            return self._linear(resale.at, age)
        return self._amount(self.vehicle.salvage_value) * self.vehicle.salvage_decay**age

    def annual_cost(self, year: Indices, kept: Indices | None = None) -> Floats:
        """A: the equivalent annual cost of a new vehicle, bought at that year's price and kept until it is due.

        If it is `kept` for another number of years, those after that pay any overdue_cost, but no urgency.
        """
        grace = self.vehicle.grace
        kept = self.holdings.life + grace if kept is None else kept
        firsts, run = like_neighbours(self.price_in(year), self.holdings.life, self.holdings.distance, kept)
        kept = kept[firsts]
        new = replace(self.holdings[firsts], year=year[firsts], running_factor=np.ones(len(firsts)))
        costs = LifeCosts(self.fleet, new, self.name)
        ages = np.arange(1, kept.max(initial=0) + 1)[:, None]
        weights = np.where(ages <= kept, self.delay ** (ages - 1), 0.0)
        yearly = costs.running(ages) + costs._amount(self.vehicle.overdue_cost or 0.0) * (ages > new.life + grace)
        total = costs.price - costs.resale(kept) * self.delay**kept + (weights * yearly).sum(axis=0)
        annual: Floats = np.maximum(total / weights.sum(axis=0), 0.0)[run]
        return annual

    @property
    def yearly_charge(self) -> Floats:
        """What must be put by in each year of its own life to replace it when due, in the money of that day."""
        following = self.holdings.due + 1
        own_life = following - self.holdings.year
        inflation = for_each(lambda year: inflated(self.fleet, year), following)
        return (self.price_in(following) - self.resale(own_life)) * inflation / own_life

    def marginal_cost(self, age: Indices) -> Floats:
        """m(k): running this very vehicle for the year of that age, and the resale that it loses meanwhile."""
        return self.running(age) + self.resale(age - 1) - self.delay * self.resale(age)

    def overdue_cost(self, year: Indices) -> Floats:
        """What a year costs for being past the vehicle's life; 0 if it is not."""
        cost = np.zeros(len(year))
        late = np.flatnonzero(year > self.holdings.due)
        if self.vehicle.urgency is not None:
            own = self[late]
            annual = own.annual_cost(year[late])
            age = year[late] - own.holdings.year + 1
            saving = np.maximum(annual - own.marginal_cost(age), 0.0)
            basis = own.running(age) if self.vehicle.urgency_of == "running_cost" else annual
            cost[late] = saving + (year[late] - own.holdings.due) * self.vehicle.urgency * basis
        elif self.vehicle.overdue_cost is not None:
            cost[late] = self._amount(self.vehicle.overdue_cost)[late]
        return cost

    def delay_cost(self, year: Indices) -> Floats:
        """What keeping the vehicle through that year costs, beyond having replaced it on time."""
        return self.marginal_cost(year - self.holdings.year + 1) + self.overdue_cost(year) - self.annual_cost(year)

    def end_credit(self, age: Indices) -> Floats:
        """What it is worth when the plan ends, before the share of any giver of a grant."""
        credit = self.vehicle.end_credit
        if credit == ECONOMIC:
            return self._economic_worth(age)
        if isinstance(credit, ByAge):
            return self._linear(credit.at, age)
        if self.vehicle.resale:
            return self.resale(age)
        return self._amount(self.vehicle.salvage_value) * np.maximum(1 - age / self.holdings.life, 0.0)

    def _economic_worth(self, age: Indices) -> Floats:
        """W(k), from the end of its own life backwards: its resale, or what going on would save if that is more."""
        annual = self.annual_cost(np.full(len(age), self.fleet.last_year + 1))
        years_left = self.holdings.due - self.holdings.year + 1 - age
        worth = self.resale(age + np.maximum(years_left, 0))
        ahead = np.arange(years_left.max(initial=0))[::-1, None]
        for saving, resale, is_alive in zip(
            annual - self.running(age + ahead + 1), self.resale(age + ahead), ahead < years_left, strict=True
        ):
            worth = np.where(is_alive, np.maximum(resale, saving + self.delay * worth), worth)
        return worth

    def _share_of_life(self, age: Indices) -> Floats:
        """0 at age 1, and 1 in the last year of the life."""
        life = self.holdings.life
        return np.where(life > 1, (age - 1) / np.maximum(life - 1, 1), 1.0)

    def _amount(self, figure: Figure) -> Floats:
        return figure.share * self.price if isinstance(figure, Percent) else np.full(len(self.price), figure)

    def _linear(self, value_at: Callable[[int, float], float], when: Indices) -> Floats:
        """A value by year or by age. It is an amount of money plus a share of the price, so two prices tell both."""
        money = for_each(lambda each: value_at(each, 0.0), when)
        return money + (for_each(lambda each: value_at(each, 1.0), when) - money) * self.price
