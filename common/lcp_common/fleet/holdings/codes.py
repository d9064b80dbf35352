"""The columns of holdings: from what they stand for to their names, and back."""

from collections.abc import Mapping

import numpy as np

from lcp_common.exchange.matrix import Floats
from lcp_common.fleet.holdings.arrays import Holdings
from lcp_common.fleet.holdings.choices import PositionChoices, pooled_holdings
from lcp_common.fleet.names import Column, column_names, decode_column
from lcp_common.fleet.positions import positions_of
from lcp_common.fleet.schema.model import Fleet

_SUBSCRIPTS = {
    Column.BOUGHT: ("vehicle", "arrival", "disposal"),
    Column.BOUGHT_REBUILT: ("vehicle", "arrival", "disposal", "rebuilt_as"),
    Column.INHERITED: ("vehicle", "arrival", "disposal"),
    Column.INHERITED_DUE: ("vehicle", "arrival", "disposal", "variant"),
    Column.INHERITED_REBUILT: ("vehicle", "arrival", "disposal", "variant", "rebuilt_as"),
    Column.PRESENT: ("position", "disposal"),
    Column.SUCCESSOR: ("position", "vehicle", "arrival", "disposal"),
}


def names_of(holdings: Holdings) -> list[str]:
    is_bought = holdings.arrival > 0
    is_rebuilt = holdings.rebuilt_as > 0
    in_position = holdings.position > 0
    first_that_fits = {
        Column.SUCCESSOR: in_position & is_bought,
        Column.PRESENT: in_position,
        Column.BOUGHT_REBUILT: is_bought & is_rebuilt,
        Column.BOUGHT: is_bought,
        Column.INHERITED_REBUILT: is_rebuilt,
        Column.INHERITED_DUE: holdings.variant > 0,
        Column.INHERITED: ~is_bought,
    }
    names = np.empty(len(holdings), object)
    is_named = np.zeros(len(holdings), bool)
    for kind, fits in first_that_fits.items():
        own = fits & ~is_named
        if own.any():
            names[own] = column_names(kind, *(getattr(holdings, field)[own] for field in _SUBSCRIPTS[kind]))
        is_named |= own
    return list(names)


def is_a_holding(column: str) -> bool:
    """Raises ValueError if the text is no column's name."""
    return decode_column(column)[0] in _SUBSCRIPTS


def holdings_in(fleet: Fleet, columns: Mapping[str, float]) -> tuple[Holdings, Floats]:
    """The holdings among a solution's columns, and how many vehicles each has.

    Raises KeyError, with the column's name, for one that this model cannot have.
    """
    of_positions = PositionChoices(fleet, positions_of(fleet))
    # A city has 300,000 choices, and only those that share their position and periods with some column are named.
    in_positions = (subscripts for kind, subscripts in map(decode_column, columns) if kind is Column.SUCCESSOR)
    span = len(fleet.timeline) + 1
    used = [(position * span + arrival) * span + disposal for position, _, arrival, disposal in in_positions]
    arrival = of_positions.arrival
    is_used = np.isin((of_positions.position * span + arrival) * span + of_positions.disposal, used)
    choices = Holdings.joined([pooled_holdings(fleet), of_positions[np.flatnonzero((arrival <= 0) | is_used)]])
    places = {name: place for place, name in enumerate(names_of(choices))}
    chosen = {places[column]: count for column, count in columns.items() if column in places or is_a_holding(column)}
    order = sorted(chosen)
    return choices[np.array(order, np.intp)], np.array([chosen[place] for place in order], float)
