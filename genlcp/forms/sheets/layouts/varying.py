"""The two tables of values that vary: a row for each value, with years or ages across the top.

Which keys they hold follows from the keys' types.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

from genlcp.forms.sheets.gathering import Cell, Gathering, Line
from genlcp.forms.sheets.layouts.layout import Written
from genlcp.forms.sheets.sheet import Sheet
from lcp_common.base.errors import Refusal, quote, suggest
from lcp_common.input.document import KeyPath, dotted, tidy
from lcp_common.input.fields import Way
from lcp_common.input.schema import Key, Record, keys_of
from lcp_common.input.values import to_whole_number
from lcp_common.input.varying import GROWTH, SEE_BY_AGE, SEE_BY_YEAR

_NAME = "name"
_RESOURCE = "resource"
_OLDEST = 1000


class _Home(NamedTuple):
    """Where a key belongs."""

    table: str | None
    """The model's key for the records that have it; None if it is the model's own."""
    key: Key


@dataclass(frozen=True)
class Varying:
    """The values by year if `is_dated`, and otherwise those by age."""

    name: str
    schema: type[Record]
    is_dated: bool
    key: str = "key"

    @cached_property
    def homes(self) -> dict[str, _Home]:
        own = keys_of(self.schema)
        homes = [(name, _Home(None, key)) for name, key in own.items()]
        for table, holder in own.items():
            if holder.record:
                homes += [(name, _Home(table, key)) for name, key in keys_of(holder.record).items()]
        return {name: home for name, home in homes if self._holds(home.key.way)}

    def _holds(self, way: Way) -> bool:
        return way.is_dated if self.is_dated else way is Way.BY_AGE

    def write(self, data: dict[str, Any]) -> Written:
        found = list(self._values(data))
        headings: list[tuple[Any, str]] = [
            (self.key, f"one of: {', '.join(self.homes)}"),
            (_NAME, "whose it is, as its own table names it; blank for the whole model's"),
        ]
        if self.is_dated:
            headings.append((_RESOURCE, "for a key that has a value for each resource"))
        labels = len(headings)
        across = sorted({heading for _, cells in found for heading in cells} - {GROWTH})
        if self.is_dated:
            headings += [(year, "a column for each year; leave blank the years in between") for year in across]
            headings.append((GROWTH, "a yearly rate, from the last year given"))
        else:
            headings += [(age, "a column for each age; the last value given repeats") for age in across or [1]]
        rows = [[*label[:labels], *(cells.get(each) for each, _ in headings[labels:])] for label, cells in found]
        return Written(headings, rows, frozen_columns=labels)

    def _values(self, data: dict[str, Any]) -> Iterator[tuple[list[Any], dict[Any, Any]]]:
        """The key, name and resource of each value that varies, with its cells by heading."""
        for name, home in self.homes.items():
            owners = data.get(home.table, {}) if home.table else {None: data}
            for owner, record in owners.items():
                members = record.get(name, {}) if home.key.is_collection else {None: record.get(name)}
                for resource, value in members.items():
                    if isinstance(value, dict) and self.is_dated:  # a curve by age stays in its own cell
                        yield [name, owner, resource], value
                    elif isinstance(value, list):
                        yield [name, owner, resource], dict(enumerate(value, 1))

    def read(self, sheet: Sheet, into: Gathering) -> None:
        for line in into.lines(sheet, self.key, names=(_NAME, _RESOURCE, GROWTH), years=self.is_dated):
            cells = {heading: cell for heading, cell in line.cells.items() if heading not in (_NAME, _RESOURCE)}
            path = self._path(line, into)
            if path is None or not cells:
                continue
            by_part: dict[Any, Cell] = cells if self.is_dated else _by_position(cells, line, into)
            if not by_part:
                continue
            figures = {part: cell.number for part, cell in by_part.items()}
            if self._put(path, figures if self.is_dated else list(figures.values()), line, into):
                into.places |= {(*path, part): cell.place for part, cell in by_part.items()}

    def _path(self, line: Line, into: Gathering) -> KeyPath | None:
        """Where a row's value belongs in the model. None if the row is refused."""
        name = tidy(line.key.text)
        if name not in self.homes:
            remedy = suggest(name, self.homes)
            if name in replace(self, is_dated=not self.is_dated).homes:
                remedy = f"It belongs in the {tidy(SEE_BY_AGE if self.is_dated else SEE_BY_YEAR)} table."
            into.refuse(line.key.place, f"{quote(line.key.text)} is not a key of this table", remedy)
            return None
        home = self.homes[name]
        for heading, is_needed in ((_NAME, home.table is not None), (_RESOURCE, home.key.is_collection)):
            if is_needed and heading not in line.cells:
                into.refuse(line.places.of(heading), f"{name} needs a {heading}", f"Give it under {quote(heading)}.")
                return None
            if heading in line.cells and not is_needed:
                into.refuse(line.places.of(heading), f"{name} has no {heading}", "Clear the cell.")
                return None
        path: KeyPath = (name, line.cells[_RESOURCE].text) if home.key.is_collection else (name,)
        if home.table is None:
            return path
        owner = line.cells[_NAME]
        if not into.is_listed(owner.text, into.data.get(home.table, {}), home.table, owner.place):
            return None
        return home.table, owner.text, *path

    def _put(self, path: KeyPath, value: Any, line: Line, into: Gathering) -> bool:
        parent: Any = into.data
        for part in path[:-1]:
            parent = parent.setdefault(part, {})
        standing = parent.get(path[-1])
        if isinstance(standing, str) and standing.lower() == (SEE_BY_YEAR if self.is_dated else SEE_BY_AGE):
            del parent[path[-1]]
        elif standing is not None:
            problem = f"{dotted(path)} is given twice, here and at {into.place_of(path)}"
            into.refuse(line.key.place, problem, "Keep one.")
            return False
        return into.put(parent, path, value, line.key.place)


def _by_position(cells: dict[str, Cell], line: Line, into: Gathering) -> dict[int, Cell]:
    """A row's cells by their place in a list from age 1; none, if the row is refused."""
    by_age: dict[int, Cell] = {}
    for heading, cell in cells.items():
        try:
            age = to_whole_number(heading)
        except Refusal:
            age = 0
        if not 1 <= age <= _OLDEST or age in by_age:
            into.refuse(cell.place, f"its heading {quote(heading)} is not an age of its own", "Head them 1, 2, 3 ...")
            return {}
        by_age[age] = cell.or_zero()
    if missing := [age for age in range(1, max(by_age)) if age not in by_age]:
        remedy = "Give every age from 1. Only those after the last may be blank."
        into.refuse(line.places.of(str(missing[0])), f"there is no value for age {missing[0]}", remedy)
        return {}
    return {age - 1: by_age[age] for age in sorted(by_age)}
