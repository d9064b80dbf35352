"""The 1972 report's unlabelled matrix (TAPE9): sizes and the masters' bounds, a title, row types, then every element.

The objective is the one free row, and the right-hand side is the last column. Names come from the reference lists.
"""

import math
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from lcp_common.base.errors import Refusal, bad_input
from lcp_common.exchange.matrix import Floats, Matrix
from lcp_common.exchange.mps.fields import INFINITY
from lcp_common.formats.decks.cards import Field, deck_text
from lcp_common.formats.fortran import real_field

MOST_ELEMENTS = 20_000_000
EQUAL, AT_MOST, AT_LEAST, FREE, GUB = range(5)
_WIDTH = 12


def row_types(matrix: Matrix) -> list[int]:
    """For each row, and last for the objective. A generalized upper bound is a sum of columns that equals 1."""
    low = matrix.row_lower
    high = matrix.row_upper
    ones = np.bincount(matrix.entry_rows[matrix.entry_values != 1], minlength=len(low)) == 0
    shared = np.array([name.startswith("T") for name in matrix.row_names], bool) & ones & (low == 1) & (high == 1)
    return [*np.select([shared, low == high, np.isinf(low)], [GUB, EQUAL, AT_MOST], AT_LEAST).tolist(), FREE]


def master_bounds(matrix: Matrix) -> list[float]:
    """The upper bounds, as far as the last column that has one."""
    bounds: list[float] = matrix.upper[: max(np.flatnonzero(np.isfinite(matrix.upper)), default=-1) + 1].tolist()
    return bounds


def tape9_text(matrix: Matrix) -> str:
    height = len(matrix.row_names) + 1
    width = len(matrix.column_names) + 1
    if matrix.integer.any() or matrix.lower.any():
        raise Refusal("the unlabelled matrix cannot hold integer or free columns", "Write .mps instead.")
    if height * width > MOST_ELEMENTS:
        raise Refusal(
            f"the unlabelled matrix would be over the limit of {MOST_ELEMENTS:,} elements", "Write .mps instead."
        )
    dense = np.zeros((width, height))
    dense[matrix.entry_columns, matrix.entry_rows] = matrix.entry_values
    dense[:-1, -1] = matrix.cost
    dense[-1, :-1] = np.where(np.isinf(matrix.row_lower), matrix.row_upper, matrix.row_lower)
    bounds = [real_field(min(bound, 1e30), _WIDTH) for bound in master_bounds(matrix)]
    lines = [f"{height:6}{width:6}", *("".join(bounds[at : at + 6]) for at in range(0, len(bounds), 6))]
    lines.append(f"NAME{'':10}{matrix.name[:8]}")
    lines += (f"{kind:12}" for kind in row_types(matrix))
    lines += (real_field(value, _WIDTH) if value else "      0.0000" for value in dense.ravel().tolist())
    return "\n".join([*lines, ""])


def parse_tape9(content: bytes, path: Path, column_names: Sequence[str], row_names: Sequence[str]) -> Matrix:
    lines = deck_text(content, path).rstrip().split("\n")
    title = next((at for at, line in enumerate(lines) if line.upper().startswith("NAME")), 0)
    if not title:
        raise bad_input(
            path, "expected the sizes, then a line that starts with NAME", "Check that this is a TAPE9 file."
        )
    height, width = (Field(lines[0][at : at + 6].strip(), f"{path}, line 1").integer("a size") for at in (0, 6))
    bounds = _numbers(lines, 1, title, path)
    numbers = _numbers(lines, title + 1, len(lines), path)
    if min(height, width) < 1 or len(numbers) - height not in (height * width, height * (width + 1)):
        problem = f"expected {height} row types and {height} by {width} elements, but found {len(numbers):,} numbers"
        raise bad_input(f"{path}, line {len(lines)}", problem, "If the file was cut short, copy it again.")
    kinds = numbers[:height]
    dense = numbers[height:].reshape(-1, height)
    width = len(dense) - 1
    kept = kinds != FREE
    if not np.isin(kinds, range(5)).all() or kept.all() or len(bounds) > width or np.abs(dense).max() >= INFINITY:
        problem = "expected row types from 0 to 4, one of them 3 (the objective), and finite elements"
        raise bad_input(f"{path}, line {title + 2}", problem, "Check that this is a TAPE9 file.")
    for names, count, ending in ((column_names, width, ".ref"), (row_names, kept.sum(), ".rows")):
        if names and len(names) != count:
            raise bad_input(path, f"its {ending} file lists {len(names)} names, not {count}", "Run genlcp again.")
    objective = int(kept.argmin())
    side = dense[-1, kept]
    body = dense[:-1, kept]
    columns, rows = np.nonzero(body)
    return Matrix(
        name=lines[title][14:22].strip(),
        objective_name="COST",
        row_names=row_names or [f"R{number + 1}" for number in range(len(side))],
        column_names=column_names or [f"X{n + 1:02}" if n < len(bounds) else f"C{n + 1}" for n in range(width)],
        entry_rows=rows,
        entry_columns=columns,
        entry_values=body[columns, rows],
        row_lower=np.where(kinds[kept] == AT_MOST, -math.inf, side),
        row_upper=np.where(kinds[kept] == AT_LEAST, math.inf, side),
        cost=dense[:-1, objective],
        lower=np.zeros(width),
        upper=np.append(np.where(bounds < INFINITY, bounds, math.inf), np.full(width - len(bounds), math.inf)),
        integer=np.zeros(width, bool),
        constant=0.0 - float(dense[-1, objective]),
    )


def _numbers(lines: list[str], first: int, end: int, path: Path) -> Floats:
    """Twelve columns each, and any number to a line."""
    values: list[float] = []
    known: dict[str, list[float]] = {}
    for number in range(first, end):
        if (line := lines[number]) not in known:
            starts = range(0, max(len(line.rstrip()), 1), _WIDTH)
            place = f"{path}, line {number + 1}"
            known[line] = [Field(line[at : at + _WIDTH].strip(), place).real("an element") for at in starts]
        values += known[line]
    return np.array(values, float)
