"""The rules of a fleet model that span several values.

They run on whatever parts of the input are sound, so that one message lists every fault.
"""

from collections.abc import Collection, Iterator
from itertools import pairwise
from typing import Any

from common.document import KeyPath
from common.errors import quote, suggest
from common.fleet.cohorts import types_on_hand
from common.fleet.model import Curve, Fleet, Period, Program, Task, Vehicle
from common.schema import Problem, part_of
from common.values import is_blank

MOST_ENTRIES = 20_000_000

_STAND_INS = {
    "vehicles": {"any": {"life": 1, "operating_cost": 0, "unit_cost": 0}},
    "periods": [{"first_year": 0}],
    "tasks": {},
    "programs": {},
}


def inconsistencies(data: dict[str, Any]) -> Iterator[Problem]:
    raw_vehicles, raw_periods = part_of(data, "vehicles", dict), part_of(data, "periods", list)
    periods = [_dated(raw) for raw in raw_periods]
    start = periods[0].first_year if periods and periods[0] else None
    settings = Fleet.sound_part({**data, **_STAND_INS})
    if settings:
        yield from _past_periods(settings.past_periods, start)
    for name, raw in raw_vehicles.items():
        if vehicle := Vehicle.sound_part(raw):
            yield from _vehicle(("vehicles", name), vehicle, start)
    for name, raw in part_of(data, "programs", dict).items():
        yield from _vehicle_list(("programs", name), raw, raw_vehicles)
        if program := Program.sound_part(raw):
            yield from _curve(("programs", name), program)
    resources = {name for raw in raw_vehicles.values() for name in part_of(raw, "uses", dict)}
    for index, raw in enumerate(raw_periods):
        yield from _period(("periods", index), raw, part_of(data, "tasks", dict), resources)
    yield from _resources_in_another_case(raw_vehicles, raw_periods)
    yield from (out_of_step := list(_sequence(periods)))
    yield from _budgets(raw_periods)
    for name, raw in part_of(data, "tasks", dict).items():
        yield from _task(("tasks", name), raw, raw_vehicles)
    if settings and settings.whole_vehicles:
        yield from _fractions(raw_vehicles)
    if settings and periods and all(periods) and not out_of_step:
        yield from _as_a_whole(settings.changed(periods=tuple(periods), **_faultless(data, start or 0)))


def _dated(raw: Any) -> Period | None:
    """The period, unless its years are in doubt and would only cause a second, false, fault."""
    period = Period.sound_part(raw)
    if period is None or not period.years:
        return None
    dropped = [key for key in raw.keys() - period.model_fields_set if not is_blank(raw[key])]
    return None if any(key.startswith("la") for key in dropped) else period


def _past_periods(spans: tuple[tuple[int, int], ...], start: int | None) -> Iterator[Problem]:
    taken: set[int] = set()
    for index, (first, last) in enumerate(spans):
        path = ("past_periods", index)
        if last < first:
            yield Problem(path, f"it ends in {last}, before it starts in {first}", "Swap the years.")
        elif start is not None and last >= start:
            yield Problem(path, f"{last} is not before the plan, which starts in {start}", "End it earlier.")
        elif not taken.isdisjoint(range(first, last + 1)):
            yield Problem(path, "it overlaps another past period", "Put each year in at most one.")
        else:
            taken.update(range(first, last + 1))


def _curve(path: KeyPath, curve: Curve) -> Iterator[Problem]:
    if curve.learning_rate is not None and curve.learning_exponent is not None:
        yield Problem((*path, "learning_rate"), "learning_exponent is given too", "Keep one of the two.")


def _vehicle(path: KeyPath, vehicle: Vehicle, start: int | None) -> Iterator[Problem]:
    yield from _curve(path, vehicle)
    if vehicle.last_available is not None and vehicle.last_available < (vehicle.available or 0):
        problem = f"{vehicle.last_available} is before available, {vehicle.available}"
        yield Problem((*path, "last_available"), problem, "Correct one of the two years.")
    years: dict[KeyPath, int | None] = {(key,): getattr(vehicle, key) for key in ("available", "last_available")}
    for place, given in (years | {("inherited", str(year)): year for year in vehicle.inherited}).items():
        if given and given < 100 and (start or 0) >= 1000:
            yield Problem((*path, *place), f"the year {given} has no century", "Write it in full, as the periods do.")
    for year in vehicle.inherited:
        if start is not None and year >= start:
            problem = f"{year} is not before the plan, which starts in {start}"
            yield Problem((*path, "inherited", str(year)), problem, "List only vehicles bought earlier.")


def _fractions(raw_vehicles: dict[str, Any]) -> Iterator[Problem]:
    for name, raw in raw_vehicles.items():
        for year, count in vehicle.inherited.items() if (vehicle := Vehicle.sound_part(raw)) else ():
            if not count.is_integer():
                remedy = "Round it, or turn whole_vehicles off."
                yield Problem(("vehicles", name, "inherited", str(year)), f"{count:g} is not a whole number", remedy)


def _period(path: KeyPath, raw: Any, tasks: Collection[str], resources: Collection[str]) -> Iterator[Problem]:
    if (period := Period.sound_part(raw)) and not period.years:
        problem = f"{period.last_year} is before first_year, {period.first_year}"
        yield Problem((*path, "last_year"), problem, "Correct one of the two years.")
    for name in part_of(raw, "tasks", dict):
        if name not in tasks:
            yield Problem((*path, "tasks", name), f"unknown task {quote(name)}", suggest(name, tasks))
    for name in part_of(raw, "limits", dict):
        if name not in resources:
            remedy = suggest(name, sorted(resources)) if resources else "Give the vehicles their 'uses'."
            yield Problem((*path, "limits", name), f"no vehicle uses {quote(name)}", remedy)


def _resources_in_another_case(raw_vehicles: dict[str, Any], raw_periods: list[Any]) -> Iterator[Problem]:
    """Such a vehicle would escape the limit."""
    limited = {name for raw in raw_periods for name in part_of(raw, "limits", dict)}
    by_case = {name.casefold(): name for name in sorted(limited)}
    for vehicle, raw in raw_vehicles.items():
        for name in part_of(raw, "uses", dict):
            if name not in limited and (meant := by_case.get(name.casefold())):
                yield Problem(
                    ("vehicles", vehicle, "uses", name), f"the limits are on {quote(meant)}", "Spell them alike."
                )


def _sequence(periods: list[Period | None]) -> Iterator[Problem]:
    for index, (before, after) in enumerate(pairwise(periods), 1):
        if before and after and after.first_year != before.last_year + 1:
            kind = "a gap" if after.first_year > before.last_year else "an overlap"
            yield Problem(
                ("periods", index, "first_year"),
                f"{kind}: this period starts in {after.first_year}, and the one before is {before.label}",
                f"Start it in {before.last_year + 1}, or change last_year above. List the periods in order.",
            )


def _budgets(raw_periods: list[Any]) -> Iterator[Problem]:
    blocks = {index: raw for index, raw in enumerate(raw_periods) if isinstance(raw, dict)}
    without = [index for index, raw in blocks.items() if is_blank(raw.get("budget"))]
    # A period with an unknown key may have a misspelt budget, which is a fault already.
    for index in without if len(without) < len(blocks) else ():
        if blocks[index].keys() <= Period.model_fields.keys():
            remedy = "Give every period a budget (0 if there is no new money), or none."
            yield Problem(("periods", index, "budget"), "this period has no budget, but others have", remedy)


def _vehicle_list(path: KeyPath, raw: Any, vehicles: Collection[str]) -> Iterator[Problem]:
    seen = set()
    for index, name in enumerate(part_of(raw, "vehicles", list)):
        if isinstance(name, str) and name:
            if vehicles and name not in vehicles:
                yield Problem((*path, "vehicles", index), f"unknown vehicle {quote(name)}", suggest(name, vehicles))
            elif name in seen:
                yield Problem((*path, "vehicles", index), f"{quote(name)} is listed twice", "Keep one.")
            seen.add(name)


def _task(path: KeyPath, raw: Any, vehicles: Collection[str]) -> Iterator[Problem]:
    yield from _vehicle_list(path, raw, vehicles)
    names = part_of(raw, "vehicles", list)
    for index, counts in enumerate(part_of(raw, "alternatives", list)):
        if names and isinstance(counts, list) and len(counts) != len(names):
            yield Problem(
                (*path, "alternatives", index),
                f"the row has {len(counts)} numbers for {len(names)} vehicles",
                f"Give a count, 0 if none, for each of: {', '.join(map(quote, names[:20]))}.",
            )


def _faultless(data: dict[str, Any], start: int) -> dict[str, Any]:
    """The vehicles and the tasks that have no fault of their own."""
    vehicles = {
        name: vehicle
        for name, raw in part_of(data, "vehicles", dict).items()
        if (vehicle := Vehicle.sound_part(raw, whole=True)) and not any(_vehicle((), vehicle, start))
    }
    tasks = {
        name: task
        for name, raw in part_of(data, "tasks", dict).items()
        if (task := Task.sound_part(raw, whole=True)) and vehicles and not any(_task((), raw, vehicles))
    }
    return {"vehicles": vehicles, "tasks": tasks}


def _as_a_whole(fleet: Fleet) -> Iterator[Problem]:
    if _entries(fleet) > MOST_ENTRIES:
        problem = f"the matrix would be over the limit of {MOST_ENTRIES:,} entries"
        yield Problem(("periods",), problem, "Use fewer, longer periods, or fewer vehicles or alternatives.")
        return
    needs = {
        name: {frozenset(task.mix(at + 1)) for at in range(len(task.alternatives))}
        for name, task in fleet.tasks.items()
    }
    for index, (period, on_hand) in enumerate(zip(fleet.periods, types_on_hand(fleet), strict=True)):
        for name in period.workload:
            if name in needs and not any(needed <= on_hand for needed in needs[name]):
                lacking = ", ".join(vehicle for vehicle in fleet.tasks[name].vehicles if vehicle not in on_hand)
                yield Problem(
                    ("periods", index, "tasks", name),
                    f"no vehicle available in {period.label} can do task {quote(name)}: "
                    f"{lacking} can be neither bought nor kept by then",
                    "Check available, last_available and life, or add an alternative.",
                )


def _entries(fleet: Fleet) -> float:
    """About how many entries the matrix has, before dominated alternatives are dropped."""
    count, entries = len(fleet.periods), 0.0
    for vehicle in fleet.vehicles.values():
        span = min(count, vehicle.life * count / (fleet.periods[-1].last_year - fleet.first_year + 1) + 1)
        entries += (count + len(vehicle.inherited)) * span * (span / 2 + 2)
    sizes = {name: sum(len(row) + 1 - row.count(0) for row in task.alternatives) for name, task in fleet.tasks.items()}
    return entries + sum(sizes.get(name, 0) for period in fleet.periods for name in period.tasks)
