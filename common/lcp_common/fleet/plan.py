"""A plan for a fleet, as what it holds and does. It may come from a search, from a file, or from anyone's own list."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from lcp_common.base.errors import Refusal, quote, suggest
from lcp_common.exchange.matrix import Floats
from lcp_common.exchange.solution_file import AGAIN
from lcp_common.exchange.texts import Values, texts_at
from lcp_common.fleet.holdings.arrays import Holding, Holdings
from lcp_common.fleet.holdings.choices import OwnFigures, PositionChoices, present_holding, successor_holding
from lcp_common.fleet.holdings.codes import holdings_in
from lcp_common.fleet.names import Column, decode_column
from lcp_common.fleet.positions import Position, positions_of
from lcp_common.fleet.schema.model import Fleet

TOLERANCE = 1e-5
"""Fewer vehicles than this are a solver's rounding error."""
_MAY_BE_NEGATIVE = (Column.SPARE_FUNDS, Column.FUND)
"""A budget may be owed an order's discounts, and a fund may be allowed an overdraft."""


class Choice(NamedTuple):
    """The share of a task that one alternative does in a period."""

    task: str
    alternative: int
    period: int
    share: float


class Purchase(NamedTuple):
    """A position's next vehicle, with the year in which it arrives."""

    year: int
    type: str


class HoldingColumns(NamedTuple):
    """Consecutive columns of a matrix, and the holdings that they stand for."""

    first: int
    holdings: Holdings | PositionChoices


@dataclass(frozen=True, eq=False)
class Plan:
    """Nothing here says that it keeps to the model's rules. Pricing it finds out."""

    fleet: Fleet
    holdings: Holdings
    """Those of the pools first. Each position's follow in the order of their arrival."""
    numbers: Floats
    """How many vehicles each holding has."""
    choices: Sequence[Choice] = ()
    stored: Mapping[tuple[str, int], float] = field(default_factory=dict)
    """The number mothballed, by type and period."""


def plan_of_numbers(fleet: Fleet, values: Values, legend: Sequence[HoldingColumns]) -> Plan:
    """From a solution of a matrix that is still in memory, whose legend says which columns are holdings."""
    parts = [Holdings.of([])]
    is_a_holding = np.zeros(len(values), bool)
    for first, holdings in legend:
        is_own = (first <= values.columns) & (values.columns < first + len(holdings))
        parts.append(holdings[values.columns[is_own] - first])
        is_a_holding |= is_own
    names = texts_at(values.names, values.columns[~is_a_holding])
    others = dict(zip(names, values.amounts[~is_a_holding].tolist(), strict=True))
    return Plan(fleet, Holdings.joined(parts), values.amounts[is_a_holding], *_uses(fleet, others, tasks_known=True))


def plan_of_names(fleet: Fleet, columns: Mapping[str, float], tasks_known: bool = True) -> Plan:
    """From a solution file. Raises Refusal for a column that the model's matrix cannot have."""
    uses = _uses(fleet, columns, tasks_known)
    try:
        return Plan(fleet, *holdings_in(fleet, columns), *uses)
    except KeyError as error:
        raise _no_part(error.args[0], columns[error.args[0]]) from None


def _uses(
    fleet: Fleet, columns: Mapping[str, float], tasks_known: bool
) -> tuple[list[Choice], dict[tuple[str, int], float]]:
    """What the columns say of tasks and of mothballs."""
    periods = dict(enumerate(fleet.timeline, 1))
    vehicles, tasks = (dict(enumerate(names, 1)) for names in (fleet.vehicles, fleet.tasks))
    choices = []
    stored = {}
    for column, value in columns.items():
        try:
            kind, subscripts = decode_column(column)
            if value < -TOLERANCE and kind not in _MAY_BE_NEGATIVE:
                raise ValueError
            if kind is Column.SHARE and tasks_known:
                number, alternative, period = subscripts
                task = tasks[number]
                if task not in periods[period].workload or not 0 < alternative <= len(fleet.tasks[task].mixes):
                    raise ValueError
                choices.append(Choice(task, alternative, period, value))
            elif kind is Column.MOTHBALLED:
                vehicle, period = subscripts
                if period not in periods:
                    raise ValueError
                stored[vehicles[vehicle], period] = value
        except (ValueError, LookupError):
            raise _no_part(column, value) from None
    return sorted(choices, key=lambda choice: choice.period), stored


def _no_part(column: str, value: float) -> Refusal:
    return Refusal(f"the column {quote(column)} = {value:g} is no part of this model", AGAIN)


def plan_of_purchases(fleet: Fleet, purchases: Mapping[str, Sequence[Purchase]]) -> Plan:
    """From the purchases for each position, by its id. A position that is not named keeps its present vehicle.

    Raises Refusal for an id, a type or a year that the model does not have.
    """
    positions = positions_of(fleet)
    known = {position.row.id for position in positions}
    if stranger := next((unit for unit in purchases if unit not in known), None):
        raise Refusal(f"no position has the id {quote(stranger)}", suggest(stranger, known))
    listed = [each for position in positions for each in holdings_for(position, purchases.get(position.row.id, ()))]
    return plan_of_holdings(fleet, positions, listed)


def plan_of_holdings(fleet: Fleet, positions: Sequence[Position], listed: Sequence[Holding]) -> Plan:
    """Each holding has all the vehicles of its position."""
    holdings = OwnFigures(fleet, positions).given_to(Holdings.of(listed))
    counts = np.array([0, *(row.count for row in fleet.roster)], float)
    return Plan(fleet, holdings, counts[holdings.position])


def holdings_for(position: Position, purchases: Sequence[Purchase]) -> Iterator[Holding]:
    """Each of a position's vehicles stays until the next arrives, and the last until the position ends."""
    fleet = position.fleet
    row = position.row
    in_order = sorted(purchases)
    years = [year for year, _ in in_order]
    end = fleet.last_year if row.retire is None or years else row.retire
    disposals = iter([*(position.period_of(year - 1) for year in years), position.period_of(end)])
    present = present_holding(position, next(disposals))
    if not position.is_new:
        yield present._replace(position=position.number)
    for (year, name), disposal in zip(in_order, disposals, strict=True):
        if name not in fleet.positions_open_to:
            raise Refusal(f"no position can hold a {quote(name)}", suggest(name, fleet.positions_open_to))
        if not fleet.first_year <= year <= fleet.last_year or years.count(year) > 1:
            remedy = f"Give it at most one in each year from {fleet.first_year} to {fleet.last_year}."
            raise Refusal(f"{row.id} cannot have this purchase in {year}", remedy)
        yield successor_holding(fleet, name, year, position.life_of(name), disposal)._replace(position=position.number)
