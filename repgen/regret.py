"""A hedged plan against its yardsticks: each future's own best plan, and one future's plan carried into the others."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from lcp_common.base.errors import a_few
from repgen.content import Analysis, Cell, Future, Heading, Plan, Table
from repgen.wording import money

Yardsticks = Mapping[str, Plan]
"""By future."""


def futures_table(futures: Sequence[Future], own_best: Yardsticks, unhedged: Yardsticks) -> Table:
    headings = [
        Heading("future", "Future", "text"),
        Heading("chance", "Chance", "share"),
        Heading("cost", "Hedged plan", "money"),
        Heading("own_best", "Its own best", "money"),
        Heading("regret", "Regret", "money"),
    ]
    note = "Regret is what the hedged plan costs above the best plan for that future alone, where that was solved."
    note += " Each cost is as exact as its gap."
    if unhedged:
        headings += [Heading("unhedged", "Unhedged", "money"), Heading("remark", "Remark", "text")]
        note += f" Unhedged is the cost of planning for {_planned_for(unhedged)} until the future is known."
    width = len(headings)
    if any(future.analysis.penalty for future in futures):
        headings += [Heading("cash", "Hedged plan's cash", "money"), Heading("penalty", "Its penalty", "money")]
    rows: list[Sequence[Cell]] = []
    for future in futures:
        cost = future.analysis.objective
        carried = unhedged.get(future.name)
        best = _best(future, own_best)
        regret = None if best is None else cost - best
        row: list[Cell] = [future.name, future.chance, cost, best, regret, _cost(carried), _remark(carried)]
        rows.append([*row[:width], future.analysis.cash, future.analysis.penalty][: len(headings)])
    return Table("futures", "The futures", headings, rows, note, place="lead")


def with_regrets(plans: Sequence[Plan]) -> list[Plan]:
    """A hedged plan goes first, and those of the others that solve one of its futures become its yardsticks."""
    hedged, *others = sorted(plans, key=lambda plan: not (plan.analysis and plan.analysis.futures))
    if not (hedged.analysis and hedged.analysis.futures):
        return list(plans)
    own_best: dict[str, Plan] = {}
    unhedged: dict[str, Plan] = {}
    for plan in others:
        source = plan.source
        future = source.scenario or ""
        if source.futures or hedged.source.futures.get(future) != source.model:
            continue
        if source.committed_to is None:
            own_best.setdefault(future, plan)
        elif all(source.committed_to == each.source.committed_to for each in unhedged.values()):
            unhedged.setdefault(future, plan)
    used = {id(plan) for plan in (*own_best.values(), *unhedged.values())}
    measured = replace(hedged, analysis=_measured(hedged, hedged.analysis, own_best, unhedged))
    return [measured, *(replace(plan, is_yardstick=id(plan) in used) for plan in others)]


def _measured(hedged: Plan, analysis: Analysis, own_best: Yardsticks, unhedged: Yardsticks) -> Analysis:
    table = futures_table(analysis.futures, own_best, unhedged)
    findings = list(_findings(analysis, hedged.unit, own_best, unhedged))
    if unproven := [each.name for each in (*own_best.values(), *unhedged.values()) if _remark(each) == "NOT proven"]:
        findings.append(f"These figures rest on plans that are NOT proven: {a_few(unproven)}.")
    return replace(
        analysis,
        highlights=[*analysis.highlights, *findings],
        tables=[table if each.name == table.name else each for each in analysis.tables],
        brief=[table if each.name == table.name else each for each in analysis.shown(is_full=False)],
    )


def _findings(analysis: Analysis, unit: str | None, own_best: Yardsticks, unhedged: Yardsticks) -> Iterator[str]:
    if _expected_cost(analysis.futures, own_best) is not None:
        foreseen = sum(each.chance * (_best(each, own_best) or 0.0) for each in analysis.futures)
        yield f"Perfect foresight would be worth {money(analysis.objective - foreseen, unit)}."
    if failures := [name for name, plan in unhedged.items() if plan.solution.status == "infeasible"]:
        yield f"The plan for {_planned_for(unhedged)} alone would fail if {' or '.join(failures)} came."
    elif (carried := _expected_cost(analysis.futures, unhedged)) is not None:
        more = money(max(carried - analysis.objective, 0.0), unit)
        yield f"The plan for {_planned_for(unhedged)} alone would cost {more} more, on average."


def _best(future: Future, own_best: Yardsticks) -> float | None:
    """Within the gap, the hedged plan may be the better one."""
    alone = _cost(own_best.get(future.name))
    return None if alone is None else min(alone, future.analysis.objective)


def _expected_cost(futures: Sequence[Future], plans: Yardsticks) -> float | None:
    """None unless every future has a plan."""
    costs = [each.chance * cost for each in futures if (cost := _cost(plans.get(each.name))) is not None]
    return sum(costs) if len(costs) == len(futures) else None


def _planned_for(unhedged: Yardsticks) -> str:
    return next(iter(unhedged.values())).source.committed_to or "another model"


def _cost(plan: Plan | None) -> float | None:
    return plan.analysis.objective if plan and plan.analysis else None


def _remark(plan: Plan | None) -> str:
    if plan is None or plan.solution.status == "optimal":
        return ""
    return "would fail" if plan.solution.status == "infeasible" else "NOT proven"
