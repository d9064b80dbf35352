"""A file of records as one table of text. It is read like an export, but may have a million lines."""

import io
import re
from collections.abc import Collection, Iterable
from itertools import islice
from pathlib import Path

import numpy as np
import pandas as pd

from genlcp.drafting import Frame
from genlcp.drafting.export import Export, cell_text, export_of, headings_of
from genlcp.drafting.files import sheets_of
from genlcp.drafting.headings import rank_of
from genlcp.drafting.headings.of_records import OF_RECORDS
from genlcp.forms.sheets.csv_reader import parse_csv
from genlcp.forms.sheets.sheet import Sheet
from lcp_common.base.errors import bad_input
from lcp_common.base.files import MEGABYTE, decode, encoding_notes, read_bytes
from lcp_common.input.document import tidy

_LARGEST = 512 * MEGABYTE
_LONG = 200_000
"""Characters. A longer CSV file is parsed by pandas, which is ten times as fast but knows fewer ways to go wrong."""
_TOP = 200
"""The lines in which a long file's header is looked for."""
_NO_CSV = re.compile(rb"PK\x03\x04|\xd0\xcf\x11\xe0|[\xef\xbb\xbf\xff\xfe\0\s]*<")


def read_records(file: Path | Frame, named: Collection[str]) -> Export:
    """`named` are headings that the user has given."""
    if isinstance(file, Frame):
        return _of_csv(file.csv, Path(file.source), named, ())
    content = read_bytes(file, _LARGEST)
    if len(content) > _LONG and not _NO_CSV.match(content):
        return _of_csv(decode(content, file), file, named, encoding_notes(content, file))
    sheets = sheets_of(file, named)
    return export_of(str(file), sheets, {*named, *_known_headings(sheets)})


def _known_headings(sheets: Iterable[Sheet]) -> set[str]:
    texts = {text for sheet in sheets for row in islice(sheet.rows.values(), 30) for text in row.values()}
    return {
        text
        for text in texts
        if not re.search(r"\d\d", text) and any(rank_of(text, key) is not None for key in OF_RECORDS)
    }


def _of_csv(text: str, path: Path, named: Collection[str], notes: tuple[str, ...]) -> Export:
    *top, rest = text.split("\n", _TOP)
    if len(top) < _TOP:
        top.append(rest)
    # The top must not end inside a value that has a line break.
    while len(top) > 1 and "".join(top).count('"') % 2:
        top.pop()
    sheet, separator = parse_csv("\n".join(top), path, {tidy(heading) for heading in named})
    named = {*named, *_known_headings([sheet])}
    start = export_of(str(path), [sheet], named)
    headings, header = headings_of(sheet, named)
    width = max(len(line.split(separator)) for line in top[header - 1 : header + 1])
    try:
        cells = pd.read_csv(
            io.StringIO(text.split("\n", header)[-1]),
            sep=separator,
            names=range(max(width, max(headings) + 1)),
            dtype=object,
            na_filter=False,
            skipinitialspace=True,
            skip_blank_lines=False,
        )
    except pd.errors.ParserError as error:
        found = re.search(r"(line|row) (\d+)", str(error))
        place = f"{path}, line {header + int(found[2]) + (found[1] == 'row')}" if found else path
        remedy = "Put quotes round any value that has a comma, and close any quotes that are open."
        raise bad_input(place, "this line has more values than there are headings, or never ends", remedy) from None
    places = pd.Index([f"line {header + number}" for number in range(1, len(cells) + 1)], dtype=object)
    columns = {heading: _cleaned(cells[column]) for column, heading in headings.items()}
    is_filled = np.any([column != "" for column in columns.values()], axis=0)
    return Export(str(path), pd.DataFrame(columns, places, dtype=object)[is_filled], (*notes, *start.notes))


def _cleaned(cells: "pd.Series[str]") -> np.ndarray:
    """Each different text is cleaned once. Most are numbers, dates and codes, which need nothing."""
    codes, texts = pd.factorize(cells.fillna(""))
    cleaned = [
        text
        if text[-1:].isdigit() and text[0].isalnum() and "  " not in text and text.isprintable()
        else cell_text(text)
        for text in texts.tolist()
    ]
    return np.array(cleaned, dtype=object)[codes]
