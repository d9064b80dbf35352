"""CSV files as spreadsheets save them, in any country."""

import csv
import io
import re
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import replace
from pathlib import Path

from genlcp.forms.sheets.sheet import Sheet, too_many_cells
from lcp_common.base.errors import bad_input
from lcp_common.base.files import MEGABYTE, decode, encoding_notes, read_bytes
from lcp_common.formats.csv_text import FORMULA_STARTS
from lcp_common.input.document import tidy
from lcp_common.input.values import DOUBTFUL_POINT, cleaned
from lcp_common.input.yaml_reader import LARGEST_YAML, MOST_VALUES

CSV_ENDINGS = (".csv", ".tsv")
_DELIMITERS = "\t;,|"
_DECIMAL_COMMA = re.compile(r"\W*(\d+|[1-9]\d{0,2}([. \u202f']\d{3})+),\d+([eE][-+]?\d+)?\W*")
_DECIMAL_POINT = re.compile(
    r"\W*(\d*|[1-9]\d{0,2}([, \u202f']\d{3})+)\.\d+([eE][-+]?\d+)?\W*|\W*\d{1,3}(,\d{3}){2,}\W*"
)
_EITHER = re.compile(r"\W*[1-9]\d{0,2}([.,])\d{3}\W*")
_POINTS_GROUP = re.compile(r"\W*[1-9]\d{0,2}(\.\d{3}){2,}\W*")


def read_csv(paths: list[Path], keys: Collection[str]) -> list[Sheet]:
    """`keys` are the headings by which a header row is known."""
    texts = {}
    notes = {}
    size = 0
    cells = 0
    for path in paths:
        texts[path] = decode(content := read_bytes(path, LARGEST_YAML), path)
        notes[path] = encoding_notes(content, path)
        size = size + len(content)
        cells = cells + max(map(texts[path].count, _DELIMITERS)) + texts[path].count("\n")
        if size > LARGEST_YAML:
            raise bad_input(
                path.parent, f"the tables are over the limit of {LARGEST_YAML // MEGABYTE} MB", "Make them smaller."
            )
        if cells > MOST_VALUES:
            raise too_many_cells(path.parent)
    sheets = [parse_csv(text, path, keys) for path, text in texts.items()]
    shown: dict[str, frozenset[str]] = defaultdict(frozenset)
    for sheet, delimiter in sheets:
        shown[delimiter] |= sheet.decimal_marks
    # A file with no telling number follows those saved like it. Semicolons alone put even 1.200 in doubt.
    shown[";"] = shown[";"] or frozenset(".,")
    return [
        replace(sheet, decimal_marks=sheet.decimal_marks or shown[delimiter], notes=notes[path])
        for path, (sheet, delimiter) in zip(paths, sheets, strict=True)
    ]


def parse_csv(text: str, path: Path, keys: Collection[str]) -> tuple[Sheet, str]:
    """The table, and the separator that it was found to have."""
    if not text.strip():
        raise bad_input(path, "the file is empty, without even a header", "Export it again, or delete it.")
    if declared := re.match(r'"?sep=(.)"?.*', text):
        text = text[declared.end() :]
    delimiter = declared[1] if declared and declared[1] in _DELIMITERS else _delimiter(text, keys)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    rows = {}
    widths = {}
    number = 1
    try:
        for cells in reader:
            if row := {column: cell for column, raw in enumerate(cells) if (cell := _cell(raw))}:
                rows[number], widths[number] = row, len(cells)
            number = reader.line_num + 1
    except csv.Error as error:
        raise bad_input(f"{path}, line {number}", f"this is not CSV ({error})", "Check the quotes.") from None
    marks = decimal_marks_of(cell for row in rows.values() for cell in row.values())
    return Sheet(path.stem, str(path), rows, is_csv=True, decimal_marks=marks, widths=widths), delimiter


def _delimiter(text: str, keys: Collection[str]) -> str:
    """The one that sets a key heading apart; or of several, the one on most lines.

    A comma wins no tie, since it may be a decimal mark.
    """
    lines = [line.strip(" ") for line in text[:100_000].split("\n")]

    def evidence(mark: str) -> tuple[bool, int]:
        marked = [line for line in lines if mark in re.sub(r'"[^"]*"', "", line)]
        return any(tidy(cell.strip(' "')) in keys for line in marked[:50] for cell in line.split(mark)), len(marked)

    return max(_DELIMITERS, key=evidence)


def _cell(raw: str) -> str:
    text = cleaned(raw)
    return text[1:] if text.startswith("'") and text.lstrip("'").startswith(FORMULA_STARTS) else text


def decimal_marks_of(cells: Iterable[str]) -> frozenset[str]:
    """The decimal marks of the numbers that can be read only one way."""
    marks = set()
    for text in {text for text in cells if "," in text or "." in text}:
        if not _EITHER.fullmatch(text):
            if _DECIMAL_COMMA.fullmatch(text) or _POINTS_GROUP.fullmatch(text):
                marks.add(",")
            elif _DECIMAL_POINT.fullmatch(text):
                marks.add(".")
    return frozenset(marks)


def with_decimal_point(text: str, marks: frozenset[str]) -> str:
    """A number as the schema reads it. `1,200` and `1.200` go by the marks that other numbers show.

    If those show nothing, or both marks, `1,200` is left for the schema to refuse; so is `1.200` among both.
    """
    if not (either := _EITHER.fullmatch(text)):
        is_european = _DECIMAL_COMMA.fullmatch(text) or _POINTS_GROUP.fullmatch(text)
        return text.replace(".", "").replace(",", ".") if is_european else text
    if len(marks) == 1:
        return text.replace(either[1], "." if either[1] in marks else "")
    return text.replace(".", DOUBTFUL_POINT) if marks else text
