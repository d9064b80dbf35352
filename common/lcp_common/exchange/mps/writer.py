"""A Matrix as MPS text: fixed format while every name and value fits its field, free format otherwise."""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from lcp_common.exchange.matrix import Floats, Matrix
from lcp_common.exchange.mps.fields import BOUND_SET, COST_FILE_MARK, GAP_MARK, START_MARK
from lcp_common.exchange.mps.fixed import NAME_WIDTH, check_names, fitted
from lcp_common.exchange.texts import slices_of, texts_at

_DIGITS = 15
"""They keep all that a double is sure of, and drop the noise in 0.1 × 3."""
_NUMBER = f"%.{_DIGITS}g"
_NUMBER_WIDTH = 12
_POWERS_OF_TEN = np.array([float(10**power) for power in range(23)])
"""All those that a double holds exactly."""

Line = tuple[str, ...]
"""A data line's fields: code, name, and one or two pairs of a name and a number."""
_STARTS_IN_A_LINE = 5
"""So many fit on a card of 80 columns."""


class _Layout(NamedTuple):
    """How the fields of a line are spaced. The COLUMNS section is joined from these parts, and not line by line."""

    line: Callable[[Line], str]
    column: str
    """Starts a line, with the column's name."""
    row: str
    number: str
    between_pairs: str
    fit: Callable[[str], str] = str
    """Makes a number fit its field."""


def as_written(values: Floats) -> Floats:
    """Rounded so that each is written exactly, and so is read back as the very same double."""
    rounded = values + 0.0
    places = np.flatnonzero((values != np.trunc(values)) | (np.isfinite(values) & (np.abs(values) >= 10**_DIGITS)))
    decimals = _DIGITS - 1 - np.floor(np.log10(np.abs(values[places]))).astype(np.intp)
    is_usual = (decimals >= 0) & (decimals < len(_POWERS_OF_TEN))
    scale = _POWERS_OF_TEN[decimals[is_usual]]
    rounded[places[is_usual]] = np.round(values[places[is_usual]] * scale) / scale
    rounded[places[~is_usual]] = [float(_NUMBER % value) for value in values[places[~is_usual]].tolist()]
    return rounded


def mps_text(matrix: Matrix) -> str:
    return "".join(mps_pieces(matrix))


def mps_pieces(matrix: Matrix) -> Iterator[str]:
    """The text in pieces, since that of a large fleet would fill a gigabyte."""
    names = chain([matrix.objective_name], matrix.row_names, matrix.column_names)
    if all(len(each) <= _NUMBER_WIDTH for each in _numbers(matrix)) and all(len(name) <= NAME_WIDTH for name in names):
        return _pieces(matrix, _title(matrix), _FIXED)
    return _pieces(matrix, f"{_title(matrix)} FREE", _FREE)  # CBC needs the word


def fixed_mps_text(matrix: Matrix) -> tuple[str, float]:
    """With numbers rounded to fit, and the largest share of itself by which one is changed."""
    check_names(matrix)
    changes = (abs(float(fitted(each)) / float(each) - 1) for each in _numbers(matrix) if fitted(each) != each)
    change = max(changes, default=0.0)
    text = "".join(_pieces(matrix, _title(matrix)[:NAME_WIDTH], _FIXED._replace(fit=fitted)))
    fitted.cache_clear()
    return text, change


def _numbers(matrix: Matrix) -> Iterator[str]:
    """All that the file holds. They come a few at a time, since the first that is too long may settle the matter."""
    sides, ranges = _sides_and_ranges(matrix)
    bounds = (each[np.isfinite(each)] for each in (matrix.lower, matrix.upper))
    for values in chain((matrix.cost, matrix.entry_values, sides, ranges, np.array([-matrix.constant])), bounds):
        for part in slices_of(len(values)):
            yield from map(_number, np.unique(values[part]).tolist())


def _sides_and_ranges(matrix: Matrix) -> tuple[Floats, Floats]:
    low, high = matrix.row_lower, matrix.row_upper
    ranges = np.zeros(len(low))
    has_both = np.isfinite(low) & np.isfinite(high)
    ranges[has_both] = np.maximum(high[has_both] - low[has_both], 0.0)
    return np.where(low == -math.inf, high, low), ranges


def _title(matrix: Matrix) -> str:
    return re.sub(r"[^A-Za-z0-9_.-]+", "_", matrix.name)[:64]


def _pieces(matrix: Matrix, title: str, layout: _Layout) -> Iterator[str]:
    """Each line but the first starts with its line break."""

    def text(lines: Iterable[Line]) -> str:
        fitting = (tuple(layout.fit(each) if at in (3, 5) else each for at, each in enumerate(line)) for line in lines)
        return "".join("\n" + layout.line(line) for line in fitting)

    yield f"NAME          {title}"
    if matrix.has_cost_file:
        yield f"\n{COST_FILE_MARK}: the nonlinear costs are in the .costs.yaml beside this"
    if matrix.gap is not None:
        yield f"\n{GAP_MARK} {matrix.gap!r}"
    start = [f"{column + 1}={value:.0f}" for column, value in matrix.start.items()]
    for at in range(0, len(start), _STARTS_IN_A_LINE):
        yield f"\n{START_MARK} {' '.join(start[at : at + _STARTS_IN_A_LINE])}"
    if matrix.maximize:
        yield "\nOBJSENSE" + text([("", "MAX")])
    row_names = list(matrix.row_names)
    yield "\nROWS" + text([("N", matrix.objective_name)])
    starts = {kind: _start_of(layout, kind) for kind in "ELG"}
    kinds = map(_row_kind, matrix.row_lower.tolist(), matrix.row_upper.tolist())
    yield "".join([starts[kind] + name for kind, name in zip(kinds, row_names, strict=True)])

    yield "\nCOLUMNS"
    yield from _columns(matrix, _formatted(layout.row, [*row_names, matrix.objective_name]), layout)

    sides, ranges = _sides_and_ranges(matrix)
    yield "\nRHS" + text(_paired("RHS1", [matrix.objective_name, *row_names], np.append(-matrix.constant, sides)))
    if ranges.any():
        yield "\nRANGES" + text(_paired("RNG1", row_names, ranges))

    has_bounds = (matrix.lower != 0) | (matrix.upper != np.inf)
    if len(bounded := np.flatnonzero(has_bounds | matrix.integer)):
        yield "\nBOUNDS"
    # Readers take an integer column with no bound to be binary, so infinity is spelt out.
    unbounded = _start_of(layout, "PL", BOUND_SET)
    for part in slices_of(len(bounded)):
        columns = bounded[part]
        names = texts_at(matrix.column_names, columns)
        lines = [unbounded + name for name in names]
        for at in np.flatnonzero(has_bounds[columns]).tolist():
            lines[at] = text(_bounds(names[at], float(matrix.lower[columns[at]]), float(matrix.upper[columns[at]])))
        yield "".join(lines)
    yield "\nENDATA\n"


def _start_of(layout: _Layout, *fields: str) -> str:
    """Of a line that ends in one more name."""
    return "\n" + layout.line((*fields, "x")).removesuffix("x")


def _columns(matrix: Matrix, rows: np.ndarray, layout: _Layout) -> Iterator[str]:
    """Each column's cost, and then its entries, two to a line. One that has neither gets a cost of 0."""
    changes = set(np.flatnonzero(np.diff(matrix.integer, prepend=False, append=False)).tolist())
    width = len(matrix.cost)
    edges = sorted({*changes, *(part.start for part in slices_of(width)), width})
    for first, end in pairwise([*edges, width]):
        if first in changes:
            yield "\n" + layout.line(_marker(opening=first < width and bool(matrix.integer[first])))
        own = slice(*np.searchsorted(matrix.entry_columns, [first, end]))
        columns = matrix.entry_columns[own] - first
        cost = matrix.cost[first:end]
        costed = np.flatnonzero((cost != 0) | (np.bincount(columns, minlength=len(cost)) == 0))
        places = np.searchsorted(columns, costed)
        columns = np.insert(columns, places, costed)
        # Entries have a few values that recur, while nearly every cost is different.
        values = np.unique(matrix.entry_values[own])
        which = np.insert(
            np.searchsorted(values, matrix.entry_values[own]), places, len(values) + np.arange(len(costed))
        )
        numbers = list(map(_NUMBER.__mod__, (np.append(values, cost[costed]) + 0.0).tolist()))
        is_second = (np.arange(len(columns)) - np.searchsorted(columns, np.arange(len(cost)))[columns]) % 2 == 1
        parts = np.empty((len(columns), 3), object)
        parts[:, 0] = _formatted(layout.column, matrix.column_names[first:end])[columns]
        parts[is_second, 0] = layout.between_pairs
        parts[:, 1] = rows[np.insert(matrix.entry_rows[own], places, len(rows) - 1)]
        parts[:, 2] = _formatted(layout.number, list(map(layout.fit, numbers)))[which]
        yield "".join(parts.ravel().tolist())


def _formatted(form: str, texts: Sequence[str]) -> np.ndarray:
    return np.fromiter(texts if form == "%s" else map(form.__mod__, texts), object, len(texts))


def _row_kind(low: float, high: float) -> str:
    if low == high:
        return "E"
    return "L" if low == -math.inf else "G"


def _marker(opening: bool) -> Line:
    return "", "MARKER", "'MARKER'", "", "'INTORG'" if opening else "'INTEND'", ""


def _paired(name: str, rows: Sequence[str], values: Floats) -> Iterator[Line]:
    """Zeros are left out."""
    fields = [field for row in np.flatnonzero(values).tolist() for field in (rows[row], _number(float(values[row])))]
    for at in range(0, len(fields), 4):
        yield "", name, *fields[at : at + 4]


def _bounds(name: str, low: float, high: float) -> Iterator[Line]:
    if low == high:
        yield "FX", BOUND_SET, name, _number(low)
    elif low == -math.inf and high == math.inf:
        yield "FR", BOUND_SET, name
    else:
        if low or high < 0:
            yield ("MI", BOUND_SET, name) if low == -math.inf else ("LO", BOUND_SET, name, _number(low))
        yield ("PL", BOUND_SET, name) if high == math.inf else ("UP", BOUND_SET, name, _number(high))


def _number(value: float) -> str:
    return _NUMBER % (math.copysign(1e30, value) if math.isinf(value) else value + 0.0)


def _fixed(line: Line) -> str:
    return " {:2} {:8}  {:8}  {:>12}   {:8}  {:>12}".format(*line, "", "", "", "").rstrip()


def _free(line: Line) -> str:
    return " " + " ".join(line).strip()


_FIXED = _Layout(_fixed, column="\n    %-8s  ", row="%-8s  ", number="%12s", between_pairs="   ")
_FREE = _Layout(_free, column="\n %s ", row="%s ", number="%s", between_pairs=" ")
