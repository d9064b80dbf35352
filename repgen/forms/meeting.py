"""What a manager takes to the meeting: the figures that are asked first, the list, and each department's own page."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from lcp_common.fleet.schema.model import Fleet
from repgen.content import Plan
from repgen.wording import count, short_money

Record = Mapping[str, Any]
_WHY = {
    "due": "It goes as soon as it is due.",
    "overdue": "It is overdue already, and goes at once.",
    "early": "It goes before it is due, because that costs less, or because a budget or a rule calls for it.",
    "deferred": "It stays past its life, because the money does more good elsewhere or keeping it costs less.",
    "pinned": "It goes when its pin says.",
    "retired": "It is retired, and nothing takes its place.",
    "kept": "It stays to the end of the plan.",
}


class Figure(NamedTuple):
    """One answer, in a few characters."""

    title: str
    value: str
    detail: str = ""


class Unit(NamedTuple):
    """A line of the list. `goes` is the first year without it, and None if the plan keeps it."""

    line: Record
    goes: int | None
    story: str


class Year(NamedTuple):
    """A department's year."""

    year: int
    bought: float
    payments: float
    charge: float | None
    reserve_needed: float | None


class Meeting(NamedTuple):
    """All of it comes from the plan's own tables, so that the page cannot disagree with the workbook."""

    figures: list[Figure]
    units: list[Unit]
    departments: dict[str, list[Year]]


def meeting_of(plan: Plan) -> Meeting | None:
    """None unless it is one plan for a fleet with a roster."""
    tables: dict[str, list[Any]] = {table.name: table.records for table in plan.tables}
    if plan.analysis is None or plan.analysis.futures or not tables.get("replacements"):
        return None
    purchases = defaultdict(list)
    for purchase in tables.get("purchases", ()):
        purchases[purchase["id"]].append(purchase)
    units = [
        Unit(
            line, None if line["action"] == "keep" else line["year"] + 1, _story(line, purchases[line["id"]], plan.unit)
        )
        for line in tables["replacements"]
    ]
    has_inflation = isinstance(plan.source.model, Fleet) and bool(plan.source.model.inflation)
    return Meeting(list(_figures(tables, plan.unit, has_inflation)), units, _departments(tables))


def _figures(tables: Mapping[str, list[Record]], unit: str | None, has_inflation: bool) -> Iterator[Figure]:
    first, last = tables["ages"][0], tables["ages"][-1]
    period = first["period"]
    spending = tables["procurement"]
    budget = spending[0].get("budget")
    yield Figure(
        f"Spending on vehicles in {period}",
        short_money(spending[0]["outlay"], unit),
        "" if budget is None else f"of a budget of {short_money(budget, unit)}",
    )
    bought = sorted(((line.get(period) or 0.0, line["vehicle"]) for line in tables["purchased"]), reverse=True)
    most = ", ".join(f"{count(number)} {name}" for number, name in bought[:3] if number)
    yield Figure(f"Bought in {period}", count(sum(number for number, _ in bought)), most)
    for line in (first, last):
        detail = f"{short_money(line['replacement_cost'], unit)} to replace" if line["overdue"] else ""
        yield Figure(f"Still overdue in {line['period']}", count(line["overdue"]), detail)
    total = sum(line["outlay"] for line in spending if line["period"] != "Total")
    basis = "including inflation" if has_inflation else "without inflation"
    yield Figure(f"Spending on vehicles to {last['period']}", short_money(total, unit), basis)


def _story(line: Record, purchases: list[Record], unit: str | None) -> str:
    """Why a vehicle goes when it does, and what follows it."""
    sentences = [f"Its life {'ended' if line['due'] < line['year'] else 'ends'} in {line['due']}."]
    reason = "overdue" if line.get("reason") == "due" and line["due"] < line["year"] else line.get("reason")
    sentences.append(_WHY.get(reason or "", "It is in a pool, where the highest odometer goes first."))
    if line.get("delay_cost") is not None and line["action"] != "keep":
        effect = "cost" if line["delay_cost"] >= 0 else "save"
        sentences.append(f"Keeping it a year longer would {effect} {short_money(abs(line['delay_cost']), unit)}.")
    if line.get("remark"):
        sentences.append(f"Note: {line['remark']}.")
    successors = [
        f"{count(each['count']) + ' ' if each['count'] != 1 else ''}{each['type']} in {each['year']} "
        f"for {short_money(each['cost'], unit)}"
        for each in purchases
    ]
    return " ".join([*sentences, *([f"Its successors: {'; '.join(successors)}."] if successors else [])])


def _departments(tables: Mapping[str, list[Record]]) -> dict[str, list[Year]]:
    bought: dict[tuple[str, int], float] = defaultdict(float)
    for line in tables.get("purchases", ()):
        bought[line["group"], line["year"]] += line["count"]
    charges = {(line["group"], line["year"]): line for line in tables.get("charges", ())}
    payments: dict[str, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    groups = {line["group"] for line in tables["replacements"]} - {None}
    for line in tables.get("capital_plan", ()) if "purchases" in tables else ():
        for key, amount in line.items():
            if key.isdigit() and line["group"] in groups:
                payments[line["group"]][int(key)] += amount or 0.0
    return {
        group: [
            Year(
                year, bought[group, year], paid, *map(charges.get((group, year), {}).get, ("charge", "reserve_needed"))
            )
            for year, paid in payments[group].items()
        ]
        for group in sorted(payments, key=str.casefold)
    }
