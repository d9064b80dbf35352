"""The sheets of a workbook, as cells of text."""

import io
import re
from dataclasses import replace
from functools import cache
from pathlib import Path
from xml.etree.ElementTree import Element, iterparse

from genlcp.forms.sheets.sheet import Row, Sheet, letters_of, too_many_cells
from genlcp.forms.sheets.xlsx.package import Package, SheetPart, Style, is_true, namespace_of, text_in, unescaped
from lcp_common.base.errors import Fault, InputError, a_few, bad_input
from lcp_common.input.values import Percent
from lcp_common.input.yaml_reader import MOST_VALUES

_RECALCULATE = "Open the workbook in a spreadsheet program, recalculate it, and save it, so that the value is stored."
_EMPTY_ROW = re.compile(rb'<row r="\d+"[^<>/]*+(?:/>|>(?:<c [^<>/]*+/>)*+</row>)')
"""A sheet that was formatted to its very end has a million of these."""
_DIGITS = "0123456789"
_PLAIN = Style()


def read_workbook(content: bytes, path: Path, allow_dates: bool = False) -> list[Sheet]:
    """With `allow_dates`, a date is read as its ISO text. In a model it is a value that the spreadsheet has spoilt."""
    try:
        package = Package(content, path)
        return [_SheetReader(package, part, path, allow_dates).read() for part in package.sheets()]
    except InputError:
        raise
    except Exception as error:  # a damaged archive fails in the zip, XML or workbook layer, in many ways
        problem = f"this is not a readable .xlsx workbook ({type(error).__name__})"
        raise bad_input(
            path, problem, "Open it in a spreadsheet program, and save it as .xlsx with no password."
        ) from None


class _SheetReader:
    """Gathers one sheet's values, and all that its owner should hear about them."""

    def __init__(self, package: Package, part: SheetPart, path: Path, allow_dates: bool) -> None:
        self.package = package
        self.part = part
        self.path = path
        self.allow_dates = allow_dates
        source = f"{path}, sheet {part.title}"
        self.sheet = Sheet(part.title, source, {}, is_csv=False, counts_from_1904=package.counts_from_1904)
        self.styles = {str(number): style for number, style in package.styles.items() if style != _PLAIN}
        self.faults: list[Fault] = []
        self.first_formula: str | None = None
        self.struck: list[str] = []
        self.adornments: dict[tuple[int, int], str] = {}
        self.hidden_rows: list[int] = []
        self.hidden_columns: list[range] = []
        self.merged_cells = 0

    def read(self) -> Sheet:
        number = 0
        for _, element in iterparse(io.BytesIO(_EMPTY_ROW.sub(b"", self.part.xml))):
            if not element.tag.endswith(("}row", "}col", "}mergeCell")):
                continue
            if element.tag.endswith("}row"):
                number = int(float(element.get("r", number + 1)))
                self._take_row(element, number)
                element.clear()
            elif element.tag.endswith("}mergeCell"):
                self._fill_merged(element.attrib["ref"])
            elif _is_hidden(element, "width"):
                self.hidden_columns.append(range(int(element.get("min", 0)) - 1, int(element.get("max", 0))))
        notes = self._out_of_sight()
        if self.first_formula and self.package.may_be_stale:
            notes.append(f"{self.first_formula}: the formulas' values may be out of date. {_RECALCULATE}")
        return replace(
            self.sheet,
            faults=tuple(self.faults),
            notes=tuple(notes),
            is_hidden=self.part.is_hidden,
            adornments=self.adornments,
        )

    def _take_row(self, row: Element, number: int) -> None:
        namespace = namespace_of(row)
        value_tag, formula_tag, string_tag = (namespace + tag for tag in ("v", "f", "is"))
        texts: Row = {}
        column = -1
        for cell in row:
            address = cell.get("r")
            column = _column_of(address.rstrip(_DIGITS)) if address else column + 1
            if not len(cell):
                continue
            kind = cell.get("t", "n")
            style = self.styles.get(cell.get("s", "0"), _PLAIN)
            if kind == "inlineStr":
                string = cell.find(string_tag)
                stored = text = "" if string is None else text_in(string, namespace)
            else:
                stored = cell.findtext(value_tag, "")
                text = stored and self._text(stored, kind, style, (number, column))
            if len(cell) > 1 or not stored:
                self._check_any_formula(cell.find(formula_tag), stored, kind, (number, column))
            if text:
                texts[column] = text
                if style.label and kind == "n":
                    self.adornments[number, column] = style.label
                if style.is_struck_out:
                    self.struck.append(f"{letters_of(column)}{number}")
        if texts:
            self.sheet.rows.setdefault(number, {}).update(texts)
        if _is_hidden(row, "ht"):
            self.hidden_rows.append(number)

    def _text(self, stored: str, kind: str, style: Style, place: tuple[int, int]) -> str:
        if kind == "s":
            return self.package.strings[int(stored)]
        if kind == "b":
            return str(is_true(stored))
        if kind == "d" or (kind == "n" and style.is_date):
            return self._date(stored, kind, style, place)
        if kind != "n":
            return unescaped(stored)
        number = int(stored) if stored.lstrip("-").isdigit() else float(stored)
        if style.is_percent:
            return str(Percent(number))
        if isinstance(number, float) and number.is_integer() and abs(number) < 1e15:
            number = int(number)
        return f"{number:0{style.digits}}" if style.digits and isinstance(number, int) else str(number)

    def _date(self, stored: str, kind: str, style: Style, place: tuple[int, int]) -> str:
        from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel, from_ISO8601

        if not self.allow_dates:
            remedy = "Format the cell as a number or as text, and type it again."
            self.faults.append(Fault(self.sheet.place(*place), "the spreadsheet has made this value a date", remedy))
        epoch = MAC_EPOCH if self.package.counts_from_1904 else WINDOWS_EPOCH
        try:
            return str(from_ISO8601(stored) if kind == "d" else from_excel(float(stored), epoch, style.is_duration))
        except (OverflowError, ValueError):
            return "#VALUE!"

    def _check_any_formula(self, formula: Element | None, stored: str, kind: str, place: tuple[int, int]) -> None:
        if formula is None:
            return
        where = self.sheet.place(*place)
        self.first_formula = self.first_formula or where
        if not stored and kind != "str":  # a formula may give empty text
            self.faults.append(Fault(where, "this formula has no cached value", _RECALCULATE))
        elif self.package.is_uncalculated and stored in ("0", "0.0"):
            self.faults.append(Fault(where, "this formula has never been worked out", _RECALCULATE))

    def _fill_merged(self, cells: str) -> None:
        """A merged range shows its value over all of it, but stores it in the first cell alone."""
        if not (corners := re.fullmatch(r"([A-Z]+)(\d+):([A-Z]+)(\d+)", cells)):
            return
        columns = range(_column_of(corners[1]), _column_of(corners[3]) + 1)
        rows = range(int(corners[2]), int(corners[4]) + 1)
        if text := self.sheet.rows.get(rows.start, {}).get(columns.start):
            self.merged_cells += len(rows) * len(columns)
            if self.merged_cells > MOST_VALUES:
                raise too_many_cells(self.path)
            for row in rows:
                self.sheet.rows.setdefault(row, {}).update(dict.fromkeys(columns, text))

    def _out_of_sight(self) -> list[str]:
        """A notice of any values that their owner may take to be left out, being hidden or struck out."""
        sheet = self.sheet
        filled = sorted({column for cells in sheet.rows.values() for column in cells}) if self.hidden_columns else []
        rows = [str(row) for row in self.hidden_rows if row in sheet.rows]
        columns = [letters_of(column) for hidden in self.hidden_columns for column in filled if column in hidden]
        found = []
        for what, names in (("hidden row", rows), ("hidden column", columns), ("struck-out cell", self.struck)):
            if names:
                found.append(f"the {what}{'s' if len(names) > 1 else ''} {a_few(names)}")
        return [sheet.out_of_sight("; ".join(found))] if found else []


def _is_hidden(element: Element, size: str) -> bool:
    return is_true(element.get("hidden")) or float(element.get(size, 1)) == 0


@cache
def _column_of(letters: str) -> int:
    """A is 0."""
    if not re.fullmatch("[A-Za-z]{1,3}", letters):
        raise ValueError(letters)
    return sum(26**power * (int(letter, 36) - 9) for power, letter in enumerate(reversed(letters))) - 1
