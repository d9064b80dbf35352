"""The checks of resources. One needs no list of its own, so a slip in its name must not let it escape a limit."""

from collections.abc import Iterator
from typing import Any

from common.document import KeyPath
from common.errors import quote, suggest
from common.fleet.checks.parts import Parts
from common.schema import Problem, members_of, part_of


def problems(parts: Parts) -> Iterator[Problem]:
    used = dict(where_used(parts.data))
    limited = dict(where_limited(parts.data))
    names = set(used.values())
    for path, name in limited.items():
        if name not in names:
            remedy = suggest(name, sorted(names)) if names else "Give the vehicles their 'uses'."
            yield Problem(path, f"no vehicle uses {quote(name)}", remedy)
    known = set(limited.values())
    by_case = {name.casefold(): name for name in sorted(known)}
    for path, name in used.items():
        if name not in known and (meant := by_case.get(name.casefold())):
            yield Problem(path, f"the limits are on {quote(meant)}", "Spell them alike.")


def where_used(data: Any) -> Iterator[tuple[KeyPath, str]]:
    """Each place in raw input that names a resource as used, with that name."""
    for vehicle, raw in part_of(data, "vehicles", dict).items():
        yield from ((("vehicles", vehicle, "uses", name), name) for name in part_of(raw, "uses", dict))


def where_limited(data: Any) -> Iterator[tuple[KeyPath, str]]:
    yield from ((("limits", name), name) for name in part_of(data, "limits", dict))
    for index in members_of(data, "periods"):
        for name in part_of(data["periods"][index], "limits", dict):
            yield ("periods", index, "limits", name), name
