"""How fleets' plans differ in what a meeting asks about: cash, penalty, backlog, and each vehicle's year."""

from collections.abc import Iterator, Sequence

from lcp_common.fleet.categories import OVERDUE
from repgen.content import Analysis, Cell, Heading, Plan, Table
from repgen.meeting import Meeting
from repgen.wording import cash_and_penalty, count, money, money_places, places_for

CASH_AND_PENALTY = [
    Heading("cash", "Cash", "money"),
    Heading("cash_difference", "Change in cash", "money"),
    Heading("penalty", "Penalty", "money"),
    Heading("penalty_difference", "Change in penalty", "money"),
]
OF_CASH = "Cash is the total cost less the penalty for overdue vehicles, which nobody pays out."
END_BACKLOG = [Heading("overdue", "Overdue at the end", "count"), Heading("backlog", "End backlog", "money")]
KEPT = "kept"


def by_period(plan: Plan, table: str, key: str) -> list[float]:
    """A column of one of a fleet's tables. For a hedged plan, each figure is the expected one."""
    assert plan.analysis is not None
    parts = [(each.chance, each.analysis) for each in plan.analysis.futures] or [(1.0, plan.analysis)]
    weighted = [
        [chance * float(record[key] or 0) for each in analysis.tables if each.name == table for record in each.records]
        for chance, analysis in parts
    ]
    return [sum(figures) for figures in zip(*weighted, strict=True)]


def set_against(plan: Plan, base: Analysis | None) -> list[float | None]:
    """The cells under CASH_AND_PENALTY."""
    if plan.analysis is None or base is None:
        return [None] * len(CASH_AND_PENALTY)
    places = places_for(base.turnover)
    (cash, penalty), (base_cash, base_penalty) = (cash_and_penalty(each, places) for each in (plan.analysis, base))
    return [cash, round(cash - base_cash, places), penalty, round(penalty - base_penalty, places)]


def end_backlog(plan: Plan) -> list[Cell]:
    if plan.analysis is None:
        return [None, None]
    return [by_period(plan, "ages", key)[-1] for key in ("overdue", "replacement_cost")]


def verdicts(plans: Sequence[Plan], base: Plan) -> Iterator[str]:
    """Only for fleets that have a roster or a penalty. Any other plan's total cost says it all."""
    assert base.analysis is not None

    def change(amount: float | None, what: str) -> str:
        if not amount:
            return f"the same {what}"
        return f"{money(abs(amount), base.unit)} {'more' if amount > 0 else 'less'} {what}"

    for plan in plans:
        own = plan.analysis
        if own and plan is not base and (own.meeting or OVERDUE.key in own.breakdown):
            _, more_cash, _, more_penalty = set_against(plan, base.analysis)
            cash, penalty = change(more_cash, "cash"), change(more_penalty, "penalty")
            sentence = (
                f"Against {base.name}, {plan.name} needs {cash} and has {penalty}. At its end, {_backlog(plan)}, "
                f"against {count(by_period(base, 'ages', 'overdue')[-1])}."
            )
            yield sentence + _doubt(plan, base)


def _backlog(plan: Plan) -> str:
    overdue, cost = (by_period(plan, "ages", key)[-1] for key in ("overdue", "replacement_cost"))
    if not overdue:
        return "no vehicle is overdue"
    return f"{count(overdue)} {'vehicle is' if overdue == 1 else 'vehicles are'} overdue ({money(cost, plan.unit)})"


def _doubt(plan: Plan, base: Plan) -> str:
    """A further sentence, if the plan that seems the dearer might not be, were it searched to the very end."""
    cheaper, dearer = sorted((plan.solution, base.solution), key=lambda each: each.objective or 0.0)
    if cheaper.objective is None or dearer.objective is None or dearer.bound is None:
        return ""
    if not dearer.bound < cheaper.objective < dearer.objective - 10 ** -money_places(base):
        return ""
    gap = money(dearer.objective - dearer.bound, base.unit)
    return f" The difference in total cost is within the gap of the proof, {gap}, so it may not be real."


def years_of_leaving(meeting: Meeting) -> dict[str, int | str]:
    """By id, the first year without the vehicle. A row of several vehicles has that of the first to go."""
    lines = reversed(meeting.replacements)
    return {line.id: KEPT if line.action == "keep" else line.year + 1 for line in lines}


def years_by_plan(plans: Sequence[Plan]) -> list[Table]:
    """None unless several plans list their vehicles."""
    meetings = {plan.name: plan.meeting for plan in plans if plan.meeting}
    if len(meetings) < 2:
        return []
    years = [years_of_leaving(meeting) for meeting in meetings.values()]
    vehicles = {line.id: line for meeting in meetings.values() for line in meeting.replacements}
    rows: list[Sequence[Cell]] = [
        [unit, line.type, line.group, *(own.get(unit) for own in years)] for unit, line in vehicles.items()
    ]
    headings = [Heading(key, key.capitalize(), "text") for key in ("id", "type", "group")]
    headings += [Heading(f"under {name}", name, "year") for name in meetings]
    note = "The first year without the vehicle, in which any successor arrives."
    return [Table("years_by_plan", "Each vehicle's year under each plan", headings, rows, note, place="detail")]
