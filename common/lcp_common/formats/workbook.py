"""Writing workbooks: frozen headers, fitting widths, real numbers, and text that stays text.

openpyxl writes all that surrounds the data: the styles, the headings and their notes. The rows under the headings are
written here, a column at a time, which is several times as fast as any library that makes an object of each cell.
"""

import io
import math
import re
import textwrap
import zipfile
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from itertools import zip_longest
from typing import Any, NamedTuple

from openpyxl import Workbook
from openpyxl.cell import Cell
from openpyxl.comments import Comment
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.styles.fonts import DEFAULT_FONT
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.writer.excel import ExcelWriter

from lcp_common.base.errors import Refusal
from lcp_common.input.values import Percent

_MOST_ROWS = 1_048_576
_MOST_COLUMNS = 16_384
_LONGEST_TEXT = 32_767
_TALLEST = 409
"""These four are Excel's own limits."""
_WIDEST = 70
_UPRIGHT, _READABLE = 110, 230
"""So many characters fit across an upright page, and across one that is sideways and shrunk to about 6 points."""
_LINE_HEIGHT = 15
"""In points. LibreOffice does not make room for wrapped text by itself."""
FILLS = _YELLOW, _BLUE = "FFF2B3", "DDE6F0"
_COMPRESSION = 3
"""The usual level, 6, takes twice as long, for a file that is a tenth smaller."""
_EPOCH = datetime(2000, 1, 1)
"""Every date in the file, so that the same input gives the same bytes."""
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
"""A workbook spells these as _x000D_ and the like. So text that already looks like that must be spelt out too."""


@dataclass(frozen=True)
class Page:
    """One sheet to be written."""

    name: str
    headings: Sequence[Any]
    rows: Sequence[Sequence[Any]]
    explanations: Sequence[str] = ()
    """A note on each heading."""
    formats: Mapping[int, str] = field(default_factory=dict)
    """Number formats, by column from 0."""
    frozen_columns: int = 1
    shaded: Collection[tuple[int, int]] = ()
    """Cells to draw the eye to, by row under the headings and by column, both from 0."""
    has_filter: bool = False
    is_hidden: bool = False
    hidden_columns: Collection[int] = ()
    choices: Mapping[int, str] = field(default_factory=dict)
    """By column, the range of cells that its drop-down list offers. Any other value may still be typed."""
    bold_rows: Collection[int] = ()
    title: str = ""
    """For the top of each printed page."""


class _Look(NamedTuple):
    """All the ways in which one cell's style can differ from another's."""

    number_format: str = "General"
    is_quoted: bool = False
    """Text that Excel would take for a number or a formula, if someone edited the cell."""
    is_wrapped: bool = False
    is_indented: bool = False
    is_centred: bool = False
    is_at_the_right: bool = False
    is_heading: bool = False
    is_shaded: bool = False
    is_bold: bool = False


def workbook_bytes(pages: Sequence[Page]) -> bytes:
    book = Workbook()
    book.remove(book.worksheets[0])
    book.properties.created = book.properties.modified = _EPOCH
    styles: dict[_Look, str] = {}
    sheets = {}
    for number, page in enumerate(pages, 1):
        if len(page.rows) >= _MOST_ROWS or len(page.headings) > _MOST_COLUMNS:
            raise Refusal(f"the table {page.name} is too large for a workbook", "Write CSV tables instead.")
        sheets[f"xl/worksheets/sheet{number}.xml"] = _Sheet(book.create_sheet(page.name), page, styles)
    draft = io.BytesIO()
    final = io.BytesIO()
    ExcelWriter(book, zipfile.ZipFile(draft, "w")).save()
    with zipfile.ZipFile(draft) as source, zipfile.ZipFile(final, "w") as target:
        for name in source.namelist():
            part = sheets.pop(name).filled(source.read(name)) if name in sheets else source.read(name)
            target.writestr(zipfile.ZipInfo(name, _EPOCH.timetuple()[:6]), part, zipfile.ZIP_DEFLATED, _COMPRESSION)
    return final.getvalue()


class _Sheet:
    """Sets up openpyxl's sheet, and keeps the XML of the cells that are to go into it."""

    def __init__(self, sheet: Any, page: Page, styles: dict[_Look, str]) -> None:
        self.sheet = sheet
        self.page = page
        self.styles = styles
        """The attribute that gives each look to a cell. All the sheets of a workbook share them."""
        self.range = f"A1:{get_column_letter(len(page.headings))}{len(page.rows) + 1}"
        self.heights: dict[int, int] = {}
        self.columns = [self._column(at, values) for at, values in enumerate(zip_longest(page.headings, *page.rows))]
        for row, at in page.shaded:
            value = page.rows[row][at] if at < len(page.rows[row]) else None
            # A number that is typed into an empty cell would otherwise touch the text beside it.
            look = self._look(value, at)._replace(is_shaded=True, is_centred=value is None)
            self.columns[at][row + 1] = self._cell(value, look)
        for row in page.bold_rows:
            for at, value in enumerate(page.rows[row]):
                self.columns[at][row + 1] = self._cell(value, self._look(value, at)._replace(is_bold=True))
        if page.has_filter:
            sheet.auto_filter.ref = self.range
        for column, explanation in enumerate(page.explanations, 1):
            sheet.cell(1, column).comment = Comment(explanation, "", height=110, width=280)
        sheet.freeze_panes = f"{get_column_letter(page.frozen_columns + 1)}2"
        sheet.sheet_state = "hidden" if page.is_hidden else "visible"
        for at in page.hidden_columns:
            sheet.column_dimensions[get_column_letter(at + 1)].hidden = True
        for at, cells in page.choices.items():
            letter = get_column_letter(at + 1)
            sheet.add_data_validation(DataValidation("list", cells, sqref=f"{letter}2:{letter}{_MOST_ROWS}"))
        self._set_up_printing()

    def _set_up_printing(self) -> None:
        """As few pages wide as can still be read, with the headings on every page."""
        sheet = self.sheet
        width = sum(each.width for each in sheet.column_dimensions.values() if not each.hidden)
        sheet.page_setup.orientation = "landscape" if width > _UPRIGHT else "portrait"
        if self.page.title and width > _READABLE:
            sheet.page_setup.fitToWidth = math.ceil(width / _READABLE)
            sheet.print_title_cols = "A:A"
        sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
        sheet.page_setup.fitToHeight = 0
        sheet.page_margins = PageMargins(left=0.4, right=0.4, top=0.8, bottom=0.7, header=0.4, footer=0.4)
        sheet.print_title_rows = "1:1"
        # In a header, & starts a code, and Excel allows 255 characters in all.
        sheet.oddHeader.left.text = _NOT_IN_XML.sub(" ", self.page.title or self.page.name)[:120].replace("&", "&&")
        sheet.oddFooter.right.text = "Page &P of &N"

    def filled(self, xml: bytes) -> bytes:
        """openpyxl's XML for the sheet, with the cells in it."""
        before, after = re.split(rb"<sheetData ?/>|<sheetData>.*</sheetData>", xml)
        before = re.sub(rb'(?<=<dimension ref=")[^"]*', self.range.encode(), before)
        return b"".join([before, b"<sheetData>", *self._rows(), b"</sheetData>", after])

    def _rows(self) -> Iterator[bytes]:
        starts = [f'<c r="{get_column_letter(number)}' for number in range(1, len(self.columns) + 1)]
        for number, cells in enumerate(zip(*self.columns, strict=True), 1):
            row = f'{number}"'
            xml = "".join([f"{start}{row}{cell}" for start, cell in zip(starts, cells, strict=True) if cell])
            height = f' ht="{self.heights[number]}" customHeight="1"' if number in self.heights else ""
            yield f'<row r="{row}{height}>{xml}</row>'.encode(errors="backslashreplace")

    def _column(self, at: int, values: Sequence[Any]) -> list[str]:
        """The XML of each cell, from the end of its address on. Values recur, and each is worked out once."""
        heading, *values = values
        if bool in set(map(type, values)):  # True would otherwise be taken for the same key as 1
            values = [str(value).lower() if isinstance(value, bool) else value for value in values]
        distinct = set(values) - {None}
        texts = [value for value in distinct if isinstance(value, str | Percent)]
        numbers = distinct.difference(texts)
        of_numbers = self._style(self._look(0, at))
        cells = {value: f"{of_numbers}><v>{value}</v></c>" for value in numbers if math.isfinite(value)}
        cells.update((value, self._cell(value, self._look(value, at))) for value in texts)

        # Of the numbers, only the extremes can be the widest, and a fraction is shown with four decimals at most.
        extremes = (min(numbers), max(numbers)) if numbers else ()
        decimals = 5 if any(value % 1 for value in numbers) else 1
        widths = [*(len(f"{value:,.0f}") + decimals for value in extremes), *map(len, map(str, [heading, *texts]))]
        spare = 1 if self.page.title and numbers else 3  # elsewhere, a heading needs room for its filter's button
        self.sheet.column_dimensions[get_column_letter(at + 1)].width = min(max(max(widths) + spare, 8), _WIDEST)
        if wrapped := {text: len(textwrap.wrap(str(text), _WIDEST)) for text in texts if self._is_wrapped(text)}:
            for number, value in enumerate(values, 2):
                if value in wrapped:
                    self.heights[number] = max(
                        self.heights.get(number, 0), min(_LINE_HEIGHT * wrapped[value], _TALLEST)
                    )
        is_over_numbers = bool(self.page.title) and bool(numbers)
        look = self._look(heading, at)._replace(
            number_format="General", is_heading=True, is_at_the_right=is_over_numbers
        )
        return [self._cell(heading, look), *(cells.get(value, "") for value in values)]

    def _is_wrapped(self, value: Any) -> bool:
        """A draft's long notes are not, since they would make every row tall."""
        return isinstance(value, str) and len(value) > _WIDEST and not (self.page.shaded or self.page.has_filter)

    def _look(self, value: Any, column: int) -> _Look:
        if isinstance(value, str):
            is_indented = bool(self.page.title) and column != 0  # or it would touch a number to its left
            return _Look("General", not value[:1].isalpha(), self._is_wrapped(value), is_indented)
        if isinstance(value, Percent):
            return _Look("0.0###%" if "." in str(value) else "0%")
        return _Look(self.page.formats.get(column, "General"))

    def _cell(self, value: Any, look: _Look) -> str:
        style = self._style(look)
        if value is None:
            return f"{style}/>"
        if isinstance(value, str | bool):  # never a formula or an error value
            return f'{style} t="inlineStr"><is><t xml:space="preserve">{_escaped(value)}</t></is></c>'
        return f"{style}><v>{value.share if isinstance(value, Percent) else value}</v></c>"

    def _style(self, look: _Look) -> str:
        if look not in self.styles:
            cell = Cell(self.sheet, 1, 1)
            cell.number_format = look.number_format
            cell.quotePrefix = look.is_quoted
            if look.is_wrapped or look.is_indented:
                cell.alignment = Alignment("left", "top", wrap_text=look.is_wrapped, indent=int(look.is_indented))
            if look.is_centred or look.is_at_the_right:
                cell.alignment = Alignment(horizontal="center" if look.is_centred else "right")
            if look.is_heading or look.is_bold:  # with no name, LibreOffice takes a wider font
                cell.font = Font(DEFAULT_FONT.name, DEFAULT_FONT.size, bold=True)
            if look.is_heading or look.is_bold or look.is_shaded:
                cell.fill = PatternFill("solid", fgColor=_YELLOW if look.is_shaded else _BLUE)
            self.styles[look] = f' s="{cell.style_id}"' if cell.style_id else ""
        return self.styles[look]


def _escaped(value: str | bool) -> str:
    text = str(value).lower() if isinstance(value, bool) else value[:_LONGEST_TEXT]
    text = _NOT_IN_XML.sub(lambda found: f"_x{ord(found[0]):04X}_", text)
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
