"""When each vehicle was bought, and when the export was made."""

from datetime import date

import numpy as np

from genlcp.drafting.cells.amounts import MILES
from genlcp.drafting.cells.dates import moments_of
from genlcp.drafting.units import Units
from lcp_common.exchange.matrix import Floats

_PURCHASES_IN_A_YEAR = 12
"""A fleet that buys on so many days in a year made its export within about a month of its last purchase."""
_BEFORE_SERVICE = 0.25
"""Years. A vehicle may be in the workshop for so long before the date on which it enters service."""


class Calendar:
    """`year` is the roster's year for each vehicle, from which the model counts its age."""

    def __init__(self, units: Units, year: Floats) -> None:
        self.year = year
        self.first_year = units.this_year + 1
        self.latest = max(self.first_year, date.today().year) + 1
        """The latest year that a date in the records could mean."""
        self.is_day_first = units.measures.distance_unit != MILES or units.measures.currency == "GBP"
        rows = units.rows
        moments = moments_of(rows.cells("year"), self.latest, self.is_day_first, rows.export.epoch).years.to_numpy()
        acquired = units.table["year"].to_numpy()
        is_dated = (moments // 1 == acquired) & (moments % 1 != 0.5)
        is_dated &= bool((moments[is_dated] % 1 > 1 / 365).any())  # dates that are all 1 January are only years
        self.bought: Floats = np.where(is_dated, moments, acquired + 0.5)
        self.earliest: Floats = np.where(is_dated, moments, acquired) - _BEFORE_SERVICE
        """The first moment at which a line can be about this vehicle, and not about an earlier one with its id."""
        self.is_new: np.ndarray = acquired == year
        """Whether its meter started from 0 when it was bought."""

        self.exported = _when_exported(np.unique(moments[is_dated]), self.first_year)
        self.first_run: Floats = np.where(self.is_new & is_dated, self.bought, year)
        """When its meter started. With no date, that is the start of its year, as in the model."""

    def age_at(self, moment: Floats, vehicles: np.ndarray) -> Floats:
        """As the model counts it, so that the middle of the year of purchase is age 1."""
        age: Floats = np.maximum(moment - self.year[vehicles] + 0.5, 1.0)
        return age


def _when_exported(purchases: Floats, first_year: int) -> float:
    """An export is made in the year before its plan, and after its last purchase. With no dates, it is at the end."""
    if not len(purchases):
        return first_year
    last = float(purchases[-1])
    in_a_year = int((purchases > last - 1).sum())
    if in_a_year >= _PURCHASES_IN_A_YEAR and last > first_year - 1:
        return min(last + 0.5 / in_a_year, first_year)
    return (max(last, first_year - 1) + first_year) / 2


def in_words(moment: float) -> str:
    return f"{date(int(moment), int(moment % 1 * 12) + 1, 1):%B %Y}"
