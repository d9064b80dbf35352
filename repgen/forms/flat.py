"""The report as flat tables, for CSV files and workbook sheets.

Each has the rows of all the plans, told apart by a `plan` column, and no rows of totals to be counted twice.
"""

from collections.abc import Sequence
from typing import Any

from lcp_common.formats.csv_text import csv_bytes
from repgen.content import Cell, Heading, Kind, Report, Table, stacked
from repgen.forms.json_form import plan_summary

_SUMMARY_KINDS: dict[str, Kind] = {"objective": "money", "bound": "money", "gap": "rate"}
_PLAIN = {str, int, type(None)}


def csv_files(report: Report) -> dict[str, bytes]:
    return {
        f"{table.name}.csv": csv_bytes([[heading.key for heading in table.headings], *table.rows])
        for table in flat_tables(report)
    }


def flat_tables(report: Report) -> list[Table]:
    summaries = [plan_summary(plan) for plan in report.plans]
    keys = list(dict.fromkeys(key for each in summaries for key in each))
    headings = [Heading(key, key.replace("_", " ").capitalize(), _SUMMARY_KINDS.get(key, "text")) for key in keys]
    tables = [
        Table("plans", "The plans", headings, [list(map(each.get, keys)) for each in summaries]),
        *report.comparison,
    ]
    tables += stacked(Heading("plan", "Plan", "text"), [(plan.name, plan.tables) for plan in report.plans])
    return [Table(each.name, each.title, each.headings, tidied(each.rows), each.note) for each in tables]


def tidied(rows: Sequence[Sequence[Any]]) -> list[Sequence[Cell]]:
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
