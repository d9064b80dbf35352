"""What differs between two plans, vehicle by vehicle, and what changed in the model that may be why."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

from lcp_common.base.errors import Refusal
from lcp_common.fleet.assumed import PRICE_RISE
from lcp_common.fleet.schema.model import Fleet
from lcp_common.fleet.schema.roster import OwnedVehicle
from lcp_common.input.python_data import as_text
from lcp_common.input.values import to_number
from repgen.content import Cell, Heading, Plan, Table

_MOST_IN_TEXT = 40
_ROUNDING = 2e-3
"""Drafted prices have four digits, and both of the two are rounded."""


class _Fate(NamedTuple):
    """When a row's vehicles leave, and what follows them."""

    years: tuple[int, ...]
    successors: str
    is_kept: bool
    """To the end of the plan, whenever that is."""


def changes_table(before: Plan, after: Plan) -> list[Table]:
    """None unless both plans have a list of vehicles."""
    old, new = before.source.model, after.source.model
    was, now = _fates(before), _fates(after)
    if not (was and now and isinstance(old, Fleet) and isinstance(new, Fleet)):
        return []
    old_rows, new_rows = ({row.id: row for row in fleet.roster} for fleet in (old, new))
    of_types = {
        name: list(_differences(old.vehicles[name].written(), vehicle.written(), f"{name}'s "))
        for name, vehicle in new.vehicles.items()
        if name in old.vehicles
    }
    rows: list[list[Cell]] = []
    for unit in was | now:
        one, other = was.get(unit), now.get(unit)
        if one and other and not _has_moved(one, other):
            continue
        row = new_rows.get(unit) or old_rows[unit]
        if one and other:
            changed = [*_of_the_row(old, old_rows[unit], new, row), *of_types.get(row.type, ())]
            if not one.is_kept and one.years[0] < new.first_year - 1:
                changed.insert(0, f"was to be replaced in {one.years[0] + 1}, but is still here")
        else:
            changed = ["new in the roster" if other else "gone from the roster"]
        years = [each.years[0] if each else None for each in (one, other)]
        successors = [each.successors or None if each else None for each in (one, other)]
        rows.append([unit, row.type, row.group, *years, *successors, "; ".join(changed) or None])
    rows.sort(key=lambda row: min(float(year) for year in row[3:5] if year))
    headings = [
        *(Heading(key, key.capitalize(), "text") for key in ("id", "type", "group")),
        Heading("was", "Was", "year"),
        Heading("now", "Now", "year"),
        Heading("successor_was", "Successor was", "text"),
        Heading("successor_now", "Successor now", "text"),
        Heading("changed", "What changed", "text"),
    ]
    note = (
        f"Each vehicle's last year in service, in {before.name} and in {after.name}. Where nothing changed in its own "
        "row or type, it moved because of the budget, the rules or the other vehicles."
    )
    return [Table("changes", "Vehicles whose plan changed", headings, rows, note, most_in_text=_MOST_IN_TEXT)]


def _of_the_row(old: Fleet, before: OwnedVehicle, new: Fleet, after: OwnedVehicle) -> Iterator[str]:
    """An update raises every price by the draft's yearly rate, which explains no vehicle's move."""
    written = after.written()
    if before.price and after.price and (rise := new.assumed.get(PRICE_RISE)):
        with suppress(Refusal):
            usual = before.price * (1 + to_number(rise.value)) ** (new.first_year - old.first_year)
            if math.isclose(after.price, usual, rel_tol=_ROUNDING):
                written["price"] = before.written()["price"]
    return _differences(before.written(), written)


def _has_moved(one: _Fate, other: _Fate) -> bool:
    """A vehicle that one plan keeps to its end has not moved if the other keeps it at least as long."""
    if (one.is_kept and other.years[0] >= one.years[0]) or (other.is_kept and one.years[0] >= other.years[0]):
        return one.years == other.years and one.is_kept != other.is_kept
    return one != other


def _fates(plan: Plan) -> dict[str, _Fate]:
    lines = defaultdict(list)
    for table in plan.tables:
        for line in table.records if table.name == "replacements" else ():
            lines[str(line["id"])].append(line)
    return {
        unit: _Fate(
            years=tuple(sorted(int(line["year"] or 0) for line in own)),
            successors=", ".join(sorted({str(line["successor"]) for line in own if line.get("successor")})),
            is_kept=all(line["action"] == "keep" for line in own),
        )
        for unit, own in lines.items()
    }


def _differences(old: Mapping[str, Any], new: Mapping[str, Any], owner: str = "") -> Iterator[str]:
    for key in {**old, **new}:
        one, other = old.get(key), new.get(key)
        if one == other:
            continue
        if any(isinstance(value, dict | list | tuple) for value in (one, other)):
            yield f"{owner}{key} changed"
        else:
            yield f"{owner}{key} from {as_text(one) or 'blank'} to {as_text(other) or 'blank'}"
