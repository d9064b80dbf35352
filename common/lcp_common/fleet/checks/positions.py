"""The checks of positions."""

from collections.abc import Iterator

from lcp_common.base.errors import a_few, quote
from lcp_common.fleet.checks.parts import Parts, given_keys, listed_names, placed
from lcp_common.fleet.holdings.arrays import Holdings
from lcp_common.fleet.holdings.choices import Successions, as_measured, successions_of
from lcp_common.fleet.holdings.life_costs import LifeCosts
from lcp_common.fleet.positions import Position, positions_of
from lcp_common.fleet.schema.model import Fleet
from lcp_common.fleet.schema.roster import PINS, OwnedVehicle
from lcp_common.input.document import KeyPath
from lcp_common.input.schema import Flaw, members_of

_OF_THE_PRESENT_VEHICLE = ("odometer", "due", "operating_cost", "keep_until", "sell_by", "retire")
_OF_POSITIONS_ONLY = ("distance_cost", "grace")
_TWO_TYPES = "Give the pool and the positions types of their own."


def problems(parts: Parts) -> Iterator[Flaw]:
    yield from _unknown_successors(parts)
    yield from _for_positions_only(parts)
    if not parts.positions:
        return
    yield from yearly_periods(parts, f"{quote(next(iter(parts.positions.values())).id)} is a position")
    yield from _types_in_pools_too(parts)
    for index, row in parts.positions.items():
        path = ("roster", index)
        if parts.start is not None and row.year >= parts.start:
            yield from _new(path, row)
        else:
            yield from _pins(path, row, parts)
        vehicle = parts.vehicles.get(row.type)
        if row.price is not None and vehicle and parts.start is not None and not vehicle.unit_cost.at(parts.start):
            problem = f"a price scales the unit_cost of {row.type}, which is 0 in {parts.start}"
            yield Flaw((*path, "price"), problem, f"Give {row.type} its usual price as unit_cost.")


def yearly_periods(parts: Parts, because: str) -> Iterator[Flaw]:
    for index, period in enumerate(parts.dated):
        if period and len(period.years) > 1:
            problem = f"{period.label} is longer than a year, and {because}, which needs a period for each year"
            yield Flaw(("periods", index, "last_year"), problem, "Give years in place of periods, as in [2027, 2041].")
            return


def _unknown_successors(parts: Parts) -> Iterator[Flaw]:
    """A slip that many rows repeat is one fault."""
    seen = set()
    for table in ("vehicles", "roster"):
        for member in members_of(parts.data, table):
            raw = parts.data[table][member]
            if isinstance(raw, dict) and "replace_with" in raw:
                path = (table, member, "replace_with")
                for flaw in listed_names(path, placed(raw["replace_with"]), parts.named("vehicles"), "vehicle"):
                    if flaw.problem not in seen:
                        seen.add(flaw.problem)
                        yield flaw


def _for_positions_only(parts: Parts) -> Iterator[Flaw]:
    pooled = {name for task in parts.tasks.values() for name in task.types}
    pooled.update(row.type for index, row in parts.roster.items() if index not in parts.positions)
    for name, vehicle in parts.vehicles.items():
        is_pooled = name in pooled or any(vehicle.inherited.values())
        if (
            is_pooled
            and name not in parts.in_positions
            and "replace_with" not in given_keys(parts.named("vehicles")[name])
        ):
            for key in (key for key in _OF_POSITIONS_ONLY if getattr(vehicle, key)):
                problem = f"this key is for positions only, and {name} is in a pool"
                remedy = f"Remove it; or list the {name} in the roster with a replace_with, and in no task."
                yield Flaw(("vehicles", name, key), problem, remedy)


def _types_in_pools_too(parts: Parts) -> Iterator[Flaw]:
    def clash(path: KeyPath, name: str, cannot: str, remedy: str = _TWO_TYPES) -> Iterator[Flaw]:
        if name in parts.in_positions:
            problem = f"{name} can stand in a position, that of {quote(parts.in_positions[name].id)}, so it {cannot}"
            yield Flaw(path, problem, remedy)

    for task_name, task in parts.tasks.items():
        for name in task.types:
            yield from clash(("tasks", task_name), name, "cannot be in a task")
    for name, vehicle in parts.vehicles.items():
        path = ("vehicles", name)
        if any(vehicle.inherited.values()):
            yield from clash((*path, "inherited"), name, "cannot be inherited", "List those vehicles in the roster.")
        if set(vehicle.retention.figures) != {1}:
            yield from clash((*path, "retention"), name, "cannot have losses", "Allow for them in its operating_cost.")
        if vehicle.made_from:
            yield from clash((*path, "made_from"), name, "cannot be made from another")
            yield from clash((*path, "made_from"), vehicle.made_from, "cannot be made into another")
    pooled = {row.type: index for index, row in reversed(parts.roster.items()) if index not in parts.positions}
    for name, index in pooled.items():
        remedy = f"Give {name} a replace_with, such as [{name}], so that all its vehicles are positions."
        yield from clash(("roster", index, "type"), name, "cannot have vehicles in a pool", remedy)


def _new(path: KeyPath, row: OwnedVehicle) -> Iterator[Flaw]:
    why = f"its year, {row.year}, is not before the plan, so it is a new position and has no present vehicle"
    for key in _OF_THE_PRESENT_VEHICLE:
        if getattr(row, key) is not None:
            yield Flaw((*path, key), why, f"Remove {key}; or if you own the vehicle already, start the plan later.")
    if row.ordered not in (None, row.year):
        problem = f"the position is new in {row.year}, so its first vehicle cannot arrive in {row.ordered}"
        yield Flaw((*path, "ordered"), problem, "Give the same year for both.")


def _pins(path: KeyPath, row: OwnedVehicle, parts: Parts) -> Iterator[Flaw]:
    given = [key for key in PINS if getattr(row, key) is not None]
    if len(given) > 1 and given != ["keep_until", "sell_by"]:
        remedy = "Keep just ordered, or just retire, or keep_until and sell_by."
        yield Flaw((*path, given[-1]), f"it cannot go with {' and '.join(given[:-1])}", remedy)
    elif row.keep_until is not None and row.sell_by is not None and row.keep_until > row.sell_by:
        problem = f"{row.keep_until} is after sell_by, {row.sell_by}"
        yield Flaw((*path, "keep_until"), problem, "Correct one of the two years.")
    elif row.ordered is not None and parts.start is not None and (last := parts.dated[-1]):
        if row.ordered < parts.start:
            problem = f"{row.ordered} is before the plan, which starts in {parts.start}"
            remedy = "If the successor has arrived, list it in this row's place. Otherwise give the year that it will."
            yield Flaw((*path, "ordered"), problem, remedy)
        elif row.ordered > last.last_year:
            problem = f"{row.ordered} is after the plan, which ends in {last.last_year}"
            yield Flaw((*path, "ordered"), problem, f"Lengthen the plan, or write keep_until: {last.last_year}.")


def left_empty(fleet: Fleet) -> Iterator[Flaw]:
    """The checks that need the whole fleet: that each position can always be filled, and can be priced."""
    successions = successions_of(fleet)
    positions = positions_of(fleet)
    for position in positions:
        if flaw := _unfilled(position, successions):
            yield flaw
    yield from _running_costs_of_nothing(fleet, positions)


def _unfilled(position: Position, successions: Successions) -> Flaw | None:
    fleet = position.fleet
    row = position.row
    path = ("roster", position.number - 1)
    remedy = (
        "Check available, last_available and lead_time, add a type to replace_with, or let vehicles stay by an urgency."
    )
    if row.year > fleet.last_year:
        return None
    if row.ordered is not None:
        on_order = position.successors[0]
        arriving = successions.by_arrival(position)[position.period_of(row.ordered)]
        if any(each.vehicle == fleet.type_numbers[on_order] for each in arriving):
            return None
        if not fleet.vehicles[on_order].on_sale(row.ordered):
            problem = f"{on_order}, the first type of its replace_with, is not on sale in {row.ordered}"
            return Flaw((*path, "ordered"), problem, "Put the type that is on order first, or correct the year.")
    sales = [position.period_of(row.year) - 1] if position.is_new else position.sales
    if row.ordered is None and any(successions.can_follow(position, each) for each in sales):
        return None
    year = successions.first_empty_year(position, sales)
    if (
        row.sell_by is not None
        and year <= max(row.sell_by + 1, fleet.first_year)
        and (first := _first_arrival(position))
    ):
        problem = f"it is to go by the end of {row.sell_by}, but no successor can arrive before {first}"
        if first > year:
            remedy = f"Change sell_by to {first - 1} or later. If a successor is on order already, use ordered instead."
            return Flaw((*path, "sell_by"), problem, remedy)
    problem = f"it needs a vehicle by {year}, when none of its types ({a_few(position.successors)}) can arrive"
    return Flaw(path, problem, remedy)


def _first_arrival(position: Position) -> int | None:
    fleet = position.fleet
    years = fleet.period_starts
    return next((year for year in years if any(fleet.can_arrive(name, year) for name in position.successors)), None)


def _running_costs_of_nothing(fleet: Fleet, positions: list[Position]) -> Iterator[Flaw]:
    with_their_own = [position for position in positions if position.row.operating_cost is not None]
    for name in dict.fromkeys(position.row.type for position in with_their_own):
        own = [position for position in with_their_own if position.row.type == name]
        present = Holdings.of([as_measured(position) for position in own])
        usual = LifeCosts(fleet, present).running(fleet.first_year - present.year + 1)
        for position, cost in zip(own, usual.tolist(), strict=True):
            if cost <= 0:
                problem = f"this figure is used to scale what a {name} of its age costs to run, which is 0"
                wanted = (
                    "this vehicle a distance" if fleet.vehicles[name].distance_cost else f"{name} an operating_cost"
                )
                remedy = f"Give {wanted} above 0, or remove this one."
                yield Flaw(("roster", position.number - 1, "operating_cost"), problem, remedy)
