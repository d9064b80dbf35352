"""From an export to the Document of a first model."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import date
from pathlib import Path

from genlcp.drafting import Drafting
from genlcp.drafting.classes import read_classes, shipped_classes
from genlcp.drafting.columns import find_columns
from genlcp.drafting.earlier import Earlier
from genlcp.drafting.export import Export, export_of, read_export
from genlcp.drafting.headings import chosen_headings
from genlcp.drafting.models.pools import draft_pools
from genlcp.drafting.models.positions import PositionDraft
from genlcp.drafting.models.sketch import Sketch
from genlcp.drafting.models.type_list import types_to_check
from genlcp.drafting.record import NO_COLUMN, noted
from genlcp.drafting.units import Units
from genlcp.forms.sheets.sheet import Sheet
from lcp_common.base.errors import InputError, Refusal, counted
from lcp_common.fleet.schema.model import Fleet
from lcp_common.input.document import Document, KeyPath
from lcp_common.input.fields import between
from lcp_common.input.python_data import as_written

_YEARS = 15
_LONGEST_PLAN = 100
_PRICE_RISE = 0.03
"""A little above the rise in US consumer prices over the last twenty years."""
_to_price_rise = between(0, 0.3, "Write a yearly rate from 0 to 30%, such as 4%.")


def draft(
    export: Path | Sheet, column_options: Iterable[str], settings: Iterable[str] = (), drafting: Drafting | None = None
) -> Document:
    """Positions if `drafting` says how, and otherwise pools. The caller applies the `settings`."""
    return draft_with_its_units(export, column_options, settings, drafting)[0]


def draft_with_its_units(
    export: Path | Sheet,
    column_options: Iterable[str],
    settings: Iterable[str] = (),
    drafting: Drafting | None = None,
    earlier: Fleet | None = None,
    settled: Collection[str] = (),
) -> tuple[Document, Units]:
    """The same, with the export's vehicles as they were read.

    An update keeps the classes and prices of the `earlier` model, so its notes leave out the advice for a first
    model. They also do not ask what is to become of the `settled` vehicles, which the planner has pinned or deleted.
    """
    years = plan_years(list(settings))
    chosen = chosen_headings(column_options)
    read = table_of(export, chosen)
    classes = read_classes(drafting.classes) if drafting and drafting.classes else shipped_classes()
    before = Earlier.of(earlier)
    columns = before.with_the_same_types(read, find_columns(read, chosen, classes))
    units = Units(read, columns, years[0] - 1, before)
    name = " ".join(filter(str.isprintable, export.stem.split())) if isinstance(export, Path) else ""
    sketch = Sketch(name or "FLEET", units, years)
    alarm = None
    of_the_types, of_records = [], []
    if drafting:
        positions = PositionDraft(sketch, classes, _price_rise(drafting.price_rise), drafting, chosen)
        if not earlier:
            positions.records.refuse_unknown_headings(chosen)
        advice = positions.fill_in(settled)
        alarm, of_the_types = positions.prices.alarm, types_to_check(positions.sorting, positions.prices)
        of_records = positions.records.notes
    else:
        advice = draft_pools(sketch)
    units.point_out_if_stale(len(years))
    types = {row["type"] for row in sketch.data["roster"]}
    size = f"{counted(int(units.table['count'].sum()), 'vehicle')} of {counted(len(types), 'type')}"
    notes = (*read.notes, *columns.notes, *([] if earlier else of_the_types), *of_records, *units.notes)
    if not earlier:
        notes = (*filter(None, [alarm]), *notes, f"{read.source}: {size}. {advice}")
    places: dict[KeyPath, str] = {
        ("roster", at): f"{read.source}, {place}" for at, place in enumerate(units.table.index)
    }
    data = sketch.finished() | {
        "export_columns": {key: heading or NO_COLUMN for key, heading in chosen.items()},
        "last_export": {row["id"]: noted(row) for row in sketch.data["roster"]},
    }
    return Document(read.source, as_written(data, read.source), places, notes=notes, remarks=sketch.remarks), units


def table_of(export: Path | Sheet, chosen: Mapping[str, str]) -> Export:
    named = set(chosen.values())
    return read_export(export, named) if isinstance(export, Path) else export_of(export.source, [export], named)


def plan_years(settings: Sequence[str], earliest: int = 0, length: int = _YEARS) -> range:
    """From next year at the earliest, unless a setting gives the plan other years."""
    first = max(date.today().year + 1, earliest)
    years = range(first, first + length)
    for setting in settings:
        if found := re.match(r"\s*years\s*=\D*(\d{4})\D+(\d{4})", setting, re.IGNORECASE):
            given = range(int(found[1]), int(found[2]) + 1)
            years = given[:_LONGEST_PLAN] or years
    return years


def _price_rise(written: str | None) -> float:
    try:
        return _PRICE_RISE if written is None else _to_price_rise(written)
    except Refusal as refusal:
        raise InputError(refusal.at("--price-rise")) from None
