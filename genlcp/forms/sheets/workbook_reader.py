"""The sheets of an .xlsx workbook."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from datetime import date, time, timedelta
from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.worksheet.cell_range import CellRange

from genlcp.forms.sheets.sheet import Sheet, too_many_cells
from lcp_common.base.errors import Fault, InputError, bad_input
from lcp_common.base.files import MEGABYTE
from lcp_common.input.values import Percent, cleaned
from lcp_common.input.yaml_reader import MOST_VALUES

LARGEST_UNPACKED = 128 * MEGABYTE
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[[^]]*\]')
"""The parts of a number format in which a % is only decoration, and does not scale the number."""


def read_workbook(content: bytes, path: Path) -> tuple[list[Sheet], dict[str, list[Fault]]]:
    """The sheets, and for each the cells that cannot be read, which matter only if the model uses that sheet."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which do not bear on values
            return _read(content, path, has_formulas=_check_size(content, path))
    except InputError:
        raise
    except Exception as error:  # a damaged archive fails in the zip, XML or workbook layer, in many ways
        problem = f"this is not a readable .xlsx workbook ({type(error).__name__})"
        raise bad_input(
            path, problem, "Open it in a spreadsheet program, and save it as .xlsx with no password."
        ) from None


def _check_size(content: bytes, path: Path) -> bool:
    """Refuse what is too large before any XML is parsed. Also says whether there are formulas."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > LARGEST_UNPACKED:
            problem = f"unpacked, the workbook is over the limit of {LARGEST_UNPACKED // MEGABYTE} MB"
            raise bad_input(path, problem, "Copy the model's sheets into a new workbook.")
        parts = [archive.read(name) for name in archive.namelist() if name.endswith((".xml", ".rels"))]
    if any(b"<!ENTITY" in part for part in parts):
        raise bad_input(path, "the workbook defines XML entities, which are over the limit of none", "Save it again.")
    if sum(part.count(b"<c ") + part.count(b"<c>") + part.count(b":c ") for part in parts) > MOST_VALUES:
        raise too_many_cells(path)
    return any(re.search(rb"[<:]f[ >/]", part) for part in parts)


def _read(content: bytes, path: Path, has_formulas: bool) -> tuple[list[Sheet], dict[str, list[Fault]]]:
    values = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    formulas = openpyxl.load_workbook(io.BytesIO(content), read_only=True) if has_formulas else None
    sheets = []
    faults = {}
    for page in values.worksheets:
        sheet = Sheet(page.title, f"{path}, sheet {page.title}", {}, is_csv=False)
        own: list[Fault] = []
        worked_out = set()
        for cell in _cells(page, path):
            place = cell.row, cell.column - 1
            if isinstance(cell.value, date | time | timedelta):
                remedy = "Format the cell as a number or as text, and type it again."
                own.append(Fault(sheet.place(*place), "the spreadsheet has made this value a date", remedy))
            if text := _text(cell):
                sheet.rows.setdefault(cell.row, {})[cell.column - 1] = text
            if cell.value is not None or cell.data_type == "str":  # a formula may give empty text
                worked_out.add(place)
        for cell in _cells(formulas[page.title], path) if formulas else ():
            if cell.data_type == "f" and (place := (cell.row, cell.column - 1)) not in worked_out:
                remedy = "Open the workbook in a spreadsheet program and save it, so that the value is stored."
                own.append(Fault(sheet.place(*place), "this formula has no cached value", remedy))
        _fill_merged(sheet, page, path)
        sheets.append(sheet)
        faults[sheet.name] = own
    return sheets, faults


def _fill_merged(sheet: Sheet, page: Any, path: Path) -> None:
    """A merged range shows its value over all of it, but stores it in the first cell alone."""
    with page._get_source() as source:  # a sheet opened for reading only does not list its ranges
        ranges = re.findall(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"', source.read())
    filled = 0
    for left, top, right, bottom in (CellRange(each.decode()).bounds for each in ranges):
        if text := sheet.rows.get(top, {}).get(left - 1):
            if (filled := filled + (right - left + 1) * (bottom - top + 1)) > MOST_VALUES:
                raise too_many_cells(path)
            for row in range(top, bottom + 1):
                sheet.rows.setdefault(row, {}).update(dict.fromkeys(range(left - 1, right), text))


def _cells(page: Any, path: Path) -> Iterator[Any]:
    page.reset_dimensions()  # a file's own claim of its size may be wrong, or huge
    spanned = 0
    for row in page.iter_rows():
        if (spanned := spanned + max(len(row), 1)) > MOST_VALUES:
            raise too_many_cells(path)
        yield from (cell for cell in row if hasattr(cell, "row"))


def _text(cell: Any) -> str:
    value = cell.value
    if type(value) in (int, float) and "%" in _LITERALS.sub("", cell.number_format or ""):
        return str(Percent(value))
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        value = int(value)
    if type(value) is int and re.fullmatch("00+", cell.number_format or ""):
        return f"{value:0{len(cell.number_format)}}"  # shown as 007
    return "" if value is None else cleaned(str(value))
