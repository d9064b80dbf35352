"""Writing workbooks: frozen headers, fitting widths, real numbers, and text that stays text."""

import io
import zipfile
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from openpyxl import Workbook
from openpyxl.comments import Comment
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.styles.fonts import DEFAULT_FONT
from openpyxl.utils import get_column_letter
from openpyxl.writer.excel import ExcelWriter

from lcp_common.base.errors import Refusal
from lcp_common.input.values import Percent

_MOST_ROWS = 1_048_576
_MOST_COLUMNS = 16_384
_WIDEST = 70
_EPOCH = datetime(2000, 1, 1)
"""Every date in the file, so that the same input gives the same bytes."""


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


def workbook_bytes(pages: Sequence[Page]) -> bytes:
    book = Workbook()
    book.remove(book.worksheets[0])
    book.properties.created = book.properties.modified = _EPOCH
    for page in pages:
        if len(page.rows) >= _MOST_ROWS or len(page.headings) > _MOST_COLUMNS:
            raise Refusal(f"the table {page.name} is too large for a workbook", "Write CSV tables instead.")
        _fill(book.create_sheet(page.name), page)
    draft = io.BytesIO()
    final = io.BytesIO()
    ExcelWriter(book, zipfile.ZipFile(draft, "w")).save()
    with zipfile.ZipFile(draft) as source, zipfile.ZipFile(final, "w") as target:
        for name in source.namelist():
            target.writestr(zipfile.ZipInfo(name, _EPOCH.timetuple()[:6]), source.read(name), zipfile.ZIP_DEFLATED)
    return final.getvalue()


def _fill(sheet: Any, page: Page) -> None:
    widths = [8] * len(page.headings)
    bold = Font(DEFAULT_FONT.name, DEFAULT_FONT.size, bold=True)  # with no name, LibreOffice takes a wider font
    wrapped = Alignment(wrap_text=True, vertical="top")
    for number, row in enumerate([page.headings, *page.rows], 1):
        for column, value in enumerate(row):
            if value is None:
                continue
            cell = sheet.cell(number, column + 1, value.share if isinstance(value, Percent) else value)
            shown = str(value) if isinstance(value, str | Percent) else f"{value:,.4f}".rstrip("0")
            widths[column] = max(widths[column], len(shown) + 3)
            if isinstance(value, str):
                cell.data_type = "s"  # never a formula or an error value
                cell.quotePrefix = not value[:1].isalpha()  # and so it stays when someone edits the cell
                if len(value) > _WIDEST and not page.shaded:  # a draft's long notes would make every row tall
                    cell.alignment = wrapped
            elif isinstance(value, Percent):
                cell.number_format = "0.0###%" if "." in shown else "0%"
            elif number > 1 and column in page.formats:
                cell.number_format = page.formats[column]
            if number == 1:
                cell.font = bold
    for column, width in enumerate(widths, 1):
        sheet.column_dimensions[get_column_letter(column)].width = min(width, _WIDEST)
        sheet.cell(1, column).fill = PatternFill("solid", fgColor="DDE6F0")
    shade = PatternFill("solid", fgColor="FFF2B3")
    for row_number, column in sorted(page.shaded):
        cell = sheet.cell(row_number + 2, column + 1)
        cell.fill = shade
        if cell.value is None:  # a number that is typed here would otherwise touch the text beside it
            cell.alignment = Alignment(horizontal="center")
    if page.has_filter:
        sheet.auto_filter.ref = sheet.dimensions
    for column, explanation in enumerate(page.explanations, 1):
        sheet.cell(1, column).comment = Comment(explanation, "", height=110, width=280)
    sheet.freeze_panes = f"{get_column_letter(page.frozen_columns + 1)}2"
