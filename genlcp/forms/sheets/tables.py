"""The tables of each kind of model, and the way between them and a Document."""

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

from common.capacity import Capacity, Process
from common.document import Document, tidy
from common.errors import Fault, bad_input, nearest, quote
from common.fleet.checks.resources import where_used
from common.fleet.model import Fleet, Period
from common.fleet.vehicle import Program, Vehicle
from common.models import Model, plain
from common.modular import Application, Modular
from genlcp.forms.sheets.gathering import Gathering
from genlcp.forms.sheets.layouts.alternatives import Alternatives
from genlcp.forms.sheets.layouts.grid import Grid
from genlcp.forms.sheets.layouts.layout import Layout, Written
from genlcp.forms.sheets.layouts.lists import PastPeriods, Scenarios
from genlcp.forms.sheets.layouts.records import Records, Settings, Values
from genlcp.forms.sheets.layouts.varying import Varying
from genlcp.forms.sheets.sheet import Sheet

GUIDE = "guide"
"""The workbook's sheet of explanations. It is not read."""

_VEHICLES, _PERIODS = Records("vehicles", "vehicle", Vehicle), Records("periods", "first_year", Period)
_PROGRAMS = Records("programs", "program", Program)
_PROCESSES, _APPLICATIONS = (
    Records("processes", "process", Process),
    Records("applications", "application", Application),
)


def _under(key: str) -> Callable[[dict[str, Any]], Collection[str]]:
    return lambda data: data.get(key, ())


def _resources(data: dict[str, Any]) -> Collection[str]:
    return [name for _, name in where_used(data)]


LAYOUTS: dict[str, tuple[Layout, ...]] = {
    "fleet": (
        Settings(Fleet),
        _VEHICLES,
        Varying("by_year", Fleet, is_dated=True),
        Varying("by_age", Fleet, is_dated=False),
        Grid("inherited", _VEHICLES, "inherited", "a column for each year of purchase: how many are owned"),
        _PERIODS,
        Grid(
            "workload", _PERIODS, "tasks", "a column for each task: how many times it is done at once", _under("tasks")
        ),
        Alternatives(),
        Grid("uses", _VEHICLES, "uses", "a column for each resource: the amount for one vehicle in use"),
        Grid("limits", _PERIODS, "limits", "a column for each resource: the most that may be used", _resources),
        _PROGRAMS,
        Grid(
            "program_vehicles",
            _PROGRAMS,
            "vehicles",
            "a column for each vehicle: yes if it shares the cost",
            _under("vehicles"),
            True,
        ),
        PastPeriods(),
        Scenarios(),
    ),
    "capacity": (
        Settings(Capacity),
        Values(
            "requirements",
            Capacity,
            "requirements",
            "product",
            "amount",
            "the net output needed; negative for a limit on an input",
        ),
        _PROCESSES,
        Grid(
            "outputs",
            _PROCESSES,
            "outputs",
            "a column for each product: the output of one unit of capacity",
            _under("requirements"),
        ),
        Scenarios(),
    ),
    "modular": (
        Settings(Modular),
        Values("parts", Modular, "parts", "part", "cost", "the cost of one"),
        _APPLICATIONS,
        Grid(
            "needs", _APPLICATIONS, "needs", "a column for each part: how many one application needs", _under("parts")
        ),
        Scenarios(),
    ),
}
TABLE_NAMES = {layout.name for layouts in LAYOUTS.values() for layout in layouts}
KEY_HEADINGS = {layout.key for layouts in LAYOUTS.values() for layout in layouts}


def tables_of(model: Model) -> dict[str, Written]:
    """Every table, the empty ones too: they show what can be added, and replace any left by another model."""
    data = plain(model)
    return {layout.name: layout.write(data) for layout in LAYOUTS[model.kind]}


def document_of(source: str, sheets: Sequence[Sheet], unreadable: Mapping[str, Sequence[Fault]]) -> Document:
    into, by_name = Gathering(), dict[str, Sheet]()
    for sheet in sheets:
        if by_name.setdefault(tidy(sheet.name), sheet) is not sheet:
            into.refuse(
                sheet.source, f"this table is given twice, here and as {by_name[tidy(sheet.name)].source}", "Keep one."
            )
    kind = _kind(source, by_name)
    known = [layout.name for layout in LAYOUTS[kind]]
    for layout in sorted(LAYOUTS[kind], key=_reading_order):
        if sheet_found := by_name.get(layout.name):
            into.faults += unreadable.get(sheet_found.name, ())
            layout.read(sheet_found, into)
    into.data.setdefault("kind", kind)
    notes = []
    for name, sheet in by_name.items():
        if name in known or name == GUIDE or not sheet.rows:
            continue
        if meant := nearest(name, [each for each in known if each not in by_name]):
            into.refuse(
                sheet.source, f"unknown table {quote(sheet.name)}", f"Did you mean {quote(meant)}? If not, rename it."
            )
        else:
            notes.append(f"{sheet.source}: not read, since a {kind} model has no table of this name.")
    return Document(source, into.data, into.places, tuple(into.faults), tuple(notes))


def _reading_order(layout: Layout) -> int:
    """A table is read after those that it refers to."""
    return {Grid: 1, Varying: 2}.get(type(layout), 0)


def _kind(source: str, by_name: Mapping[str, Sheet]) -> str:
    """As the settings say; or else by the first table that only one kind has."""
    if "settings" in by_name:
        for line in Gathering().lines(by_name["settings"], "setting", ["value"]):
            if tidy(line.key.text) == "kind" and "value" in line.cells and line.cells["value"].text.lower() in LAYOUTS:
                return line.cells["value"].text.lower()
    for kind, layouts in LAYOUTS.items():
        if any(layout.name in by_name for layout in layouts[1:-1]):
            return kind
    remedy = "Start from a template: genlcp --example transit -o fleet.xlsx, or -o fleet/ for CSV."
    raise bad_input(source, "there is no table of a model here, such as 'vehicles'", remedy)
