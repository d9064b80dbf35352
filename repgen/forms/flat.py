"""The report as flat tables, for CSV files and workbook sheets.

Each has the rows of all the plans, told apart by a `plan` column, and no rows of totals to be counted twice.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from lcp_common.formats.csv_text import csv_bytes
from repgen.content import Cell, Heading, Kind, Report, Savings, Table, stacked
from repgen.forms.json_form import plan_summary
from repgen.wording import headline, money_places

_SUMMARY_KINDS: dict[str, Kind] = {"objective": "money", "bound": "money", "gap": "rate"}
_PLAIN = {str, int, type(None)}
_LISTS = (
    *("replacements", "purchases", "capital_plan", "funds", "charges", "in_every_plan", "changes", "little_used"),
    *("order", "services", "swaps", "grace"),
)
"""The sheets that people sort and filter."""
_HANDED_OVER = (
    *("budgets", "moves", "changes", "replacements", "purchases", "capital_plan", "procurement", "funds"),
    *("fund_income", "charges", "against_the_rule", "little_used", "lives", "assumed"),
)
"""The workbook of a fleet with positions has these sheets after its summary, and leaves out any empty other."""


def csv_files(report: Report) -> dict[str, bytes]:
    return {
        f"{table.name}.csv": csv_bytes([[heading.key for heading in table.headings], *table.rows])
        for table in _flat(report)
    }


def workbook(report: Report) -> bytes:
    tables = _flat(report)
    if any(table.name == "purchases" for table in tables):
        tables = sorted((table for table in tables if table.rows or table.name in _HANDED_OVER), key=_place)
        tables.insert(0, _summary(report))
    return _workbook(tables, money_places(report.plans[0]))


def savings_workbook(savings: Savings) -> bytes:
    said: list[Sequence[Cell]] = [["In all", sentence] for sentence in (*savings.sentences, *savings.assumed)]
    said += [[section.title, sentence] for section in savings.sections for sentence in section.sentences]
    headings = [Heading("step", "Step", "text"), Heading("brief", "In brief", "text")]
    tables = [savings.steps, *(table for section in savings.sections for table in section.tables)]
    tables = [replace(table, rows=_tidied(table.rows)) for table in tables]
    return _workbook([Table("summary", "In brief", headings, said), *tables], savings.places)


def _workbook(tables: Sequence[Table], places: int) -> bytes:
    from lcp_common.formats.workbook import Page, workbook_bytes

    pages = [
        Page(
            table.name,
            [heading.title for heading in table.headings],
            table.rows,
            [f"{table.title}. {table.note}"],
            {at: shown for at in range(len(table.headings)) if (shown := _number_format(table, at, places))},
            frozen_columns=1 + (table.headings[1].kind == "text"),
            has_filter=table.name in _LISTS,
        )
        for table in tables
    ]
    guide = Page(
        "guide", ["Sheet", "Holds", "Note"], [[table.name, table.title, table.note or None] for table in tables]
    )
    return workbook_bytes([*pages, guide])


def _summary(report: Report) -> Table:
    """What a text report opens with, so that nobody meets the list before hearing what is assumed."""
    rows: list[Sequence[Cell]] = [["What has changed", sentence] for sentence in report.revision]
    rows += [[plan.name, sentence] for plan in report.plans for sentence in (*headline(plan), *plan.warnings)]
    return Table("summary", "In brief", [Heading("plan", "Plan", "text"), Heading("brief", "In brief", "text")], rows)


def _place(table: Table) -> int:
    return _HANDED_OVER.index(table.name) if table.name in _HANDED_OVER else len(_HANDED_OVER)


def _number_format(table: Table, at: int, places: int) -> str | None:
    kind = table.headings[at].kind
    if kind == "count":
        return "#,##0.00" if any(isinstance(row[at], float) for row in table.rows) else "#,##0"
    return {"money": "#,##0" + ("." + "0" * places if places else ""), "share": "0.0%"}.get(kind)


def _flat(report: Report) -> list[Table]:
    summaries = [plan_summary(plan) for plan in report.plans]
    keys = list(dict.fromkeys(key for each in summaries for key in each))
    headings = [Heading(key, key.replace("_", " ").capitalize(), _SUMMARY_KINDS.get(key, "text")) for key in keys]
    tables = [
        Table("plans", "The plans", headings, [list(map(each.get, keys)) for each in summaries]),
        *report.comparison,
    ]
    tables += stacked(Heading("plan", "Plan", "text"), [(plan.name, plan.tables) for plan in report.plans])
    return [Table(each.name, each.title, each.headings, _tidied(each.rows), each.note) for each in tables]


def _tidied(rows: Sequence[Sequence[Any]]) -> list[Sequence[Cell]]:
    """A column at a time, since most columns of a long list have nothing to tidy."""
    columns = (
        column if set(map(type, column)) <= _PLAIN else list(map(_tidy, column)) for column in zip(*rows, strict=True)
    )
    return list(zip(*columns, strict=True))


def _tidy(value: Any) -> Cell:
    """Twelve digits hide the rounding error in 7.999999999999999."""
    if isinstance(value, list):
        return " ".join(value) or None
    if isinstance(value, float):
        value = value if value.is_integer() and abs(value) < 1e12 else float(f"{value:.12g}")
        return int(value) if value.is_integer() else value
    return value if isinstance(value, str | int) else None
