"""What every layout is, and how one cell holds a value."""

import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple, Protocol

from genlcp.forms.sheets.gathering import Cell, Gathering, Line
from genlcp.forms.sheets.sheet import Sheet
from genlcp.forms.yaml_writer import flow
from lcp_common.base.errors import quote
from lcp_common.input.fields import Way
from lcp_common.input.varying import SEE_BY_AGE, SEE_BY_YEAR, curve_in, curve_in_words

_PLAIN_NAME = re.compile(r"\w[^,:#?\[\]{}]*")


class Written(NamedTuple):
    """A table, ready to be saved."""

    headings: list[tuple[Any, str]]
    """Each with its explanation."""
    rows: list[list[Any]]
    frozen_columns: int = 1
    marked: frozenset[tuple[int, int]] = frozenset()
    """The row and column of each value that is assumed."""


class Layout(Protocol):
    """A table of a model."""

    @property
    def name(self) -> str: ...
    @property
    def key(self) -> str:
        """The heading of the column that says what each row is about."""

    def write(self, data: dict[str, Any]) -> Written: ...
    def read(self, sheet: Sheet, into: Gathering) -> None: ...


def to_cell(value: Any, way: Way, data: dict[str, Any]) -> Any:
    """A value in one cell. One that varies has a row of its own elsewhere, and the cell says where."""
    if not isinstance(value, dict | list):
        return value
    if way is Way.BY_AGE and isinstance(value, dict):
        return curve_in_words({key: flow(figure) for key, figure in value.items()})
    if way.varies:
        return SEE_BY_YEAR if way.is_dated else SEE_BY_AGE
    if way is Way.SPAN:
        return f"{value[0]} to {value[1]}"
    if isinstance(value, list) and all(map(_PLAIN_NAME.fullmatch, value)):
        text = ", ".join(value)
        if len(value) == 1 or not _is_a_name(text, data):
            return text
    return flow(value)


def from_cell(cell: Cell, way: Way, into: Gathering) -> Any:
    """The inverse of `to_cell`. A cell may also hold a list or a block, as YAML writes it on one line."""
    if way is Way.TEXT:
        return cell.text
    if way is Way.NAMES and _is_a_name(cell.text, into.data):
        return [cell.text]
    if cell.text.startswith(("{", "[")):
        return into.parsed(cell.text, cell.place)
    if way is Way.BY_AGE and (curve := curve_in(cell.text)):
        return {key: cell.as_number(text) for key, text in curve.items()}
    return into.parsed(f"[{cell.text}]", cell.place) if way is Way.NAMES else cell.number


def continued(lines: Sequence[Line], into: Gathering) -> Iterator[tuple[str, Line]]:
    """Each line with its name, where a blank one repeats that above. One that may be a stray is pointed out."""
    after_a_gap = {at for at in range(1, len(lines)) if lines[at].places.row > lines[at - 1].places.row + 1}
    last_named = max((at for at, line in enumerate(lines) if line.key.text), default=0)
    names = [line.key.text for line in lines[: last_named + 1]]
    names_every_row = all(names) and len(set(names)) < len(names)
    name = ""
    for at, line in enumerate(lines):
        name = line.key.text or name
        if not line.key.text and at > last_named and after_a_gap == {at} and at > 1:
            remedy = f"Clear it; or if it belongs to {quote(name)}, name that in its first column."
            into.refuse(line.key.place, "this row has no name, and is separated from the table above it", remedy)
        elif not line.key.text and (at in after_a_gap or (names_every_row and at == last_named + 1)):
            into.notes.append(f"{line.key.place}: this row has no name, so it is read as part of {quote(name)}.")
        yield name, line


def _is_a_name(text: str, data: dict[str, Any]) -> bool:
    if text in data.get("vehicles", ()) or text in data.get("groups", ()):
        return True
    return "," in text and any(row.get("group") == text for row in data.get("roster", ()))
