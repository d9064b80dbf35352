"""Tables of single values: a cell for each."""

from collections.abc import Callable, Container
from dataclasses import dataclass
from functools import partial
from typing import Any

from genlcp.forms.sheets.gathering import Cell, Gathering, Places
from genlcp.forms.sheets.layouts.layout import Written, from_cell, to_cell
from genlcp.forms.sheets.sheet import Sheet
from lcp_common.base.errors import quote, suggest
from lcp_common.fleet.schema.roster import OwnedVehicle
from lcp_common.input.document import RecordPlace, tidy
from lcp_common.input.schema import Record, example, explanation, keys_of, scalar_keys

_ZERO_IF_DASH = ("operating_cost", "unit_cost", "grant", "order_cost", "price", "distance")
"""Beside the keys whose default is 0. On others, such as a budget or a roster row's own price, a dash could also mean
that there is none."""


def _about(schema: type[Record], key: str) -> str:
    return f"{explanation(schema, key)}. Example: " + example(schema, key).strip('"')


def _reader(key: str, schema: type[Record]) -> Callable[[Cell, Gathering], Any]:
    about = keys_of(schema)[key]
    if (key in _ZERO_IF_DASH and schema is not OwnedVehicle) or about.default == 0:
        return lambda cell, into: from_cell(cell.or_zero(), about.way, into)
    return lambda cell, into: from_cell(cell, about.way, into)


@dataclass(frozen=True)
class SettingsTable:
    """A row for each of the model's single values."""

    schema: type[Record]
    name: str = "settings"
    key: str = "setting"

    def write(self, data: dict[str, Any]) -> Written:
        headings = [(self.key, "its name"), ("value", "leave it blank for the default"), ("meaning", "not read")]
        rows = [
            [key, to_cell(data.get(key), keys_of(self.schema)[key].way, data), _about(self.schema, key)]
            for key in scalar_keys(self.schema)
        ]
        return Written(headings, rows)

    def read(self, sheet: Sheet, into: Gathering) -> None:
        known = scalar_keys(self.schema)
        for line in into.lines(sheet, self.key, ["value"]):
            if (key := tidy(line.key.text)) not in known:
                into.refuse(line.key.place, f"unknown setting {quote(line.key.text)}", suggest(key, known))
            elif cell := line.cells.get("value"):
                into.put(into.data, (key,), _reader(key, self.schema)(cell, into), cell.place)


@dataclass(frozen=True)
class Records:
    """A row for each vehicle, process or the like, and a column for each of its single values.

    If `key` is one of the record's own keys, the records form a list. Otherwise it heads their names.
    """

    name: str
    key: str
    record: type[Record]

    def write(self, data: dict[str, Any]) -> Written:
        keys = scalar_keys(self.record)
        headings = [(key, _about(self.record, key)) for key in keys]

        def cells(item: dict[str, Any]) -> list[Any]:
            return [to_cell(item.get(key), keys_of(self.record)[key].way, data) for key in keys]

        items = data.get(self.name, {})
        if self.key in keys:
            return Written(headings, [cells(item) for item in items])
        return Written([(self.key, "its name"), *headings], [[name, *cells(item)] for name, item in items.items()])

    def read(self, sheet: Sheet, into: Gathering) -> None:
        keys = scalar_keys(self.record)
        is_list = self.key in keys
        items: Any = into.data.setdefault(self.name, [] if is_list else {})
        into.places[self.name,] = sheet.source
        readers = {key: _reader(key, self.record) for key in keys}
        for line in into.lines(sheet, self.key, keys):
            cells = {self.key: line.key, **line.cells} if is_list else line.cells
            item = {key: readers[key](cell, into) for key, cell in cells.items()}
            place = RecordPlace(line.key.place, partial(_place_of_key, line.places, readers, self.key))
            if is_list:
                into.places[self.name, len(items)] = place
                items.append(item)
            else:
                into.put(items, (self.name, line.key.text), item, place)


def _place_of_key(places: Places, keys: Container[str], own_key: str, key: str) -> str | None:
    return places.of(key) if key in keys and key != own_key else None


@dataclass(frozen=True)
class Values:
    """A row for each name in one of the model's own blocks, with its value."""

    name: str
    schema: type[Record]
    field: str
    key: str
    value: str
    about: str

    def write(self, data: dict[str, Any]) -> Written:
        way = keys_of(self.schema)[self.field].way
        rows = [[name, to_cell(value, way, data)] for name, value in data.get(self.field, {}).items()]
        return Written([(self.key, "its name"), (self.value, self.about)], rows)

    def read(self, sheet: Sheet, into: Gathering) -> None:
        way = keys_of(self.schema)[self.field].way
        values = into.data.setdefault(self.field, {})
        into.places[self.field,] = sheet.source
        for line in into.lines(sheet, self.key, [self.value]):
            cell = line.cells.get(self.value)
            value = from_cell(cell, way, into) if cell else ""
            into.put(values, (self.field, line.key.text), value, line.places.of(self.value))
