"""The tables that are handed over as documents. Unlike the others, they have totals, and their money is rounded."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from repgen.content import Cell, Heading, Plan, Table
from repgen.meeting import IN_OTHER_YEARS, NO_GROUP, Meeting, Year
from repgen.shortening import with_columns

_NOTHING = 1e-12
"""A smaller share of a sum is the error of floating point."""
_OF_A_YEAR = [
    Heading("bought", "Bought", "count"),
    Heading("spending", "Spending", "money"),
    Heading("overdue", "Overdue", "count"),
    Heading("backlog", "Cost to replace them", "money"),
]
_OF_A_PURCHASE = [
    *(Heading(key, key.capitalize(), "text") for key in ("department", "id", "description")),
    Heading("bought", "Bought", "year"),
    Heading("odometer", "Odometer", "count"),
    Heading("repairs", "Yearly repairs", "money"),
    Heading("successor", "Successor", "text"),
    Heading("arrives", "Arrives", "year"),
    Heading("count", "Count", "count"),
    Heading("cost", "Cost", "money"),
    Heading("notes", "Notes", "text"),
]


class _Purchase(NamedTuple):
    """A line of next year's list."""

    group: str
    id: str | None = None
    description: str | None = None
    bought: int | None = None
    odometer: float | None = None
    repairs: float | None = None
    successor: str | None = None
    arrives: int | None = None
    number: float | None = None
    cost: float | None = None
    notes: str | None = None


def years_table(years: Sequence[Year], budgets: Sequence[float | None] = (), *, with_charges: bool = False) -> Table:
    headings = [Heading("year", "Year", "text"), *_OF_A_YEAR]
    rows: list[list[Cell]] = [[each.label, each.bought, each.spending, each.overdue, each.backlog] for each in years]
    note = "Spending is on new vehicles, and is not discounted. The overdue vehicles are those left after it."
    if any(each is not None for each in budgets):
        headings.insert(3, Heading("budget", "Budget", "money"))
        rows = [[*row[:3], budget, *row[3:]] for row, budget in zip(rows, budgets, strict=True)]
    if with_charges:
        headings += [Heading("charge", "Charge", "money"), Heading("reserve_needed", "Reserve needed", "money")]
        rows = [[*row, each.charge, each.reserve_needed] for row, each in zip(rows, years, strict=True)]
        note += " The charge is what it must set aside, so that the money is there when its vehicles are due."
    totals: list[Cell] = ["Total", sum(each.bought for each in years), sum(each.spending for each in years)]
    return Table("years", "Year by year", headings, rows, note, [totals + [None] * (len(headings) - len(totals))])


def capital_plan(meeting: Meeting) -> Table:
    """A row for each department that spends anything."""
    years = [Heading(each.label, each.label, "money") for each in meeting.years]
    headings = [Heading("group", "Department", "text"), *years, Heading("total", "Total", "money")]

    def row(name: str, own: Sequence[Year]) -> list[Cell]:
        return [name, *(each.spending for each in own), sum(each.spending for each in own)]

    rows = [row(name, each.years) for name, each in meeting.departments.items()]
    note = "What is paid for new vehicles, not discounted."
    return Table(
        "capital_plan",
        "Capital plan",
        headings,
        [each for each in rows if any(each[1:])],
        note,
        [row("Total", meeting.years)],
    )


def beneath_the_capital_plan(meeting: Meeting) -> Iterator[list[Cell]]:
    years = meeting.years
    if None not in meeting.budgets:
        yield ["Budget", *meeting.budgets, sum(filter(None, meeting.budgets))]
    yield ["Vehicles bought", *(each.bought for each in years), sum(each.bought for each in years)]
    yield ["Vehicles still overdue", *(each.overdue for each in years), None]
    yield ["Cost to replace them", *(each.backlog for each in years), None]


def department_under_each_plan(group: str, plans: Sequence[Plan]) -> Table:
    rows: list[Sequence[Cell]] = []
    for plan in plans:
        if plan.meeting and group in plan.meeting.departments:
            years = plan.meeting.departments[group].years
            in_all = sum(each.spending for each in years), sum(each.bought for each in years)
            rows.append([plan.name, years[0].spending, *in_all, years[-1].overdue, years[-1].backlog])
    headings = [
        Heading("plan", "Plan", "text"),
        Heading("first", "Spending in the first year", "money"),
        Heading("spending", "Spending in all", "money"),
        Heading("bought", "Bought", "count"),
        Heading("overdue", "Overdue at the end", "count"),
        Heading("backlog", "Cost to replace them", "money"),
    ]
    return Table("under_each_plan", f"{group} under each plan", headings, rows)


def next_years_list(meeting: Meeting) -> tuple[Table, list[int]]:
    """By department, with the numbers of the rows that are totals. It adds up to the first year's spending."""
    rows: list[Sequence[Cell]] = []
    totals = []

    def add_total(title: str, lines: Sequence[_Purchase]) -> None:
        number, cost = (sum(getattr(line, key) or 0.0 for line in lines) for key in ("number", "cost"))
        totals.append(len(rows))
        rows.append(_Purchase(title, number=number, cost=cost))

    lines = sorted(_next_years_lines(meeting), key=lambda line: (line.group == NO_GROUP, line.group.casefold()))
    by_group = [(group, list(own)) for group, own in groupby(lines, key=lambda line: line.group)]
    for group, own in by_group:
        rows += own
        if len(by_group) > 1:
            add_total(f"Total for {group}", own)
    add_total("Total", lines)
    table = Table("next_year", "Next year's list", _OF_A_PURCHASE, rows)
    return with_columns(
        table, [at for at in range(len(_OF_A_PURCHASE)) if any(row[at] is not None for row in rows)]
    ), totals


def _next_years_lines(meeting: Meeting) -> Iterator[_Purchase]:
    """What is ordered in the first year, what leaves as it starts, and whatever else is then paid."""
    lines = list(_ordered_or_leaving(meeting))
    yield from lines
    titles = {
        each.group: each.title
        for each in meeting.others
        if each.year == meeting.first_year and each.title != IN_OTHER_YEARS
    }
    left = {group: each.years[0].spending for group, each in meeting.departments.items()} or {
        NO_GROUP: meeting.years[0].spending
    }
    for line in lines:
        left[line.group if meeting.departments else NO_GROUP] -= line.cost or 0.0
    for group, amount in left.items():
        if abs(amount) > _NOTHING * meeting.years[0].spending:
            yield _Purchase(group, description=titles.get(group, "Rounding"), cost=amount)


def _ordered_or_leaving(meeting: Meeting) -> Iterator[_Purchase]:
    year = meeting.first_year
    for each in meeting.replacements:
        is_ordered = each.cost is not None and each.replaced_in == year + meeting.lead_times.get(
            each.successor or "", 0
        )
        if is_ordered or each.year < year:
            notes = "; ".join(filter(None, (each.advice, each.remark))) or None
            present = each.id, each.label or each.type, each.bought, each.odometer, each.repairs
            line = _Purchase(each.group or NO_GROUP, *present, each.successor, notes=notes)
            arrives = each.replaced_in if meeting.lead_times else None
            yield line._replace(arrives=arrives, number=each.number, cost=each.cost) if is_ordered else line
    for order in meeting.later:
        if order.ordered == year:
            line = _Purchase(order.group or NO_GROUP, order.id, "A further vehicle", successor=order.type)
            yield line._replace(
                arrives=order.year if meeting.lead_times else None, number=order.number, cost=order.cost
            )
