"""The checks of the roster."""

from collections.abc import Iterator

from lcp_common.base.errors import quote, suggest
from lcp_common.fleet.checks.parts import Parts, centuries, given_keys
from lcp_common.fleet.schema.roster import PINS, OwnedVehicle
from lcp_common.input.document import KeyPath
from lcp_common.input.schema import Flaw

_OF_A_POSITION = ("price", "life", "distance", "operating_cost", "swap_with", *PINS)


def problems(parts: Parts) -> Iterator[Flaw]:
    vehicles = parts.named("vehicles")
    first_with: dict[str, int] = {}
    unknown: set[str] = set()
    for index, row in parts.roster.items():
        path = ("roster", index)
        if (first := first_with.setdefault(row.id, index)) != index:
            problem = f"the id {quote(row.id)} is given twice, here and in the roster's row {first + 1}"
            yield Flaw((*path, "id"), problem, "Remove one row, or give each vehicle an id of its own.")
        if vehicles and row.type not in vehicles and row.type not in unknown:
            unknown.add(row.type)  # one fault, however many rows repeat it
            yield Flaw((*path, "type"), f"unknown vehicle {quote(row.type)}", suggest(row.type, vehicles))
        if flaws := list(centuries(path, row, parts.start, "year", "due", *PINS)):
            yield from flaws
        elif row.due is not None and row.due < row.year:
            problem = f"{row.due} is before the vehicle was bought, in {row.year}"
            yield Flaw((*path, "due"), problem, "Give the last year of its life, or leave it blank.")
        if index not in parts.positions and _is_surely_pooled(parts, index):
            yield from _pooled(path, row, parts.start)


def _is_surely_pooled(parts: Parts, index: int) -> bool:
    """If its type, or a replace_with, is at fault, then that is the one fault to report."""
    name = parts.roster[index].type
    if name not in parts.vehicles:
        return False
    return "replace_with" not in given_keys(parts.data["roster"][index]) | given_keys(parts.named("vehicles")[name])


def _pooled(path: KeyPath, row: OwnedVehicle, start: int | None) -> Iterator[Flaw]:
    as_a_position = f"give it or its type a replace_with, such as [{row.type}]"
    if start is not None and row.year >= start:
        rule = f"{{count: bought, of: {row.type}, at_least: 1, from: {row.year}, until: {row.year}}}"
        remedy = (
            f"List only vehicles bought earlier. State an order already placed under rules, as: {rule}. Or to add a "
            f"new position, {as_a_position}."
        )
        yield Flaw((*path, "year"), f"{row.year} is not before the plan, which starts in {start}", remedy)
    for key in _OF_A_POSITION:
        if getattr(row, key) is not None:
            problem = f"a pooled vehicle cannot have its own {key}"
            yield Flaw((*path, key), problem, f"Remove it; or to plan this vehicle by itself, {as_a_position}.")
