"""The ways in which a part of a model is laid out as a table. Each layout both writes and reads itself."""

import contextlib
import re
import unicodedata
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

from common.document import KeyPath, tidy
from common.errors import InputError, Refusal, quote, suggest
from common.schema import Record, explanation, scalar_keys
from common.values import to_truth, to_whole_number
from common.yaml_reader import parse_value
from genlcp.forms.sheets.gathering import Gathering, Line
from genlcp.forms.sheets.sheet import Sheet
from genlcp.forms.yaml_writer import flow


class Written(NamedTuple):
    headings: list[tuple[Any, str]]
    """Each with its explanation."""
    rows: list[list[Any]]


class Layout(Protocol):
    @property
    def name(self) -> str: ...
    @property
    def key(self) -> str:
        """The heading of the column that says what each row is about."""

    def write(self, data: dict[str, Any]) -> Written: ...
    def read(self, sheet: Sheet, into: Gathering) -> None: ...


@dataclass(frozen=True)
class Settings:
    """A row for each of the model's single values."""

    schema: type[Record]
    name: str = "settings"
    key: str = "setting"

    def write(self, data: dict[str, Any]) -> Written:
        headings = [(self.key, "its name"), ("value", "leave it blank for the default"), ("meaning", "not read")]
        return Written(
            headings, [[key, data.get(key), explanation(self.schema, key)] for key in scalar_keys(self.schema)]
        )

    def read(self, sheet: Sheet, into: Gathering) -> None:
        known = scalar_keys(self.schema)
        for line in into.lines(sheet, self.key, ["value"]):
            if (key := tidy(line.key.text)) not in known:
                into.refuse(line.key.place, f"unknown setting {quote(line.key.text)}", suggest(key, known))
            elif cell := line.cells.get("value"):
                into.put(into.data, (key,), cell.text if key in ("name", "unit") else cell.number, cell.place)


@dataclass(frozen=True)
class Records:
    """A row for each vehicle, process or the like, and a column for each of its single values."""

    name: str
    key: str
    record: type[Record]

    def write(self, data: dict[str, Any]) -> Written:
        keys, items = scalar_keys(self.record), data.get(self.name, {})
        headings = [(key, explanation(self.record, key)) for key in keys]
        if self.key in keys:
            return Written(headings, [[item.get(key) for key in keys] for item in items])
        rows = [[name, *(item.get(key) for key in keys)] for name, item in items.items()]
        return Written([(self.key, "its name"), *headings], rows)

    def read(self, sheet: Sheet, into: Gathering) -> None:
        keys = scalar_keys(self.record)
        items: Any = into.data.setdefault(self.name, [] if self.key in keys else {})
        into.places[self.name,] = sheet.source
        for line in into.lines(sheet, self.key, keys):
            item = {key: cell.number for key, cell in line.cells.items()}
            path: KeyPath = (self.name, len(items) if self.key in keys else line.key.text)
            if self.key in keys:
                items.append({self.key: line.key.number, **item})
                into.places[path] = into.places[*path, self.key] = line.key.place
            elif not into.put(items, path, item, line.key.place):
                continue
            into.places |= {(*path, key): line.places.of(key) for key in keys if key != self.key}


@dataclass(frozen=True)
class Values:
    """A row for each name, with one number."""

    name: str
    key: str
    value: str
    about: str

    def write(self, data: dict[str, Any]) -> Written:
        return Written(
            [(self.key, "its name"), (self.value, self.about)], [list(each) for each in data[self.name].items()]
        )

    def read(self, sheet: Sheet, into: Gathering) -> None:
        values = into.data.setdefault(self.name, {})
        into.places[self.name,] = sheet.source
        for line in into.lines(sheet, self.key, [self.value]):
            cell = line.cells.get(self.value)
            into.put(values, (self.name, line.key.text), cell.number if cell else "", line.places.of(self.value))


@dataclass(frozen=True)
class Grid:
    """A row for each of `parent`'s records, with the names or years of one of its keys across the top."""

    name: str
    parent: Records
    field: str
    about: str
    names: Callable[[dict[str, Any]], Collection[str]] = lambda data: ()
    """The names that may stand across the top, given the rest of the model."""
    is_list: bool = False

    @property
    def key(self) -> str:
        return self.parent.key

    def write(self, data: dict[str, Any]) -> Written:
        items = data.get(self.parent.name, {})
        named = items.items() if isinstance(items, dict) else [(item[self.key], item) for item in items]
        own = [(name, item.get(self.field, {})) for name, item in named]
        own = [(name, dict.fromkeys(cells, "yes") if self.is_list else cells) for name, cells in own]
        across = _distinct(heading for _, cells in own for heading in cells)
        across = sorted(across) if self.field == "inherited" else across
        first = (self.key, f"as in the {self.parent.name} table; then {self.about}")
        rows = [[name, *map(cells.get, across)] for name, cells in own]
        return Written([first, *((heading, self.about) for heading in across)], rows if across else [])

    def read(self, sheet: Sheet, into: Gathering) -> None:
        for line in into.lines(sheet, self.key, names=self.names(into.data)):
            if (path := self._owner(line, into)) is None:
                continue
            item: dict[str, Any] = into.data[path[0]][path[1]]
            cells = self._members(line, into) if self.is_list else line.cells
            value = list(cells) if self.is_list else {heading: cell.number for heading, cell in cells.items()}
            if into.put(item, (*path, self.field), value, line.key.place):
                for at, (heading, cell) in enumerate(cells.items()):
                    into.places[*path, self.field, at if self.is_list else heading] = cell.place

    def _owner(self, line: Line, into: Gathering) -> tuple[str, Any] | None:
        items = into.data.get(self.parent.name, {})
        if isinstance(items, dict):
            owners, wanted = {name: name for name in items}, line.key.text
        else:
            owners, wanted = {_year(item[self.key]): at for at, item in enumerate(items)}, _year(line.key.number)
        if wanted not in owners and owners:
            into.refuse(
                line.key.place, f"{quote(wanted)} is not in the {self.parent.name} table", suggest(wanted, owners)
            )
        elif wanted not in owners:
            into.refuse(
                line.key.place, f"there are no {self.parent.name}", f"List them in the {self.parent.name} table."
            )
        return (self.parent.name, owners[wanted]) if wanted in owners else None

    def _members(self, line: Line, into: Gathering) -> dict[str, Any]:
        members = {}
        for heading, cell in line.cells.items():
            try:
                if cell.text.lower() in ("x", "1") or (cell.text != "0" and to_truth(cell.text)):
                    members[heading] = cell
            except Refusal as refusal:
                into.refuse(cell.place, refusal.problem, "Write yes, or leave it blank.")
        return members


@dataclass(frozen=True)
class Alternatives:
    """A row for each alternative of each task, with the vehicles across the top."""

    name: str = "alternatives"
    key: str = "task"

    def write(self, data: dict[str, Any]) -> Written:
        headings = [
            (self.key, "its name; blank means the same as above. A row for each mix of vehicles that can do it")
        ]
        headings += [(name, "how many of this vehicle the mix needs") for name in data["vehicles"]]
        rows = [
            [name, *map(dict(zip(task["vehicles"], counts, strict=True)).get, data["vehicles"])]
            for name, task in data.get("tasks", {}).items()
            for counts in task["alternatives"]
        ]
        return Written(headings, rows)

    def read(self, sheet: Sheet, into: Gathering) -> None:
        by_task: dict[str, list[Line]] = {}
        name = ""
        for line in into.lines(sheet, self.key, names=into.data.get("vehicles", ())):
            by_task.setdefault(name := line.key.text or name, []).append(line)
            if not line.cells:
                into.refuse(
                    line.key.place, "this alternative is empty", "Give its counts, or 0 if it needs no vehicle."
                )
        into.data["tasks"] = {}
        header = (sheet.header(self.key) or (0, 0))[0]
        spellings: dict[str, str] = {}
        for name, lines in by_task.items():
            first = spellings.setdefault(
                re.sub(r"\W", "", unicodedata.normalize("NFKC", name)).casefold() or name, name
            )
            if first != name:
                problem = f"{quote(name)} and {quote(first)} look like one task, spelt two ways"
                into.refuse(lines[0].key.place, problem, "Spell them alike, or tell them apart by a letter or a digit.")
            path, columns = ("tasks", name), lines[0].places.columns
            vehicles = [vehicle for vehicle in columns if any(vehicle in line.cells for line in lines)]
            counts = [[line.cells[each].number if each in line.cells else "0" for each in vehicles] for line in lines]
            into.put(into.data["tasks"], path, {"vehicles": vehicles, "alternatives": counts}, lines[0].key.place)
            for at, vehicle in enumerate(vehicles):
                into.places[*path, "vehicles", at] = sheet.place(header, columns[vehicle])
                into.places |= {
                    (*path, "alternatives", row, at): line.places.of(vehicle) for row, line in enumerate(lines)
                }


@dataclass(frozen=True)
class PastPeriods:
    name: str = "past_periods"
    key: str = "first_year"

    def write(self, data: dict[str, Any]) -> Written:
        about = "vehicles bought within a past period count as bought in its first year"
        return Written([(self.key, about), ("last_year", "before the plan starts")], data.get(self.name, []))

    def read(self, sheet: Sheet, into: Gathering) -> None:
        spans = into.data.setdefault(self.name, [])
        for line in into.lines(sheet, self.key, ["last_year"]):
            into.places[self.name, len(spans)] = line.key.place
            into.places[self.name, len(spans), 1] = line.places.of("last_year")
            spans.append([line.key.number, line.cells.get("last_year", line.key).number])


@dataclass(frozen=True)
class Scenarios:
    name: str = "scenarios"
    key: str = "scenario"

    def write(self, data: dict[str, Any]) -> Written:
        headings = [
            (self.key, "its name; a row for each value that it changes"),
            ("path", "what to change, such as vehicles.E40.unit_cost or periods.*.budget"),
            ("value", "the new value"),
        ]
        rows: list[list[Any]] = []
        for name, changes in data.get(self.name, {}).items():
            own = [
                [name, path, flow(value, as_typed=True) if isinstance(value, dict | list) else value]
                for path, value in changes.items()
            ]
            rows += own or [[name]]
        return Written(headings, rows)

    def read(self, sheet: Sheet, into: Gathering) -> None:
        scenarios, name = into.data.setdefault(self.name, {}), ""
        for line in into.lines(sheet, self.key, ["path", "value"]):
            changes = scenarios.setdefault(name := line.key.text or name, {})
            into.places.setdefault((self.name, name), line.key.place)
            if line.cells:
                path = line.cells["path"].text if "path" in line.cells else ""
                value: Any = line.cells["value"].number if "value" in line.cells else ""
                try:
                    value = parse_value(value, line.places.of("value")) if value.startswith(("{", "[")) else value
                except InputError as error:
                    into.faults += error.faults
                into.put(changes, (self.name, name, path), value, line.places.of("path"))


def _distinct(items: Iterable[Any]) -> list[Any]:
    return list(dict.fromkeys(items))


def _year(text: str) -> str:
    with contextlib.suppress(Refusal):
        return str(to_whole_number(text))
    return text
