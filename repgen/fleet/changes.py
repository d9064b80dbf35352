"""What differs between two plans, vehicle by vehicle, and what changed in the model that may be why."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from lcp_common.base.errors import Refusal
from lcp_common.fleet.assumed import PRICE_RISE
from lcp_common.fleet.schema.model import Fleet
from lcp_common.fleet.schema.roster import OwnedVehicle, is_a_later_vehicle
from lcp_common.input.python_data import as_text
from lcp_common.input.values import to_number
from repgen.content import Cell, Heading, Plan, Table

_MOST_IN_TEXT = 40
_ROUNDING = 2e-3
"""Drafted prices have four digits, and both of the two are rounded."""
_HEADINGS = [
    *(Heading(key, key.capitalize(), "text") for key in ("id", "type", "group")),
    Heading("was", "Was", "year"),
    Heading("now", "Now", "year"),
    Heading("move", "Move", "text"),
    Heading("successor_was", "Successor was", "text"),
    Heading("successor_now", "Successor now", "text"),
    Heading("changed", "What changed", "text"),
]


class _Fate(NamedTuple):
    """A vehicle's last year in service, and the type that follows it, if any does."""

    year: int
    successor: str


_Fates = Sequence[_Fate]
"""One for each vehicle of a roster's row, in order of year."""


def change_tables(before: Plan, after: Plan) -> list[Table]:
    """How many vehicles moved in each way, and then the list of them. None unless both plans list their vehicles."""
    old, new = before.source.model, after.source.model
    was, now = _fates(before), _fates(after)
    if not (was and now and isinstance(old, Fleet) and isinstance(new, Fleet)):
        return []
    revision = _Revision(old, new)
    rows: list[list[Cell]] = []
    totals = Counter[str]()
    for unit in was | now:
        one, other = was.get(unit, ()), now.get(unit, ())
        if moves := revision.moves(unit, one, other):
            totals += moves
            row = revision.new_rows.get(unit) or revision.old_rows[unit]
            years = [each[0].year if each else None for each in (one, other)]
            move = _in_words(moves, max(len(one), len(other)))
            changed = "; ".join(revision.causes(unit, one, other)) or None
            rows.append([unit, row.type, row.group, *years, move, _successors(one), _successors(other), changed])
    rows.sort(key=lambda row: min(float(year) for year in row[3:5] if year))
    note = (
        f"Each vehicle's last year in service, in {before.name} and in {after.name}. Where nothing changed in its own "
        "row or type, it moved because of the budget, the rules or the other vehicles."
    )
    counts = [Heading("move", "Move", "text"), Heading("vehicles", "Vehicles", "count")]
    return [
        Table("moves", "How many vehicles moved", counts, totals.most_common(), f"From {before.name} to {after.name}."),
        Table("changes", "Vehicles whose plan changed", _HEADINGS, rows, note, most_in_text=_MOST_IN_TEXT),
    ]


class _Revision:
    """An earlier model and a later one."""

    def __init__(self, old: Fleet, new: Fleet) -> None:
        self.old = old
        self.new = new
        self.old_rows = {row.id: row for row in old.roster}
        self.new_rows = {row.id: row for row in new.roster}
        self.of_types = {
            name: list(_differences(old.vehicles[name].written(), vehicle.written(), f"{name}'s "))
            for name, vehicle in new.vehicles.items()
            if name in old.vehicles
        }

    def moves(self, unit: str, was: _Fates, now: _Fates) -> Counter[str]:
        """How many of a row's vehicles moved in each way."""
        if not was:
            return Counter({"new in the roster": len(now)})
        if not now or self._is_renewed(unit):
            return Counter(map(self._departure, was))
        before, after = (Counter(map(self._while_both_last, each)) for each in (was, now))
        dropped, added = sorted((before - after).elements()), sorted((after - before).elements())
        gone = max(len(dropped) - len(added), 0)  # the row's count has fallen, and its first to go have gone
        moves = Counter(map(self._departure, dropped[:gone]))
        moves.update(_move(one, other) for one, other in zip(dropped[gone:], added, strict=False))
        return moves + Counter({"new in the roster": len(added) - len(dropped)})

    def causes(self, unit: str, was: _Fates, now: _Fates) -> Iterator[str]:
        if not (was and now):
            yield "new in the roster" if now else "gone from the roster"
        elif self._is_renewed(unit):
            yield f"its id now belongs to a vehicle of {self.new_rows[unit].year}"
        else:
            if len(now) > sum(not self._is_past(each) for each in was) and self._is_past(first := was[0]):
                planned = f"be replaced in {first.year + 1}" if first.successor else f"go at the end of {first.year}"
                yield f"was to {planned}, but is still here"
            row = self.new_rows[unit]
            yield from _of_the_row(self.old, self.old_rows[unit], self.new, row)
            yield from self.of_types.get(row.type, ())

    def _is_renewed(self, unit: str) -> bool:
        has_time_passed = self.new.first_year > self.old.first_year
        return has_time_passed and is_a_later_vehicle(
            self.new_rows[unit].year, self.old_rows[unit].year, self.old.first_year
        )

    def _is_past(self, fate: _Fate) -> bool:
        """Whether the old plan had the vehicle gone during a year before the new plan's first."""
        return fate.year < min(self.new.first_year - 1, self.old.last_year)

    def _departure(self, fate: _Fate) -> str:
        return "gone, as planned" if self._is_past(fate) else "gone sooner than planned"

    def _while_both_last(self, fate: _Fate) -> _Fate:
        """What one plan does after the other has ended is no change."""
        end = min(self.old.last_year, self.new.last_year)
        return fate if fate.year < end else _Fate(end, "")


def _move(was: _Fate, now: _Fate) -> str:
    years = now.year - was.year
    if not years:
        return "another successor in the same year"
    return f"{'one year' if abs(years) == 1 else 'several years'} {'later' if years > 0 else 'sooner'}"


def _in_words(moves: Counter[str], vehicles: int) -> str:
    """A row of several vehicles says how many of them moved, unless they all moved alike."""
    return "; ".join(
        move if number == vehicles else f"{move} ({number:,} of {vehicles:,})" for move, number in moves.items()
    )


def _successors(fates: _Fates) -> str | None:
    return ", ".join(sorted({each.successor for each in fates} - {""})) or None


def _fates(plan: Plan) -> dict[str, _Fates]:
    fates: dict[str, list[_Fate]] = defaultdict(list)
    for table in plan.tables:
        for line in table.records if table.name == "replacements" else ():
            fate = _Fate(int(line["year"] or 0), str(line.get("successor") or ""))
            fates[str(line["id"])] += [fate] * max(round(float(line["count"] or 0)), 1)
    return {unit: sorted(own) for unit, own in fates.items()}


def _of_the_row(old: Fleet, before: OwnedVehicle, new: Fleet, after: OwnedVehicle) -> Iterator[str]:
    """An update raises every price by the draft's yearly rate, which explains no vehicle's move."""
    written = after.written()
    if before.price and after.price and (rise := new.assumed.get(PRICE_RISE)):
        with suppress(Refusal):
            usual = before.price * (1 + to_number(rise.value)) ** (new.first_year - old.first_year)
            if math.isclose(after.price, usual, rel_tol=_ROUNDING):
                written["price"] = before.written()["price"]
    return _differences(before.written(), written)


def _differences(old: Mapping[str, Any], new: Mapping[str, Any], owner: str = "") -> Iterator[str]:
    for key in {**old, **new}:
        one, other = old.get(key), new.get(key)
        if one == other:
            continue
        if any(isinstance(value, dict | list | tuple) for value in (one, other)):
            yield f"{owner}{key} changed"
        else:
            yield f"{owner}{key} from {as_text(one) or 'blank'} to {as_text(other) or 'blank'}"
