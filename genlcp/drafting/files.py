"""The sheets of an export, whatever its name says that it is: a workbook, CSV, or the HTML that systems call .xls."""

import re
from collections.abc import Collection
from dataclasses import replace
from html.parser import HTMLParser
from pathlib import Path

from genlcp.forms.sheets.csv_reader import parse_csv, read_csv
from genlcp.forms.sheets.sheet import Row, Sheet, refuse_other_workbooks, too_many_cells
from genlcp.forms.sheets.xlsx.reader import read_workbook
from lcp_common.base.files import decode, encoding_notes, read_bytes
from lcp_common.input.document import tidy
from lcp_common.input.values import cleaned
from lcp_common.input.yaml_reader import LARGEST_YAML, MOST_VALUES

_MARKUP = re.compile(rb"<\0?t\0?a\0?b\0?l\0?e\0?[\s>]|<\w+:table[\s>]", re.IGNORECASE)
_WIDEST_SPAN = 200


def sheets_of(path: Path, named: Collection[str]) -> list[Sheet]:
    """`named` are headings that the user has given."""
    content = read_bytes(path, LARGEST_YAML)
    is_archive = content.startswith(b"PK\3\4")
    refuse_other_workbooks(content, path, by_name=is_archive or path.suffix.lower() != ".xls")
    if is_archive or (path.suffix.lower() == ".xlsx" and b"\0" in content):
        return read_workbook(content, path, allow_dates=True)
    if content.lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"<") and _MARKUP.search(content):
        tables = _Tables(path)
        tables.feed(decode(content, path))
        notes = encoding_notes(content, path)
        found = enumerate(tables.tables, 1)
        return [Sheet(f"table {at}", str(path), rows, is_csv=False, notes=notes) for at, rows in found]
    keys = {tidy(heading) for heading in named}
    return [_unquoted(sheet, path, keys) for sheet in read_csv([path], keys)]


def _unquoted(sheet: Sheet, path: Path, keys: Collection[str]) -> Sheet:
    """A CSV file that was opened with the wrong separator, and saved again, has each whole line in one cell."""
    if not sheet.rows or any(list(row) != [0] for row in sheet.rows.values()):
        return sheet
    lines = [sheet.rows.get(number, {}).get(0, "").replace("\n", " ") for number in range(1, max(sheet.rows) + 1)]
    return replace(parse_csv("\n".join(lines), path, keys)[0], notes=sheet.notes)


class _Tables(HTMLParser):
    """The tables of an HTML page, or of a workbook in the XML of Excel 2003."""

    def __init__(self, path: Path) -> None:
        super().__init__()
        self.path = path
        self.tables: list[dict[int, Row]] = []
        self.row = 0
        self.column = 0
        self.span = 0
        self.text: list[str] | None = None
        self.cells = 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag = tag.rpartition(":")[2]
        numbers = {name.rpartition(":")[2]: int(value) for name, value in attrs if value and value.isdecimal()}
        if tag in ("table", "tr", "row", "td", "th", "cell"):
            self._end_cell()
        if tag == "table":
            self.tables.append({})
            self.row = 0
        elif tag in ("tr", "row"):
            self.row += 1
            self.column = 0
        elif tag in ("td", "th", "cell") and self.tables:
            self.column = numbers.get("index", self.column + 1) - 1
            self.span = min(max(numbers.get("colspan", numbers.get("mergeacross", 0) + 1), 1), _WIDEST_SPAN)
            self.text = []
        elif tag == "br":
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if tag.rpartition(":")[2] in ("table", "tr", "row", "td", "th", "cell"):
            self._end_cell()

    def handle_data(self, data: str) -> None:
        if self.text is not None:
            self.text.append(data)

    def _end_cell(self) -> None:
        if self.text is None:
            return
        self.cells += self.span
        if self.cells > MOST_VALUES:
            raise too_many_cells(self.path)
        if text := cleaned("".join(self.text)):
            self.tables[-1].setdefault(self.row, {}).update(
                dict.fromkeys(range(self.column, self.column + self.span), text)
            )
        self.column += self.span
        self.text = None
