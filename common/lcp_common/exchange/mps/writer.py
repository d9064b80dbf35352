"""A Matrix as MPS text: fixed format while every name and value fits its field, free format otherwise."""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from itertools import chain, compress, pairwise
from typing import NamedTuple

import numpy as np

from lcp_common.exchange.matrix import Matrix
from lcp_common.exchange.mps.fields import BOUND_SET, COST_FILE_MARK, GAP_MARK
from lcp_common.exchange.mps.fixed import NAME_WIDTH, check_names, fitted

_FIFTEEN_DIGITS = "%.15g"
"""They keep all that a double is sure of, and drop the noise in 0.1 × 3."""
_AT_A_TIME = 100_000
"""Entries. Joining so many at a time is as quick as joining them all, and takes little memory."""

Line = tuple[str, ...]
"""A data line's fields: code, name, and one or two pairs of a name and a number."""


class _Layout(NamedTuple):
    """How the fields of a line are spaced. The COLUMNS section is joined from these parts, and not line by line."""

    line: Callable[[Line], str]
    column: str
    """Starts a line, with the column's name."""
    row: str
    number: str
    between_pairs: str


def mps_text(matrix: Matrix) -> str:
    entries = _Entries(matrix)
    sections = _sections(matrix)
    title = _title(matrix)
    names = chain([matrix.objective_name], matrix.row_names, matrix.column_names)
    are_short = all(len(name) <= NAME_WIDTH for name in names) and all(len(each) <= 12 for each in entries.numbers)
    if are_short and all(_fits(line) for lines in sections.values() for line in lines):
        return _text(matrix, title, sections, entries.text(_FIXED), _FIXED.line)
    return _text(matrix, f"{title} FREE", sections, entries.text(_FREE), _FREE.line)  # CBC needs the word


def fixed_mps_text(matrix: Matrix) -> tuple[str, float]:
    """With numbers rounded to fit, and the largest share of itself by which one is changed."""
    check_names(matrix)
    entries = _Entries(matrix)
    sections = _sections(matrix)
    numbers = {*entries.numbers, *(number for lines in sections.values() for line in lines for number in line[3::2])}
    change = max((abs(float(fitted(each)) / float(each) - 1) for each in numbers if fitted(each) != each), default=0.0)
    entries.numbers = list(map(fitted, entries.numbers))

    def rounded(line: Line) -> str:
        return _fixed(tuple(fitted(field) if at in (3, 5) else field for at, field in enumerate(line)))

    text = _text(matrix, _title(matrix)[:NAME_WIDTH], sections, entries.text(_FIXED), rounded)
    fitted.cache_clear()
    return text, change


class _Entries:
    """The COLUMNS section: each column's cost, and then its entries. One that has neither gets a cost of 0."""

    def __init__(self, matrix: Matrix) -> None:
        self.matrix = matrix
        counts = np.bincount(matrix.entry_columns, minlength=len(matrix.cost))
        costed = np.flatnonzero((matrix.cost != 0) | (counts == 0))
        places = np.searchsorted(matrix.entry_columns, costed)
        self.columns = np.insert(matrix.entry_columns, places, costed)
        self.rows = np.insert(matrix.entry_rows, places, len(matrix.row_names))
        values = np.insert(matrix.entry_values, places, matrix.cost[costed]) + 0.0
        distinct = np.unique(values)
        self.which_number = np.searchsorted(distinct, values)
        self.numbers = list(map(_FIFTEEN_DIGITS.__mod__, distinct.tolist()))

    def text(self, layout: _Layout) -> Iterator[str]:
        """In pieces. Each line starts with its line break."""
        matrix = self.matrix
        starts = _formatted(layout.column, matrix.column_names)
        rows = _formatted(layout.row, [*matrix.row_names, matrix.objective_name])
        numbers = _formatted(layout.number, self.numbers)
        firsts = np.searchsorted(self.columns, np.arange(len(starts) + 1))
        changes = np.flatnonzero(np.diff(matrix.integer, prepend=False, append=False))
        markers = {int(firsts[column]): _marker(at % 2 == 0) for at, column in enumerate(changes)}
        edges = sorted({*markers, *range(0, len(self.columns), _AT_A_TIME), len(self.columns)})
        for start, end in pairwise([*edges, len(self.columns)]):
            if start in markers:
                yield "\n" + layout.line(markers[start])
            columns = self.columns[start:end]
            parts = np.empty((len(columns), 3), object)
            parts[:, 0] = starts[columns]
            parts[(np.arange(start, end) - firsts[columns]) % 2 == 1, 0] = layout.between_pairs
            parts[:, 1] = rows[self.rows[start:end]]
            parts[:, 2] = numbers[self.which_number[start:end]]
            yield "".join(parts.ravel().tolist())


def _formatted(form: str, texts: Sequence[str]) -> np.ndarray:
    return np.fromiter(map(form.__mod__, texts), object, len(texts))


def _title(matrix: Matrix) -> str:
    return re.sub(r"[^A-Za-z0-9_.-]+", "_", matrix.name)[:64]


def _sections(matrix: Matrix) -> dict[str, list[Line]]:
    rows = zip(matrix.row_names, matrix.row_lower.tolist(), matrix.row_upper.tolist(), strict=True)
    kinds = [("N", matrix.objective_name)]
    sides = [(matrix.objective_name, -matrix.constant)]
    ranges = []
    for name, low, high in rows:
        kinds.append((_row_kind(low, high), name))
        sides.append((name, high if low == -math.inf else low))
        if 0 < high - low < math.inf:
            ranges.append((name, high - low))
    return {
        "OBJSENSE": [("", "MAX")] if matrix.maximize else [],
        "ROWS": list(kinds),
        "COLUMNS": [],
        "RHS": list(_paired("RHS1", [side for side in sides if side[1]])),
        "RANGES": list(_paired("RNG1", ranges)),
        "BOUNDS": list(_bounds(matrix)),
    }


def _text(
    matrix: Matrix, title: str, sections: dict[str, list[Line]], columns: Iterable[str], layout: Callable[[Line], str]
) -> str:
    text = [f"NAME          {title}"]
    if matrix.has_cost_file:
        text.append(f"{COST_FILE_MARK}: the nonlinear costs are in the .costs.yaml beside this")
    if matrix.gap is not None:
        text.append(f"{GAP_MARK} {matrix.gap!r}")
    for header, lines in sections.items():
        if header == "COLUMNS":
            text.append("".join([header, *columns]))
        elif lines or header == "RHS":
            text += [header, *map(layout, lines)]
    _number.cache_clear()
    return "\n".join([*text, "ENDATA", ""])


def _row_kind(low: float, high: float) -> str:
    if low == high:
        return "E"
    return "L" if low == -math.inf else "G"


def _marker(opening: bool) -> Line:
    return "", "MARKER", "'MARKER'", "", "'INTORG'" if opening else "'INTEND'", ""


def _paired(name: str, entries: list[tuple[str, float]]) -> Iterator[Line]:
    fields = [field for row, value in entries for field in (row, _number(value))]
    for at in range(0, len(fields), 4):
        yield "", name, *fields[at : at + 4]


def _bounds(matrix: Matrix) -> Iterator[Line]:
    is_bounded = (matrix.lower != 0) | (matrix.upper != np.inf) | matrix.integer
    columns = zip(matrix.column_names, matrix.lower.tolist(), matrix.upper.tolist(), strict=True)
    for name, low, high in compress(columns, is_bounded.tolist()):
        if low == high:
            yield "FX", BOUND_SET, name, _number(low)
        elif low == -math.inf and high == math.inf:
            yield "FR", BOUND_SET, name
        else:
            if low or high < 0:
                yield ("MI", BOUND_SET, name) if low == -math.inf else ("LO", BOUND_SET, name, _number(low))
            # Readers take an integer column with no bound to be binary, so infinity is spelt out.
            yield ("PL", BOUND_SET, name) if high == math.inf else ("UP", BOUND_SET, name, _number(high))


@cache
def _number(value: float) -> str:
    return _FIFTEEN_DIGITS % (math.copysign(1e30, value) if math.isinf(value) else value + 0.0)


def _fits(line: Line) -> bool:
    return all(len(field) <= width for field, width in zip(line, (2, 8, 8, 12, 8, 12), strict=False))


def _fixed(line: Line) -> str:
    return " {:2} {:8}  {:8}  {:>12}   {:8}  {:>12}".format(*line, "", "", "", "").rstrip()


def _free(line: Line) -> str:
    return " " + " ".join(line).strip()


_FIXED = _Layout(_fixed, column="\n    %-8s  ", row="%-8s  ", number="%12s", between_pairs="   ")
_FREE = _Layout(_free, column="\n %s ", row="%s ", number="%s", between_pairs=" ")
