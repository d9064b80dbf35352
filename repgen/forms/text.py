"""Plain text that fits a terminal: a table too wide is folded into several, each with the first column."""

import textwrap
import unicodedata
from collections.abc import Iterator, Sequence

from repgen.tables import Plan, Table
from repgen.wording import headline, money_places, shown

WIDTH = 100
_GAP = "  "


def render(plans: Sequence[Plan], width: int = WIDTH) -> str:
    return "\n".join(line.rstrip() for plan in plans for line in _plan(plan, width))


def _plan(plan: Plan, width: int) -> Iterator[str]:
    title = f"{plan.model_name}: {plan.solution.name}"
    yield from (title, "=" * min(_cells(title), width))
    for sentence in headline(plan):
        yield from textwrap.wrap(sentence, width, subsequent_indent="  ")
    yield ""
    for table in plan.tables:
        in_money = plan.unit and any(heading.kind == "money" for heading in table.headings)
        yield f"{table.title} ({plan.unit})" if in_money else table.title
        yield from textwrap.wrap(table.note, width)
        yield from _table(table, money_places(plan), width)


def _table(table: Table, places: int, width: int) -> Iterator[str]:
    counts = [
        cell for row in table.rows for cell, heading in zip(row, table.headings, strict=True) if heading.kind != "text"
    ]
    if not table.rows or (table.headings[-1].kind == "count" and not any(counts)):
        yield from ("  None.", "")
        return
    columns = []
    for index, heading in enumerate(table.headings):
        texts = [heading.title, *(shown(row[index], heading.kind, places) for row in (*table.body, *table.footer))]
        columns.append(_aligned(texts, heading.kind == "text"))
    for fold in _folds(columns, width, table.headings[-1].kind == "text"):
        header, *lines = (_GAP + _GAP.join(cells) for cells in zip(*fold, strict=True))
        rule = _GAP + "-" * (min(_cells(header), width) - len(_GAP))
        yield from ("", header, rule, *lines[: len(table.body)])
        if table.footer:
            yield from (rule, *lines[len(table.body) :])
    yield ""


def _folds(columns: list[list[str]], width: int, ends_in_text: bool) -> Iterator[list[list[str]]]:
    """A last column of text is never folded away from the rows that it describes."""
    fold = columns[:1]
    for column in columns[1:]:
        too_wide = sum(_cells(each[0]) + len(_GAP) for each in (*fold, column)) > width
        if too_wide and len(fold) > 1 and not (ends_in_text and column is columns[-1]):
            yield fold
            fold = columns[:1]
        fold.append(column)
    yield fold


def _aligned(texts: list[str], left: bool) -> list[str]:
    sizes = [_cells(text) for text in texts]
    widest = max(sizes)
    pads = (" " * (widest - size) for size in sizes)
    return [text + pad if left else pad + text for text, pad in zip(texts, pads, strict=True)]


def _cells(text: str) -> int:
    """The width on a terminal, where an accent takes no cell and a Chinese character two."""
    if text.isascii():
        return len(text)
    return sum(0 if unicodedata.combining(c) else 2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in text)
