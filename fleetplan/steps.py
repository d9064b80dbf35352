"""The three programs' steps, with what a person at the keyboard needs to hear of each."""

import textwrap
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import replace
from functools import partial

from bbcav2.control.stopping import stop_on_signals
from bbcav2.settings import Settings
from bbcav2.summary import exit_code
from fleetplan.budgets import OWN_BUDGET, Budget, has_money_to_scale
from fleetplan.desk import Desk
from fleetplan.job import Case, Job
from fleetplan.models import load_cases, notes_on
from fleetplan.pipeline import Pipeline
from fleetplan.search import Search
from fleetplan.waiting import in_turn, rules_for, tell_of_doubts
from lcp_common.base.background import side_by_side
from lcp_common.base.command import print_result, tell
from lcp_common.base.errors import Exit, InputError
from lcp_common.base.progress import step
from lcp_common.exchange.solution_file import Solution
from repgen.api import in_the_form_of, report_on
from repgen.comparing.plans import compared
from repgen.content import Plan, Report
from repgen.forms import text
from repgen.wording import headline


def run(desk: Desk, time_limit: float | None, quiet: bool) -> Exit:
    job = desk.job
    settings = Settings(stopping=rules_for(time_limit))
    desk.check()
    with in_turn(job), ExitStack() as stack:
        with step(f"Reading {job.model}"):
            pipelines, notes = _built(job, settings)
            searches = {case: stack.enter_context(Search(case, each)) for case, each in pipelines.items()}
        for note in () if quiet else notes:
            tell(note)

        stop_on_signals()
        if (code := _solve_all(job, list(searches.values()))) != Exit.DONE:
            if earlier := [str(path) for path in job.reports if path.exists()]:
                tell(f"Nothing new was written. What you see in {' and '.join(earlier)} is from an earlier run.")
            return code
        report = _report(desk, list(searches.values()))
    if not quiet:
        print_result("".join(f"{line}\n" for line in _summary(job, report)))
    return Exit.DONE


def _built(job: Job, settings: Settings) -> tuple[dict[Case, Pipeline], list[str]]:
    """Each case's matrix, and the notes on the models. The text of the models, which takes much room, is let go."""
    loaded = load_cases(job)
    notes = dict.fromkeys(note for each in loaded.values() for note in notes_on(each))
    of_the_own = settings
    if job.budgets and has_money_to_scale(loaded[job.own_case].model):
        shares = [each.figure for each in (*job.budgets, OWN_BUDGET) if not each.is_an_amount]
        of_the_own = replace(settings, budgets=tuple(dict.fromkeys(shares)))
    pipelines = {
        case: Pipeline(each, of_the_own if case == job.own_case else settings) for case, each in loaded.items()
    }
    return pipelines, list(notes)


def _solve_all(job: Job, searches: Sequence[Search]) -> Exit:
    """That a scenario or one of the budgets has no plan is worth reporting, and is no failure."""
    # The user's own case comes first, because Ctrl-C ends all the searches that are left.
    in_order = sorted(searches, key=lambda search: search.case != job.own_case)
    for done, search in enumerate(in_order, 1):
        _solve(search)
        needed = search.solutions if search.case.scenario is None and not job.budgets else []
        if job.budgets and done == len(in_order):
            needed = [each for one in in_order for each in one.solutions if _budget_of(one.case, each) in job.budgets]
        if needed and (code := exit_code(needed, require_optimal=False)) != Exit.DONE:
            if code != Exit.STOPPED_EARLY:
                _save(in_order[:done])
            return code
    return Exit.DONE


def _solve(search: Search) -> None:
    with step("Searching. Ctrl-C stops, and keeps the best plan so far"):
        search.solve()
    for solution in search.solutions:
        title = search.case.title if len(search.solutions) == 1 else f"{search.case.title}, {solution.name}"
        tell_of_doubts(title, solution, search.unit)


def _budget_of(case: Case, solution: Solution) -> Budget:
    if case.budget is not None:
        return Budget(case.budget, is_an_amount=True)
    return OWN_BUDGET if solution.budget is None else Budget(solution.budget)


def _report(desk: Desk, searches: Sequence[Search]) -> Report:
    """The solutions are saved last, since they must wait for the matrices' checksums, and whether or not this fails."""
    try:
        with step("Writing the page and the workbook"):
            plans = {search.case: search.plans() for search in searches}
            reports = _for_the_page_and_the_workbook(desk.job, plans)
            desk.write(
                *side_by_side([partial(in_the_form_of, *each) for each in zip(desk.job.reports, reports, strict=True)])
            )
    except InputError as error:
        named = " ".join(f'"{case.solution}"' for case in desk.job.cases)
        error.add_note(f"The search need not be run again. This writes its report: repgen {named} -o plan.xlsx")
        raise
    finally:
        _save(searches)
    return reports[0]


def _for_the_page_and_the_workbook(job: Job, plans: dict[Case, list[Plan]]) -> tuple[Report, Report]:
    """The page measures each budget from the model's own, asked for or not. The workbook has those that were."""
    if not job.budgets:
        report = report_on({case.solution: own for case, own in plans.items()})
        return report, report
    by_budget = {_budget_of(case, plan.solution): plan for case, own in plans.items() for plan in own}
    asked = compared([[by_budget[each] for each in job.budgets]])
    if OWN_BUDGET in job.budgets:
        return asked, asked
    with_the_own = compared([[by_budget[each] for each in (OWN_BUDGET, *job.budgets)]])
    return with_the_own, replace(asked, verdicts=with_the_own.verdicts)


def _save(searches: Sequence[Search]) -> None:
    with step("Writing the working files"):
        for search in searches:
            search.save()


def _summary(job: Job, report: Report) -> Iterator[str]:
    if len(report.plans) == 1:
        plan = report.plans[0]
        yield from wrapped([*headline(plan), *(f"Warning. {warning}" for warning in plan.warnings)])
    else:
        yield from _comparison(report)
        own = report.current
        yield from wrapped(own.analysis.assumed if own.analysis else ())
        yield from wrapped([f"Warning for {plan.name}. {each}" for plan in report.plans for each in plan.warnings])
    page, workbook = job.reports
    yield f"Open {page} in a browser, or {workbook} in Excel."


def _comparison(report: Report) -> list[str]:
    tables = {table.name: table for table in report.shown_comparison}
    if report.revision:
        moves = [f"  {move}: {number:,}" for move, number in tables["moves"].rows]
        return [*wrapped(report.revision), *moves, *wrapped(report.verdicts)]
    return [*text.one_comparison(report, tables.get("budgets") or tables["plan_totals"]), *wrapped(report.verdicts)]


def wrapped(sentences: Sequence[str]) -> Iterator[str]:
    for sentence in sentences:
        yield from textwrap.wrap(sentence, text.WIDTH, subsequent_indent="  ")
