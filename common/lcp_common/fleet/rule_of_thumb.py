"""The plan that a manager would make without a search: replace the most overdue vehicles first, while money lasts.

It knows the budget, the funds, the pins and each type's greatest age. It knows nothing of other rules and limits.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from lcp_common.exchange.matrix import Floats
from lcp_common.fleet.counts import Quantity
from lcp_common.fleet.holdings.arrays import Holding, Holdings
from lcp_common.fleet.holdings.batches import batches
from lcp_common.fleet.holdings.choices import (
    OwnFigures,
    present_holding,
    sales_of_a_successor,
    successions_of,
    successor_holding,
)
from lcp_common.fleet.holdings.payments import first_payments, on_selling
from lcp_common.fleet.holdings.tallies import totals_of
from lcp_common.fleet.plan import Plan
from lcp_common.fleet.positions import Position, positions_of
from lcp_common.fleet.schema.model import Fleet, once_for_each_model

_ROUNDING = 1e-9
"""A price that passes what is left by this share still fits."""


def rule_of_thumb(plan: Plan) -> Plan:
    """The rule speaks only of positions. Any pools are run as in `plan`, and their purchases are paid for first."""
    fleet = plan.fleet
    pools = _pools_of(plan)
    spent = totals_of(fleet, pools.holdings, pools.numbers, lambda kind, _: kind == "at_unit_cost")
    holdings, numbers = _for_the_positions(fleet, spent) if any(spent.values()) else for_the_positions_alone(fleet)
    return replace(
        pools, holdings=Holdings.joined([pools.holdings, holdings]), numbers=np.concatenate([pools.numbers, numbers])
    )


@once_for_each_model
def for_the_positions_alone(fleet: Fleet) -> tuple[Holdings, Floats]:
    """Their holdings, and the number of vehicles in each, if no pool takes any of the budget."""
    return _for_the_positions(fleet, {})


def _for_the_positions(fleet: Fleet, spent_on_pools: Mapping[Quantity, float]) -> tuple[Holdings, Floats]:
    manager = _Manager(fleet, _Purse(fleet, spent_on_pools))
    for year in fleet.period_starts:
        manager.order_in(year)
    return manager.holdings()


def _pools_of(plan: Plan) -> Plan:
    """Without the chargers and the like that the plan buys only to meet a rule."""
    fleet = plan.fleet
    in_tasks = {name for task in fleet.tasks.values() for name in task.types}
    idle = [name for name, vehicle in fleet.vehicles.items() if vehicle.equipment and name not in in_tasks]
    is_idle = np.isin(plan.holdings.vehicle, [fleet.type_numbers[name] for name in idle])
    is_kept = (plan.holdings.position == 0) & ~(is_idle & (plan.holdings.arrival > 0))
    holdings, numbers = plan.holdings[is_kept], plan.numbers[is_kept]
    on_hand = totals_of(fleet, holdings, numbers, lambda kind, name: kind == "usable" and name in idle)
    stored = {place: number for place, number in plan.stored.items() if place[0] not in idle}
    stored |= {(each.subject, each.period): number for each, number in on_hand.items()}
    return Plan(fleet, holdings, numbers, plan.choices, stored)


class _Purse:
    """What is left of the budget, which goes by the name None, and of each fund. Money is in that of its day."""

    def __init__(self, fleet: Fleet, spent_on_pools: Mapping[Quantity, float]) -> None:
        self.fleet = fleet
        self.left: dict[str | None, float] = {None: 0.0}
        self._owed: dict[tuple[str | None, int], float] = defaultdict(float)
        """What later years are already to pay. A sale's money counts as a negative payment."""
        for quantity, amount in spent_on_pools.items():
            self._owed[None, fleet.period_starts[quantity.period - 1]] += amount

    def open(self, year: int) -> None:
        fleet = self.fleet
        self.year = year
        budget = fleet.timeline[year - fleet.first_year].budget
        carried = max(self.left[None], 0.0) if fleet.budget_carryover else 0.0
        self.left[None] = math.inf if budget is None else budget + carried - self._owed[None, year]
        for name, fund in fleet.funds.items():
            held = fund.carried * (self.left[name] + fund.reserve) if name in self.left else fund.balance
            self.left[name] = held + fund.income_in(year) - fund.reserve - self._owed[name, year]

    def affordable(self, price: float, fund: str | None, wanted: int) -> int:
        left = min(self.left[None], self.left[fund]) * (1 + _ROUNDING)
        return wanted if price * wanted <= max(left, 0.0) else int(max(left, 0.0) // price)

    def pay(self, amount: float, payers: Sequence[str | None], years: range) -> None:
        """What fell due before the plan has been paid."""
        for year in years:
            for payer in payers:
                if year == self.year:
                    self.left[payer] -= amount
                else:
                    self._owed[payer, year] += amount


@dataclass(slots=True)
class _Lot:
    """Those of a position's vehicles that have fared alike so far."""

    position: Position
    count: int
    name: str
    holding: Holding | None
    """None for a new position. It lasts to the plan's end until a successor is ordered."""
    earliest: int
    latest: int
    """The first and the last year in which the rule would let a successor arrive."""


class _Order(NamedTuple):
    """What the rule would order for a lot."""

    lot: _Lot
    name: str
    arrival: int
    is_forced: bool


class _Manager:
    """Goes through the years, and keeps the list of holdings that results."""

    def __init__(self, fleet: Fleet, purse: _Purse) -> None:
        self.fleet = fleet
        self.purse = purse
        self.positions = positions_of(fleet)
        self.figures = OwnFigures(fleet, self.positions)
        self.last = len(fleet.bare_periods)
        self.lead = max(fleet.vehicles[name].lead_time for name in fleet.positions_open_to)
        self.sales_of = cache(partial(sales_of_a_successor, fleet))
        self.lots: list[_Lot] = []
        self.ended: list[tuple[Holding, int]] = []
        self.waiting: dict[int, list[_Lot]] = defaultdict(list)
        """By the year in which each is next to be looked at."""
        self.retired: list[tuple[Holding, int]] = []
        for position in self.positions:
            row = position.row
            if position.is_new:
                self._add(_Lot(position, row.count, row.type, None, row.year, row.year), fleet.first_year)
            elif position.is_retired:
                holding = present_holding(position, position.sales[-1])._replace(position=position.number)
                self.retired.append((holding, row.count))
            else:
                holding = present_holding(position, self.last)
                self._add(self._lot(position, row.count, row.type, holding, position.sales), fleet.first_year)

    def _lot(self, position: Position, count: int, name: str, holding: Holding, sales: range) -> _Lot:
        """A vehicle that cannot last to the end must go while a successor is still on sale."""
        successions = successions_of(self.fleet)
        last_sale = next((each for each in reversed(sales) if successions.can_follow(position, each)), sales[-1])
        first, last = self.fleet.first_year + sales[0], self.fleet.first_year + last_sale
        return _Lot(position, count, name, holding, min(max(holding.due + 1, first), last), last)

    def _add(self, lot: _Lot, not_before: int) -> None:
        self.lots.append(lot)
        self.waiting[max(lot.earliest - self.lead, not_before)].append(lot)

    def order_in(self, year: int) -> None:
        """Pins and the greatest ages come first, whatever they cost. Ties are in the order of the roster."""
        fleet = self.fleet
        self.purse.open(year)
        if year == fleet.first_year:
            fetched = self._resale([holding for holding, _ in self.retired])
            for (holding, count), earned in zip(self.retired, fetched, strict=True):
                self._receive(count * earned, holding)
        lots = self.waiting.pop(year, [])
        orders = sorted(filter(None, (self._order_for(lot, year) for lot in lots)), key=self._rank)
        leaving = [self._leaving(each) for each in orders]
        for order, old, price, earned in zip(orders, leaving, self._prices(orders), self._resale(leaving), strict=True):
            lot = order.lot
            fund = fleet.fund_of.get(lot.position.row.group or "")
            if number := lot.count if order.is_forced else self.purse.affordable(price, fund, lot.count):
                vehicle = fleet.vehicles[order.name]
                first = order.arrival - vehicle.lead_time
                years = range(first, first + (vehicle.loan.years if vehicle.loan else 1))
                self.purse.pay(number * price, [None, fund] if fund else [None], years)
                if old:
                    self.ended.append((old, number))
                    self._receive(number * earned, old)
                self._succeed(order, number, year)
        self.waiting[year + 1] += [lot for lot in lots if lot.count]

    def _order_for(self, lot: _Lot, year: int) -> _Order | None:
        fleet = self.fleet
        successors = lot.position.successors
        if lot.latest == lot.position.row.ordered and not (lot.holding and lot.holding.arrival > 0):
            names: Sequence[str] = successors[:1]
        else:
            names = sorted(successors, key=lambda name: name != lot.name) if successors[1:] else successors
        if lot.latest <= fleet.last_year:
            in_time = (name for name in names if fleet.can_arrive(name, lot.latest))
            name = next((name for name in in_time if self._can_serve(lot.position, name, lot.latest)), names[0])
            if year + fleet.vehicles[name].lead_time >= lot.latest:
                return _Order(lot, name, lot.latest, is_forced=True)
        for name in names:
            vehicle = fleet.vehicles[name]
            if vehicle.on_sale(arrival := year + vehicle.lead_time) and self._can_serve(lot.position, name, arrival):
                is_in_time = lot.earliest <= arrival <= min(lot.latest, fleet.last_year)
                return _Order(lot, name, arrival, is_forced=False) if is_in_time else None
        return None

    def _can_serve(self, position: Position, name: str, arrival: int) -> bool:
        """Whether such a successor lasts to the end, or can be followed in its turn."""
        fleet = self.fleet
        if arrival > fleet.last_year or fleet.vehicles[name].last_available is None:
            return True
        sales = self.sales_of(name, arrival, position.life_of(name))
        return any(successions_of(fleet).can_follow(position, each) for each in sales)

    @staticmethod
    def _rank(order: _Order) -> tuple[bool, int, int]:
        holding = order.lot.holding
        return not order.is_forced, holding.due - order.arrival if holding else 0, order.lot.position.number

    def _leaving(self, order: _Order) -> Holding | None:
        lot = order.lot
        disposal = order.arrival - self.fleet.first_year
        return lot.holding and lot.holding._replace(disposal=disposal, position=lot.position.number)

    def _succeed(self, order: _Order, number: int, year: int) -> None:
        position = order.lot.position
        life = position.life_of(order.name)
        holding = successor_holding(self.fleet, order.name, order.arrival, life, self.last)
        sales = self.sales_of(order.name, order.arrival, life)
        order.lot.count -= number
        self._add(self._lot(position, number, order.name, holding, sales), year + 1)

    def _prices(self, orders: Sequence[_Order]) -> list[float]:
        """What one vehicle of each order takes from the budget when it is ordered."""
        places = defaultdict(list)
        for place, order in enumerate(orders):
            places[order.name].append(place)
        prices = np.zeros(len(orders))
        for name, own in places.items():
            is_sized = self.fleet.vehicles[name].quantity_key is None
            sizes = np.array([orders[at].lot.position.size if is_sized else 1.0 for at in own])
            prices[own] = first_payments(self.fleet, name, sizes, np.array([orders[at].arrival for at in own]))
        amounts: list[float] = prices.tolist()
        return amounts

    def _resale(self, leaving: Sequence[Holding | None]) -> list[float]:
        """What one vehicle of each holding fetches. It is worked out only if a fund could keep it."""
        earned = np.zeros(len(leaving))
        sold = {place: holding for place, holding in enumerate(leaving) if holding} if self.fleet.funds else {}
        for batch in batches(self.fleet, self.figures.given_to(Holdings.of(list(sold.values())))) if sold else ():
            sales = on_selling(batch)
            earned[np.array(list(sold))[batch.places[sales.holding]]] = -sales.face_values(self.fleet)
        amounts: list[float] = earned.tolist()
        return amounts

    def _receive(self, amount: float, sold: Holding) -> None:
        fund = self.fleet.fund_of.get(self.fleet.roster[sold.position - 1].group or "")
        if fund and self.fleet.funds[fund].keeps_resale:
            year = self.fleet.first_year + sold.disposal
            self.purse.pay(-amount, [fund], range(year, year + 1))

    def holdings(self) -> tuple[Holdings, np.ndarray]:
        """With the number of vehicles in each."""
        listed, numbers = zip(*self.retired, *self.ended, *self._kept(), strict=True)
        holdings = Holdings.of(listed)
        order = np.lexsort((holdings.disposal, holdings.arrival, holdings.position))
        return self.figures.given_to(holdings[order]), np.array(numbers, float)[order]

    def _kept(self) -> Iterator[tuple[Holding, int]]:
        for lot in self.lots:
            if lot.count and lot.holding:
                yield lot.holding._replace(position=lot.position.number), lot.count
