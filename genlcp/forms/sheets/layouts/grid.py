"""A table for one key of some records, which holds a block: the block's names stand across the top."""

import contextlib
from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any

from genlcp.forms.sheets.gathering import Cell, Gathering, Line
from genlcp.forms.sheets.layouts.layout import Written, from_cell, to_cell
from genlcp.forms.sheets.layouts.records import Records
from genlcp.forms.sheets.sheet import Sheet
from lcp_common.base.errors import Refusal
from lcp_common.input.schema import keys_of
from lcp_common.input.values import to_truth, to_year_number


@dataclass(frozen=True)
class Grid:
    """A row for each of `parent`'s records, with the names, years or counts of one of its keys across the top."""

    name: str
    parent: Records
    field: str
    about: str
    names: Callable[[dict[str, Any]], Collection[str]] = lambda data: ()
    """The names that may stand across the top, given the rest of the model."""
    is_list: bool = False
    """The key holds a list of names, and each cell says whether its name is among them."""
    by_year: bool = False
    blank_is_zero: bool = True

    @property
    def key(self) -> str:
        return self.parent.key

    def write(self, data: dict[str, Any]) -> Written:
        way = keys_of(self.parent.record)[self.field].way
        items = data.get(self.parent.name, {})
        named = items.items() if isinstance(items, dict) else [(item[self.key], item) for item in items]
        blocks = {name: self._block(item) for name, item in named}
        across = list(dict.fromkeys(heading for block in blocks.values() for heading in block))
        if not any(isinstance(heading, str) for heading in across):
            across.sort()
        first = (self.key, f"as in the {self.parent.name} table; then {self.about}")
        rows = [[name, *(to_cell(block.get(each), way, data) for each in across)] for name, block in blocks.items()]
        return Written([first, *((heading, self.about) for heading in across)], rows if across else [])

    def _block(self, item: dict[str, Any]) -> dict[Any, Any]:
        held = item.get(self.field, {})
        return dict.fromkeys(held, "yes") if self.is_list else dict(held)

    def read(self, sheet: Sheet, into: Gathering) -> None:
        way = keys_of(self.parent.record)[self.field].way
        items = into.data.get(self.parent.name, {})
        is_named = isinstance(items, dict)
        owners: dict[str, Any] = (
            {name: name for name in items} if is_named else {_year(item[self.key]): at for at, item in enumerate(items)}
        )
        for line in into.lines(sheet, self.key, names=self.names(into.data), years=self.by_year):
            wanted = line.key.text if is_named else _period(line.key, items, into)
            if wanted is None or not into.is_listed(wanted, owners, self.parent.name, line.key.place):
                continue
            path = (self.parent.name, owners[wanted], self.field)
            cells = self._members(line, into) if self.is_list else line.cells
            if self.blank_is_zero:
                cells = {heading: cell.or_zero() for heading, cell in cells.items()}
            value = list(cells) if self.is_list else {each: from_cell(cell, way, into) for each, cell in cells.items()}
            if into.put(items[owners[wanted]], path, value, line.key.place):
                for at, (heading, cell) in enumerate(cells.items()):
                    into.places[*path, at if self.is_list else heading] = cell.place

    def _members(self, line: Line, into: Gathering) -> dict[str, Cell]:
        members = {}
        for heading, cell in line.cells.items():
            try:
                if cell.text.lower() in ("x", "1") or (cell.or_zero().number != "0" and to_truth(cell.text)):
                    members[heading] = cell
            except Refusal as refusal:
                into.refuse(cell.place, refusal.problem, "Write yes, or leave it blank.")
        return members


def _period(cell: Cell, periods: list[dict[str, Any]], into: Gathering) -> str | None:
    """The first year of the period that a row names, by that year or as reports do: `2028-29`."""
    for period in periods:
        first = _year(period["first_year"])
        last = _year(period.get("last_year", first))
        if cell.text in (period["first_year"], f"{first}-{last}", f"{first}-{last[-2:]}"):
            return first
    try:
        return str(to_year_number(cell.number))
    except Refusal as refusal:
        into.refuse(cell.place, f"a period's first year belongs here, but {refusal.problem}", refusal.remedy)
        return None


def _year(text: Any) -> str:
    with contextlib.suppress(Refusal):
        return str(to_year_number(text))
    return str(text)
