"""The steps by which a model takes in a new draft, each with its line of the account."""

import copy
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from genlcp.drafting.record import noted, read_note
from genlcp.updating.departments import follow_the_departments
from genlcp.updating.refitting import Refitting
from genlcp.updating.roster import Merged, Row, merged_roster
from lcp_common.base.errors import a_few
from lcp_common.fleet.assumed import PRICE_RISE, Subject
from lcp_common.fleet.schema.model import Fleet
from lcp_common.fleet.schema.roster import PINS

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


def listed(what: str, units: Sequence[str]) -> str:
    return f"these vehicles {what} ({len(units):,} in all): {a_few(units, _MOST_NAMED)}."


def pinned_ids(model: Fleet) -> set[str]:
    return {row.id for row in model.roster if any(getattr(row, key) is not None for key in PINS)}


class Update:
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
        yield from self._parked()

    def _parked(self) -> Iterator[str]:
        """A row's own running cost scales its type's, and that is nothing for a vehicle which goes nowhere."""
        parked = []
        for row in self.merged.rows:
            vehicle = self.data["vehicles"][row["type"]]
            if (
                row.get("distance") == 0
                and not vehicle.get("operating_cost")
                and row.pop("operating_cost", None) is not None
            ):
                parked.append(row["id"])
                if base := read_note(self.data["last_export"].get(row["id"], "")):
                    self.data["last_export"][row["id"]] = noted(base | {"operating_cost": ""})
        if parked:
            yield listed("have not moved in a year, so they no longer have a running cost of their own", parked)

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
                yield listed(what, units)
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
        pinned = pinned_ids(self.model)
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
