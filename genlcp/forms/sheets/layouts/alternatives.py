"""The one table that holds the alternatives of all the tasks."""

import re
import unicodedata
from dataclasses import dataclass
from typing import Any

from genlcp.forms.sheets.gathering import Gathering, Line
from genlcp.forms.sheets.layouts.layout import Written, continued
from genlcp.forms.sheets.sheet import Sheet
from lcp_common.base.errors import quote

_RESOURCE = re.compile(r"resource\s*:\s*(.+)", re.IGNORECASE)


@dataclass(frozen=True)
class Alternatives:
    """A row for each alternative of each task, with the vehicles, then any `resource: NAME`, across the top."""

    name: str = "alternatives"
    key: str = "task"

    def write(self, data: dict[str, Any]) -> Written:
        about = "its name; blank means the same as above. A row for each mix of vehicles that can do it"
        headings = [(name, "how many of this vehicle the mix needs") for name in data["vehicles"]]
        tasks = data.get("tasks", {})
        resources = dict.fromkeys(name for task in tasks.values() for name in task.get("resources", ()))
        headings += [(f"resource: {name}", "how much of this the mix uses in a year") for name in resources]
        rows = []
        for name, task in tasks.items():
            columns = [*task.get("vehicles", ()), *(f"resource: {each}" for each in task.get("resources", ()))]
            for counts in task.get("alternatives", ()):
                cells = dict(zip(columns, counts, strict=True))
                rows.append([name, *(cells.get(heading) for heading, _ in headings)])
        return Written([(self.key, about), *headings], rows)

    def read(self, sheet: Sheet, into: Gathering) -> None:
        by_task: dict[str, list[Line]] = {}
        for name, line in continued(list(into.lines(sheet, self.key, names=into.data.get("vehicles", ()))), into):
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
    filled = [heading for heading in places.columns if any(heading in line.cells for line in lines)]
    resources = {heading: resource for heading in filled if (resource := _resource_of(heading, into.data))}
    vehicles = {heading: heading for heading in filled if heading not in resources}
    headings = [*vehicles, *resources]
    task = into.data.setdefault("tasks", {}).setdefault(name, {})
    into.places.setdefault(path, lines[0].key.place)
    into.places[*path, "alternatives"] = lines[0].key.place
    for key, names in (("vehicles", vehicles), ("resources", resources)):
        task[key] = list(names.values())
        for position, heading in enumerate(names):
            into.places[*path, key, position] = places.sheet.place(header, places.columns[heading])
    task["alternatives"] = [
        [line.cells[heading].or_zero().number if heading in line.cells else "0" for heading in headings]
        for line in lines
    ]
    for column, heading in enumerate(headings):
        into.places |= {(*path, "alternatives", row, column): line.places.of(heading) for row, line in enumerate(lines)}


def _resource_of(heading: str, data: dict[str, Any]) -> str | None:
    """The resource that a column is for. One that the resources table lists needs no prefix."""
    if heading in data.get("vehicles", ()):
        return None
    if prefixed := _RESOURCE.fullmatch(heading):
        return prefixed[1]
    return heading if heading in data.get("resources", ()) else None
