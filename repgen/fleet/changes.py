"""What differs between two plans, vehicle by vehicle, and what changed in the model that may be why."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from operator import itemgetter
from typing import Any, NamedTuple

from lcp_common.base.errors import Refusal, counted
from lcp_common.fleet.assumed import PRICE_RISE
from lcp_common.fleet.schema.model import Fleet
from lcp_common.fleet.schema.roster import is_a_later_vehicle
from lcp_common.input.python_data import as_text
from lcp_common.input.values import Percent, to_number
from repgen.content import Cell, Heading, Plan, Table

_MOST_IN_TEXT = 40
_ROUNDING = 2e-3
"""Drafted prices have four digits, and both of the two are rounded."""
_DRIFT = 0.1
"""A yearly distance or running cost moves by about this share from one export to the next, which is no news."""
_STILL_HERE = "still here, but was to have gone"
_GONE_SOONER = "gone sooner than planned"
_OTHER_SUCCESSOR = "another successor in the same year"
_NEW = "new in the roster"
_GONE = "gone, as planned"
_MOVES = (
    *(_STILL_HERE, _GONE_SOONER, "several years sooner", "several years later", "one year sooner", "one year later"),
    *(_OTHER_SUCCESSOR, _NEW, _GONE),
)
"""In the order of the tables, which put the surprises first."""
_HEADINGS = [
    *(Heading(key, key.capitalize(), "text") for key in ("id", "type", "group")),
    Heading("was", "Last year was", "year"),
    Heading("now", "Last year now", "year"),
    Heading("move", "Move", "text"),
    Heading("changed", "What changed", "text"),
    Heading("successor_was", "Successor was", "text"),
    Heading("successor_now", "Successor now", "text"),
]


class _Fate(NamedTuple):
    """A vehicle's last year in service, and the type that follows it, if any does."""

    year: int
    successor: str


_Fates = Sequence[_Fate]
"""One for each vehicle of a roster's row, in order of year."""
_Lines = Sequence[Mapping[str, Cell]]
"""A plan's list of replacements."""


def change_tables(before: Plan, after: Plan) -> list[Table]:
    """How many vehicles moved in each way, and then the list of them. None unless both plans list their vehicles."""
    old, new = before.source.model, after.source.model
    old_lines, new_lines = _lines(before), _lines(after)
    was, now = _fates(old_lines), _fates(new_lines)
    if not (was and now and isinstance(old, Fleet) and isinstance(new, Fleet)):
        return []
    revision = _Revision(old, new, _due_years(old_lines), _due_years(new_lines))
    ranked: list[tuple[tuple[int, int], list[Cell]]] = []
    totals = Counter[str]()
    for unit, one, other in revision.pairs(was, now):
        if moves := revision.moves(one, other):
            totals += moves
            row = (revision.new_rows if other else revision.old_rows)[unit]
            years = [each[0].year if each else None for each in (one, other)]
            move = _in_words(moves, max(len(one), len(other)))
            changed = "; ".join(revision.causes(unit, one, other)) or None
            rank = min(map(_MOVES.index, moves)), min(filter(None, years))
            ranked.append((rank, [unit, row.type, row.group, *years, move, changed, *map(_successors, (one, other))]))
    rows = [row for _, row in sorted(ranked, key=itemgetter(0))]
    note = (
        f"Each vehicle's last year in service, in {before.name} and in {after.name}. Where nothing changed in its own "
        "row or type, it moved because of the budget, the rules or the other vehicles."
    )
    counts = [Heading("move", "Move", "text"), Heading("vehicles", "Vehicles", "count")]
    return [
        Table("moves", "How many vehicles moved", counts, [[move, totals[move]] for move in _MOVES if totals[move]]),
        Table("changes", "Vehicles whose plan changed", _HEADINGS, rows, note, most_in_text=_MOST_IN_TEXT),
    ]


def in_brief(moves: Table) -> list[str]:
    """Sentences that tell the changes of plan from the comings and goings that are to be expected."""
    numbers = Counter({str(move): int(number or 0) for move, number in moves.rows})
    gone, new = numbers.pop(_GONE, 0), numbers.pop(_NEW, 0)
    sentences = [f"The plan has changed for {counted(numbers.total(), 'vehicle')}."]
    if gone or new:
        sentences.append(f"Besides those, {counted(gone, 'vehicle')} went as planned, and {new:,} joined the roster.")
    return sentences


class _Revision:
    """An earlier model and a later one."""

    def __init__(self, old: Fleet, new: Fleet, old_due: Mapping[str, int], new_due: Mapping[str, int]) -> None:
        self.old = old
        self.new = new
        self.old_due = old_due
        self.new_due = new_due
        self.has_time_passed = new.first_year > old.first_year
        self.price_rise = _price_rise(old, new)
        self.old_rows = {row.id: row for row in old.roster}
        self.new_rows = {row.id: row for row in new.roster}
        self.of_types = {name: list(self._of_the_type(name)) for name in new.vehicles if name in old.vehicles}

    def pairs(self, was: Mapping[str, _Fates], now: Mapping[str, _Fates]) -> Iterator[tuple[str, _Fates, _Fates]]:
        """Each id, with its fates in both plans. An id that has passed to a newer vehicle comes once for each."""
        for unit in {**was, **now}:
            if self._is_renewed(unit):
                yield from ((unit, was.get(unit, ()), ()), (unit, (), now.get(unit, ())))
            else:
                yield unit, was.get(unit, ()), now.get(unit, ())

    def moves(self, was: _Fates, now: _Fates) -> Counter[str]:
        """How many of a row's vehicles moved in each way."""
        if not now:
            return Counter(map(self._departure, was))
        before, after = (Counter(map(self._while_both_last, each)) for each in (was, now))
        dropped, added = sorted((before - after).elements()), sorted((after - before).elements())
        gone = max(len(dropped) - len(added), 0)  # the row's count has fallen, and its first to go have gone
        moves = Counter(map(self._departure, dropped[:gone]))
        moves.update(self._move(one, other) for one, other in zip(dropped[gone:], added, strict=False))
        return moves + Counter({_NEW: len(added) - len(dropped)})

    def causes(self, unit: str, was: _Fates, now: _Fates) -> Iterator[str]:
        if self._is_renewed(unit):
            yield "it has the id of an older vehicle" if now else "its id has passed to a newer vehicle"
        elif not (was and now):
            yield _NEW if now else "gone from the roster"
        else:
            first = was[0]
            were_to_stay = sum(not self._is_past(each) for each in was)
            if self._is_past(first) and len(now) > were_to_stay:
                planned = f"be replaced in {first.year + 1}" if first.successor else f"go at the end of {first.year}"
                yield f"was to {planned}, but is still here"
            yield from self._of_the_row(unit)
            yield from self.of_types.get(self.new_rows[unit].type, ())

    def _of_the_type(self, name: str) -> Iterator[str]:
        """Each year's records move a fitted figure a little, which is no news either."""
        before, after = self.old.vehicles[name].written(), self.new.vehicles[name].written()
        fitted = (key for key in after if f"vehicles.{name}.{key}" in self.new.fitted and self.has_time_passed)
        usual = {key: before.get(key) for key in fitted if _is_near(before.get(key), after[key])}
        return _differences(before, after | usual, f"{name}'s ")

    def _of_the_row(self, unit: str) -> Iterator[str]:
        """What a year does to every vehicle is left out, since it explains no one vehicle's move."""
        before, after = self.old_rows[unit].written(), self.new_rows[unit].written()
        was_due, is_due = self.old_due[unit], self.new_due[unit]
        has_due_moved = was_due != is_due and max(was_due, is_due) >= self.new.first_year
        if has_due_moved:
            yield f"its due year moved from {was_due} to {is_due}"
        usual = self._drifted(unit) if self.has_time_passed else set()
        if self.has_time_passed and not has_due_moved:
            usual.add("odometer")
        yield from _differences(before, after | {key: before.get(key) for key in usual})

    def _drifted(self, unit: str) -> set[str]:
        """The keys of a row whose values have moved no more than time alone would move them."""
        keys = set()
        for key, factor, tolerance in (
            ("price", self.price_rise, _ROUNDING),
            ("distance", 1.0, _DRIFT),
            ("operating_cost", 1.0, _DRIFT),
        ):
            was, now = getattr(self.old_rows[unit], key), getattr(self.new_rows[unit], key)
            if was and now and math.isclose(now, was * factor, rel_tol=tolerance):
                keys.add(key)
        return keys

    def _is_renewed(self, unit: str) -> bool:
        if not (self.has_time_passed and unit in self.old_rows and unit in self.new_rows):
            return False
        return is_a_later_vehicle(self.new_rows[unit].year, self.old_rows[unit].year, self.old.first_year)

    def _is_past(self, fate: _Fate) -> bool:
        """Whether the old plan had the vehicle gone during a year before the new plan's first."""
        return fate.year < min(self.new.first_year - 1, self.old.last_year)

    def _departure(self, fate: _Fate) -> str:
        return _GONE if self._is_past(fate) else _GONE_SOONER

    def _move(self, was: _Fate, now: _Fate) -> str:
        years = now.year - was.year
        if self._is_past(was):
            return _STILL_HERE
        if not years:
            return _OTHER_SUCCESSOR
        return f"{'one year' if abs(years) == 1 else 'several years'} {'later' if years > 0 else 'sooner'}"

    def _while_both_last(self, fate: _Fate) -> _Fate:
        """What one plan does after the other has ended is no change."""
        end = min(self.old.last_year, self.new.last_year)
        return fate if fate.year < end else _Fate(end, "")


def _is_near(one: Any, other: Any) -> bool:
    if isinstance(one, dict) and isinstance(other, dict):
        return one.keys() == other.keys() and all(_is_near(one[key], other[key]) for key in one)
    figures = [each.share if isinstance(each, Percent) else each for each in (one, other)]
    return all(isinstance(each, int | float) for each in figures) and math.isclose(*figures, rel_tol=_DRIFT)


def _price_rise(old: Fleet, new: Fleet) -> float:
    """The factor by which an update has raised the prices of the export."""
    if rise := new.assumed.get(PRICE_RISE):
        with suppress(Refusal):
            return (1 + to_number(rise.value)) ** (new.first_year - old.first_year)
    return 1.0


def _in_words(moves: Counter[str], vehicles: int) -> str:
    """A row of several vehicles says how many of them moved, unless they all moved alike."""
    return "; ".join(
        move if number == vehicles else f"{move} ({number:,} of {vehicles:,})" for move, number in moves.items()
    )


def _successors(fates: _Fates) -> str | None:
    return ", ".join(sorted({each.successor for each in fates} - {""})) or None


def _fates(lines: _Lines) -> dict[str, _Fates]:
    fates: dict[str, list[_Fate]] = defaultdict(list)
    for line in lines:
        fate = _Fate(int(line["year"] or 0), str(line.get("successor") or ""))
        fates[str(line["id"])] += [fate] * max(round(float(line["count"] or 0)), 1)
    return {unit: sorted(own) for unit, own in fates.items()}


def _due_years(lines: _Lines) -> dict[str, int]:
    return {str(line["id"]): int(line["due"] or 0) for line in lines}


def _lines(plan: Plan) -> _Lines:
    return [line for table in plan.tables if table.name == "replacements" for line in table.records]


def _differences(old: Mapping[str, Any], new: Mapping[str, Any], owner: str = "") -> Iterator[str]:
    for key in {**old, **new}:
        one, other = old.get(key), new.get(key)
        if one == other:
            continue
        if any(isinstance(value, dict | list | tuple) for value in (one, other)):
            yield f"{owner}{key} changed"
        else:
            yield f"{owner}{key} from {as_text(one) or 'blank'} to {as_text(other) or 'blank'}"
