"""Several plans side by side: what each costs against the first, and what it does differently."""

from collections.abc import Sequence
from dataclasses import replace

from lcp_common.fleet.categories import OVERDUE
from lcp_common.fleet.schema.model import Fleet
from repgen.charts import Bars, Series
from repgen.comparing.budgets import base_of, of_budgets
from repgen.comparing.outlook import (
    CASH_AND_PENALTY,
    END_BACKLOG,
    OF_CASH,
    end_backlog,
    set_against,
    verdicts,
    years_by_plan,
)
from repgen.content import Analysis, Cell, Heading, Plan, Report, Table
from repgen.fleet.changes import change_tables, in_brief
from repgen.regret import with_regrets
from repgen.shortening import FEW, is_many, with_columns

_PLAN = Heading("plan", "Plan", "text")
_QUANTITIES = {"fleet": "Vehicles bought in all", "capacity": "Capacities", "modular": "The module"}

Found = Sequence[tuple[str, Analysis]]


def compared(files: Sequence[Sequence[Plan]]) -> Report:
    """Only plans of the first one's kind and unit can be set against it.

    The tables for programs measure every difference from the first plan. Those for people measure it from the plan
    with the model's own budget, if there is one.
    """
    plans = with_regrets([plan for own in files for plan in own])
    alike = [
        plan for plan in plans if (plan.kind, plan.unit) == (plans[0].kind, plans[0].unit) and not plan.is_yardstick
    ]
    names = {plan.name for plan in alike}
    found = [(plan.name, plan.analysis) for plan in alike if plan.analysis]
    if len(alike) < 2 or not found:
        return Report(plans)
    budget_tables, charts = of_budgets(alike)
    caveat = _of_other_years(alike)
    decisions = _decisions([own for own in files if own[0].name in names])

    def measured_from(base: str) -> list[Table]:
        in_order = sorted(found, key=lambda each: each[0] != base)
        tables = [_with_note(_totals(alike, *in_order[0]), caveat), *budget_tables, *decisions]
        return [*tables, _with_note(_differences(in_order), caveat)] if found[1:] else tables

    tables = measured_from(found[0][0])
    if len(found) == 1:
        return Report(plans, tables, charts)
    base = base_of(alike)
    for_people = measured_from(base.name)
    if not caveat:
        charts.append(_chart_of(for_people[-1], base))
    quantities = _quantities(found, _QUANTITIES[plans[0].kind])
    runs = [plan for plan in alike if plan.analysis and plan.solution.purpose == "run"]
    changes = change_tables(*runs) if len(runs) == 2 else []
    changes_for_people = change_tables(*runs[::-1]) if changes and base is runs[1] else changes
    return Report(
        plans,
        [*tables, *changes, quantities, *years_by_plan(runs)],
        charts,
        brief_comparison=[*for_people, *changes_for_people, _most_unlike(quantities)],
        revision=_revision(runs, changes[0]) if changes and len(files) == len(plans) == 2 else (),
        verdicts=() if caveat else list(verdicts(runs, base)),
        base=base.name,
    )


def _chart_of(differences: Table, base: Plan) -> Bars:
    series = [
        Series(heading.title, _column(differences, at)) for at, heading in enumerate(differences.headings[1:-1], 1)
    ]
    net = Series("Net difference", _column(differences, -1))
    names = [str(row[0]) for row in differences.rows]
    return Bars(f"Cost against {base.name}", names, series, base.unit or "cost", marks=net, across=True)


def _with_note(table: Table, sentences: Sequence[str]) -> Table:
    return replace(table, note=" ".join([table.note, *sentences]))


def _revision(plans: Sequence[Plan], moves: Table) -> list[str]:
    """Nothing for a scenario or another budget, which stands beside the plan and does not take its place."""
    if any(plan.source.scenario or plan.solution.budget is not None for plan in plans):
        return []
    sentences = in_brief(moves)
    before, after = (first for first, _ in _spans(plans))
    if before > after:
        problem = f"the plan that is taken as the old one starts in {before}, and the new one in {after}"
        sentences.insert(0, f"Warning. The two may be the wrong way round: {problem}.")
    return sentences + _of_other_years(plans)


def _spans(plans: Sequence[Plan]) -> list[tuple[int, int]]:
    models = (plan.source.model for plan in plans)
    return [(model.first_year, model.last_year) for model in models if isinstance(model, Fleet)]


def _of_other_years(plans: Sequence[Plan]) -> list[str]:
    """A sentence, if the plans' costs cannot be compared."""
    if len(set(_spans(plans))) > 1:
        return ["The plans cover different years, so a difference in their costs is not a saving or a loss."]
    return []


def _most_unlike(quantities: Table) -> Table:
    """Of many columns, those in which the plans differ most."""
    columns = range(1, len(quantities.headings))
    if not is_many(len(columns)):
        return quantities
    spread = {at: max(_column(quantities, at)) - min(_column(quantities, at)) for at in columns}
    kept = sorted(sorted(columns, key=spread.__getitem__, reverse=True)[:FEW])
    note = f"The {FEW} of {len(columns):,} in which the plans differ most. A workbook has them all."
    return replace(with_columns(quantities, [0, *kept]), note=note)


def _column(table: Table, at: int) -> list[float]:
    return [float(row[at] or 0) for row in table.rows]


def _totals(plans: Sequence[Plan], first_name: str, first: Analysis) -> Table:
    has_penalty = any(plan.analysis and OVERDUE.key in plan.analysis.breakdown for plan in plans)
    rows: list[Sequence[Cell]] = []
    for plan in plans:
        cost = plan.analysis.objective if plan.analysis else None
        more = None if cost is None else cost - first.objective
        share = more / abs(first.objective) if more is not None and first.objective else None
        status = "NOT proven" if plan.solution.status == "feasible" else plan.solution.status
        apart = [*set_against(plan, first), *end_backlog(plan)] if has_penalty else []
        rows.append([plan.name, cost, more, share, status, *apart])
    headings = [
        _PLAN,
        Heading("total", "Total cost", "money"),
        Heading("difference", "Difference", "money"),
        Heading("relative", "Relative", "share"),
        Heading("status", "Proof", "text"),
        *([*CASH_AND_PENALTY, *END_BACKLOG] if has_penalty else ()),
    ]
    note = f"Differences are from {first_name}.{f' {OF_CASH}' if has_penalty else ''}"
    return Table("plan_totals", "What each plan costs", headings, rows, note)


def _decisions(files: Sequence[Sequence[Plan]]) -> list[Table]:
    """Each reversed decision is set against the first plan of its own file."""
    has_penalty = False
    rows: list[Sequence[Cell]] = []
    for best, *others in files:
        for plan in (plan for plan in others if plan.solution.subject is not None):
            decision = f"{'Choose' if plan.solution.purpose == 'without' else 'Reject'} {plan.solution.subject}"
            worth = plan.analysis.objective - best.analysis.objective if plan.analysis and best.analysis else None
            proven = {plan.solution.status, best.solution.status} <= {"optimal", "infeasible"}
            remark = "there is no plan otherwise" if worth is None else ""
            if len(files) > 1:
                decision += f" ({best.name})"
            in_cash = plan.analysis.cash - best.analysis.cash if plan.analysis and best.analysis else None
            has_penalty |= any(each.analysis and each.analysis.penalty for each in (plan, best))
            rows.append([decision, worth, remark if proven else "NOT proven", in_cash])
    headings = [
        Heading("decision", "Decision", "text"),
        Heading("worth", "Worth", "money"),
        Heading("remark", "Remark", "text"),
        *([Heading("cash", "Of it in cash", "money")] if has_penalty else []),
    ]
    rows = [row[: len(headings)] for row in rows]
    note = "How much more the best plan would cost with that decision reversed. To choose is to take at least one."
    return [Table("decisions", "What each decision is worth", headings, rows, note)] if rows else []


def _differences(found: Found) -> Table:
    (first_name, first), *others = found
    keys = dict.fromkeys(key for _, each in found for key in each.breakdown)  # a scenario may add a category
    headings = [Heading(key, key.replace("_", " ").capitalize(), "money") for key in (*keys, "total")]
    rows: list[Sequence[Cell]] = [
        [
            name,
            *(each.breakdown.get(key, 0.0) - first.breakdown.get(key, 0.0) for key in keys),
            each.objective - first.objective,
        ]
        for name, each in others
    ]
    return Table("cost_differences", "Cost difference by category", [_PLAN, *headings], rows, f"From {first_name}.")


def _quantities(found: Found, title: str) -> Table:
    names = dict.fromkeys(name for _, each in found for name in each.quantities)
    # A user's name must not be taken for the key of the first column.
    headings = [Heading(f"{name} " if name == _PLAN.key else name, name, "count") for name in names]
    rows: list[Sequence[Cell]] = [[name, *map(each.quantities.get, names)] for name, each in found]
    return Table("quantities", title, [_PLAN, *headings], rows)
