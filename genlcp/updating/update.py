"""From a model and a new export to the Document of the next model, with an account of what was done."""

import copy
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache, partial
from pathlib import Path
from typing import Any

from genlcp.drafting import Drafting
from genlcp.drafting.columns import find_by_heading
from genlcp.drafting.draft import draft_with_its_units, plan_years, table_of
from genlcp.drafting.export import Export
from genlcp.drafting.headings import chosen_headings
from genlcp.drafting.record import NO_COLUMN, as_exported, read_note
from genlcp.forms.sheets.sheet import Sheet
from genlcp.updating.checks import Checks, refuse_other_money
from genlcp.updating.ids import refuse_unless_the_same_export, rename, true_ids
from genlcp.updating.matching import lost_zeros, other_capitals, refuse_if_few_match, row_numbers_taken_for_ids
from genlcp.updating.steps import Update, listed, pinned_ids
from genlcp.updating.unnamed import Exported, ids_by_likeness
from lcp_common.base.errors import a_few, bad_input, quote
from lcp_common.fleet.assumed import PRICE_RISE
from lcp_common.fleet.schema.model import Fleet
from lcp_common.input.document import Document
from lcp_common.input.python_data import as_written
from lcp_common.models.kinds import Model, plain, tidied, validate_model


def updated(
    model: Model, source: str, export: Path | Sheet, columns: Sequence[str], settings: Sequence[str], drafting: Drafting
) -> tuple[Document, dict[str, str]]:
    """The next model, and any new ids by the old ones. The caller applies the `settings`."""
    if not isinstance(model, Fleet) or not model.roster:
        raise bad_input(source, "this model has no roster to update", "Start one with --draft EXPORT.")
    if drafting.records and not model.position_rows:
        problem = "this model has only pools, which cannot hold each vehicle's own use and upkeep"
        raise bad_input(source, problem, "Leave out --records, or start again with --draft.")
    years = range(model.first_year, model.last_year + 1)
    if model.years:
        years = plan_years(settings, earliest=years[0], length=len(years))
    chosen = {key: "" if heading == NO_COLUMN else heading for key, heading in model.export_columns.items()}
    chosen |= chosen_headings(columns)
    read = cache(partial(table_of, export, dict(chosen)))
    account = []
    new_ids: dict[str, str] = {}
    row_numbers = row_numbers_taken_for_ids(model, read)
    if row_numbers and chosen.setdefault("id", row_numbers) in read().table.columns.drop(row_numbers):
        new_ids = true_ids(read(), row_numbers, chosen["id"])
        model = _with_ids(model, new_ids, source)
        account.append(f"its ids were row numbers, and are now those under {quote(chosen['id'])}.")
    elif row_numbers:
        account.append(_how_to_leave_row_numbers(source, row_numbers, read()))

    data = copy.deepcopy(plain(model))
    document, currency = _drafted(model, export, chosen, years, drafting)
    refuse_other_money(model, currency, settings, document.source)
    fresh = plain(validate_model(tidied(document)))
    last = _last_exported(data)
    account = [*_matched(model, last, fresh, read), *account]
    checks = Checks(model, last, _exported(fresh), years[0] - model.first_year)
    if new_ids:
        refuse_unless_the_same_export(checks, document.source, chosen["id"])
    account += [*Update(model, data, fresh, years).run(), *checks.warnings()]
    notes = (line if line.startswith("warning: ") else f"{source}: {line}" for line in account)
    return Document(source, as_written(data, source), notes=(*document.notes, *notes)), new_ids


def _with_ids(model: Fleet, ids: Mapping[str, str], source: str) -> Fleet:
    data = copy.deepcopy(plain(model))
    rename(data, ids)
    renamed = validate_model(Document(source, as_written(data, source)))
    assert isinstance(renamed, Fleet)
    return renamed


def _how_to_leave_row_numbers(source: str, row_numbers: str, export: Export) -> str:
    better = find_by_heading(export, ["id"], {}).taken.get("id", "HEADING")
    return (
        f"warning: {source}: its ids are the row numbers under {quote(row_numbers)}, which may now belong to other "
        "vehicles. To move to the true ids with all your corrections, update the model from the very export that it "
        f"was last made from, and add --column {quote(f'id={better}')}."
    )


def _matched(model: Fleet, last: Exported, fresh: dict[str, Any], read: Callable[[], Export]) -> Iterator[str]:
    """Give the new export's vehicles the model's ids, where those differ."""
    rename(fresh, by_likeness := ids_by_likeness(last, _exported(fresh)))
    rename(fresh, respelt := other_capitals(last, _exported(fresh)))
    known = model.last_export or [row.id for row in model.roster if row.year < model.first_year]
    refuse_if_few_match(known, [row["id"] for row in fresh["roster"]], read)
    rename(fresh, restored := lost_zeros(last, _exported(fresh)))
    if by_likeness:
        yield listed(
            "have no id of their own, so they are matched by their year and description", list(by_likeness.values())
        )
    for what, ids in (("have other capitals", respelt), ("have lost their leading zeros", restored)):
        if ids:
            named = a_few([f"{new} as {old}" for new, old in ids.items()])
            yield f"some ids {what} in the export, and are taken so: {named}."


def _last_exported(data: Mapping[str, Any]) -> dict[str, dict[str, str]]:
    """What the last export said of each vehicle. The roster stands in for a note that is missing."""
    notes = {unit: base for unit, note in data.get("last_export", {}).items() if (base := read_note(note))}
    return notes | {unit: values for unit, values in _exported(data).items() if unit not in notes}


def _exported(data: Mapping[str, Any]) -> dict[str, dict[str, str]]:
    return {row["id"]: as_exported(row) for row in data["roster"]}


def _drafted(
    model: Fleet, export: Path | Sheet, chosen: dict[str, str], years: range, drafting: Drafting
) -> tuple[Document, str]:
    """In the way in which the model itself was drafted, with the currency that the export names."""
    rise = model.assumed[PRICE_RISE].value if PRICE_RISE in model.assumed else None
    is_electric = "power" in model.resources and any(name.endswith(" EV") for name in model.vehicles)
    how = drafting._replace(electric=is_electric, price_rise=drafting.price_rise or rise)
    columns = [f"{key}={heading}" for key, heading in chosen.items()]
    settings = [f"years=[{years[0]}, {years[-1]}]"]
    deleted = model.last_export.keys() - {row.id for row in model.roster}
    settled = deleted | pinned_ids(model)
    document, units = draft_with_its_units(
        export, columns, settings, how if model.position_rows else None, model, settled
    )
    return document, units.measures.currency
