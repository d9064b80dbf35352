"""The checks of tasks."""

from collections.abc import Iterator
from typing import Any

from common.document import KeyPath
from common.errors import quote
from common.fleet.checks.parts import Parts, listed_names
from common.schema import Problem, part_of


def problems(parts: Parts) -> Iterator[Problem]:
    vehicles = parts.named("vehicles")
    for name, raw in parts.named("tasks").items():
        path = ("tasks", name)
        yield from listed_names((*path, "vehicles"), enumerate(part_of(raw, "vehicles", list)), vehicles, "vehicle")
        yield from _row_lengths(path, raw)


def _row_lengths(path: KeyPath, raw: Any) -> Iterator[Problem]:
    names = part_of(raw, "vehicles", list)
    for index, counts in enumerate(part_of(raw, "alternatives", list)):
        if names and isinstance(counts, list) and len(counts) != len(names):
            yield Problem(
                (*path, "alternatives", index),
                f"the row has {len(counts)} numbers for {len(names)} vehicles",
                f"Give a count, 0 if none, for each of: {', '.join(map(quote, names[:20]))}.",
            )
