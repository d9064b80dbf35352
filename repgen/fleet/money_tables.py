"""A fleet plan's tables of money."""

from collections import defaultdict
from collections.abc import Sequence

from common.fleet.yrcost import Payment, present_value
from repgen.fleet.decode import FleetPlan
from repgen.tables import Cell, Heading, Table

_OUTLAYS = ("development", "procurement", "operating", "mothballing", "salvage")
_PERIOD = Heading("period", "Period", "text")


def cost_table(plan: FleetPlan, payments: Sequence[Payment]) -> Table:
    """The `total` column adds up to the objective. The truncation credit is no outlay, so it stands beneath."""
    worth: dict[tuple[int, str], float] = defaultdict(float)
    for payment in payments:
        worth[payment.period, payment.category] += present_value(plan.fleet, payment)
    amounts = [[worth[number, category] for category in _OUTLAYS] for number in plan.periods]
    sums = [sum(column) for column in zip(*amounts, strict=True)]
    credit, blanks = worth[len(plan.periods), "truncation"], [None] * len(_OUTLAYS)
    rows: list[Sequence[Cell]] = [
        [period.label, *row, sum(row)] for period, row in zip(plan.fleet.periods, amounts, strict=True)
    ]
    credit_row: list[Cell] = ["Truncation credit", *blanks, credit]
    note = "Savings and credits are negative. The truncation credit is what the fleet is worth at the end."
    if rate := plan.fleet.discount_rate:
        note = f"Present values in {plan.fleet.first_year}, at {100 * rate:.6g}% a year. {note}"
    return Table(
        "cost",
        "Cost by period and category",
        [_PERIOD, *(Heading(key, key.capitalize(), "money") for key in (*_OUTLAYS, "total"))],
        [*rows, credit_row],
        note,
        footer=[["Outlay", *sums, sum(sums)], credit_row, ["Total cost", *blanks, sum(sums) + credit]],
        replaces=1,
    )


def procurement_table(plan: FleetPlan, payments: Sequence[Payment]) -> Table:
    paid: dict[int, float] = defaultdict(float)
    for payment in payments:
        paid[payment.period] += payment.amount * (payment.category in ("development", "procurement"))
    headings = [_PERIOD, Heading("outlay", "Real outlay", "money"), Heading("at_unit_cost", "At unit cost", "money")]
    note = "Not discounted. Real outlay includes development and the learning curves."
    if plan.fleet.periods[0].budget is not None:
        headings += [Heading("budget", "Budget", "money"), Heading("carried_over", "Carried over", "money")]
        note += " Budgets count unit cost only."
    rows: list[Sequence[Cell]] = []
    spare = 0.0
    for number, period in plan.periods.items():
        spare = max(spare + (period.budget or 0.0) - plan.spent(number), 0.0)
        row: list[Cell] = [period.label, paid[number], plan.spent(number), period.budget, spare]
        rows.append(row[: len(headings)])
    return Table("procurement", "Spending on new vehicles", headings, rows, note)
