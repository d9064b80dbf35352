"""A quick way through a COLUMNS section of free MPS that is entirely plain, as a city's million lines are.

It takes many lines at a time, and gives up at anything unusual. The line-by-line reader then reads the file, and names
any fault. So it must never accept a section which that reader would refuse, or would read in another way.
"""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from lcp_common.exchange.matrix import Flags, Floats, Indices
from lcp_common.exchange.mps.fields import INFINITY

_CHUNK = 1 << 20
"""Characters at a time. The fields of so many stay in the processor's cache, and take little memory."""
_PLAIN = bytes(range(32, 127)).translate(None, b"$*'") + b"\n"
"""Without the signs that start a comment or a marker, and with no blank but the space."""
_IN_NUMBERS = b"0123456789.eE+-"
_MARKER = re.compile(r" +[\w.-]+ +'MARKER' +'INT(ORG|END)' *\n", re.ASCII)


class NotPlain(Exception):
    """The section must be read line by line."""


class BulkColumns(NamedTuple):
    """A whole section. Rows and columns are numbered in the order of the file."""

    names: list[str]
    is_integer: Flags
    entry_rows: Indices
    entry_columns: Indices
    entry_values: Floats


def read_columns(text: str, start: int, end: int, rows: Mapping[str, int]) -> BulkColumns:
    """Of the whole lines in text[start:end]. Raises NotPlain."""
    names: list[str] = []
    kinds, entry_rows, entry_columns, entry_values = [], [], [], []
    for chunk, is_integer in _chunks(text, start, end):
        of_lines, lines, own_rows, values = _entries(chunk, rows)
        is_new = of_lines != np.append(np.array(names[-1:] or [""], object), of_lines[:-1])
        entry_columns.append((len(names) - 1 + np.cumsum(is_new))[lines])
        entry_rows.append(own_rows)
        entry_values.append(values)
        kinds.append(np.full(len(lines), is_integer))
        names += of_lines[is_new].tolist()
    if not names or len(set(names)) < len(names):
        raise NotPlain
    columns = np.concatenate(entry_columns)
    all_rows = np.concatenate(entry_rows)
    cells = np.sort(columns * len(rows) + all_rows, kind="stable")
    is_integer_column = np.zeros(len(names), bool)
    is_integer_column[columns[np.concatenate(kinds)]] = True
    if (cells[1:] == cells[:-1]).any() or (is_integer_column[columns] != np.concatenate(kinds)).any():
        raise NotPlain
    return BulkColumns(names, is_integer_column, all_rows, columns, np.concatenate(entry_values))


def _chunks(text: str, start: int, end: int) -> Iterator[tuple[str, bool]]:
    """Runs of whole lines with no marker among them, and whether each stands between integer markers."""
    is_integer = False
    while start < end:
        if marker := _MARKER.match(text, start, end):
            is_integer = marker[1] == "ORG"
            start = marker.end()
            continue
        stop = text.find("\n", start + _CHUNK, end) + 1 or end
        if (quote := text.find("'", start, stop)) >= 0:
            stop = text.rfind("\n", start, quote) + 1
        if stop <= start:
            raise NotPlain
        yield text[start:stop], is_integer
        start = stop


def _entries(chunk: str, rows: Mapping[str, int]) -> tuple[np.ndarray, Indices, Indices, Floats]:
    """The column's name on each line; and for each entry its line, its row and its value."""
    content = chunk.encode()
    if content.translate(None, _PLAIN):
        raise NotPlain
    characters = np.frombuffer(content, np.uint8)
    is_blank = characters <= ord(" ")
    field_starts = np.flatnonzero(is_blank[:-1] & ~is_blank[1:])
    fields_so_far = np.searchsorted(field_starts, np.flatnonzero(characters == ord("\n")))
    counts = np.diff(fields_so_far, prepend=0)
    if not ((counts == 3) | (counts == 5)).all():
        raise NotPlain
    firsts = fields_so_far - counts
    lines = np.repeat(np.arange(len(counts)), counts // 2)
    is_second = np.diff(lines, prepend=-1) == 0
    of_rows = firsts[lines] + 1 + 2 * is_second
    fields = np.fromiter(chunk.split(), object, len(field_starts))
    numbers = fields[of_rows + 1].tolist()
    try:
        own_rows = np.fromiter(map(rows.__getitem__, fields[of_rows].tolist()), np.intp, len(lines))
        values = np.fromiter(map(float, numbers), float, len(lines))
    except (KeyError, ValueError):
        raise NotPlain from None
    if "".join(numbers).encode().translate(None, _IN_NUMBERS) or not (np.abs(values) < INFINITY).all():
        raise NotPlain
    return fields[firsts], lines, own_rows, values
