"""Matching the vehicles that have no id of their own, or that share one.

A draft names such a vehicle after its place in the export, as in `line 17` or `1812 (line 643)`. That place is another
vehicle's by next year, so these vehicles are recognised by what the export says of them.
"""

import re
from collections import defaultdict, deque
from collections.abc import Collection, Mapping
from itertools import count

_PLACE = r"(?:sheet .+, )?(?:line|row) \d+|added \d+"
_NAMED_BY_PLACE = re.compile(rf"{_PLACE}|(?P<id>.+?) \((?:{_PLACE})\)")
_LIKENESSES = (
    ("year", "type", "label", "group", "count"),
    ("year", "type", "label"),
)
"""The keys that must agree, from the surest match to the loosest. A vehicle may move to another department."""

Exported = Mapping[str, Mapping[str, str]]
"""What an export says of each vehicle, by its id in the model."""


def ids_by_likeness(old: Exported, new: Exported) -> dict[str, str]:
    """The id that each such vehicle of the new export is to have. Those that are wholly alike keep their order."""
    doubtful = {_as_written(unit) for unit in (*old, *new) if _NAMED_BY_PLACE.fullmatch(unit)}
    before, now = ([unit for unit in each if _as_written(unit) in doubtful] for each in (old, new))
    ids: dict[str, str] = {}
    for keys in _LIKENESSES:
        matched = set(ids.values())
        waiting: dict[tuple[str, ...], deque[str]] = defaultdict(deque)
        for unit in before:
            if unit not in matched:
                waiting[_likeness(unit, old[unit], keys)].append(unit)
        for unit in now:
            if unit not in ids and (alike := waiting[_likeness(unit, new[unit], keys)]):
                ids[unit] = alike.popleft()
    matched = set(ids.values())
    taken = {*old, *new}
    for unit in now:
        if unit not in ids:
            is_anothers = unit in matched or (unit in old and _NAMED_BY_PLACE.fullmatch(unit))
            ids[unit] = _unused_id(unit, taken) if is_anothers else unit
            taken.add(ids[unit])
    return ids


def _as_written(unit: str) -> str:
    """The id in the export itself, which may be blank."""
    found = _NAMED_BY_PLACE.fullmatch(unit)
    return (found["id"] or "") if found else unit


def _likeness(unit: str, exported: Mapping[str, str], keys: tuple[str, ...]) -> tuple[str, ...]:
    return _as_written(unit), *(exported[key] for key in keys)


def _unused_id(unit: str, taken: Collection[str]) -> str:
    """For a new vehicle whose place or id belongs to an older one, such as `added 1` or `1812 (added 1)`."""
    written = _as_written(unit)
    names = (f"{written} (added {number})" if written else f"added {number}" for number in count(1))
    return next(name for name in names if name not in taken)
