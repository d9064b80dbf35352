"""The tables of past periods and of scenarios."""

from dataclasses import dataclass
from typing import Any

from genlcp.forms.sheets.gathering import Gathering
from genlcp.forms.sheets.layouts.layout import Written, continued
from genlcp.forms.sheets.sheet import Sheet
from genlcp.forms.yaml_writer import flow


@dataclass(frozen=True)
class PastPeriods:
    """A row for each past period."""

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
    """A row for each change that a scenario makes."""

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
        scenarios = into.data.setdefault(self.name, {})
        for name, line in continued(list(into.lines(sheet, self.key, ["path", "value"])), into):
            changes = scenarios.setdefault(name, {})
            into.places.setdefault((self.name, name), line.key.place)
            if line.cells:
                path = line.cells["path"].text if "path" in line.cells else ""
                value: Any = line.cells["value"].number if "value" in line.cells else ""
                if value.startswith(("{", "[")):
                    value = into.parsed(value, line.places.of("value"))
                into.put(changes, (self.name, name, path), value, line.places.of("path"))
