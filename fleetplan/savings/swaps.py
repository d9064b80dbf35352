"""Proposing that a busy vehicle and a quiet one trade jobs each year.

A busy vehicle reaches its life in miles while it is still young, and a quiet one grows old with miles to spare. At the
mean of their distances, both use more of what was paid for.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import compress

import numpy as np
from scipy.optimize import linear_sum_assignment

from fleetplan.savings import facts
from fleetplan.savings.facts import Proposals
from lcp_common.base.errors import counted
from lcp_common.exchange.matrix import Floats
from lcp_common.fleet.holdings.arrays import Holdings
from lcp_common.fleet.holdings.choices import as_measured
from lcp_common.fleet.holdings.life_costs import LifeCosts
from lcp_common.fleet.positions import Position
from lcp_common.fleet.schema.model import Fleet
from lcp_common.input.document import PROPOSED, KeyPath

_SWAP_COST = 200
"""Dollars a year, for a few hours of moving tools and signs."""
_OF_A_PRICE = 0.005
"""The same, as a share of a vehicle's price, for a model in other money."""
_MOST_PRICE_RATIO = 1.25
_MOST_MATCHED_AT_ONCE = 2000
"""A matching takes time with the cube of its size. More vehicles than this are matched in bands of price."""

Pair = tuple[Position, Position]
"""The busy one, and the quiet one."""


def propose(fleet: Fleet) -> Proposals:
    single = [each for each in facts.free_positions(fleet) if each.row.count == 1]
    known, notes, lacking = facts.with_the_facts(single, [facts.DISTANCE, facts.UPKEEP, facts.PRICE])
    alike: dict[tuple[str, str | None], list[Position]] = defaultdict(list)
    for position in known:
        if fleet.vehicles[position.row.type].life_distance:
            alike[position.row.type, None if fleet.swap_across_groups else position.row.group].append(position)
    if unlimited := len(known) - sum(map(len, alike.values())):
        notes.append(
            f"A swap cannot lengthen the lives of {counted(unlimited, 'vehicle')}, whose types have no life_distance. "
            "If you replace them by distance, give their types one."
        )
    with_cost = _with_a_swap_cost(fleet)
    pairs = [pair for own in alike.values() for band in _bands(own) for pair in _matched(band, with_cost.swap_cost)]
    if pairs:
        saved = facts.gains(_swapped(with_cost, pairs), [position for pair in pairs for position in pair])
        pairs = list(compress(pairs, saved.reshape(-1, 2).sum(axis=1) > 0))
    if alike and not pairs:
        notes.append("No two like vehicles would gain enough from a swap.")
    if len({group for _, group in alike}) > 1:
        notes.append("Swaps stay within a department. To look across them too, set swap_across_groups to true.")
    remark = f"{PROPOSED}: the two trade vehicles each year. To strike that, delete this id"
    remarks: dict[KeyPath, str] = {("roster", busy.number - 1, "swap_with"): remark for busy, _ in pairs}
    return Proposals(_swapped(with_cost, pairs) if pairs else None, remarks, notes, lacking)


def _with_a_swap_cost(fleet: Fleet) -> Fleet:
    if fleet.swaps or "swap_cost" in fleet.model_fields_set:
        return fleet
    cost = _SWAP_COST if facts.is_in_dollars(fleet) else float(f"{_OF_A_PRICE * facts.median_price(fleet):.1g}")
    why = "our own guess at what it costs each year to move tools and signs between two vehicles"
    return facts.with_an_assumption(fleet.changed(swap_cost=float(cost)), "swap_cost", cost, why)


def _swapped(fleet: Fleet, pairs: Sequence[Pair]) -> Fleet:
    return facts.with_rows(fleet, {busy.number: {"swap_with": quiet.row.id} for busy, quiet in pairs})


def _bands(positions: Sequence[Position]) -> Iterator[Sequence[Position]]:
    by_price = sorted(positions, key=lambda position: position.size)
    size = math.ceil(len(by_price) / math.ceil(len(by_price) / _MOST_MATCHED_AT_ONCE))
    return (by_price[start : start + size] for start in range(0, len(by_price), size))


def _matched(positions: Sequence[Position], swap_cost: float) -> list[Pair]:
    """The pairs with the greatest yearly gain in all, as an assignment of busy vehicles to quiet ones.

    The model rounds a life up to whole years. The gains are for unrounded lives, or the matching would pick the pairs
    that happen to profit from the rounding. A pair that loses by the rounded lives would only be dropped later, so it
    is left out now, and its vehicles are free for others.
    """
    life_distance = positions[0].fleet.vehicles[positions[0].row.type].life_distance or 0.0
    is_busy = [each.distance * each.life_in_years(each.row.type) > life_distance for each in positions]
    busy, quiet = list(compress(positions, is_busy)), list(compress(positions, np.logical_not(is_busy)))
    if not (busy and quiet):
        return []
    of_busy, of_quiet = _YearlyCosts(busy, life_distance), _YearlyCosts(quiet, life_distance)
    mean = (of_busy.distance + of_quiet.distance.T) / 2
    unrounded, rounded = (
        of_busy.saving_at(mean, is_rounded) + of_quiet.saving_at(mean.T, is_rounded).T - swap_cost
        for is_rounded in (False, True)
    )
    gain = np.where(rounded > 0, unrounded, 0.0)
    one, other = of_busy.size, of_quiet.size.T
    gain[np.maximum(one, other) > _MOST_PRICE_RATIO * np.minimum(one, other)] = 0.0
    rows, columns = linear_sum_assignment(gain.clip(0), maximize=True)
    return [(busy[row], quiet[column]) for row, column in zip(rows, columns, strict=True) if gain[row, column] > 0]


class _YearlyCosts:
    """The equivalent annual cost of some positions of one type at any distance. Each array has a row for each."""

    def __init__(self, positions: Sequence[Position], life_distance: float) -> None:
        fleet = positions[0].fleet
        self.life_distance = life_distance
        self.distance, self.size, self.life = np.array(
            [(each.distance, each.size, each.life_in_years(each.row.type)) for each in positions], float
        ).T[:, :, None]
        lives = range(1, int(self.life.max()) + 2)
        present = list(map(as_measured, positions))

        def by_life(distance: float) -> Floats:
            holdings = Holdings.of([each._replace(life=life, distance=distance) for each in present for life in lives])
            costs = LifeCosts(fleet, holdings).annual_cost(np.full(len(holdings), fleet.first_year))
            return costs.reshape(len(present), len(lives))

        self._standing = by_life(0.0)
        self._for_a_mile = by_life(1.0) - self._standing

    def saving_at(self, distance: Floats, is_rounded: bool) -> Floats:
        return self._at(self.distance, is_rounded) - self._at(distance, is_rounded)

    def _at(self, distance: Floats, is_rounded: bool) -> Floats:
        life = np.clip(self.life_distance / np.maximum(distance, 1e-9), 1, self.life)
        life = np.ceil(life) if is_rounded else life
        whole = life.astype(np.intp)
        shorter, longer = (
            np.take_along_axis(self._standing, at, 1) + distance * np.take_along_axis(self._for_a_mile, at, 1)
            for at in (whole - 1, whole)
        )
        costs: Floats = shorter + (life - whole) * (longer - shorter)
        return costs
