"""The report as a workbook. For positions, the documents to print come first, and what says nothing is hidden."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from lcp_common.formats.workbook import Page, workbook_bytes
from repgen.content import Cell, Heading, Plan, Report, Savings, Table
from repgen.forms import documents
from repgen.forms.flat import flat_tables, tidied
from repgen.meeting import Meeting
from repgen.wording import headline, money_places

_LISTS = (
    *("replacements", "purchases", "capital_plan", "funds", "charges", "in_every_plan", "changes", "little_used"),
    *("ranking", "years_by_plan", "order", "services", "swaps", "grace"),
)
"""The sheets that people sort and filter."""
_HANDED_OVER = (
    *("budgets", "plan_totals", "moves", "changes", "years_by_plan", "replacements", "purchases", "ranking", "funds"),
    *("fund_income", "against_the_rule", "in_every_plan", "charges", "assumed", "little_used"),
)
"""For positions, these sheets are shown, in this order, as far as there is room."""
_ALWAYS_THERE = (*_HANDED_OVER, "capital_plan", "procurement", "lives")
"""Any other sheet is left out for positions if it is empty."""
_MOST_SHOWN = 12
"""So many tabs fit at the foot of Excel's window."""
_CAPITAL_PLAN, _NEXT_YEAR = "Print capital plan", "Print next year"


def workbook(report: Report) -> bytes:
    tables = flat_tables(report)
    places = money_places(report.plans[0])
    if not any(table.name == "purchases" for table in tables):
        return workbook_bytes([*(_page(table, places) for table in tables), _guide(tables)])
    tables = sorted((table for table in tables if table.rows or table.name in _ALWAYS_THERE), key=_place)
    summary = _summary(report)
    plan = report.current
    printed = list(_to_print(plan, plan.meeting)) if plan.meeting else []
    room = _MOST_SHOWN - len([summary, *printed, "guide"])
    shown = [table.name for table in tables if table.rows and table.name in _HANDED_OVER][:room]
    pages = [
        replace(_page(table, places), is_hidden=table.name not in shown, hidden_columns=_saying_nothing(table))
        for table in tables
    ]
    hidden = [page.name for page in pages if page.is_hidden]
    return workbook_bytes([_page(summary, places), *printed, *pages, _guide([summary, *tables], hidden)])


def savings_workbook(savings: Savings) -> bytes:
    said: list[Sequence[Cell]] = [["In all", sentence] for sentence in (*savings.sentences, *savings.assumed)]
    said += [[section.title, sentence] for section in savings.sections for sentence in section.sentences]
    headings = [Heading("step", "Step", "text"), Heading("brief", "In brief", "text")]
    tables = [savings.steps, *(table for section in savings.sections for table in section.tables)]
    tables = [Table("summary", "In brief", headings, said), *(replace(each, rows=tidied(each.rows)) for each in tables)]
    return workbook_bytes([*(_page(table, savings.places) for table in tables), _guide(tables)])


def _page(table: Table, places: int) -> Page:
    return Page(
        table.name,
        [heading.title for heading in table.headings],
        table.rows,
        [f"{table.title}. {table.note}"],
        {at: shown for at in range(len(table.headings)) if (shown := _number_format(table, at, places))},
        frozen_columns=1 + (table.headings[1].kind == "text"),
        has_filter=table.name in _LISTS,
    )


def _guide(tables: Sequence[Table], hidden: Sequence[str] = ()) -> Page:
    rows: list[list[Cell]] = [[table.name, table.title, table.note or None] for table in tables]
    if not hidden:
        return Page("guide", ["Sheet", "Holds", "Note"], rows)
    rows = [[*row, "hidden" if row[0] in hidden else None] for row in rows]
    return Page("guide", ["Sheet", "Holds", "Note", "To show one, right-click a tab and choose Unhide"], rows)


def _to_print(plan: Plan, meeting: Meeting) -> Iterator[Page]:
    money = f", in {plan.unit}" if plan.unit else ""

    def page(name: str, title: str, table: Table, bold_rows: Sequence[int]) -> Page:
        plain = _page(replace(table, name=name, rows=tidied(table.rows)), money_places(plan))
        title = f"{plan.model_name}, {plan.name}: {title}{money}"
        formats = {at: f'{shown};-{shown};"-"' for at, shown in plain.formats.items()}
        return replace(plain, explanations=(), formats=formats, frozen_columns=1, bold_rows=bold_rows, title=title)

    table = documents.capital_plan(meeting)
    rows = [*table.rows, *table.footer, *documents.beneath_the_capital_plan(meeting)]
    yield page(_CAPITAL_PLAN, "the capital plan", replace(table, rows=rows), [len(table.rows)])
    table, totals = documents.next_years_list(meeting)
    yield page(_NEXT_YEAR, f"the vehicles to order in {meeting.first_year}", table, totals)


def _summary(report: Report) -> Table:
    """What a text report opens with, so that nobody meets the list before hearing what is assumed."""
    rows: list[Sequence[Cell]] = [["What has changed", sentence] for sentence in report.revision]
    rows += [["Side by side", sentence] for sentence in report.verdicts]
    rows += [[plan.name, sentence] for plan in report.plans for sentence in (*headline(plan), *plan.warnings)]
    return Table("summary", "In brief", [Heading("plan", "Plan", "text"), Heading("brief", "In brief", "text")], rows)


def _place(table: Table) -> int:
    return _HANDED_OVER.index(table.name) if table.name in _HANDED_OVER else len(_HANDED_OVER)


def _saying_nothing(table: Table) -> list[int]:
    """The columns that have one value in every row. A year, an amount or a proof is worth seeing even so."""
    if len(table.rows) < 2:
        return []
    return [
        at
        for at, (heading, column) in enumerate(zip(table.headings, zip(*table.rows, strict=True), strict=True))
        if len(set(column)) == 1 and (not column[0] or heading.kind == "text" or heading.key == "count")
        if heading.key not in ("id", "status")
    ]


def _number_format(table: Table, at: int, places: int) -> str | None:
    kind = table.headings[at].kind
    if kind == "count":
        return "#,##0.00" if any(isinstance(row[at], float) for row in table.rows) else "#,##0"
    return {"money": "#,##0" + ("." + "0" * places if places else ""), "share": "0.0%"}.get(kind)
