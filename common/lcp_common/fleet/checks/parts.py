"""The sound parts of a fleet's input, and the checks that several kinds of part share."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import Any

from lcp_common.base.errors import a_few, nearest, quote, suggest
from lcp_common.fleet.schema.curve import Program
from lcp_common.fleet.schema.model import Fleet
from lcp_common.fleet.schema.paying import Fund
from lcp_common.fleet.schema.period import Period
from lcp_common.fleet.schema.roster import OwnedVehicle
from lcp_common.fleet.schema.rule import Rule
from lcp_common.fleet.schema.task import Resource, Task
from lcp_common.fleet.schema.vehicle import Vehicle
from lcp_common.input.document import KeyPath
from lcp_common.input.schema import Flaw, Record, RecordT, dated_values, keys_of, members_of, part_of
from lcp_common.input.values import is_blank

_ANY_VEHICLE = {"any": {"life": 1, "operating_cost": 0, "unit_cost": 0}}

_MOST_GROUPS_NAMED = 20
"""A city has about so many departments. A county may list many more divisions, which nobody would read."""


class Parts:
    """Each record without its faulty optional keys. One whose required keys are at fault is left out."""

    def __init__(self, data: dict[str, Any], model: Fleet | None) -> None:
        """`model` is given if the schema found no fault in the data. Its long tables then need not be read again."""
        self.data = data
        self.model = model
        settings = {key: data[key] for key, about in keys_of(Fleet).items() if key in data and not about.record}
        self.settings = model or Fleet.sound_part({**settings, "vehicles": _ANY_VEHICLE})
        self.vehicles = self._sound(Vehicle, "vehicles")
        self.programs = self._sound(Program, "programs")
        self.tasks = self._sound(Task, "tasks")
        self.resources = self._sound(Resource, "resources")
        self.rules = self._sound(Rule, "rules")
        self.funds = self._sound(Fund, "funds")
        self.roster = dict(enumerate(model.roster)) if model else self._sound(OwnedVehicle, "roster")
        self.periods = self._sound(Period, "periods")
        self.dated = [self._if_dated(index) for index in range(len(part_of(data, "periods", list)))]
        """Each period, or None if its years are in doubt and would only cause a second, false, fault."""
        if self.settings and not self.dated:
            self.dated = list(self.settings.bare_periods)
        self.start = self.dated[0].first_year if self.dated and self.dated[0] else None
        self.positions = {index: row for index, row in self.roster.items() if row.successors(self.vehicles)}
        self.in_positions = {
            name: row
            for row in reversed(self.positions.values())
            for name in (row.type, *row.successors(self.vehicles))
        }
        """Each type that can stand in a position, with the first row in which it can."""
        self.groups = sorted({row.group for row in self.positions.values() if row.group})
        """Those of the positions."""
        self.roster_is_sound = len(self.roster) == len(members_of(data, "roster")) and all(
            row.type in self.vehicles for row in self.roster.values()
        )

    def named(self, key: str) -> dict[str, Any]:
        """The raw blocks under a key, by name."""
        blocks: dict[str, Any] = part_of(self.data, key, dict)
        return blocks

    def faultless(self, problems: Sequence[Flaw]) -> Fleet | None:
        """The fleet without the records that have a fault; or None, if its periods or its roster have."""
        if not (self.settings and self.dated and all(self.dated)) or any(map(_is_about_time, problems)):
            return None
        if self.model and not problems:
            return self.model
        faulty = {problem.path[:2] for problem in problems}
        if any(table == "roster" for table, *_ in faulty) or len(self.roster) < len(members_of(self.data, "roster")):
            return None
        vehicles = self._whole(self.vehicles, "vehicles", faulty)
        tasks = self._whole(self.tasks, "tasks", faulty)
        if not vehicles.keys() >= self.in_positions.keys():
            return None
        return self.settings.changed(
            vehicles=vehicles,
            roster=tuple(self.roster.values()),
            years=None if self.periods else self.settings.years,
            periods=tuple(self.periods.values()),
            tasks={name: task for name, task in tasks.items() if vehicles.keys() >= set(task.types)},
        )

    def _sound(self, schema: type[RecordT], key: str) -> dict[Any, RecordT]:
        records = {member: schema.sound_part(self.data[key][member]) for member in members_of(self.data, key)}
        return {member: record for member, record in records.items() if record is not None}

    def _whole(self, records: dict[str, RecordT], key: str, faulty: Collection[KeyPath]) -> dict[str, RecordT]:
        return {
            name: record
            for name, record in records.items()
            if (key, name) not in faulty and not dropped_keys(self.data[key][name], record)
        }

    def _if_dated(self, index: int) -> Period | None:
        period = self.periods.get(index)
        if period is None or not period.years:
            return None
        dropped = dropped_keys(self.data["periods"][index], period)
        return None if any(nearest(key, keys_of(Period)) == "last_year" for key in dropped) else period


def _is_about_time(problem: Flaw) -> bool:
    return problem.path[0] == "periods" and problem.path[-1] in ("first_year", "last_year")


def given_keys(raw: Any) -> set[str]:
    """The keys of a raw block that have a value."""
    if not isinstance(raw, dict):
        return set()
    return {key for key, value in raw.items() if not is_blank(value) and value not in ([], {})}


def dropped_keys(raw: Any, record: Record) -> set[str]:
    """The keys that were given, but are unknown or at fault."""
    read = {name for name, key in keys_of(type(record)).items() if key.attribute in record.model_fields_set}
    return given_keys(raw) - read


def rivals(path: KeyPath, raw: Any, key: str, others: Iterable[str]) -> Iterator[Flaw]:
    """`key` takes the place of the others, in a raw block."""
    given = given_keys(raw)
    if key in given and (both := [other for other in others if other in given]):
        problem = f"this key takes the place of {' and '.join(both)}, which {'are' if both[1:] else 'is'} given too"
        yield Flaw((*path, key), problem, "Keep one of the two.")


def placed(names: Any) -> list[tuple[int, Any]]:
    """A raw list of names, or one name alone, with the place of each."""
    return list(enumerate(names if isinstance(names, list) else [names]))


def listed_names(path: KeyPath, names: Iterable[tuple[Any, Any]], known: Collection[str], what: str) -> Iterator[Flaw]:
    """Each name, given with its place under `path`, is known and stands once."""
    seen = set()
    for place, name in names:
        if isinstance(name, str) and name:
            if known and name not in known:
                yield Flaw((*path, place), f"unknown {what} {quote(name)}", suggest(name, known))
            elif name in seen:
                yield Flaw((*path, place), f"{quote(name)} is listed twice", "Keep one.")
            seen.add(name)


def listed_groups(path: KeyPath, names: Sequence[str], known: Collection[str]) -> Iterator[Flaw]:
    """Departments often have short codes, so the nearest one may well be another department. Many are named."""
    for place, name in enumerate(names):
        if name not in known:
            choices = a_few(list(map(quote, _likest_first(name, known))), _MOST_GROUPS_NAMED) or "none"
            yield Flaw(
                (*path, place), f"no position has the group {quote(name)}", f"The roster's groups are: {choices}."
            )
        elif name in names[:place]:
            yield Flaw((*path, place), f"{quote(name)} is listed twice", "Keep one.")


def _likest_first(name: str, known: Collection[str]) -> list[str]:
    """Those that have its first word come before the rest, as all the divisions of `Fire Department` would."""
    start = name.casefold().partition(" ")[0]
    return sorted(known, key=lambda group: (start not in group.casefold(), group))


def centuries(path: KeyPath, record: Record, start: int | None, *year_keys: str) -> Iterator[Flaw]:
    """No year has lost its century: neither those of `year_keys`, nor those of any value by year."""
    if (start or 0) < 1000:
        return
    keys = keys_of(type(record))
    years: dict[KeyPath, int | None] = {(name,): getattr(record, keys[name].attribute) for name in year_keys}
    for place, value in dated_values(record):
        years |= {(*place, str(year)): year for year in value.years}
    for place, year in years.items():
        if year and year < 100:
            yield Flaw((*path, *place), f"the year {year} has no century", "Write all four of its digits.")
