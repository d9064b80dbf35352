"""The checks of tasks."""

from collections.abc import Iterator
from typing import Any

from lcp_common.base.errors import quote
from lcp_common.fleet.checks.parts import Parts, centuries, given_keys, listed_names, rivals
from lcp_common.fleet.schema.task import Task
from lcp_common.input.document import KeyPath
from lcp_common.input.schema import Flaw, keys_of, part_of


def problems(parts: Parts) -> Iterator[Flaw]:
    vehicles = parts.named("vehicles")
    for name, raw in parts.named("tasks").items():
        path = ("tasks", name)
        yield from listed_names((*path, "vehicles"), enumerate(part_of(raw, "vehicles", list)), vehicles, "vehicle")
        yield from listed_names((*path, "resources"), enumerate(part_of(raw, "resources", list)), (), "resource")
        yield from _some_way_to_do_it(path, raw)
        yield from _row_lengths(path, raw)
    for name, task in parts.tasks.items():
        yield from listed_names(("tasks", name, "any_of"), ((each, each) for each in task.any_of), vehicles, "vehicle")
        yield from centuries(("tasks", name), task, parts.start)


def _some_way_to_do_it(path: KeyPath, raw: Any) -> Iterator[Flaw]:
    yield from rivals(path, raw, "any_of", ["vehicles", "resources", "alternatives"])
    given = given_keys(raw)
    # An unknown key may be the missing one, misspelt, which is a fault already.
    if "any_of" in given or not isinstance(raw, dict) or raw.keys() - keys_of(Task).keys():
        return
    if not given & {"vehicles", "alternatives"}:
        remedy = "Name the types that can do it, as in any_of: [SEDAN, EV]; or give vehicles and alternatives."
        yield Flaw(path, "nothing can do this task", remedy)
        return
    needed = {"alternatives"} if "resources" in given else {"vehicles", "alternatives"}
    for key in sorted(needed - given):
        yield Flaw((*path, key), "this key is required", f"Add it: {keys_of(Task)[key].field.description}.")


def _row_lengths(path: KeyPath, raw: Any) -> Iterator[Flaw]:
    resources = part_of(raw, "resources", list)
    names = [*part_of(raw, "vehicles", list), *resources]
    columns = "vehicles and resources" if resources else "vehicles"
    for index, counts in enumerate(part_of(raw, "alternatives", list)):
        if names and isinstance(counts, list) and len(counts) != len(names):
            yield Flaw(
                (*path, "alternatives", index),
                f"the row has {len(counts)} numbers for {len(names)} {columns}",
                f"Give a count, 0 if none, for each of: {', '.join(map(quote, names[:20]))}.",
            )
