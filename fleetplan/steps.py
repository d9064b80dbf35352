"""The three programs' steps, with what a person at the keyboard needs to hear of each."""

import textwrap
from collections.abc import Iterator, Sequence
from contextlib import ExitStack

from bbcav2.control.stopping import stop_on_signals
from bbcav2.runs.budgets import budget_factors
from bbcav2.settings import Settings
from bbcav2.summary import exit_code
from fleetplan.job import Case, Job
from fleetplan.models import load_cases, notes_on
from fleetplan.pipeline import Pipeline
from fleetplan.search import Search
from fleetplan.waiting import rules_for, tell_of_doubts
from lcp_common.base.atomic import check_outputs, refuse_if_held_open
from lcp_common.base.command import print_result, tell
from lcp_common.base.errors import Exit, InputError
from lcp_common.base.progress import step
from repgen.api import report_on, write_report
from repgen.content import Report
from repgen.forms import text
from repgen.overwriting import refuse_a_model
from repgen.wording import headline


def run(job: Job, time_limit: float | None, quiet: bool) -> Exit:
    settings = Settings(
        stopping=rules_for(time_limit),
        budgets=() if job.budgets is None else budget_factors(job.budgets),
    )
    check_the_outputs(job)
    with ExitStack() as stack:
        with step(f"Reading {job.model}"):
            pipelines, notes = _built(job, settings)
            searches = {case: stack.enter_context(Search(case, each)) for case, each in pipelines.items()}
        for note in () if quiet else notes:
            tell(note)

        stop_on_signals()
        # The user's own case comes first, because Ctrl-C ends all the searches that are left.
        in_turn = sorted(searches.values(), key=lambda search: search.case != job.own_case)
        for done, search in enumerate(in_turn, 1):
            code = _solve(search)
            if code != Exit.DONE and search.case.scenario is None:  # that a scenario has no plan is worth reporting
                _save(in_turn[:done])
                if earlier := [str(path) for path in job.reports if path.exists()]:
                    tell(f"Nothing new was written. What you see in {' and '.join(earlier)} is from an earlier run.")
                return code
        report = _report(job, list(searches.values()))
    if not quiet:
        print_result("".join(f"{line}\n" for line in _summary(job, report)))
    return Exit.DONE


def _built(job: Job, settings: Settings) -> tuple[dict[Case, Pipeline], list[str]]:
    """Each case's matrix, and the notes on the models. The text of the models, which takes much room, is let go."""
    loaded = load_cases(job)
    notes = dict.fromkeys(note for each in loaded.values() for note in notes_on(each))
    return {case: Pipeline(each, settings) for case, each in loaded.items()}, list(notes)


def check_the_outputs(job: Job) -> None:
    """Last time's workbook is often still open in Excel, and it is better to learn that before a long search."""
    working_files = [path for case in job.cases for path in (case.matrix, case.solution)]
    check_outputs([*job.reports, *working_files], [case.model for case in job.cases])
    for path in job.reports:
        refuse_a_model(path)
        refuse_if_held_open(path)


def _solve(search: Search) -> Exit:
    with step("Searching. Ctrl-C stops, and keeps the best plan so far"):
        search.solve()
    for solution in search.solutions:
        title = search.case.title if len(search.solutions) == 1 else f"{search.case.title}, {solution.name}"
        tell_of_doubts(title, solution, search.unit)
    return exit_code(search.solutions, require_optimal=False)


def _report(job: Job, searches: Sequence[Search]) -> Report:
    """The solutions are saved last, since they must wait for the matrices' checksums, and whether or not this fails."""
    try:
        with step("Writing the page and the workbook"):
            report = report_on({search.case.solution: search.plans() for search in searches})
            write_report(report, [str(path) for path in job.reports], [case.model for case in job.cases])
    except InputError as error:
        named = " ".join(f'"{case.solution}"' for case in job.cases)
        error.add_note(f"The search need not be run again. This writes its report: repgen {named} -o plan.xlsx")
        raise
    finally:
        _save(searches)
    return report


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
        own = report.plans[-1 if job.since else 0]
        yield from wrapped(own.analysis.assumed if own.analysis else ())
        yield from wrapped([f"Warning for {plan.name}. {each}" for plan in report.plans for each in plan.warnings])
    page, workbook = job.reports
    yield f"Open {page} in a browser, or {workbook} in Excel."


def _comparison(report: Report) -> list[str]:
    tables = {table.name: table for table in report.shown_comparison}
    if report.revision:
        return [*wrapped(report.revision), *(f"  {move}: {number:,}" for move, number in tables["moves"].rows)]
    return text.one_comparison(report, tables.get("budgets") or tables["plan_totals"])


def wrapped(sentences: Sequence[str]) -> Iterator[str]:
    for sentence in sentences:
        yield from textwrap.wrap(sentence, text.WIDTH, subsequent_indent="  ")
