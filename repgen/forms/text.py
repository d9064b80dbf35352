"""Plain text that fits a terminal: a table too wide is folded into several, each with the first column."""

import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import replace

from wcwidth import wcswidth

from repgen.content import Cell, Future, Heading, Plan, Report, Table
from repgen.shortening import first_rows
from repgen.wording import caption, future_title, headline, money_places, shown

WIDTH = 100
_GAP = "  "
_LONG = 150
"""A plan's report of more lines than this loses its details."""
_LONGEST_NAME = 30


def render(report: Report, width: int = WIDTH) -> str:
    lines = [line for plan in report.shown_plans for line in _plan(plan, width, report.is_full)]
    if report.comparison:  # last, where a terminal leaves it in view
        lines += [
            *_title("The plans side by side", width),
            *(line for each in report.verdicts for line in textwrap.wrap(each, width, subsequent_indent="  ")),
            "",
            *_tables(report.shown_comparison, report.plans[0], width),
        ]
    return "\n".join(line.rstrip() for line in lines)


def one_comparison(report: Report, table: Table) -> list[str]:
    return [line.rstrip() for line in _tables([table], report.plans[0], WIDTH)]


def _title(title: str, width: int) -> tuple[str, str]:
    return title, "=" * min(_cells(title), width)


def _plan(plan: Plan, width: int, is_full: bool) -> Iterator[str]:
    yield from _title(f"{plan.model_name}: {plan.name}", width)
    for sentence in (*headline(plan), *(f"Warning. {warning}" for warning in plan.warnings)):
        yield from textwrap.wrap(sentence, width, subsequent_indent="  ")
    yield ""
    if plan.analysis:
        tables = plan.analysis.shown(is_full)
        yield from _tables(tables, plan, width) if is_full else _briefly(tables, plan, width)
        for future in plan.analysis.futures:
            yield from _future(future, plan, width, is_full)
        if plan.analysis.futures and not is_full:
            yield from ("Each future's other tables are in the page, the workbook and --full.", "")


def _future(future: Future, plan: Plan, width: int, is_full: bool) -> Iterator[str]:
    """In brief, its path is its purchases."""
    title = future_title(future, plan)
    yield from (title, "-" * min(_cells(title), width))
    for sentence in future.analysis.highlights:
        yield from textwrap.wrap(sentence, width, subsequent_indent="  ")
    yield ""
    tables = future.analysis.shown(is_full)
    yield from _tables([each for each in tables if is_full or each.name in ("purchased", "rebuilt")], plan, width)


def _briefly(tables: Sequence[Table], plan: Plan, width: int) -> list[str]:
    shortened = [_clipped(first_rows(table, table.most_in_text)) for table in tables]
    lines = list(_tables(shortened, plan, width))
    left_out = dict.fromkeys(table.name for table in tables if table.place == "detail")
    if len(lines) <= _LONG or not left_out:
        return lines
    main = [table for table in shortened if table.place != "detail"]
    rest = f"More is in the page, the workbook and --full: {', '.join(left_out)}."
    return [*_tables(main, plan, width), *textwrap.wrap(rest, width), ""]


def _clipped(table: Table) -> Table:
    """Long names lose their middles, where a table has several columns of them. The first stays whole."""

    def clip(cell: Cell) -> Cell:
        if isinstance(cell, str) and len(cell) > _LONGEST_NAME:
            return f"{cell[: _LONGEST_NAME // 2]}…{cell[1 - _LONGEST_NAME // 2 :]}"
        return cell

    if table.most_in_text is None:
        return table
    whole = {0, *(at for at, key in enumerate(table.keys) if key == "advice")}
    return replace(
        table, rows=[[cell if at in whole else clip(cell) for at, cell in enumerate(row)] for row in table.rows]
    )


def _tables(tables: Sequence[Table], plan: Plan, width: int) -> Iterator[str]:
    for table in tables:
        yield caption(table, plan)
        yield from textwrap.wrap(table.note, width)
        yield from ("  None.", "") if table.is_blank else _table(table, money_places(plan), width)


def _table(table: Table, places: int, width: int) -> Iterator[str]:
    columns = []
    for index, heading in enumerate(table.headings):
        texts = [heading.title, *(shown(row[index], heading.kind, places) for row in (*table.body, *table.footer))]
        columns.append(_aligned(texts, heading.kind == "text"))
    roomy = list(_folds(columns, table.headings, width, _GAP))
    tight = list(_folds(columns, table.headings, width, " "))
    folds, gap = (tight, " ") if len(tight) < len(roomy) else (roomy, _GAP)
    for fold in folds:
        header, *lines = (_GAP + gap.join(cells) for cells in zip(*fold, strict=True))
        rule = _GAP + "-" * (min(_cells(header), width) - len(_GAP))
        indent = " " * (_cells(header) - _cells(fold[-1][0]))
        body = [part for line in lines[: len(table.body)] for part in _wrapped(line.rstrip(), indent, width)]
        yield from ("", header, rule, *body)
        if table.footer:
            yield from (rule, *lines[len(table.body) :])
    yield ""


def _folds(columns: list[list[str]], headings: Sequence[Heading], width: int, gap: str) -> Iterator[list[list[str]]]:
    """Each fold repeats the leading columns of text. A last column of text is wrapped, and never folded away."""
    leading = next((at for at, heading in enumerate(headings) if heading.kind != "text"), 1)
    if headings[-1].kind == "year":  # a list, whose rows make no sense in halves
        leading = len(columns)
    fold = columns[:leading]
    for column in columns[leading:]:
        too_wide = len(_GAP) + sum(_cells(each[0]) for each in (*fold, column)) + len(gap) * len(fold) > width
        if too_wide and len(fold) > leading and not (headings[-1].kind == "text" and column is columns[-1]):
            yield fold
            fold = columns[:leading]
        fold.append(column)
    yield fold


def _wrapped(line: str, indent: str, width: int) -> list[str]:
    if len(line) <= width or len(indent) > width - 15:
        return [line]
    return textwrap.wrap(line, width, subsequent_indent=indent, break_on_hyphens=False, break_long_words=False)


def _aligned(texts: list[str], left: bool) -> list[str]:
    sizes = [_cells(text) for text in texts]
    widest = max(sizes)
    pads = (" " * (widest - size) for size in sizes)
    return [text + pad if left else pad + text for text, pad in zip(texts, pads, strict=True)]


def _cells(text: str) -> int:
    """The width on a terminal, where an accent takes no cell and a Chinese character two."""
    return len(text) if text.isascii() else max(wcswidth(text), 0)
