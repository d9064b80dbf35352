"""What every layout is, and how one cell holds a value."""

import re
from typing import Any, NamedTuple, Protocol

from genlcp.forms.sheets.gathering import Cell, Gathering
from genlcp.forms.sheets.sheet import Sheet
from genlcp.forms.yaml_writer import flow
from lcp_common.input.fields import Way
from lcp_common.input.varying import SEE_BY_AGE, SEE_BY_YEAR

_PLAIN_NAME = re.compile(r"\w[^,:#?\[\]{}]*")


class Written(NamedTuple):
    """A table, ready to be saved."""

    headings: list[tuple[Any, str]]
    """Each with its explanation."""
    rows: list[list[Any]]
    frozen_columns: int = 1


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
    return into.parsed(f"[{cell.text}]", cell.place) if way is Way.NAMES else cell.number


def _is_a_name(text: str, data: dict[str, Any]) -> bool:
    return text in data.get("vehicles", ()) or text in data.get("groups", ())
