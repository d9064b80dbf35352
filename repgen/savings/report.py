"""From the rule of thumb to the proposed plan, in sentences that a finance director can read out."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from lcp_common.base.errors import a_few
from repgen.charts import Waterfall
from repgen.content import Cell, Heading, Savings, Section, Table
from repgen.fleet.assumed import Assumptions
from repgen.fleet.charts.evidence import from_records
from repgen.fleet.tables.rule import OF_TOTALS, TOTALS, cells_of
from repgen.savings.outcome import Outcome, Step, StepKind
from repgen.savings.sections import Change, Explained, still_little_used
from repgen.wording import count, money, percent

_TITLES: dict[StepKind, str] = {
    "rule": "The rule of thumb",
    "order": "The plan as it is",
    "services": "Give up little-used cars",
    "swaps": "Swap busy and quiet",
    "grace": "Keep a year longer",
}
_LEAST_GAP = 1e-6
"""The proof is made in floating point, so it never claims to be closer than this."""
_IN_A_SENTENCE = {"services": "allowance", "swaps": "swap", "grace": "longer life"}


def savings_of(steps: Sequence[Step], proposed_model: str) -> Savings:
    """The first step is the rule of thumb, and the second the model as it is."""
    rule, last = steps[0].outcome, steps[-1].outcome
    fleet = last.fleet
    saved = {after.kind: before.outcome.totals.cash - after.outcome.totals.cash for before, after in pairwise(steps)}
    explained: dict[StepKind, Explained] = {
        after.kind: getattr(Change(before.outcome, after.outcome), after.kind)()
        for before, after in pairwise(steps)
        if after.outcome is not before.outcome
    }
    findings = {
        kind: f"{each.action} {_effect(saved[kind], fleet.unit)}{each.proviso}." for kind, each in explained.items()
    }
    sections = []
    for kind, _, notes, _ in steps[1:]:
        own = explained.get(kind)
        sentences = [findings[kind], *own.sentences] if own else ["Nothing is proposed."]
        sections.append(Section(_TITLES[kind], [*sentences, *notes], own.tables if own else []))
    little_used = still_little_used(rule.fleet, fleet)
    if tables := little_used.tables():
        sections.append(Section("Little-used vehicles for you to judge", list(little_used.sentences()), tables))
    assumptions = Assumptions(last.priced.plan)
    if tables := assumptions.tables():
        remedy = "Correct any that is wrong in your model, and run --savings again. The proposals' own are in "
        remedy += f"{proposed_model}."
        sections.append(Section("What the figures rest on", [remedy], tables))
    return Savings(
        model=fleet,
        places=rule.places,
        sentences=[
            _in_all(rule, last),
            " ".join(findings.values()),
            *_of_the_proposals(steps[1].outcome, last),
            *_nothing_proposed([step for step in steps[1:] if step.kind not in explained]),
            _of_the_vehicles(rule, last),
            *_of_the_measure(rule, last),
            *_of_the_proof(steps),
        ],
        assumed=list(assumptions.sentences())[:1],
        chart=_chart(saved, explained, fleet.unit),
        steps=_table_of_steps(steps, saved),
        sections=sections,
        from_records=from_records(rule.fleet),
    )


def _effect(saved: float, unit: str | None) -> str:
    return (
        f"saves {money(saved, unit)}" if saved >= 0 else f"needs {money(-saved, unit)} more cash, for a lower penalty"
    )


def _less(amount: float, unit: str | None) -> str:
    return f"{money(abs(amount), unit)} {'less' if amount >= 0 else 'more'}"


def _in_all(rule: Outcome, last: Outcome) -> str:
    fleet = last.fleet
    saved = rule.totals.cash - last.totals.cash
    share = f"{percent(abs(saved), rule.totals.cash)} {'less' if saved >= 0 else 'more'}"
    return (
        f"From {fleet.first_year} to {fleet.last_year}, the proposed plan needs {_less(saved, fleet.unit)} cash than "
        f"replacing the most overdue vehicles first: {money(last.totals.cash, fleet.unit)} against "
        f"{money(rule.totals.cash, fleet.unit)}, or {share}."
    )


def _of_the_proposals(as_it_is: Outcome, last: Outcome) -> Iterator[str]:
    """Where money is short, a saving is spent on overdue vehicles, and so shows as less penalty and not as cash."""
    unit = last.fleet.unit
    cash, penalty = as_it_is.totals.cash - last.totals.cash, as_it_is.totals.penalty - last.totals.penalty
    if last is not as_it_is and penalty > 0 and any(each.binds for each in as_it_is.priced.standings):
        yield (
            f"Against your plan as it is, the proposals need {_less(cash, unit)} cash, and have {_less(penalty, unit)} "
            "penalty. Your limits hold the plan back, so some of the money that is freed goes on overdue vehicles."
        )


def _nothing_proposed(steps: Sequence[Step]) -> Iterator[str]:
    if steps:
        *others, final = (_IN_A_SENTENCE[step.kind] for step in steps)
        which = f"{', '.join(others)} or {final}" if others else final
        lacking = dict.fromkeys(each for step in steps for each in step.lacking)
        yield f"No {which} is proposed." + (f" That would take {'; and '.join(lacking)}." if lacking else "")


def _of_the_vehicles(rule: Outcome, last: Outcome) -> str:
    fleet = last.fleet
    fewer = rule.totals.bought - last.totals.bought
    now, before = (count(round(each.totals.overdue_years / len(fleet.bare_periods), 1)) for each in (last, rule))
    number = f"{count(abs(fewer))} {'fewer' if fewer > 0 else 'more'}" if fewer else "the same number of"
    return (
        f"It buys {number} vehicle{'' if abs(fewer) == 1 else 's'}, and spends "
        f"{_less(rule.totals.spending - last.totals.spending, fleet.unit)} on them. In an average year, the number "
        f"that are past their present lives is {now}, against {before} under the rule."
    )


def _of_the_measure(rule: Outcome, last: Outcome) -> Iterator[str]:
    fleet = last.fleet
    fall = rule.totals.end_worth - last.totals.end_worth
    adjustments = [
        *([f"is discounted at {100 * fleet.discount_rate:.6g}% a year"] if fleet.discount_rate else []),
        *([f"allows for the fleet being worth {_less(fall, fleet.unit)} at the end"] if fall else []),
    ]
    if adjustments:
        paid = _less(rule.totals.paid_out - last.totals.paid_out, fleet.unit)
        yield f"The cash {', and '.join(adjustments)}. Simply added up, {paid} is paid out over the whole plan."


def _of_the_proof(steps: Sequence[Step]) -> Iterator[str]:
    rule, last = steps[0].outcome, steps[-1].outcome
    unit = last.fleet.unit
    assert last.solution is not None
    penalty = ""
    if last.totals.penalty or rule.totals.penalty:
        penalty = (
            f"The penalty for overdue vehicles, which is not cash, goes from {money(rule.totals.penalty, unit)} to "
            f"{money(last.totals.penalty, unit)}. "
        )
    yield f"{penalty}The proposed plan's total cost is {money(last.totals.total_cost, unit)}: {last.solution.verdict}."
    unproven = {each.outcome: each.kind for each in reversed(steps) if _proof(each.outcome) == "NOT proven"}
    if unproven:
        named = a_few([f"'{_TITLES[kind]}'" for kind in reversed(unproven.values())])
        yield f"The search was stopped at {named}, so the savings are NOT proven, and may belong to other steps."
    if rule.broken:
        yield f"The rule of thumb breaks {a_few(rule.broken)}. The plans keep to them all, which is part of their cost."


def _proof(outcome: Outcome) -> str | None:
    if outcome.solution is None:
        return None
    if outcome.solution.status != "optimal":
        return "NOT proven"
    return f"within {100 * max(outcome.solution.gap or 0.0, _LEAST_GAP):.2g}%"


def _chart(saved: Mapping[StepKind, float], explained: Mapping[StepKind, Explained], unit: str | None) -> Waterfall:
    figures = [money(amount, unit) if kind in explained else "none proposed" for kind, amount in saved.items()]
    labels = [*(_TITLES[kind] for kind in saved), "All together"]
    figures.append(money(sum(saved.values()), unit))
    title = "Cash saved over the rule of thumb, step by step"
    return Waterfall(title, labels, list(saved.values()), figures, unit or "cash")


def _table_of_steps(steps: Sequence[Step], saved: Mapping[StepKind, float]) -> Table:
    rows: list[Sequence[Cell]] = [
        [_TITLES[kind], saved.get(kind), *cells_of(outcome.totals), _proof(outcome)] for kind, outcome, *_ in steps
    ]
    headings = [Heading("step", "Step", "text"), Heading("saving", "Cash saved", "money"), *TOTALS]
    headings.append(Heading("proof", "Proven", "text"))
    note = (
        f"Each step is planned on top of the one before. {OF_TOTALS} They are counted against the lives as they were, "
        "although the penalty allows for the extra year."
    )
    footer: list[Cell] = ["All together", sum(saved.values()), *[None] * (len(TOTALS) + 1)]
    return Table("steps", "The steps", headings, rows, note, [footer])
