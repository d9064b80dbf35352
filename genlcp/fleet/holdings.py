"""The columns of the vehicles themselves, with the rows that account for those owned and for each position.

A position is a path through the years. It has a row (a node) for its present vehicle, and one for each year in which a
successor can arrive. Each holding is a column (an arc) from the row of its arrival to that of the year after it leaves.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from genlcp.builder import Builder, Entries
from genlcp.fleet.accounts import Accounts
from lcp_common.exchange.matrix import Flags, Indices
from lcp_common.exchange.reference import LIMIT, NODE, PIN, tagged
from lcp_common.fleet.cohorts import cohorts
from lcp_common.fleet.holdings.arrays import Holdings
from lcp_common.fleet.holdings.choices import PositionChoices, pooled_holdings
from lcp_common.fleet.holdings.codes import names_of
from lcp_common.fleet.names import Row, row_name, row_names
from lcp_common.fleet.plan import HoldingColumns
from lcp_common.fleet.positions import Pin, Position, positions_of
from lcp_common.fleet.rule_of_thumb import for_the_positions_alone
from lcp_common.fleet.schema.model import Fleet

_AT_A_TIME = 200_000
"""Columns. Pricing so many takes about 100 MB, however large the fleet is."""


def add_pools(fleet: Fleet, out: Builder, accounts: Accounts) -> None:
    vintage_rows = {}
    cohort_labels = {}
    for name, number in fleet.type_numbers.items():
        for cohort in cohorts(fleet, name):
            key = number, cohort.period, cohort.variant
            cohort_labels[key] = cohort.label
            if cohort.is_inherited:
                row = row_name(Row.VINTAGE_DUE, *key) if cohort.variant else row_name(Row.VINTAGE, *key[:2])
                vintage_rows[key] = out.add_row(row, cohort.label, cohort.inherited)

    holdings = pooled_holdings(fleet)
    fates = _fates(fleet)
    types = ["", *fleet.vehicles]

    def labels(places: Indices) -> list[str]:
        found = []
        for each in holdings[places].one_by_one():
            fate = fates[each.disposal]
            if each.rebuilt_as:
                fate = f"rebuilt as {types[each.rebuilt_as]} in {fleet.period_starts[each.disposal]}"
            found.append(f"{cohort_labels[each.vehicle, each.arrival, each.variant]}, {fate}")
        return found

    inherited = np.flatnonzero(holdings.arrival <= 0)
    rows = [vintage_rows[each.vehicle, each.arrival, each.variant] for each in holdings[inherited].one_by_one()]
    cost, entries = accounts.holding(holdings)
    entries = Entries.joined([entries, Entries(np.array(rows, np.intp), inherited, np.ones(len(rows)))])
    out.legend.append(HoldingColumns(len(out.column_names), holdings))
    out.add_columns(lambda places: names_of(holdings[places]), labels, cost, entries, fleet.is_whole)


def add_positions(fleet: Fleet, out: Builder, accounts: Accounts) -> None:
    positions = positions_of(fleet)
    choices = PositionChoices(fleet, positions)
    nodes = _Nodes(fleet, positions, choices, out)
    pins = Entries.joined(list(_add_pins(positions, choices, out)))
    out.legend.append(HoldingColumns(len(out.column_names), choices))
    for first in range(0, len(choices), _AT_A_TIME):
        holdings = choices[first : first + _AT_A_TIME]
        cost, entries = accounts.holding(holdings)
        is_own = (first <= pins.columns) & (pins.columns < first + len(holdings))
        of_pins = Entries(pins.rows[is_own], pins.columns[is_own] - first, pins.values[is_own])
        spelling = _Spelling(choices, first, nodes.ids, fleet)
        entries = Entries.joined([entries, *nodes.entries_of(holdings), of_pins])
        out.add_columns(spelling.names, spelling.labels, cost, entries, fleet.is_whole)


def suggest_the_rule(fleet: Fleet, out: Builder) -> None:
    """The search starts from the rule of thumb, so its plan is never dearer than that, if that keeps to the limits."""
    first, choices = out.legend[-1]
    assert isinstance(choices, PositionChoices)
    if len(choices) and fleet.is_whole:
        holdings, numbers = for_the_positions_alone(fleet)
        columns = choices.places_of(holdings)
        if (columns >= 0).all():
            for column, number in sorted(zip((first + columns).tolist(), numbers.tolist(), strict=True)):
                out.start[column] = out.start.get(column, 0.0) + number


class _Nodes:
    """Adds the positions' rows. The vehicles that start at a node, less those that lead to it, are its count or 0."""

    def __init__(self, fleet: Fleet, positions: Sequence[Position], choices: PositionChoices, out: Builder) -> None:
        self.span = len(fleet.bare_periods) + 1
        self.retired = [each.number for each in positions if each.is_retired]
        self.ids = np.array(["", *(f"{row.id}: " for row in fleet.roster)], object)
        starts = choices.position * self.span + np.maximum(choices.arrival, 0)
        self.keys = starts[np.diff(starts, prepend=0) > 0]
        position, period = np.divmod(self.keys, self.span)
        is_first = np.diff(position, prepend=0) > 0
        counts = np.array([0, *(row.count for row in fleet.roster)])
        arrivals = (f"a vehicle arrives in {year}" for year in fleet.period_starts)
        events = np.array(["its present vehicle", *arrivals], object)
        self.rows = out.add_equations(
            lambda places: row_names(Row.POSITION, position[places], period[places]),
            lambda places: list(self.ids[position[places]] + events[period[places]]),
            NODE,
            is_first * counts[position],
        )

    def entries_of(self, holdings: Holdings) -> Iterator[Entries]:
        tails = self._rows_at(holdings.position, np.maximum(holdings.arrival, 0))
        yield Entries(tails, np.arange(len(holdings)), np.ones(len(holdings)))
        followed = np.flatnonzero((holdings.disposal < self.span - 1) & ~np.isin(holdings.position, self.retired))
        heads = self._rows_at(holdings.position[followed], holdings.disposal[followed] + 1)
        yield Entries(heads, followed, -np.ones(len(followed)))

    def _rows_at(self, position: Indices, period: Indices) -> Indices:
        return self.rows[np.searchsorted(self.keys, position * self.span + period)]


def _add_pins(positions: Sequence[Position], choices: PositionChoices, out: Builder) -> Iterator[Entries]:
    """Each pin's row holds at 0 the columns that would break it. An entry says by how many years."""
    for position in positions:
        for number, pin in enumerate(position.pins, 1):
            own = np.arange(*np.searchsorted(choices.position, [position.number, position.number + 1]))
            years_off = _years_off(position, pin, choices[own])
            if len(breaking := np.flatnonzero(years_off)):
                label = tagged(tagged(f"{pin.key} {pin.year} of {position.row.id}", PIN), LIMIT)
                row = out.add_row(row_name(Row.PIN, position.number, number), label, -math.inf, 0)
                yield Entries(np.full(len(breaking), row), own[breaking], years_off[breaking].astype(float))


def _years_off(position: Position, pin: Pin, own: Holdings) -> Indices:
    """How far each of a position's holdings is from what a pin asks. Another type than that ordered counts as 1."""
    too_early = np.maximum(pin.periods[0] - own.disposal, 0)
    too_late = np.maximum(own.disposal - pin.periods[-1], 0)
    is_another_type: Flags = np.zeros(len(own), bool)
    if pin.key == "ordered":
        on_order = position.fleet.type_numbers[position.successors[0]]
        is_another_type = (own.year == pin.year) & (own.vehicle != on_order)
    return np.where(own.arrival <= 0, too_early + too_late, is_another_type)


def _fates(fleet: Fleet) -> list[str]:
    """By the period of disposal."""
    return ["sold at once", *(f"sold after {year}" for year in fleet.period_ends[1:-1]), "kept to the end"]


class _Spelling(NamedTuple):
    """The names and the labels of the positions' columns, counting from the choice `first`."""

    choices: PositionChoices
    first: int
    ids: NDArray[np.object_]
    fleet: Fleet

    def names(self, places: Indices) -> list[str]:
        return names_of(self.choices[self.first + places])

    def labels(self, places: Indices) -> list[str]:
        holdings = self.choices[self.first + places]
        arrivals = [" owned now, ", *(f" bought in {year}, " for year in self.fleet.period_starts)]
        parts = (
            self.ids[holdings.position],
            np.array(["", *self.fleet.vehicles], object)[holdings.vehicle],
            np.array(arrivals, object)[np.maximum(holdings.arrival, 0)],
            np.array(_fates(self.fleet), object)[holdings.disposal],
        )
        return list(map("".join, zip(*(part.tolist() for part in parts), strict=True)))
