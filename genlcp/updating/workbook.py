"""Carrying the planner's own work over from the old workbook: their sheets, their notes, and their cells' comments."""

import io
from collections.abc import Collection, Mapping
from copy import copy
from typing import Any

import openpyxl

from genlcp.forms.sheets.gathering import REMARKS
from genlcp.forms.sheets.layouts.layout import Written
from genlcp.forms.sheets.tables import GUIDE, LAYOUTS
from lcp_common.input.document import tidy
from lcp_common.input.python_data import as_text

_KEYS = {layout.name: layout.key for layout in LAYOUTS["fleet"]}


def with_own_work(
    new: bytes, old: bytes, own_sheets: Collection[str], generated: Mapping[str, Written], outdated: Collection[str]
) -> bytes:
    """The old workbook, with the model's sheets replaced by the new ones.

    `own_sheets` are not the model's, whatever their names. `generated` has the old model's tables with the notes that
    genlcp itself wrote, which give way to its new ones. `outdated` are remarks that are taken out of any note.
    """
    book = openpyxl.load_workbook(io.BytesIO(old))
    by_name = {tidy(sheet.title): sheet for sheet in book.worksheets}
    for source in openpyxl.load_workbook(io.BytesIO(new)).worksheets:
        before = by_name.get(source.title)
        if source.title in own_sheets or (before is None and source.max_row < 2):
            continue
        title = before.title if before else source.title
        sheet = book.create_sheet(index=book.index(before) if before else None)
        _copy_sheet(source, sheet)
        if before:
            if source.title != GUIDE:
                _carry_notes(before, sheet, _KEYS[source.title], generated.get(source.title), outdated)
            if source.max_row > 1:  # the planner may have shown it in order to fill it
                sheet.sheet_state = before.sheet_state
            book.remove(before)
        sheet.title = title
    if book.active is None or book.active.sheet_state != "visible":
        book.active = next(sheet for sheet in book.worksheets if sheet.sheet_state == "visible")
    book.save(content := io.BytesIO())
    return content.getvalue()


def _copy_sheet(source: Any, sheet: Any) -> None:
    styles: dict[Any, Any] = {}
    for row in source.iter_rows():
        for cell in row:
            if cell.value is not None or cell.has_style:
                _copy_cell(cell, sheet.cell(cell.row, cell.column), styles)
    for letter, column in source.column_dimensions.items():
        sheet.column_dimensions[letter].width = column.width
        sheet.column_dimensions[letter].hidden = column.hidden
    for part in ("sheet_state", "data_validations", "page_margins", "HeaderFooter", "print_title_rows"):
        setattr(sheet, part, copy(getattr(source, part)))
    sheet.sheet_properties.pageSetUpPr = source.sheet_properties.pageSetUpPr
    sheet.page_setup.orientation = source.page_setup.orientation
    sheet.page_setup.fitToHeight = source.page_setup.fitToHeight
    sheet.freeze_panes = source.freeze_panes
    sheet.auto_filter.ref = source.auto_filter.ref


def _copy_cell(source: Any, cell: Any, styles: dict[Any, Any]) -> None:
    """A style belongs to its workbook, so each is made once in the new one, and kept in `styles`."""
    cell.value = source.value
    cell.data_type = source.data_type
    if source.comment:
        cell.comment = copy(source.comment)
    if source.style_id not in styles:
        for part in ("font", "fill", "alignment", "border", "number_format", "quotePrefix"):
            setattr(cell, part, copy(getattr(source, part)))
        styles[source.style_id] = cell._style
    cell._style = copy(styles[source.style_id])


class _Table:
    """A sheet's cells, by the heading of their column and the key of their row. A key that recurs is numbered."""

    def __init__(self, sheet: Any, key: str) -> None:
        self.sheet = sheet
        self.columns: dict[tuple[str, int], int] = {}
        self.rows: dict[tuple[str, int], int] = {}
        self.header = 0
        for row in sheet.iter_rows():
            texts = [as_text(cell.value) for cell in row]
            if self.header:
                _enter(self.rows, texts[self.columns[key, 0] - 1], row[0].row)
            elif key in map(tidy, texts) and sum(map(bool, texts)) > 1:
                self.header = row[0].row
                for column, text in enumerate(texts, 1):
                    _enter(self.columns, tidy(text), column)


def _enter(places: dict[tuple[str, int], int], text: str, place: int) -> None:
    if text:
        places[text, next(count for count in range(len(places) + 1) if (text, count) not in places)] = place


def _carry_notes(before: Any, sheet: Any, key: str, generated: Written | None, outdated: Collection[str]) -> None:
    old, new = _Table(before, key), _Table(sheet, key)
    if not (old.header and new.header):
        return
    ours = {row[-1] for row in generated.rows} if generated and generated.headings[-1][0] == "notes" else set()
    styles: dict[Any, Any] = {}
    for heading, column in old.columns.items():
        is_for_notes = heading[0] in REMARKS
        if is_for_notes and heading not in new.columns:
            new.columns[heading] = sheet.max_column + 1
            _copy_cell(before.cell(old.header, column), sheet.cell(new.header, new.columns[heading]), styles)
        for name, row in old.rows.items() if heading in new.columns else ():
            source = before.cell(row, column)
            if is_for_notes and isinstance(source.value, str):
                _take_out(outdated, source)
            is_a_note = is_for_notes and source.value is not None and source.value not in ours
            if name in new.rows and (is_a_note or source.comment):
                cell = sheet.cell(new.rows[name], new.columns[heading])
                if is_a_note:
                    _copy_cell(source, cell, styles)
                else:
                    cell.comment = copy(source.comment)


def _take_out(remarks: Collection[str], cell: Any) -> None:
    """A note would otherwise go on calling a value assumed after the planner has corrected it."""
    note = cell.value
    for remark in remarks:
        note = note.replace(f"{remark}. ", "").replace(f". {remark}", "").replace(remark, "")
    if note != cell.value:
        cell.value = note.strip() or None
        cell.data_type = "s" if cell.value else "n"
