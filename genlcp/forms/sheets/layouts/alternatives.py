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
        about = "its name; blank means the same as above. A row for each mix of vehicles that can do it"
        headings = [(name, "how many of this vehicle the mix needs") for name in data["vehicles"]]
        rows = []
        for name, task in data.get("tasks", {}).items():
            for counts in task.get("alternatives", ()):
                cells = dict(zip(task["vehicles"], counts, strict=True))
                rows.append([name, *(cells.get(heading) for heading, _ in headings)])
        return Written([(self.key, about), *headings], rows)

    def read(self, sheet: Sheet, into: Gathering) -> None:
        by_task: dict[str, list[Line]] = {}
        name = ""
        for line in into.lines(sheet, self.key, names=into.data.get("vehicles", ())):
            name = line.key.text or name
            by_task.setdefault(name, []).append(line)
            if not line.cells:
                remedy = "Give its counts, or 0 if it needs no vehicle."
                into.refuse(line.key.place, "this alternative is empty", remedy)
        _refuse_lookalikes(by_task, into)
        header, _ = sheet.header(self.key) or (0, 0)
        for name, lines in by_task.items():
            _take_task(name, lines, header, into)


def _refuse_lookalikes(by_task: dict[str, list[Line]], into: Gathering) -> None:
    """Unless the tasks table has both names, they are more likely one task with a slip in it."""
    listed = into.data.get("tasks", {})
    spellings: dict[str, str] = {}
    for name, lines in by_task.items():
        letters = re.sub(r"\W", "", unicodedata.normalize("NFKC", name)).casefold()
        first = spellings.setdefault(letters or name, name)
        if first != name and not (first in listed and name in listed):
            problem = f"{quote(name)} and {quote(first)} look like one task, spelt two ways"
            into.refuse(lines[0].key.place, problem, "Spell them alike, or tell them apart by a letter or a digit.")


def _take_task(name: str, lines: list[Line], header: int, into: Gathering) -> None:
    """A task's columns are those that any of its rows fills."""
    path = ("tasks", name)
    places = lines[0].places
    headings = [heading for heading in places.columns if any(heading in line.cells for line in lines)]
    task = into.data.setdefault("tasks", {}).setdefault(name, {})
    into.places.setdefault(path, lines[0].key.place)
    into.places[*path, "alternatives"] = lines[0].key.place
    task["vehicles"] = headings
    task["alternatives"] = [
        [line.cells[heading].number if heading in line.cells else "0" for heading in headings] for line in lines
    ]
    for column, heading in enumerate(headings):
        into.places[*path, "vehicles", column] = places.sheet.place(header, places.columns[heading])
        into.places |= {(*path, "alternatives", row, column): line.places.of(heading) for row, line in enumerate(lines)}
