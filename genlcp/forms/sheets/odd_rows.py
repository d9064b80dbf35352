"""Rows that people add to a table, and that are no part of it: totals and units."""

import math
import re

from genlcp.forms.sheets.csv_reader import with_decimal_point
from genlcp.forms.sheets.sheet import Header, Sheet
from lcp_common.base.errors import Refusal
from lcp_common.input.values import is_dash, to_number

_TOTAL = re.compile(r"(grand |sub ?)?(totals?|sum)\b.*", re.IGNORECASE)
_NO_NAME = re.compile(r"|units?:?|\(.*\)|\[.*\]", re.IGNORECASE)
_THOUSANDS = re.compile(r"\W*000\W*")


def number_at(sheet: Sheet, row: int, column: int) -> float | None:
    try:
        return to_number(with_decimal_point(sheet.rows[row].get(column, ""), sheet.decimal_marks))
    except Refusal:
        return None


def is_totals(sheet: Sheet, header: Header, row: int) -> bool:
    """Named so, and with most of its numbers the sums of those above. A vehicle may be called Total."""
    if not _TOTAL.fullmatch(sheet.rows[row].get(header.column, "")):
        return False
    above = [each for each in sheet.rows if header.row < each < row]
    adds_up = [
        math.isclose(total, sum(number_at(sheet, each, column) or 0.0 for each in above), rel_tol=1e-3)
        for column in sheet.rows[row]
        if (total := number_at(sheet, row, column))
    ]
    return 2 * sum(adds_up) > len(adds_up)


def is_units(sheet: Sheet, header: Header, row: int) -> bool:
    """For the first row under a header: no name of its own, and words where numbers belong."""
    cells = sheet.rows[row]
    others = {column: text for column, text in cells.items() if column != header.column and not is_dash(text)}
    if not others or not _NO_NAME.fullmatch(cells.get(header.column, "")):
        return False
    return all(_THOUSANDS.fullmatch(text) or number_at(sheet, row, column) is None for column, text in others.items())
