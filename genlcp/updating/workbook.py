"""Carrying the planner's own work over from the old workbook. Whatever cannot be carried is told."""

import io
import re
import warnings
import zipfile
from collections.abc import Collection, Iterator, Mapping
from copy import copy
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import openpyxl

from genlcp.forms.sheets.gathering import REMARKS
from genlcp.forms.sheets.layouts.layout import Written
from genlcp.forms.sheets.tables import GUIDE, LAYOUTS
from lcp_common.base.errors import a_few
from lcp_common.formats.workbook import FILLS
from lcp_common.input.document import tidy
from lcp_common.input.python_data import as_text

_KEYS = {layout.name: layout.key for layout in LAYOUTS["fleet"]}
_BEYOND_OPENPYXL = {
    "pictures": rb"xl/media/",
    "text boxes and shapes": rb"<(xdr:)?sp[ >]",
    "slicers": rb"xl/slicers/",
    "threads of comments": rb"xl/threadedComments/",
}
"""Each is known by the name of a part of the workbook, or by a tag in its drawings."""


@dataclass
class OwnWork:
    """What the planner has added to `old`, the earlier workbook."""

    old: bytes
    own_sheets: Collection[str]
    """These are not the model's, whatever their names."""
    generated: Mapping[str, Written]
    """The old model's tables, with the notes that genlcp itself wrote. Those give way to its new ones."""
    outdated: Collection[str]
    """Remarks that are taken out of any note."""
    new_ids: Mapping[str, str]
    lost: list[str] = field(default_factory=list)

    def around(self, new: bytes) -> bytes:
        """The old workbook, with the model's sheets replaced by those of `new`."""
        book = _opened(self.old, rich_text=True)
        by_name = {tidy(sheet.title): sheet for sheet in book.worksheets}
        for source in _opened(new).worksheets:
            before = by_name.get(source.title)
            if source.title in self.own_sheets or (before is None and source.max_row < 2):
                continue
            title = before.title if before else source.title
            sheet = book.create_sheet(index=book.index(before) if before else None)
            _copy_sheet(source, sheet)
            if before:
                if source.title != GUIDE:
                    self._carry(before, sheet, source.title)
                if source.max_row > 1:  # the planner may have shown it in order to fill it
                    sheet.sheet_state = before.sheet_state
                book.remove(before)
            sheet.title = title
        if book.active is None or book.active.sheet_state != "visible":
            book.active = next(sheet for sheet in book.worksheets if sheet.sheet_state == "visible")
        book.save(content := io.BytesIO())
        self.lost += sorted(_rarities(self.old) - _rarities(content.getvalue()))
        return content.getvalue()

    @cached_property
    def _values(self) -> Any:
        """The old workbook, with the value of each formula in its place."""
        return _opened(self.old, data_only=True)

    def _carry(self, before: Any, sheet: Any, name: str) -> None:
        old, new = _Table(before, _KEYS[name]), _Table(sheet, _KEYS[name])
        self.lost += (f"{what} on the sheet {before.title}" for what in _fixtures(before, old.header))
        if not (old.header and new.header):
            return
        generated = self.generated.get(name)
        ours = {row[-1] for row in generated.rows} if generated and generated.headings[-1][0] == "notes" else set()
        ids = self.new_ids if _KEYS[name] == "id" else {}
        styles: dict[Any, Any] = {}
        orphans: dict[str, None] = {}
        for heading, column in old.columns.items():
            is_for_notes = heading[0] in REMARKS
            if is_for_notes and heading not in new.columns:
                new.columns[heading] = sheet.max_column + 1
                _copy_cell(before.cell(old.header, column), sheet.cell(new.header, new.columns[heading]), styles)
            for (key, count), row in old.rows.items():
                source = before.cell(row, column)
                is_a_note = is_for_notes and self._as_a_note(source) is not None and str(source.value) not in ours
                if not (is_a_note or source.comment or source.hyperlink or _is_marked(source)):
                    continue
                if (place := (ids.get(key, key), count)) in new.rows and heading in new.columns:
                    _carry_cell(source, sheet.cell(new.rows[place], new.columns[heading]), is_a_note, styles)
                else:
                    orphans[key] = None
        if orphans:
            self.lost.append(
                f"your notes and marks on {a_few(list(orphans))}, which the sheet {before.title} no longer has"
            )

    def _as_a_note(self, cell: Any) -> Any:
        """A formula becomes its value, since its row may move."""
        if cell.data_type == "f":
            _set_text(cell, self._values[cell.parent.title][cell.coordinate].value)
        if isinstance(note := cell.value, str):
            # A note would otherwise go on calling a value assumed after the planner has corrected it.
            for remark in self.outdated:
                note = note.replace(f"{remark}. ", "").replace(f". {remark}", "").replace(remark, "")
            if note != cell.value:
                _set_text(cell, note.strip() or None)
        return cell.value


def _opened(content: bytes, **options: bool) -> Any:
    with warnings.catch_warnings(action="ignore"):  # of the parts that it drops, which are told in other words
        return openpyxl.load_workbook(io.BytesIO(content), **options)


def _set_text(cell: Any, value: Any) -> None:
    """Text that starts with = stays text."""
    cell.value = value
    if isinstance(value, str):
        cell.data_type = "s"


def _rarities(content: bytes) -> set[str]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        names = archive.namelist()
        drawings = (archive.read(name) for name in names if re.fullmatch(r"xl/drawings/\w+\.xml", name))
        text = b" ".join([*map(str.encode, names), *drawings])
    return {what for what, pattern in _BEYOND_OPENPYXL.items() if re.search(pattern, text)}


def _fixtures(sheet: Any, header: int) -> Iterator[str]:
    """What is tied to a sheet's rows and columns, which may move."""
    kinds = {
        "the rows above the headings": header > 1,
        "the conditional formats": sheet.conditional_formatting,
        "the charts and pictures": sheet._charts or sheet._images,
        "the table styles": sheet.tables,
    }
    return (what for what, is_there in kinds.items() if is_there)


def _is_marked(cell: Any) -> bool:
    """Whether the planner has coloured it, or changed its type, as nothing that genlcp writes below a heading is."""
    if not cell.has_style:
        return False
    font, fill = cell.font, cell.fill
    is_coloured = fill.fill_type == "solid" and str(fill.fgColor.rgb)[-6:] not in FILLS
    has_coloured_type = font.color is not None and font.color.type == "rgb" and font.color.rgb[-6:] != "000000"
    return bool(is_coloured or has_coloured_type or font.b or font.i or font.strike or font.u)


def _carry_cell(source: Any, cell: Any, is_a_note: bool, styles: dict[Any, Any]) -> None:
    if is_a_note:
        _copy_cell(source, cell, styles)
    elif _is_marked(source):
        cell.font, cell.fill = copy(source.font), copy(source.fill)
    if source.comment:
        cell.comment = copy(source.comment)
    if source.hyperlink and cell.value is not None:
        cell.hyperlink = copy(source.hyperlink)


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
