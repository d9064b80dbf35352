"""A fleet model from the 1972 report's own REPGEN deck, which has the vehicles' costs and the periods but no more.

The learning curves come from the cost file, and the inherited counts from the solution. The tasks stay unknown.
"""

import contextlib
from collections.abc import Mapping
from pathlib import Path

from lcp_common.base.errors import quote
from lcp_common.base.files import read_bytes
from lcp_common.exchange.terms import Term
from lcp_common.fleet.cohorts import past_period
from lcp_common.fleet.names import Column, column_name, decode_column, period_code
from lcp_common.fleet.schema.model import Fleet
from lcp_common.formats.decks.cards import LARGEST_DECK
from lcp_common.formats.decks.tables import TableDeck
from lcp_common.models.kinds import validate_model


def read_report_deck(path: Path, terms: Mapping[str, Term]) -> Fleet:
    deck = TableDeck(read_bytes(path, LARGEST_DECK), path, for_report=True)
    for number, vehicle in enumerate(deck.data["vehicles"].values(), 1):
        term = terms.get(column_name(Column.TOTAL, number))
        if term and term.scale:
            vehicle |= {"first_unit_cost": term.scale, "learning_exponent": term.exponent, "prior_units": term.offset}
        elif term and term.points:
            vehicle["price_points"] = list(term.points)
    fleet = validate_model(deck.document)
    assert isinstance(fleet, Fleet)
    numbers = {period.first_year: number for number, period in enumerate(fleet.timeline, 1)}
    for year, designator in deck.designators:
        expected = period_code(numbers.get(year) or past_period(fleet, year))
        if designator.text.upper() != expected:
            problem = f"expected the designator {expected}, but found {quote(designator.text)}"
            raise designator.refused(problem, "Count 01, 02, ... forwards from the start, and 00, M1, ... backwards.")
    return fleet


def with_inherited(fleet: Fleet, columns: Mapping[str, float]) -> Fleet:
    """The fleet, owning what the solution disposes of or keeps."""
    within = {year for first, last in fleet.past_periods for year in range(first + 1, last + 1)}
    years = [year for year in range(fleet.first_year - 1, -1, -1) if year not in within]
    names = list(fleet.vehicles)
    owned = {name: dict[int, float]() for name in fleet.vehicles}
    for column, count in columns.items():
        with contextlib.suppress(ValueError, IndexError):  # decoding the plan refuses such a column
            kind, subscripts = decode_column(column)
            if kind is Column.INHERITED:
                counts = owned[names[subscripts[0] - 1]]
                year = years[-subscripts[1]]
                counts[year] = counts.get(year, 0.0) + count
    vehicles = {name: each.changed(inherited=owned[name]) for name, each in fleet.vehicles.items()}
    return fleet.changed(vehicles=vehicles)
