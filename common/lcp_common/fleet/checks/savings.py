"""The checks of services and of swaps."""

from collections.abc import Iterator

from lcp_common.base.errors import quote, suggest
from lcp_common.fleet.checks.parts import Parts, given_keys
from lcp_common.fleet.schema.roster import OwnedVehicle
from lcp_common.fleet.schema.vehicle import OF_A_SERVICE, Vehicle
from lcp_common.input.schema import Flaw, keys_of
from lcp_common.input.values import Percent
from lcp_common.input.varying import OverLife


def problems(parts: Parts) -> Iterator[Flaw]:
    for name, vehicle in parts.vehicles.items():
        if not vehicle.owned:
            yield from _keys_of_a_service(name, vehicle, given_keys(parts.named("vehicles")[name]))
            yield from _uses_of_a_service(name, parts)
    yield from _swaps(parts)


def _keys_of_a_service(name: str, vehicle: Vehicle, given: set[str]) -> Iterator[Flaw]:
    has_an_effect = {*vehicle.written(), "life", "unit_cost"}
    for key in keys_of(Vehicle):
        if key in given and key in has_an_effect and key not in OF_A_SERVICE:
            problem = f"{name} is a service, since its owned is false, so it has no {key}"
            yield Flaw(("vehicles", name, key), problem, "Remove this key. Give the service's yearly costs alone.")
    cost = vehicle.operating_cost
    if isinstance(cost, OverLife) or any(isinstance(figure, Percent) for figure in cost.figures):
        problem = "a service has no price and no life, so its cost cannot follow either"
        yield Flaw(("vehicles", name, "operating_cost"), problem, "Give it in money, as one number or a list by age.")


def _uses_of_a_service(name: str, parts: Parts) -> Iterator[Flaw]:
    problem = f"{name} is a service, which can only be a successor"
    remedy = "Name it in the replace_with of a vehicle that you own, after that vehicle's own type."
    for index, row in parts.roster.items():
        if row.type == name:
            yield Flaw(("roster", index, "type"), f"{problem}, and not the type of {quote(row.id)}", remedy)
    for task_name, task in parts.tasks.items():
        if name in task.types and name not in parts.in_positions:
            yield Flaw(("tasks", task_name), f"{problem}, and cannot be in a task", remedy)
    for other, vehicle in parts.vehicles.items():
        if vehicle.made_from == name:
            yield Flaw(
                ("vehicles", other, "made_from"), f"{problem}, and nothing can be made from it", "Name a vehicle."
            )


def _swaps(parts: Parts) -> Iterator[Flaw]:
    naming = {index: row for index, row in parts.positions.items() if row.swap_with}
    rows = {row.id: row for row in parts.roster.values()} if naming else {}
    partners: dict[str, str] = {}
    for index, row in naming.items():
        path = ("roster", index, "swap_with")
        other = rows.get(row.swap_with or "")
        if other is None:
            if parts.roster_is_sound:
                with_zeros = [unit for unit in rows if unit.lstrip("0") == row.swap_with]
                remedy = f"Type {quote(with_zeros[0])} as text." if with_zeros else suggest(str(row.swap_with), rows)
                yield Flaw(path, f"{row.id} is to swap with {quote(row.swap_with)}, but no vehicle has that id", remedy)
            continue
        if other is row:
            yield Flaw(path, f"{row.id} cannot swap with itself", "Give the id of another position.")
            continue
        for one, partner in ((row, other), (other, row)):
            if (earlier := partners.setdefault(one.id, partner.id)) != partner.id:
                problem = f"{one.id} is in two pairs, with {earlier} and with {partner.id}"
                yield Flaw(path, problem, "Keep one of the two swaps.")
            elif (why := _why_not_swapped(one, parts)) and (one is row or one.swap_with != row.id):
                yield Flaw(path, f"{row.id} cannot swap with {other.id}, because {one.id} {why[0]}", why[1])


def _why_not_swapped(row: OwnedVehicle, parts: Parts) -> tuple[str, str] | None:
    """The reason, and the remedy."""
    successors = row.successors(parts.vehicles)
    last = parts.dated[-1] if parts.dated else None
    if not successors and row.type in parts.vehicles:
        return "is in a pool", "Remove the swap, or give that row a replace_with."
    if row.count > 1:
        return f"stands for {row.count:,} vehicles", "Remove the swap, or give each vehicle a row of its own."
    if parts.start is not None and row.year >= parts.start:
        return "is a new position", "Remove the swap."
    if row.retire is not None and last and row.retire < last.last_year:
        return "is to be retired", "Remove either the swap or the retire."
    for name in successors:
        if name in parts.vehicles and not parts.vehicles[name].owned:
            return (
                f"may be succeeded by the service {name}",
                f"Remove the swap, or take {name} out of its replace_with.",
            )
    return None
