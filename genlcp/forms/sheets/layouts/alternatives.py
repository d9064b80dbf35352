"""The one table that holds the alternatives of all the tasks."""

import re
import unicodedata
from dataclasses import dataclass
from typing import Any

from common.errors import quote
from genlcp.forms.sheets.gathering import Gathering, Line
from genlcp.forms.sheets.layouts.layout import Written
from genlcp.forms.sheets.sheet import Sheet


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
