"""The checks of resources. One need not be listed, so a slip in its name could let it escape a limit or a price."""

from collections.abc import Collection, Iterator
from typing import Any

from lcp_common.base.errors import quote, suggest
from lcp_common.fleet.checks.parts import Parts, centuries
from lcp_common.input.document import KeyPath
from lcp_common.input.schema import Flaw, members_of, part_of


def problems(parts: Parts) -> Iterator[Flaw]:
    used = dict(where_used(parts.data))
    limited = dict(where_limited(parts.data))
    names = set(used.values())
    for path, name in limited.items():
        if name not in names:
            remedy = suggest(name, sorted(names)) if names else "Give the vehicles their 'uses'."
            yield Flaw(path, f"no vehicle uses {quote(name)}", remedy)
    yield from _in_another_case(used, set(limited.values()), parts.named("resources"))
    emitted = {name for resource in parts.resources.values() for name in resource.emits}
    for name, resource in parts.resources.items():
        yield from centuries(("resources", name), resource, parts.start)
        if resource.emits and name in emitted:
            problem = f"{quote(name)} is itself emitted, and so can emit nothing"
            yield Flaw(("resources", name, "emits"), problem, "Add these amounts to the resources that emit it.")


def _in_another_case(used: dict[KeyPath, str], limited: set[str], listed: Collection[str]) -> Iterator[Flaw]:
    by_case = {name.casefold(): name for name in sorted({*limited, *listed})}
    for path, name in used.items():
        if name not in limited and name not in listed and (meant := by_case.get(name.casefold())):
            problem = f"the limits are on {quote(meant)}" if meant in limited else f"it is listed as {quote(meant)}"
            yield Flaw(path, problem, "Spell them alike.")


def where_used(data: Any) -> Iterator[tuple[KeyPath, str]]:
    """Each place in raw input that names a resource as used or emitted, with that name."""
    for table, key in (("vehicles", "uses"), ("vehicles", "per_distance"), ("resources", "emits")):
        for owner, raw in part_of(data, table, dict).items():
            yield from (((table, owner, key, name), name) for name in part_of(raw, key, dict))
    for task, raw in part_of(data, "tasks", dict).items():
        for index, name in enumerate(part_of(raw, "resources", list)):
            if isinstance(name, str):
                yield ("tasks", task, "resources", index), name


def where_limited(data: Any) -> Iterator[tuple[KeyPath, str]]:
    yield from ((("limits", name), name) for name in part_of(data, "limits", dict))
    for index in members_of(data, "periods"):
        for name in part_of(data["periods"][index], "limits", dict):
            yield ("periods", index, "limits", name), name
