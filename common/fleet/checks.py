"""The rules of a fleet model that span several values.

They run on whatever parts of the input are sound, so that one message lists every fault.
"""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any

from common.document import KeyPath
from common.errors import quote, suggest
from common.fleet.cohorts import types_on_hand
from common.fleet.model import Fleet, Period, Task, Vehicle
from common.schema import Problem, Record, part_of
from common.values import is_blank

# Keys of the format that this release cannot plan with. Ignoring one would give a wrong plan.
_NOT_SUPPORTED: dict[type[Record], tuple[str, ...]] = {
    Fleet: ("budget_carryover", "whole_vehicles", "programs"),
    Vehicle: ("prior_units", "max_buy", "max_total", "uses"),
    Period: ("operating_budget", "limits"),
}
_STAND_INS = {
    "vehicles": {"any": {"life": 1, "operating_cost": 0, "unit_cost": 0}},
    "periods": [{"first_year": 0}],
}


def inconsistencies(data: dict[str, Any]) -> Iterator[Problem]:
    raw_periods = part_of(data, "periods", list)
    vehicles = {name: Vehicle.sound_part(raw) for name, raw in part_of(data, "vehicles", dict).items()}
    tasks = {name: Task.sound_part(raw) for name, raw in part_of(data, "tasks", dict).items()}
    periods = [Period.sound_part(raw) for raw in raw_periods]
    start = periods[0].first_year if periods and periods[0] else None

    if settings := Fleet.sound_part({**data, **_STAND_INS, "tasks": {}}):
        yield from _unsupported((), settings)
        yield from _past_periods(settings.past_periods, start)
    for name, vehicle in vehicles.items():
        if vehicle:
            yield from _vehicle(("vehicles", name), vehicle, start)
    for index, period in enumerate(periods):
        if period:
            yield from _period(("periods", index), period, tasks)
    yield from _sequence([_dated(period, raw) for period, raw in zip(periods, raw_periods, strict=True)])
    yield from _budgets(raw_periods)
    for name, task in tasks.items():
        if task:
            yield from _task(("tasks", name), task, vehicles)


def impossible_tasks(fleet: Fleet) -> Iterator[Problem]:
    """Tasks for which every alternative needs a vehicle that cannot be had in that period."""
    for index, (period, on_hand) in enumerate(zip(fleet.periods, types_on_hand(fleet), strict=True)):
        for name in period.workload:
            task = fleet.tasks[name]
            numbers = range(1, len(task.alternatives) + 1)
            if not any(task.mix(number).keys() <= on_hand for number in numbers):
                lacking = ", ".join(vehicle for vehicle in task.vehicles if vehicle not in on_hand)
                yield Problem(
                    ("periods", index, "tasks", name),
                    f"no vehicle available in {period.label} can do task {quote(name)}: "
                    f"{lacking} can be neither bought nor kept by then",
                    "Check available, last_available and life, or add an alternative.",
                )


def _dated(period: Period | None, raw: Any) -> Period | None:
    """The period, unless its years are in doubt and would only cause a second, false, fault."""
    if period is None or not period.years:
        return None
    doubtful = any(key.startswith("l") and not is_blank(raw[key]) for key in raw.keys() - period.model_fields_set)
    return None if doubtful else period


def _unsupported(path: KeyPath, record: Record) -> Iterator[Problem]:
    for key in _NOT_SUPPORTED[type(record)]:
        if getattr(record, key) != type(record).model_fields[key].get_default(call_default_factory=True):
            yield Problem((*path, key), "this release does not support it", "Remove the key to plan without it.")


def _past_periods(spans: tuple[tuple[int, int], ...], start: int | None) -> Iterator[Problem]:
    for index, (first, last) in enumerate(spans):
        path = ("past_periods", index)
        if last < first:
            yield Problem(path, f"it ends in {last}, before it starts in {first}", "Swap the years.")
        elif start is not None and last >= start:
            yield Problem(path, f"{last} is not before the plan, which starts in {start}", "End it earlier.")
        elif any(first <= end and begin <= last for begin, end in spans[:index]):
            yield Problem(path, "it overlaps another past period", "Put each year in at most one.")


def _vehicle(path: KeyPath, vehicle: Vehicle, start: int | None) -> Iterator[Problem]:
    yield from _unsupported(path, vehicle)
    if vehicle.learning_rate is not None and vehicle.learning_exponent is not None:
        yield Problem((*path, "learning_rate"), "learning_exponent is given too", "Keep one of the two.")
    if vehicle.last_available is not None and vehicle.last_available < (vehicle.available or 0):
        problem = f"{vehicle.last_available} is before available, {vehicle.available}"
        yield Problem((*path, "last_available"), problem, "Correct one of the two years.")
    for year in vehicle.inherited:
        if start is not None and year >= start:
            problem = f"{year} is not before the plan, which starts in {start}"
            yield Problem((*path, "inherited", str(year)), problem, "List only vehicles bought earlier.")


def _period(path: KeyPath, period: Period, tasks: Iterable[str]) -> Iterator[Problem]:
    yield from _unsupported(path, period)
    if not period.years:
        problem = f"{period.last_year} is before first_year, {period.first_year}"
        yield Problem((*path, "last_year"), problem, "Correct one of the two years.")
    for name in period.tasks:
        if name not in tasks:
            yield Problem((*path, "tasks", name), f"unknown task {quote(name)}", suggest(name, tasks))


def _sequence(periods: list[Period | None]) -> Iterator[Problem]:
    for index, (before, after) in enumerate(pairwise(periods), 1):
        if before and after and after.first_year != before.last_year + 1:
            kind = "a gap" if after.first_year > before.last_year else "an overlap"
            yield Problem(
                ("periods", index, "first_year"),
                f"{kind}: this period starts in {after.first_year}, and the one before ends in {before.last_year}",
                f"Start it in {before.last_year + 1}, or change last_year above. List the periods in order.",
            )


def _budgets(raw_periods: list[Any]) -> Iterator[Problem]:
    given = {index: not is_blank(raw.get("budget")) for index, raw in enumerate(raw_periods) if isinstance(raw, dict)}
    if any(given.values()):
        for index in (index for index, has_one in given.items() if not has_one):
            remedy = "Give every period a budget (0 if there is no new money), or none."
            yield Problem(("periods", index), "it has no budget, but other periods have", remedy)


def _task(path: KeyPath, task: Task, vehicles: dict[str, Vehicle | None]) -> Iterator[Problem]:
    for index, name in enumerate(task.vehicles):
        here = (*path, "vehicles", index)
        if vehicles and name not in vehicles:
            yield Problem(here, f"unknown vehicle {quote(name)}", suggest(name, vehicles))
        elif name in task.vehicles[:index]:
            yield Problem(here, f"{quote(name)} heads two columns", "Keep one, or add them up.")
    for index, counts in enumerate(task.alternatives):
        if len(counts) != len(task.vehicles):
            yield Problem(
                (*path, "alternatives", index),
                f"the row has {len(counts)} numbers for {len(task.vehicles)} vehicles",
                f"Give a count, 0 if none, for each of: {', '.join(task.vehicles)}.",
            )
