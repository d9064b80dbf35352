"""The checks of the roster."""

from collections.abc import Iterator

from lcp_common.base.errors import quote, suggest
from lcp_common.fleet.checks.parts import Parts, centuries
from lcp_common.fleet.schema.vehicle import OwnedVehicle
from lcp_common.input.document import KeyPath
from lcp_common.input.schema import Flaw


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
        yield from list(centuries(path, row, parts.start, "year", "due")) or _years(path, row, parts.start)


def _years(path: KeyPath, row: OwnedVehicle, start: int | None) -> Iterator[Flaw]:
    if start is not None and row.year >= start:
        rule = f"{{count: bought, of: {row.type}, at_least: 1, from: {row.year}, until: {row.year}}}"
        remedy = f"List only vehicles bought earlier. State an order already placed under rules, as: {rule}"
        yield Flaw((*path, "year"), f"{row.year} is not before the plan, which starts in {start}", remedy)
    if row.due is not None and row.due < row.year:
        problem = f"{row.due} is before the vehicle was bought, in {row.year}"
        yield Flaw((*path, "due"), problem, "Give the last year of its life, or leave it blank.")
