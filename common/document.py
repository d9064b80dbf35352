"""Input before validation: nested dicts, lists and text, and the place where each part was written."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from common.errors import Fault

KeyPath = tuple[str | int, ...]


@dataclass(frozen=True)
class Document:
    source: str
    data: Any
    places: Mapping[KeyPath, str] = field(default_factory=dict)
    faults: tuple[Fault, ...] = ()
    """Faults that did not stop the reading. They are reported together with those that validation finds."""

    def place(self, path: KeyPath) -> str:
        """Where `path` stands, or else the nearest thing that encloses it."""
        for length in range(len(path), -1, -1):
            if path[:length] in self.places:
                return f"{self.source}, {self.places[path[:length]]}"
        return self.source

    def fault(self, path: KeyPath, problem: str, remedy: str) -> Fault:
        return Fault(self.place(path), f"{dotted(path)}: {problem}" if path else problem, remedy)


def dotted(path: KeyPath) -> str:
    """`periods.2.scale`: list items count from 1, as people do."""
    parts = (str(part + 1) if isinstance(part, int) else part for part in path)
    return ".".join(part if part.isprintable() else repr(part) for part in parts)
