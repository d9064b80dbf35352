"""The tables of each kind of model, and the way between them and a Document."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from typing import Any

from genlcp.forms.sheets.gathering import REMARKS, Gathering
from genlcp.forms.sheets.layouts.alternatives import Alternatives
from genlcp.forms.sheets.layouts.assumed import Assumed
from genlcp.forms.sheets.layouts.grid import Grid
from genlcp.forms.sheets.layouts.layout import Layout, Written
from genlcp.forms.sheets.layouts.lists import PastPeriods, Scenarios
from genlcp.forms.sheets.layouts.records import Records, SettingsTable, Values
from genlcp.forms.sheets.layouts.varying import Varying
from genlcp.forms.sheets.remarks import is_hidden_in_a_draft, with_remarks
from genlcp.forms.sheets.sheet import Sheet
from lcp_common.base.errors import bad_input, nearest, quote
from lcp_common.fleet.checks.resources import where_used
from lcp_common.fleet.schema.curve import Program
from lcp_common.fleet.schema.evidence import Assumption, Evidence
from lcp_common.fleet.schema.model import Fleet
from lcp_common.fleet.schema.paying import Fund
from lcp_common.fleet.schema.period import Period
from lcp_common.fleet.schema.roster import OwnedVehicle
from lcp_common.fleet.schema.rule import Rule
from lcp_common.fleet.schema.task import Resource, Task
from lcp_common.fleet.schema.vehicle import Vehicle
from lcp_common.input.document import Document, KeyPath, tidy
from lcp_common.input.schema import keys_of
from lcp_common.models.capacity import Capacity, Process
from lcp_common.models.kinds import Model, plain
from lcp_common.models.modular import Application, Modular

GUIDE = "guide"
"""The workbook's sheet of explanations. It is not read."""

_VEHICLES = Records("vehicles", "vehicle", Vehicle)
_PERIODS = Records("periods", "first_year", Period)
_RESOURCES = Records("resources", "resource", Resource)
_PROGRAMS = Records("programs", "program", Program)
_FUNDS = Records("funds", "fund", Fund)
_PROCESSES = Records("processes", "process", Process)
_APPLICATIONS = Records("applications", "application", Application)


_POINTS = "a column for each count: what the first so many ever bought cost in all"


def _under(key: str) -> Callable[[dict[str, Any]], Collection[str]]:
    return lambda data: data.get(key, ())


def _resources(data: dict[str, Any]) -> Collection[str]:
    return [name for _, name in where_used(data)]


LAYOUTS: dict[str, tuple[Layout, ...]] = {
    "fleet": (
        SettingsTable(Fleet),
        _VEHICLES,
        Varying("by_year", Fleet, is_dated=True),
        Varying("by_age", Fleet, is_dated=False),
        Grid(
            "inherited", _VEHICLES, "inherited", "a column for each year of purchase: how many are owned", by_year=True
        ),
        Records("roster", "id", OwnedVehicle),
        Records("tasks", "task", Task),
        Values("groups", Fleet, "groups", "group", "types", "its types, with commas between them"),
        Records("rules", "rule", Rule),
        _FUNDS,
        _PERIODS,
        Grid(
            "workload", _PERIODS, "tasks", "a column for each task: how many times it is done at once", _under("tasks")
        ),
        Alternatives(),
        Grid("uses", _VEHICLES, "uses", "a column for each resource: the amount for one vehicle in use"),
        Grid(
            "per_distance", _VEHICLES, "per_distance", "a column for each resource: the amount for a unit of distance"
        ),
        _RESOURCES,
        Grid("emits", _RESOURCES, "emits", "a column for each thing emitted: the amount from one unit"),
        Grid(
            "limits",
            _PERIODS,
            "limits",
            "a column for each resource: the most that may be used",
            _resources,
            blank_is_zero=False,
        ),
        Values("yearly_limits", Fleet, "limits", "resource", "limit", "the most in use at once, in any period"),
        Grid(
            "order_discounts",
            _VEHICLES,
            "order_discounts",
            "a column for each count: the share off each one beyond it",
            blank_is_zero=False,
        ),
        Grid("price_points", _VEHICLES, "price_points", _POINTS, blank_is_zero=False),
        _PROGRAMS,
        Grid("program_price_points", _PROGRAMS, "price_points", _POINTS, blank_is_zero=False),
        Grid(
            "program_vehicles",
            _PROGRAMS,
            "vehicles",
            "a column for each vehicle: yes if it shares the cost",
            _under("vehicles"),
            is_list=True,
        ),
        PastPeriods(),
        Scenarios(),
        Values("futures", Fleet, "futures", "future", "chance", "that of the scenario of this name, such as 30%"),
        Assumed(),
        Records("fitted", "path", Assumption),
        Records("evidence", "id", Evidence),
        Values("export_columns", Fleet, "export_columns", "key", "heading", "the export's column that holds it"),
        Values("last_export", Fleet, "last_export", "id", "exported", "what the export gave; leave it as it is"),
    ),
    "capacity": (
        SettingsTable(Capacity),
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
        SettingsTable(Modular),
        Values("parts", Modular, "parts", "part", "cost", "the cost of one"),
        _APPLICATIONS,
        Grid(
            "needs",
            _APPLICATIONS,
            "needs",
            "a column for each part: how many one application needs",
            _under("parts"),
        ),
        Scenarios(),
    ),
}
_FORMAT_1 = (
    "settings vehicles inherited periods workload alternatives uses limits programs program_vehicles past_periods"
)
_SINCE_FORMAT_2 = {layout.name for layout in LAYOUTS["fleet"]} - {*_FORMAT_1.split(), "scenarios"}
_SINCE_FORMAT_4 = {"fitted", "evidence"}
_SINCE_FORMAT_3 = {"assumed", "funds", "export_columns", "last_export", *_SINCE_FORMAT_4}
"""A model stored before these tables existed may have a sheet of its own under such a name, or one like it."""
TABLE_NAMES = {layout.name for layouts in LAYOUTS.values() for layout in layouts}
KEY_HEADINGS = {layout.key for layouts in LAYOUTS.values() for layout in layouts}


def is_a_table_name(name: str) -> bool:
    return tidy(name) in TABLE_NAMES


def tables_of(model: Model, remarks: Mapping[KeyPath, str]) -> dict[str, Written]:
    """Every table, the empty ones too: they show what can be added, and replace any left by another model."""
    data = plain(model)
    tables = {layout.name: layout.write(data) for layout in LAYOUTS[model.kind]}
    return {name: with_remarks(name, table, remarks) for name, table in tables.items()} if remarks else tables


def document_of(source: str, sheets: Sequence[Sheet]) -> Document:
    into = Gathering()
    by_name: dict[str, Sheet] = {}
    for sheet in sheets:
        if (first := by_name.setdefault(tidy(sheet.name), sheet)) is not sheet:
            into.refuse(sheet.source, f"this table is given twice, here and as {first.source}", "Keep one.")
    if "plans" in by_name and by_name["plans"].header("objective") and "vehicles" not in by_name:
        raise bad_input(source, "this is a report of a plan, and not a model", "Name the model that it was made from.")
    kind = _kind(source, by_name)
    layouts = {layout.name: layout for layout in LAYOUTS[kind]}
    found = {name: layouts[name] for name in layouts if name in by_name}
    for later_tables in (_SINCE_FORMAT_4, _SINCE_FORMAT_3, _SINCE_FORMAT_2):
        if not any(_is_headed_for(by_name[name], layout) for name, layout in found.items() if name in later_tables):
            found = {name: layout for name, layout in found.items() if name not in later_tables}
    is_a_draft = "assumed" in found and len(by_name["assumed"].rows) > 1
    for layout in sorted(found.values(), key=_reading_order):
        sheet = by_name[layout.name]
        into.faults += sheet.faults
        into.notes += sheet.notes if is_a_draft and is_hidden_in_a_draft(layout.name, False) else sheet.notes_if_used
        layout.read(sheet, into)
    into.data.setdefault("kind", kind)
    missing = {name: layout for name, layout in layouts.items() if name not in found}
    others = [sheet for name, sheet in by_name.items() if name not in found and name != GUIDE and sheet.rows]
    notes = [note for sheet in others for note in _pass_over(sheet, kind, missing, into)]
    return Document(source, into.data, into.places, tuple(into.faults), (*into.notes, *notes))


def draft_first(file: object) -> str:
    """The remedy for a file that may be an export, where a model belongs."""
    return f'If this is an export, draft a model from it first, with: genlcp --draft "{file}" -o model.xlsx.'


def _is_headed_for(sheet: Sheet | None, layout: Layout) -> bool:
    """Planners kept their own notes on funds and the like before a model did, so such a sheet needs our headings."""
    if sheet is None or (header := sheet.header(layout.key)) is None:
        return False
    headings = {tidy(heading) for heading in sheet.rows[header.row].values()} - {layout.key, *REMARKS}
    if isinstance(layout, Records) and (layout is _FUNDS or layout.name in _SINCE_FORMAT_4):
        return bool(headings) and headings <= keys_of(layout.record).keys()
    return True


def _pass_over(sheet: Sheet, kind: str, missing: Mapping[str, Layout], into: Gathering) -> Iterator[str]:
    """Say that a sheet is not read; or refuse it, if it seems to be a missing table under a misspelt name."""
    name = tidy(sheet.name)
    if name in missing and name in _SINCE_FORMAT_4:
        yield f"{sheet.source}: not read, since it is taken to be a sheet of your own."
        return
    if name in missing and sheet.header(missing[name].key):
        remedy = f"For it to hold the model's funds, head its other columns from: {', '.join(keys_of(Fund))}"
        yield f"warning: {sheet.source}: not read. {remedy}."
        return
    if name in missing:
        yield f"{sheet.source}: not read, since no column is headed {quote(missing[name].key)}."
        return
    likely = [each for each, layout in missing.items() if each not in _SINCE_FORMAT_2 or _is_headed_for(sheet, layout)]
    if meant := nearest(name, likely):
        remedy = f"Did you mean {quote(meant)}? If not, rename it."
        into.refuse(sheet.source, f"unknown table {quote(sheet.name)}", remedy)
    else:
        yield f"{sheet.source}: not read, since a {kind} model has no table of this name."


def _reading_order(layout: Layout) -> int:
    """A table is read after those that it refers to."""
    return {Alternatives: 1, Grid: 2, Varying: 3}.get(type(layout), 0)


def _kind(source: str, by_name: Mapping[str, Sheet]) -> str:
    """As the settings say; or else by the first table that only one kind has."""
    if "settings" in by_name:
        for line in Gathering().lines(by_name["settings"], "setting", ["value"]):
            if tidy(line.key.text) == "kind" and "value" in line.cells and line.cells["value"].text.lower() in LAYOUTS:
                return line.cells["value"].text.lower()
    for kind, layouts in LAYOUTS.items():
        if any(layout.name in by_name.keys() - _SINCE_FORMAT_2 for layout in layouts[1:-1]):
            return kind
    remedy = f"{draft_first(source)} Otherwise, start from a template: genlcp --example city -o fleet.xlsx"
    raise bad_input(source, "there is no table of a model here, such as 'vehicles'", remedy)
