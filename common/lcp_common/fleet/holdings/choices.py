"""The holdings that a plan can choose among."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lcp_common.exchange.matrix import Indices, stable_order
from lcp_common.fleet.cohorts import Cohort, Vintage, cohorts, may_be_rebuilt, past_period, sale_periods
from lcp_common.fleet.holdings.arrays import Holding, Holdings, runs
from lcp_common.fleet.holdings.batches import batches
from lcp_common.fleet.positions import Position, positions_of
from lcp_common.fleet.schema.model import Fleet, once_for_each_model

_Span = tuple[int, int]
"""Where some holdings start in a list, and how many they are."""


def all_holdings(fleet: Fleet) -> Holdings:
    return Holdings.joined([pooled_holdings(fleet), PositionChoices(fleet, positions_of(fleet))[:]])


def pooled_holdings(fleet: Fleet) -> Holdings:
    """By type, cohort and period of leaving."""
    rebuilds = [name for name, vehicle in fleet.vehicles.items() if vehicle.made_from]
    found = []
    for cohort in (cohort for name in fleet.vehicles for cohort in cohorts(fleet, name)):
        for period in cohort.disposals:
            if period in cohort.sales:
                found.append(holding_of(fleet, cohort, period))
            for name in rebuilds:
                if may_be_rebuilt(fleet, cohort, period, name):
                    found.append(holding_of(fleet, cohort, period)._replace(rebuilt_as=fleet.type_numbers[name]))
    return Holdings.of(found)


def holding_of(fleet: Fleet, cohort: Cohort, disposal: int) -> Holding:
    vehicle = fleet.type_numbers[cohort.name]
    return Holding(vehicle, cohort.period, disposal, cohort.year, cohort.due, cohort.vehicle.life, cohort.variant)


class _Succession(NamedTuple):
    """All that decides when a position's later vehicles can come and go. Many positions have the same."""

    lives: tuple[tuple[str, int], ...]
    """Each type that may succeed, with its life in the position."""
    ordered: int | None
    """The year in which the first of them is on order, if that is sooner than its lead time would allow."""


class Successions:
    """The holdings of positions' later vehicles, worked out once for all the positions that are alike in them."""

    def __init__(self, fleet: Fleet) -> None:
        self.fleet = fleet
        self._known: dict[_Succession, dict[int, list[Holding]]] = {}
        self._keys: dict[int, _Succession] = {}

    def key_of(self, position: Position) -> _Succession:
        if position.number not in self._keys:
            ordered = position.row.ordered
            is_too_soon = ordered is not None and not self.fleet.can_arrive(position.successors[0], ordered)
            lives = tuple((name, position.life_of(name)) for name in position.successors)
            self._keys[position.number] = _Succession(lives, ordered if is_too_soon else None)
        return self._keys[position.number]

    def by_arrival(self, position: Position) -> dict[int, list[Holding]]:
        """For each period, the holdings that can start then and leave the position a way to stay filled to the end."""
        key = self.key_of(position)
        if key not in self._known:
            self._known[key] = self._work_out(key)
        return self._known[key]

    def _work_out(self, key: _Succession) -> dict[int, list[Holding]]:
        last = len(self.fleet.bare_periods)
        found: dict[int, list[Holding]] = {}
        for arrival in range(last, 0, -1):
            arriving = self._arriving(key, arrival)
            found[arrival] = [each for each in arriving if each.disposal == last or found[each.disposal + 1]]
        return found

    def _arriving(self, key: _Succession, arrival: int) -> Iterator[Holding]:
        fleet = self.fleet
        year = fleet.period_starts[arrival - 1]
        for name, life in key.lives:
            vehicle = fleet.vehicles[name]
            is_on_order = (name, year) == (key.lives[0][0], key.ordered) and vehicle.on_sale(year)
            if is_on_order or fleet.can_arrive(name, year):
                for disposal in sales_of_a_successor(fleet, name, year, life):
                    yield successor_holding(fleet, name, year, life, disposal)

    def can_follow(self, position: Position, disposal: int) -> bool:
        """Whether the position has a way to go on, if its present vehicle leaves at the end of that period."""
        is_over = position.is_retired or disposal == len(self.fleet.bare_periods)
        return is_over or bool(self.by_arrival(position)[disposal + 1])

    def first_empty_year(self, position: Position, disposals: Iterable[int]) -> int:
        """For a position that has no way to go on after any of these periods: how far it can get at best."""
        openings = {disposal + 1 for disposal in disposals}
        for arrival in self.fleet.period_numbers:
            if arrival in openings:
                openings.update(each.disposal + 1 for each in self._arriving(self.key_of(position), arrival))
        return self.fleet.first_year - 1 + max(each for each in openings if each in self.fleet.period_numbers)


@once_for_each_model
def successions_of(fleet: Fleet) -> Successions:
    return Successions(fleet)


def sales_of_a_successor(fleet: Fleet, name: str, year: int, life: int) -> range:
    """The periods at whose end a vehicle may leave, if it is bought in that year and has that life in its position."""
    vehicle = fleet.vehicles[name]
    if not vehicle.owned:
        return fleet.period_numbers[-1:]
    own_life = life + vehicle.grace
    min_age = max(min(vehicle.min_age, own_life), vehicle.years_owing)
    return sale_periods(fleet, vehicle, Vintage(year, year + own_life - 1), min_age)


def successor_holding(fleet: Fleet, name: str, year: int, life: int, disposal: int) -> Holding:
    """For a vehicle that arrives in that year, and has that life in its position."""
    vehicle = fleet.vehicles[name]
    due = year + life + vehicle.grace - 1 if vehicle.owned else fleet.last_year
    return Holding(fleet.type_numbers[name], year - fleet.first_year + 1, disposal, year, due, life)


class PositionChoices:
    """By position: the holdings of its present vehicle, and then those of its successors in the order of their arrival.

    Many positions have the same holdings but for their own figures. Each such pattern is kept once, and a holding is
    made whole only when it is asked for. The holdings that a pin rules out are among them, so that a model with no
    plan can be told which pin must give.
    """

    def __init__(self, fleet: Fleet, positions: Sequence[Position]) -> None:
        patterns = _Patterns(successions_of(fleet))
        spans = np.array([patterns.spans_of(position) for position in positions], np.intp).reshape(-1, 2, 2)
        owners, self._which = runs(spans[:, :, 0].ravel(), spans[:, :, 1].ravel())
        owners //= 2
        self._patterns = Holdings.of(patterns.listed)
        self._figures = OwnFigures(fleet, positions)
        self.position = np.array([position.number for position in positions], np.intp)[owners]

    def __len__(self) -> int:
        return len(self.position)

    def __getitem__(self, which: Indices | slice) -> Holdings:
        return self._figures.given_to(replace(self._patterns[self._which[which]], position=self.position[which]))

    def places_of(self, holdings: Holdings) -> Indices:
        """Where each of these is among the choices, or -1."""
        both = Holdings.joined([self._patterns, holdings])
        shapes = np.column_stack((both.vehicle, np.maximum(both.arrival, 0), both.disposal))
        codes = np.ravel_multi_index(tuple(shapes.T), tuple(shapes.max(axis=0) + 1))
        own = self.position * (codes.max() + 1) + codes[self._which]
        wanted = holdings.position * (codes.max() + 1) + codes[len(self._patterns) :]
        order = stable_order(own)
        places = order[np.searchsorted(own[order], wanted).clip(max=len(own) - 1)]
        return np.where(own[places] == wanted, places, -1)

    @property
    def arrival(self) -> Indices:
        return self._patterns.arrival[self._which]

    @property
    def disposal(self) -> Indices:
        return self._patterns.disposal[self._which]


def present_holding(position: Position, disposal: int) -> Holding:
    fleet = position.fleet
    name = position.row.type
    year, due = position.vintage
    return Holding(fleet.type_numbers[name], past_period(fleet, year), disposal, year, due, position.life_of(name))


def as_measured(position: Position) -> Holding:
    """The present vehicle, as it was used when its row's own operating_cost was measured: before any swap."""
    position = position.unswapped
    size = position.size if position.fleet.vehicles[position.row.type].quantity_key is None else 1.0
    return present_holding(position, 0)._replace(position=position.number, size=size, distance=position.distance)


class _Patterns:
    """Lists the holdings that positions share, but for their sizes, distances and running costs."""

    def __init__(self, successions: Successions) -> None:
        self.successions = successions
        self.listed: list[Holding] = []
        self._of_positions: dict[object, tuple[_Span, _Span]] = {}
        self._of_successors: dict[object, _Span] = {}

    def spans_of(self, position: Position) -> tuple[_Span, _Span]:
        """Where the holdings of its present vehicle are listed, and where those of its successors are."""
        row = position.row
        present = row.type, position.vintage, position.life_of(row.type), position.sales, position.is_retired
        key = (row.year if position.is_new else present), self.successions.key_of(position)
        if key not in self._of_positions:
            self._of_positions[key] = self._work_out(position)
        return self._of_positions[key]

    def _work_out(self, position: Position) -> tuple[_Span, _Span]:
        if position.is_new:
            return (0, 0), self._successors(position, {position.row.year - position.fleet.first_year + 1})
        sales = sorted({*position.sales, *position.unpinned_sales})
        disposals = [disposal for disposal in sales if self.successions.can_follow(position, disposal)]
        present = self._list(present_holding(position, disposal) for disposal in disposals)
        return present, (0, 0) if position.is_retired else self._successors(position, {each + 1 for each in disposals})

    def _successors(self, position: Position, openings: set[int]) -> _Span:
        """`openings` are the periods in which the first of them can arrive."""
        key = self.successions.key_of(position), frozenset(openings)
        if key not in self._of_successors:
            by_arrival = self.successions.by_arrival(position)
            found = []
            for arrival in position.fleet.period_numbers:
                if arrival in openings:
                    found += by_arrival[arrival]
                    openings.update(each.disposal + 1 for each in by_arrival[arrival])
            self._of_successors[key] = self._list(found)
        return self._of_successors[key]

    def _list(self, holdings: Iterable[Holding]) -> _Span:
        first = len(self.listed)
        self.listed += holdings
        return first, len(self.listed) - first


class OwnFigures:
    """Each position's size and distance, and what its present vehicle's running costs are multiplied by."""

    def __init__(self, fleet: Fleet, positions: Sequence[Position]) -> None:
        self._is_scaled = np.array([False, *(vehicle.quantity_key is None for vehicle in fleet.vehicles.values())])
        self._size, self._distance, self._running_factor = np.ones((3, len(fleet.roster) + 1))
        numbers = [position.number for position in positions]
        self._size[numbers] = [position.size for position in positions]
        self._distance[numbers] = [position.distance for position in positions]

        measured = [position for position in positions if position.row.operating_cost is not None]
        costs = np.array([position.row.operating_cost for position in measured], float)
        for batch in batches(fleet, Holdings.of(list(map(as_measured, measured)))):
            usual = batch.costs.running(fleet.first_year - batch.holdings.year + 1)
            self._running_factor[batch.holdings.position] = costs[batch.places] / np.where(usual > 0, usual, np.inf)

    def given_to(self, holdings: Holdings) -> Holdings:
        """The holdings must be of positions."""
        return replace(
            holdings,
            size=np.where(self._is_scaled[holdings.vehicle], self._size[holdings.position], 1.0),
            distance=self._distance[holdings.position],
            running_factor=np.where(holdings.arrival <= 0, self._running_factor[holdings.position], 1.0),
        )
