"""A Matrix as MPS text: fixed format while every name and value fits its field, free format otherwise."""

import math
import re
from collections.abc import Callable, Iterator
from functools import cache

import numpy as np

from lcp_common.exchange.matrix import Matrix
from lcp_common.exchange.mps.fields import COST_FILE_MARK, GAP_MARK
from lcp_common.exchange.mps.fixed import NAME_WIDTH, check_names, fitted

Line = tuple[str, ...]
"""A data line's fields: code, name, and one or two pairs of a name and a number."""


def mps_text(matrix: Matrix) -> str:
    sections = _sections(matrix)
    title = _title(matrix)
    if all(_fits(line) for lines in sections.values() for line in lines):
        return _text(matrix, title, sections, _fixed)
    return _text(matrix, f"{title} FREE", sections, _free)  # CBC needs the word


def fixed_mps_text(matrix: Matrix) -> tuple[str, float]:
    """With numbers rounded to fit, and the largest share of itself by which one is changed."""
    check_names(matrix)
    sections = _sections(matrix)
    numbers = {number for lines in sections.values() for line in lines for number in line[3::2] if number}
    change = max((abs(float(fitted(each)) / float(each) - 1) for each in numbers if fitted(each) != each), default=0.0)

    def rounded(line: Line) -> str:
        return _fixed(tuple(fitted(field) if at in (3, 5) else field for at, field in enumerate(line)))

    text = _text(matrix, _title(matrix)[:NAME_WIDTH], sections, rounded)
    fitted.cache_clear()
    return text, change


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
        "COLUMNS": list(_columns(matrix)),
        "RHS": list(_paired("RHS1", [side for side in sides if side[1]])),
        "RANGES": list(_paired("RNG1", ranges)),
        "BOUNDS": list(_bounds(matrix)),
    }


def _text(matrix: Matrix, title: str, sections: dict[str, list[Line]], layout: Callable[[Line], str]) -> str:
    text = [f"NAME          {title}"]
    if matrix.has_cost_file:
        text.append(f"{COST_FILE_MARK}: the nonlinear costs are in the .costs.yaml beside this")
    if matrix.gap is not None:
        text.append(f"{GAP_MARK} {matrix.gap!r}")
    for header, lines in sections.items():
        if lines or header in ("COLUMNS", "RHS"):
            text += [header, *map(layout, lines)]
    _number.cache_clear()
    return "\n".join([*text, "ENDATA", ""])


def _row_kind(low: float, high: float) -> str:
    if low == high:
        return "E"
    return "L" if low == -math.inf else "G"


def _columns(matrix: Matrix) -> Iterator[Line]:
    starts = np.searchsorted(matrix.entry_columns, np.arange(len(matrix.column_names) + 1)).tolist()
    row_names = [matrix.row_names[row] for row in matrix.entry_rows.tolist()]
    entries = list(zip(row_names, matrix.entry_values.tolist(), strict=True))
    columns = zip(matrix.column_names, matrix.cost.tolist(), matrix.integer.tolist(), strict=True)
    among_integers = False
    for index, (name, cost, integer) in enumerate(columns):
        if integer != among_integers:
            yield _marker(among_integers := integer)
        own = entries[starts[index] : starts[index + 1]]
        yield from _paired(name, [(matrix.objective_name, cost), *own] if cost or not own else own)
    if among_integers:
        yield _marker(False)


def _marker(opening: bool) -> Line:
    return "", "MARKER", "'MARKER'", "", "'INTORG'" if opening else "'INTEND'", ""


def _paired(name: str, entries: list[tuple[str, float]]) -> Iterator[Line]:
    fields = [field for row, value in entries for field in (row, _number(value))]
    for at in range(0, len(fields), 4):
        yield "", name, *fields[at : at + 4]


def _bounds(matrix: Matrix) -> Iterator[Line]:
    for index in np.flatnonzero((matrix.lower != 0) | (matrix.upper != np.inf) | matrix.integer).tolist():
        name = matrix.column_names[index]
        low = float(matrix.lower[index])
        high = float(matrix.upper[index])
        if low == high:
            yield "FX", "BND1", name, _number(low)
        elif (low, high) == (-math.inf, math.inf):
            yield "FR", "BND1", name
        else:
            if low or high < 0:
                yield ("MI", "BND1", name) if low == -math.inf else ("LO", "BND1", name, _number(low))
            # Readers take an integer column with no bound to be binary, so infinity is spelt out.
            yield ("PL", "BND1", name) if high == math.inf else ("UP", "BND1", name, _number(high))


@cache
def _number(value: float) -> str:
    """Fifteen digits keep all that a double is sure of, and drop the noise in 0.1 × 3."""
    return f"{math.copysign(1e30, value) if math.isinf(value) else value + 0.0:.15g}"


def _fits(line: Line) -> bool:
    return all(len(field) <= width for field, width in zip(line, (2, 8, 8, 12, 8, 12), strict=False))


def _fixed(line: Line) -> str:
    return " {:2} {:8}  {:8}  {:>12}   {:8}  {:>12}".format(*line, "", "", "", "").rstrip()


def _free(line: Line) -> str:
    return " " + " ".join(line).strip()
