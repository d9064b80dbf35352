"""Input before validation: nested dicts, lists and text, and the place where each part was written."""

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from lcp_common.base.errors import Fault, quote, suggest

KeyPath = tuple[str | int, ...]

PROPOSED = "proposed"
"""Starts the remark on a value that `fleetplan --savings` has typed in."""
ASSUMED = "assumed"
"""Starts the remark on a value that the user did not give."""


class RecordPlace(str):
    """Where a record stands. It can also say where each of its keys does, which a long table then need not list."""

    of_key: Callable[[str], str | None]

    def __new__(cls, place: str, of_key: Callable[[str], str | None]) -> "RecordPlace":
        made = super().__new__(cls, place)
        made.of_key = of_key
        return made


_A_CELL = re.compile(r", (cell [A-Z]+\d+|line \d+, column [A-Z]+)$")


@dataclass(frozen=True)
class Document:
    """What every reader gives, whatever the form of its input."""

    source: str
    data: Any
    places: Mapping[KeyPath, str] = field(default_factory=dict)
    """Each with its file, and its line, cell or card."""
    faults: tuple[Fault, ...] = ()
    """Faults that did not stop the reading. They are reported together with those that validation finds."""
    notes: tuple[str, ...] = ()
    """What the user should know about how the input was read."""
    spellings: Mapping[KeyPath, str] = field(default_factory=dict)
    """The keys that were tidied, as they were written."""
    remarks: Mapping[KeyPath, str] = field(default_factory=dict)
    """In a draft, where each value comes from. They are written beside the values."""

    def at(self, path: KeyPath) -> Any:
        value = self.data
        for part in path:
            value = value[part]
        return value

    def place(self, path: KeyPath) -> str:
        """Where `path` stands, or else the nearest thing that encloses it."""
        written = tuple(self.spellings.get(path[: at + 1], part) for at, part in enumerate(path))
        for length in range(len(path), -1, -1):
            for candidate in (path[:length], written[:length]):
                if (place := self.places.get(candidate)) is not None:
                    if isinstance(place, RecordPlace) and length < len(path):
                        place = place.of_key(str(path[length])) or place
                    return str(place)
        return self.source

    def fault(self, path: KeyPath, problem: str, remedy: str) -> Fault:
        place = self.place(path)
        return Fault(place, f"{self._subject(path, place)}: {problem}" if path else problem, remedy)

    def _subject(self, path: KeyPath, place: str) -> str:
        """In a table, the place names the cell, and a path would mean nothing to its reader."""
        if not (_A_CELL.search(place) and len(path) > 2 and isinstance(path[2], str)):
            return f"{dotted(path)}{self._whose(path)}"
        owner = self._whose(path).strip(" ()") if isinstance(path[1], int) else quote(path[1])
        keys = dotted(tuple(part for part in path[2:] if isinstance(part, str)))
        return f"{quote(keys)} of {owner}" if owner else dotted(path)

    def _whose(self, path: KeyPath) -> str:
        """People know a row that has an id by that id, and not by its place in a list."""
        try:
            name = self.at((*path[:2], "id")) if isinstance(path[1], int) else None
        except (LookupError, TypeError):
            return ""
        return f" (id {quote(name)})" if name and isinstance(name, str) and path[2:] != ("id",) else ""

    def unknown_keys(self, path: KeyPath, known: Collection[str]) -> list[Fault]:
        return [
            self.fault((*path, key), "unknown key", suggest(key, known)) for key in self.at(path) if key not in known
        ]

    def with_value(self, path: KeyPath, value: Any, place: str) -> "Document":
        """A copy with one value set, as said at `place`."""
        places = {known: where for known, where in self.places.items() if known[: len(path)] != path}
        remarks = {known: remark for known, remark in self.remarks.items() if known[: len(path)] != path}
        return replace(self, data=_replaced(self.data, path, value), places={**places, path: place}, remarks=remarks)

    def with_tidy_keys(self, path: KeyPath, known: Collection[str]) -> "Document":
        """A copy in which `Unit Cost`, in the block at `path`, is the known key `unit_cost`."""
        block = self.at(path)
        if not isinstance(block, dict) or all(key in known or tidy(key) not in known for key in block):
            return self
        entries: dict[str, Any] = {}
        spellings = dict(self.spellings)
        faults = list(self.faults)
        for written, value in block.items():
            key = tidy(written) if tidy(written) in known else written
            if key in entries:
                problem = (
                    f"this key is given twice, here and at {replace(self, spellings=spellings).place((*path, key))}"
                )
                faults.append(self.fault((*path, written), problem, "Keep one."))
            entries[key] = value
            spellings[*path, key] = written
        return replace(self, data=_replaced(self.data, path, entries), spellings=spellings, faults=tuple(faults))


def _replaced(data: Any, path: KeyPath, value: Any) -> Any:
    """Copies what it passes through, since a YAML alias may share it. A missing block is made."""
    if not path:
        return value
    copy: Any = data.copy() if isinstance(data, dict | list) else {}
    key: Any = path[0]
    copy[key] = _replaced(copy[key] if isinstance(copy, list) else copy.get(key), path[1:], value)
    return copy


def tidy(key: str) -> str:
    """A key or a heading, whatever its case and however its words are joined."""
    return re.sub(r"[\s_-]+", "_", key.strip().lower())


def dotted(path: KeyPath) -> str:
    """`periods.2.scale`: list items count from 1, as people do."""
    parts = (str(part + 1) if isinstance(part, int) else part for part in path)
    return ".".join(part if part.isprintable() else repr(part) for part in parts)
