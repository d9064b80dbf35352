"""The model's roster and the new export's, merged row by row.

It is a three-way merge, with the last export as the base. A value that the export has not changed stays as the model
has it, corrected or not. One that the export has changed is taken, unless the planner had corrected it.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

from genlcp.drafting.record import EXPORTED, as_exported, noted, read_note
from lcp_common.fleet.schema.roster import is_a_later_vehicle

Row = dict[str, Any]
_READINGS = ("odometer", "operating_cost", "count")
"""With no note of the last export, only these are taken, since a difference in the others may be a correction."""
_FROM_THE_YEAR = ("price", "life", "due", "distance")
"""A draft may work these out from a vehicle's year, so they are no better than that year is."""
_FOR_A_BLANK = {"count": 1, "low_use": False}


@dataclass
class Merged:
    """The new roster, and by id what happened on the way to it."""

    rows: list[Row] = field(default_factory=list)
    came: list[str] = field(default_factory=list)
    went: list[str] = field(default_factory=list)
    renewed: list[str] = field(default_factory=list)
    """Their ids now belong to later vehicles, so their rows start afresh."""
    own: list[str] = field(default_factory=list)
    """The planner added them, and they are in no export."""
    left_out: list[str] = field(default_factory=list)
    """The planner deleted them."""
    taken: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    kept: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    """By key: where the export's new value was taken, and where a correction was kept in spite of it."""
    copied: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    """By key: the new vehicles that take the planner's correction to older ones with the same description."""
    notes: dict[str, str] = field(default_factory=dict)
    """The next update's base for the vehicles that stay. Where this export has a gap, the last one's value stands."""


def merged_roster(old: Mapping[str, Any], fresh: Mapping[str, Any], old_start: int) -> Merged:
    """`old` is the model, and `fresh` a draft from the new export."""
    notes = old.get("last_export", {})
    bases = {unit: base for unit, note in notes.items() if (base := read_note(note))}
    new_rows = {row["id"]: row for row in fresh["roster"]}
    names = _renamings(old, bases)
    precedents = _precedents(old, bases)
    merged = Merged()
    has_marks = any("low_use" in row for row in fresh["roster"])
    blank_is_a_value = {"count", "status", "low_use"} if has_marks else {"count", "status"}

    def drafted_afresh(new: Row) -> Row:
        row = _renamed(new, names)
        for key, value in precedents.get(_description(as_exported(new)), {}).items():
            is_the_exports_own = key == "price" and key in row
            if row.get(key) != value and not is_the_exports_own:
                row[key] = value
                merged.copied[key].append(row["id"])
        return row

    for row in old["roster"]:
        unit = row["id"]
        base = bases.get(unit)
        if (new := new_rows.pop(unit, None)) is not None:
            new = _without_guesses(new, base or as_exported(row), old, fresh)
        if new is None and (unit in notes or (not notes and row["year"] < old_start)):
            merged.went.append(unit)
        elif new is None:
            merged.own.append(unit)
            merged.rows.append(dict(row))
        elif _is_renewed(row, new, base, old_start):
            merged.renewed.append(unit)
            kept = {key: row[key] for key in ("replace_with", "swap_with") if key in row}
            merged.rows.append(drafted_afresh(new) | kept)
        else:
            merged.rows.append(_merged_row(row, new, base, names, blank_is_a_value, merged))
    for unit, new in new_rows.items():
        if unit in notes:
            merged.left_out.append(unit)
        else:
            merged.came.append(unit)
            merged.rows.append(drafted_afresh(new))
    return merged


def _without_guesses(new: Row, base: Mapping[str, str], old: Mapping[str, Any], fresh: Mapping[str, Any]) -> Row:
    """A draft fills a gap in its export with a guess, which must not take the place of what the model knows."""

    def is_guessed(key: str, model: Mapping[str, Any]) -> bool:
        return f"roster.{new['id']}.{key}" in model.get("assumed", {})

    if is_guessed("year", fresh) and base["year"].isdigit() and new["year"] != int(base["year"]):
        return {key: value for key, value in new.items() if key not in _FROM_THE_YEAR} | {"year": int(base["year"])}
    if is_guessed("price", fresh) and base["price"] and not is_guessed("price", old):
        return {key: value for key, value in new.items() if key != "price"}
    return new


def _is_renewed(row: Row, new: Row, base: dict[str, str] | None, old_start: int) -> bool:
    before = int(base["year"]) if base and base["year"].isdigit() else int(row["year"])
    return is_a_later_vehicle(new["year"], max(before, row["year"]), old_start)


def _merged_row(
    row: Row,
    new: Row,
    base: dict[str, str] | None,
    names: Mapping[tuple[str, str], str],
    blank_is_a_value: Collection[str],
    merged: Merged,
) -> Row:
    row = dict(row)
    standing = as_exported(row)
    exported = as_exported(new)
    gaps = [key for key in EXPORTED if not exported[key] and key not in blank_is_a_value]
    merged.notes[row["id"]] = noted(new | {key: base[key] for key in gaps if base})
    new = _renamed(new, names)
    if base is None:
        base = {key: standing[key] if key in _READINGS else exported[key] for key in EXPORTED}
    for key in EXPORTED:
        if exported[key] in (base[key], standing[key]) or key in gaps:
            continue
        # A later reading of an odometer outdates even a corrected one.
        if standing[key] in (base[key], names.get((key, base[key]))) or key == "odometer":
            row[key] = new.get(key, _FOR_A_BLANK.get(key))
            merged.taken[key].append(row["id"])
        else:
            merged.kept[key].append(row["id"])
    return row


def _renamings(old: Mapping[str, Any], bases: Mapping[str, dict[str, str]]) -> dict[tuple[str, str], str]:
    """For each type or group of the last export that the model no longer has, what most of its vehicles now are."""
    became: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    for key in ("type", "group"):
        in_use = {as_exported(row)[key] for row in old["roster"]}
        for row in old["roster"]:
            if (base := bases.get(row["id"])) and base[key] not in in_use and base[key] and key in row:
                became[key, base[key]][row[key]] += 1
    return {name: counts.most_common(1)[0][0] for name, counts in became.items()}


def _description(exported: Mapping[str, str]) -> tuple[str, str]:
    return exported["type"], exported["label"]


def _precedents(old: Mapping[str, Any], bases: Mapping[str, dict[str, str]]) -> dict[tuple[str, str], Row]:
    """For each description, the type and the price that the planner gave to every vehicle that has it."""
    described = defaultdict(list)
    for row in old["roster"]:
        if (base := bases.get(row["id"])) and base["label"]:
            described[_description(base)].append((row, base))
    precedents: dict[tuple[str, str], Row] = defaultdict(dict)
    for description, own in described.items():
        for key in ("type", "price"):
            values = {row.get(key) if as_exported(row)[key] != base[key] else None for row, base in own}
            if len(values) == 1 and None not in values:
                precedents[description][key] = values.pop()
    return precedents


def _renamed(row: Row, names: Mapping[tuple[str, str], str]) -> Row:
    exported = as_exported(row)
    return row | {key: names[key, exported[key]] for key in ("type", "group") if (key, exported[key]) in names}
