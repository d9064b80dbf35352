"""The most of a type that a plan need ever buy.

Unless an idle vehicle pays for itself, some best plan cannot spare any vehicle that it buys: without it, a task would
go undone, or a rule or a minimum order be broken. So count the vehicles that each of those can hold on to.

A rule on a share or an average can hold on to any number. The bound is then where idle vehicles begin to pay, as they
do far enough down a learning curve; and if they never do, there is none.

Positions hold one vehicle each, so no rule can call for more of their types than they have room for.
"""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from lcp_common.exchange.mps.fields import INFINITY
from lcp_common.fleet.bounds.idle import profitable_idler
from lcp_common.fleet.bounds.needs import largest_fleets, largest_needs
from lcp_common.fleet.cohorts import Cohort, cohorts, periods_on_sale, usable_share
from lcp_common.fleet.constraints import constraints_of
from lcp_common.fleet.constraints.constraint import Constraint
from lcp_common.fleet.counts import Quantity, Tally
from lcp_common.fleet.schema.model import Fleet

_FEW = 1e-100
"""The least share that is taken to survive, so that it can be divided by."""
_BEYOND_ANY_FLEET = 1e7


class PurchaseBounds:
    """`most` has each type's bound, which may be infinite."""

    def __init__(self, fleet: Fleet) -> None:
        self.fleet = fleet
        self.needs = largest_needs(fleet)
        self.called_for: dict[str, float] = defaultdict(float)
        """How many the rules can hold on to, beyond the tasks; for an open-ended type, a generous guess."""
        self.open_ended: set[str] = set()
        self._leverage: dict[str, float] = defaultdict(lambda: 1.0)
        """For an open-ended type, how many it may take to outweigh one vehicle that hinders a rule."""
        rules = [constraint for constraint in constraints_of(fleet) if constraint.is_rule]
        self._largest_fleets = largest_fleets(fleet) if rules else []
        self._ordained = sum(rule.limit for rule in rules if rule.is_floor and not rule.ratio)
        """How many vehicles the rules could ask for outright."""
        for rule in rules:
            self._take_rule(rule)
        self.kin = _kin(fleet)
        self.open_ended = {each for name in self.open_ended for each in self.kin[name]}
        self.allowed = {name: _most_allowed(fleet, name) for name in fleet.vehicles}
        """By the planner's own limits; infinite where there are none."""
        self.reach = {name: most if most < INFINITY else self.likely(name) for name, most in self.allowed.items()}
        """How far down its curves each type is taken to go, in judging whether an idle vehicle pays."""
        self.most = {name: self._bound(name) if periods_on_sale(fleet, name) else 0.0 for name in fleet.vehicles}

    def likely(self, name: str) -> float:
        """The bound, unless the type is open-ended.

        A vehicle may be bought only to be rebuilt, and one that is owned may be rebuilt only to be rid of it.
        """
        if name in self.fleet.positions_open_to:
            return self.fleet.positions_open_to[name] * len(periods_on_sale(self.fleet, name))
        sources = (cohort for source in self.fleet.sources_of(name) for cohort in cohorts(self.fleet, source))
        return sum(map(self._held_on_to, self.kin[name])) + math.ceil(sum(cohort.inherited for cohort in sources))

    def _held_on_to(self, name: str) -> float:
        """L = Σ over periods of ⌈largest need / the share that survives to the greatest age⌉, and the rules' calls."""
        for_tasks = sum(_to_cover(need, self._survivors(name)) for need in self.needs[name])
        for_orders = math.ceil(self.fleet.vehicles[name].min_order) * len(periods_on_sale(self.fleet, name))
        return for_tasks + for_orders + self.called_for.get(name, 0)

    def most_ordered(self, cohort: Cohort) -> float:
        """Of an order larger than any one period needs, the first vehicle to leave could have been spared."""
        if cohort.name in self.called_for or len(self.kin[cohort.name]) > 1:
            return self.most[cohort.name]
        starts = {period: self.fleet.timeline[period - 1].first_year for period in cohort.disposals}
        needs = self.needs[cohort.name]
        shares = {
            period: usable_share(self.fleet, cohort.vehicle, cohort.year, year) for period, year in starts.items()
        }
        enough = max(_to_cover(needs[period - 1], share) for period, share in shares.items())
        return max(enough, math.ceil(cohort.vehicle.min_order)) if enough < INFINITY else math.inf

    def _take_rule(self, rule: Constraint) -> None:
        helps = rule.helps()
        hindering = {quantity: -amount for quantity, amount in helps.items() if amount < 0}
        is_open_ended = not all(map(self._is_within_needs, hindering))
        shortfall = rule.limit if rule.is_floor and not rule.ratio else 0.0
        if not is_open_ended:
            shortfall += sum(amount * self.needs[each.subject][each.period - 1] for each, amount in hindering.items())
        for quantity, amount in helps.items():
            if amount <= 0 or quantity.kind == "used" or quantity.subject in self.fleet.positions_open_to:
                continue
            name = quantity.subject
            if is_open_ended:
                self.open_ended.add(name)
                self._leverage[name] = max(self._leverage[name], self._heaviest(hindering) / amount)
                self.called_for[name] += math.ceil(self._guess(rule, quantity.period))
            else:
                self.called_for[name] += _to_cover(shortfall / amount, self._survivors(name))

    def _is_within_needs(self, quantity: Quantity) -> bool:
        """Whether a count can be no more than the largest need of its type."""
        if quantity.subject in self.fleet.positions_open_to:
            return quantity.kind not in ("ages", "sold")  # the first period can have two sales in one position
        return quantity.kind == "used"

    def _heaviest(self, hindering: Tally) -> float:
        """The most by which one vehicle can hinder a rule. On an average age, it counts once for each of its years."""
        weights = []
        for quantity, amount in hindering.items():
            year = self.fleet.timeline[quantity.period - 1].first_year
            greatest_age = year - self._earliest_purchase(quantity.subject) + 1 if quantity.kind == "ages" else 1
            weights.append(amount * max(greatest_age, 1))
        return max(weights)

    def _earliest_purchase(self, name: str) -> int:
        years = [cohort.year for cohort in cohorts(self.fleet, name)]
        if name in self.fleet.positions_open_to:
            years = [self.fleet.first_year, *(row.year for row in self.fleet.roster if row.type == name)]
        return min(years, default=self.fleet.last_year)

    def _guess(self, rule: Constraint, period: int) -> float:
        """What a rule is likely to call for at most: one for each vehicle of the fleet, or its share of that."""
        is_share = rule.is_floor and rule.ratio is not None and rule.ratio.kind == "share"
        fleet_size = max(self._largest_fleets[period - 1] + self._ordained, 1.0)
        return fleet_size * (max(rule.limit, 1.0) if is_share else 1.0)

    def _survivors(self, name: str) -> float:
        vehicle = self.fleet.vehicles[name]
        years = self.fleet.last_year - self.fleet.first_year + 1
        oldest = min(vehicle.oldest, years) if vehicle.may_be_overdue else vehicle.life
        return vehicle.retention.product(1, int(oldest) - 1)

    def _bound(self, name: str) -> float:
        bound = self.likely(name)
        if name not in self.open_ended:
            return bound if bound < INFINITY else math.inf
        if self.fleet.vehicles[name].max_total is not None or not self._idling_pays(name, math.inf):
            return math.inf
        bound = min(math.ceil(bound * max(self._leverage[each] for each in self.kin[name])), _BEYOND_ANY_FLEET)
        while bound < _BEYOND_ANY_FLEET and not self._idling_pays(name, 2 * bound):
            bound *= 2
        return bound

    def _idling_pays(self, name: str, bought: float) -> bool:
        counts = self.reach | dict.fromkeys(self.kin[name], bought)
        return any(profitable_idler(self.fleet, each, counts) for each in self.kin[name])


class Bounds(NamedTuple):
    """What a matrix needs of the bounds."""

    most: Mapping[str, float]
    likely: Mapping[str, float]
    most_ordered: Mapping[tuple[str, int], float]
    """By type and period."""
    entangled: Mapping[str, Sequence[str]]
    """The types that rebuilds or rules can call for, beyond their own tasks; each with its kin."""


def bounds_of(fleet: Fleet) -> Bounds:
    own = PurchaseBounds(fleet)
    on_sale = (cohort for name in fleet.vehicles for cohort in cohorts(fleet, name) if not cohort.is_inherited)
    orders = {(cohort.name, cohort.period): own.most_ordered(cohort) for cohort in on_sale}
    for name, positions in fleet.positions_open_to.items():
        orders |= {(name, period): positions for period in periods_on_sale(fleet, name)}
    entangled = {name: kin for name, kin in own.kin.items() if len(kin) > 1 or name in own.called_for}
    return Bounds(own.most, {name: own.likely(name) for name in fleet.vehicles}, orders, entangled)


def _most_allowed(fleet: Fleet, name: str) -> float:
    vehicle = fleet.vehicles[name]
    total = 0.0
    for period in (fleet.timeline[number - 1] for number in periods_on_sale(fleet, name)):
        yearly = vehicle.max_buy.at(period.first_year) if vehicle.max_buy else None
        total += math.inf if yearly is None else yearly * len(period.years)
    return total if vehicle.max_total is None else min(total, vehicle.max_total)


def _kin(fleet: Fleet) -> dict[str, list[str]]:
    """For each type, all that are made from the same first type, itself and that one included."""
    roots = {name: [name, *fleet.sources_of(name)][-1] for name in fleet.vehicles}
    families = defaultdict(list)
    for name, root in roots.items():
        families[root].append(name)
    return {name: families[root] for name, root in roots.items()}


def _to_cover(need: float, survivors: float) -> int:
    return math.ceil(need / max(survivors, _FEW) * (1 - 1e-13))  # so that 1.1 × 10 rounds up to 11, not 12
