"""What a workbook holds that its owner may take to be left out: hidden or struck-out values. They are read."""

import re
from collections.abc import Iterator, Sequence

from openpyxl.utils import get_column_letter

from genlcp.forms.sheets.sheet import Sheet
from lcp_common.base.errors import a_few

_HIDDEN = re.compile(rb"""\s(hidden=["'](1|true)|(ht|width)=["']0(\.0*)?)["']""")


def out_of_sight(sheet: Sheet, xml: bytes, is_hidden: bool, struck: Sequence[str]) -> list[str]:
    """A notice, if the sheet has any such value."""
    filled = {column + 1 for cells in sheet.rows.values() for column in cells}
    rows = [str(row) for row, _ in _hidden(xml, b"row", b"r", b"r") if row in sheet.rows]
    columns = [
        get_column_letter(column)
        for first, last in _hidden(xml, b"col", b"min", b"max")
        for column in sorted(filled)
        if first <= column <= last
    ]
    found = ["this hidden sheet"] if is_hidden and len(sheet.rows) > 1 else []
    for what, names in (("hidden row", rows), ("hidden column", columns), ("struck-out cell", struck)):
        if names:
            found.append(f"the {what}{'s' if len(names) > 1 else ''} {a_few(names)}")
    if not found:
        return []
    return [
        f"{sheet.source}: these are out of sight, but are read like any others: {'; '.join(found)}. Delete what "
        "should not count."
    ]


def _hidden(xml: bytes, tag: bytes, first: bytes, last: bytes) -> Iterator[tuple[int, int]]:
    for attributes in re.findall(rb"[<:]%s(\s[^>]*)>" % tag, xml):
        if _HIDDEN.search(attributes):
            numbers = dict(re.findall(rb"""(\w+)=["'](\d+)["']""", attributes))
            yield int(numbers.get(first, 0)), int(numbers.get(last, 0))
