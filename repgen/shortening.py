"""Ways to make a table short enough to read. Each says in its note or its last row what it leaves out."""

from collections.abc import Sequence
from dataclasses import replace

from repgen.content import Cell, Table

FEW = 8
"""Of more names than half as many again, so many are shown."""
_NOTHING = 1e-9


def is_many(count: int) -> bool:
    return count > 1.5 * FEW


def size_of(cells: Sequence[Cell]) -> float:
    return sum(abs(cell) for cell in cells if isinstance(cell, int | float))


def without_empty_rows(table: Table) -> Table:
    return replace(table, rows=[row for row in table.rows if size_of(row) > _NOTHING])


def without_empty_columns(table: Table) -> Table:
    """Of money. The last column stays, since it may be a total."""
    is_empty = [
        heading.kind == "money" and size_of([row[at] for row in table.rows]) <= _NOTHING
        for at, heading in enumerate(table.headings)
    ]
    return with_columns(
        table, [at for at, empty in enumerate(is_empty) if not empty or table.headings[at].key == "total"]
    )


def with_columns(table: Table, kept: Sequence[int]) -> Table:
    return replace(
        table,
        headings=[table.headings[at] for at in kept],
        rows=[[row[at] for at in kept] for row in table.rows],
        footer=[[row[at] for at in kept] for row in table.footer],
    )


def largest_few(table: Table, plural: str) -> Table:
    """The largest rows first, and then one for the sum of the rest."""
    if not is_many(len(table.rows)):
        return table
    by_size = sorted(table.rows, key=size_of, reverse=True)
    rest = by_size[FEW:]
    sums: list[Cell] = [
        None if heading.kind == "text" else sum(float(row[at] or 0) for row in rest)
        for at, heading in enumerate(table.headings)
    ]
    return replace(table, rows=[*by_size[:FEW], [f"{len(rest):,} other {plural}", *sums[1:]]])


def first_rows(table: Table, most: int | None) -> Table:
    if most is None or len(table.rows) <= most:
        return table
    note = f"{table.note} These are the first {most} of {len(table.rows):,} rows. A workbook has them all."
    return replace(table, rows=table.rows[:most], note=note.strip())
