"""The vehicles that hardly move, with what each costs, for the manager to judge."""

from collections.abc import Collection, Iterator, Sequence

import numpy as np

from lcp_common.base.errors import counted
from lcp_common.fleet.assumed import LITTLE_USE, goes_little, is_price_guessed
from lcp_common.fleet.holdings.arrays import Holdings
from lcp_common.fleet.holdings.batches import batches
from lcp_common.fleet.holdings.choices import as_measured
from lcp_common.fleet.positions import positions_of
from lcp_common.fleet.schema.model import Fleet
from repgen.content import Cell, Heading, Table
from repgen.wording import money

_HEADINGS = [
    *(Heading(key, key.capitalize(), "text") for key in ("id", "type", "group")),
    Heading("distance", "Yearly distance", "count"),
    Heading("why", "Why it is listed", "text"),
    Heading("due", "Due", "year"),
    Heading("replacement_cost", "Cost to replace", "money"),
    Heading("yearly_cost", "Cost a year", "money"),
    Heading("label", "Description", "text"),
]
_MOST_IN_TEXT = 20


class LittleUsed:
    """Those that the records mark as under-used, and those whose measured distance is low."""

    def __init__(self, fleet: Fleet, apart_from: Collection[str] = ()) -> None:
        self.fleet = fleet
        self.positions = [
            position
            for position in positions_of(fleet)
            if (position.row.low_use or goes_little(fleet, position.row))
            and not (position.is_new or position.row.id in apart_from)
        ]
        self.prices, self.yearly = np.zeros((2, len(self.positions)))
        counts = np.array([position.row.count for position in self.positions])
        for batch in batches(fleet, Holdings.of(list(map(as_measured, self.positions)))):
            now = np.full(len(batch.places), fleet.first_year)
            self.prices[batch.places] = batch.costs.price_in(now) * counts[batch.places]
            self.yearly[batch.places] = batch.costs.annual_cost(now) * counts[batch.places]
        self.is_marked = np.array([position.row.low_use for position in self.positions], bool)

    def sentences(self) -> Iterator[str]:
        if self.is_marked.any():
            yield f"Your records mark {self._vehicles(self.is_marked)} as under-used. {self._costs(self.is_marked)}"
        if not self.is_marked.all():
            which = f"{'Another ' if self.is_marked.any() else ''}{self._vehicles(~self.is_marked)}"
            yield f"{which} went less than {LITTLE_USE} in a year. {self._costs(~self.is_marked)}"

    def _vehicles(self, which: np.ndarray) -> str:
        return counted(sum(self.positions[at].row.count for at in np.flatnonzero(which)), "vehicle")

    def _costs(self, which: np.ndarray) -> str:
        price, yearly = (money(each[which].sum(), self.fleet.unit) for each in (self.prices, self.yearly))
        sentence = f"Replacing them would cost {price}, and keeping such vehicles costs {yearly} a year."
        guessed = sum(is_price_guessed(self.fleet, self.positions[at].row) for at in np.flatnonzero(which))
        return f"{sentence} The price of {guessed:,} of them is a guess." if guessed else sentence

    def tables(self) -> list[Table]:
        """None if there are no such vehicles."""
        rows: list[Sequence[Cell]] = []
        for at in np.argsort(-self.yearly, kind="stable").tolist():
            position = self.positions[at]
            row = position.row
            why = "marked as under-used" if row.low_use else "low distance"
            costs = float(self.prices[at]), float(self.yearly[at])
            rows.append([row.id, row.type, row.group, row.distance, why, position.vintage.due, *costs, row.label])
        note = (
            "Cost a year is what buying, running and selling such a vehicle comes to over its life, without fuel. "
            "A vehicle may be needed however little it moves, so these are for you to judge."
        )
        footer: list[Cell] = ["All", *[None] * 5, float(self.prices.sum()), float(self.yearly.sum()), None]
        title = "Little-used vehicles"
        table = Table("little_used", title, _HEADINGS, rows, note, [footer], place="detail", most_in_text=_MOST_IN_TEXT)
        return [table] if rows else []
