"""From a model and a new export to the Document of the next model, with an account of what was done."""

import copy
from collections import Counter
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
from genlcp.updating.departments import follow_the_departments
from genlcp.updating.ids import refuse_unless_the_same_export, rename, true_ids
from genlcp.updating.matching import lost_zeros, other_capitals, refuse_if_few_match, row_numbers_taken_for_ids
from genlcp.updating.refitting import Refitting
from genlcp.updating.roster import Merged, Row, merged_roster
from genlcp.updating.unnamed import Exported, ids_by_likeness
from lcp_common.base.errors import a_few, bad_input, quote
from lcp_common.fleet.assumed import PRICE_RISE, Subject
from lcp_common.fleet.schema.model import Fleet
from lcp_common.fleet.schema.roster import PINS
from lcp_common.input.document import Document
from lcp_common.input.python_data import as_written
from lcp_common.models.kinds import Model, plain, tidied, validate_model

_MOST_NAMED = 12
"""Ids in one line of the account. A city's changes in a year can be thousands, which nobody would read."""
_YEARLY = ("price", "odometer", "distance", "operating_cost", "details")
"""These change for nearly every vehicle in a year, so the account only counts them."""
_IN_WORDS = {
    "price": "price",
    "operating_cost": "running cost",
    "distance": "yearly distance",
    "label": "description",
    "low_use": "mark of low use",
    "details": "plate, make and model",
}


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
    account += [*_Update(model, data, fresh, years).run(), *checks.warnings()]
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
        yield _listed(
            "have no id of their own, so they are matched by their year and description", list(by_likeness.values())
        )
    for what, ids in (("have other capitals", respelt), ("have lost their leading zeros", restored)):
        if ids:
            named = a_few([f"{new} as {old}" for new, old in ids.items()])
            yield f"some ids {what} in the export, and are taken so: {named}."


def _listed(what: str, units: Sequence[str]) -> str:
    return f"these vehicles {what} ({len(units):,} in all): {a_few(units, _MOST_NAMED)}."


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
    settled = deleted | _pinned(model)
    document, units = draft_with_its_units(
        export, columns, settings, how if model.position_rows else None, model, settled
    )
    return document, units.measures.currency


def _pinned(model: Fleet) -> set[str]:
    return {row.id for row in model.roster if any(getattr(row, key) is not None for key in PINS)}


class _Update:
    """Each step changes `data` in place, and says what it did."""

    def __init__(self, model: Fleet, data: dict[str, Any], fresh: dict[str, Any], years: range) -> None:
        self.model = model
        self.data = data
        self.fresh = fresh
        self.years = years
        self.has_moved = years[0] != model.first_year
        self.merged: Merged = merged_roster(data, fresh, model.first_year)

    def run(self) -> Iterator[str]:
        self.data["roster"] = self.merged.rows
        self.data["last_export"] = self.fresh.get("last_export", {}) | self.merged.notes
        self.data["export_columns"] = self.fresh.get("export_columns", {})
        yield from self._years()
        yield from self._rows()
        yield from self._types_of_the_new()
        yield from self._lost_prices()
        yield from self._new_groups()
        yield from follow_the_departments(self.data, self.model)
        yield from self._new_types()
        yield from self._pins()
        yield from self._swaps()
        yield from self._scenarios()
        yield from self._pools()
        self._assumed()
        yield from Refitting(self.model, self.data, self.fresh).run()

    def _years(self) -> Iterator[str]:
        model = self.model
        if "years" not in self.data:
            yield "its periods are listed one by one, so they are not moved on. Change them if the first is now past."
            return
        self.data["years"] = [self.years[0], self.years[-1]]
        if not self.has_moved:
            return
        yield f"the plan now runs from {self.years[0]} to {self.years[-1]}, and started in {model.first_year} before."
        yield (
            f"the export's prices are brought to the money of {self.years[0]}. The types' prices, the budget, the "
            f"funds' income and every price that you corrected are left as they were for {model.first_year}."
        )
        if balances := [name for name, fund in model.funds.items() if fund.balance or fund.carryover]:
            problem = f"the balance of {a_few(balances)} is still that at the start of {model.first_year}"
            yield f"warning: {problem}. Type in what it holds as {self.years[0]} starts."

    def _rows(self) -> Iterator[str]:
        merged = self.merged
        lists = {
            "are new in the export, and have been added": merged.came,
            "are no longer in the export, and have been removed": merged.went,
            "have been replaced by newer ones with the same ids, and start afresh": merged.renewed,
            "were added by you, and are kept": merged.own,
            "were deleted by you, and are still left out": merged.left_out,
            **{
                f"have their {_IN_WORDS.get(key, key)} brought up to date": units
                for key, units in merged.taken.items()
                if key not in _YEARLY
            },
            **{
                f"keep the {_IN_WORDS.get(key, key)} that you typed, although the export would give another": units
                for key, units in merged.kept.items()
            },
            **{
                f"are new, and take the {key} that you gave to the others with their description": units
                for key, units in merged.copied.items()
            },
        }
        for what, units in lists.items():
            if units:
                yield _listed(what, units)
        if yearly := [
            f"{_IN_WORDS.get(key, key)} ({len(merged.taken[key]):,})" for key in _YEARLY if key in merged.taken
        ]:
            yield f"these figures are brought up to date, each for so many vehicles: {', '.join(yearly)}."
        if not (merged.came or merged.went or merged.renewed or merged.taken):
            yield "no vehicle came, went or changed."

    def _types_of_the_new(self) -> Iterator[str]:
        afresh = {*self.merged.came, *self.merged.renewed}
        if types := Counter(row["type"] for row in self.merged.rows if row["id"] in afresh):
            named = a_few([f"{number:,} {name}" for name, number in types.most_common()], _MOST_NAMED)
            yield f"the new vehicles are of these types: {named}. To correct one, change its type in the roster."

    def _lost_prices(self) -> Iterator[str]:
        bases = filter(None, map(read_note, self.model.last_export.values()))
        if any(base["price"] for base in bases) and not any("price" in row for row in self.fresh["roster"]):
            problem = "an earlier export had prices, and this one has none, so the old ones are kept as they were"
            yield f"warning: {problem}. If a column has them, add --column price=HEADING."

    def _new_groups(self) -> Iterator[str]:
        old = {row.group for row in self.model.roster}
        if new := sorted({row["group"] for row in self.merged.rows if row.get("group")} - old):
            remedy = "Check that they are not old ones under another name, and whether a fund should pay for them."
            yield f"warning: these departments are new: {a_few(new, _MOST_NAMED)}. {remedy}"

    def _new_types(self) -> Iterator[str]:
        """With the successors that they name. What they would use of a resource that the model lacks is left out."""
        vehicles = self.data["vehicles"]
        wanted = [row["type"] for row in self.merged.rows]
        added = []
        while wanted := [name for name in dict.fromkeys(wanted) if name not in vehicles]:
            for name in wanted:
                vehicles[name] = vehicle = copy.deepcopy(self.fresh["vehicles"][name])
                if not vehicle.get("per_distance", {}).keys() <= self.model.resources.keys():
                    del vehicle["per_distance"]
            added += wanted
            wanted = [each for name in wanted for each in vehicles[name].get("replace_with", ())]
        tasks = {name: task for name, task in self.fresh.get("tasks", {}).items() if set(task["any_of"]) <= set(added)}
        if tasks:
            self.data["tasks"] = tasks | self.data.get("tasks", {})
        if added:
            yield (
                f"warning: these types are new, and their figures are guesses: {a_few(added, _MOST_NAMED)}. Check them."
            )

    def _pins(self) -> Iterator[str]:
        start = self.years[0]
        pinned = _pinned(self.model)
        if ended := [unit for unit in (*self.merged.went, *self.merged.renewed) if unit in pinned]:
            yield f"these pins end, since their vehicles have gone: {a_few(ended, _MOST_NAMED)}."
        for row in self.merged.rows if self.has_moved else ():
            yield from _pins_in_the_past(row, start)
            if row["id"] in self.merged.own and self.model.first_year <= row["year"] < start:
                problem = f"{row['id']} was to be bought in {row['year']}, and is taken as owned, but is not exported"
                yield f"warning: {problem}. Delete its row if it came under another id, or give it a later year."

    def _swaps(self) -> Iterator[str]:
        went = set(self.merged.went)
        for row in self.merged.rows:
            if row.get("swap_with") in went:
                del row["swap_with"]
        if ended := [f"{unit} with {other.id}" for unit, other in self.model.swaps.items() if other.id in went]:
            yield f"these swaps end, since the second vehicle of each has gone: {a_few(ended, _MOST_NAMED)}."

    def _scenarios(self) -> Iterator[str]:
        went = set(self.merged.went)
        for name, changes in self.data.get("scenarios", {}).items():
            for path in [
                path for path in changes if (each := Subject.of(path)).table == "roster" and each.owner in went
            ]:
                del changes[path]
                yield f"the scenario {name} no longer changes {path}, since that vehicle has gone."

    def _pools(self) -> Iterator[str]:
        pooled = {row.type for row in self.model.roster if not row.successors(self.model.vehicles)}
        before, after = Counter[str](), Counter[str]()
        for row in self.model.roster:
            before[row.type] += row.count
        for new in self.merged.rows:
            after[new["type"]] += new.get("count", 1)
        if changes := [
            f"{name} from {before[name]:,} to {after[name]:,}"
            for name in before
            if name in pooled and before[name] != after[name]
        ]:
            problem = "the number owned has changed in these pools, but their tasks' demand has not"
            remedy = "The plan will buy or sell to meet the old demand, so change it if that is not meant."
            yield f"warning: {problem}: {a_few(changes, _MOST_NAMED)}. {remedy}"

    def _assumed(self) -> None:
        """A guess about a vehicle goes with its value, and a new vehicle or type brings its own."""
        merged = self.merged
        afresh = {*merged.came, *merged.renewed}
        taken = {(unit, key) for key, units in merged.taken.items() for unit in units}

        def is_from_the_export(path: str) -> bool:
            table, owner, key = Subject.of(path)
            if table == "roster":
                return path == PRICE_RISE or owner in afresh or (owner, key) in taken
            return table == "vehicles" and owner in self.data["vehicles"] and owner not in self.model.vehicles

        gone = set(merged.went)
        old = self.data.get("assumed", {})
        new = {path: entry for path, entry in self.fresh.get("assumed", {}).items() if is_from_the_export(path)}
        self.data["assumed"] = {
            path: new.get(path, entry)
            for path, entry in (old | new).items()
            if path in new
            or not (is_from_the_export(path) or (path.startswith("roster.") and Subject.of(path).owner in gone))
        }


def _pins_in_the_past(row: Row, start: int) -> Iterator[str]:
    """The vehicle is still in the export, so whatever was to happen to it by now is to happen at once."""
    if row.get("keep_until", start) < start:
        yield f"{row['id']} had keep_until {row.pop('keep_until')}, which is before the plan, so that pin is dropped."
    for key, soonest in (("sell_by", start - 1), ("retire", start - 1), ("ordered", start)):
        if key != "ordered" and row.get(key) == soonest:
            problem = f"{row['id']} has {key} {soonest}, and is still in the export, so the plan has it go at once"
            yield f"warning: {problem}. Change the pin if it is to stay."
        elif row.get(key, soonest) < soonest:
            problem = f"{row['id']} has {key} {row[key]}, but is still in the export, so that is moved to {soonest}"
            yield f"warning: {problem}. Change the pin if it is not to happen at once."
            row[key] = soonest
