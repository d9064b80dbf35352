"""The three programs' steps, with what a person at the keyboard needs to hear of each."""

import textwrap
from collections.abc import Iterator, Sequence

from bbcav2.api import solve_file
from bbcav2.control.log import Log
from bbcav2.control.stopping import stop_on_signals
from bbcav2.runs.budgets import budget_factors
from bbcav2.settings import Settings, stopping_rules
from bbcav2.summary import exit_code
from fleetplan.job import Case, Job
from fleetplan.models import write_matrices
from lcp_common.base.atomic import check_outputs, refuse_if_held_open
from lcp_common.base.command import print_result, tell
from lcp_common.base.errors import Exit, InputError
from lcp_common.base.progress import step
from lcp_common.exchange.solution_file import Solution
from repgen.api import make_report
from repgen.content import Report
from repgen.forms import text
from repgen.overwriting import refuse_a_model
from repgen.wording import headline


def run(job: Job, time_limit: float, quiet: bool) -> Exit:
    settings = Settings(
        stopping=stopping_rules(None, time_limit, None),
        budgets=() if job.budgets is None else budget_factors(job.budgets),
        always_write=True,  # so that a comparison can show why one of its cases has no plan
    )
    _check_reports(job)
    notes = write_matrices(job)
    for note in () if quiet else notes:
        tell(note)

    stop_on_signals()
    for case in sorted(job.cases, key=lambda case: case != job.own_case):  # Ctrl-C ends all the searches that are left
        code = exit_code(_solve(case, settings), require_optimal=False)
        if code != Exit.DONE and case.scenario is None:  # that a scenario has no plan is a result worth reporting
            if earlier := [str(path) for path in job.reports if path.exists()]:
                tell(f"Nothing new was written. What you see in {' and '.join(earlier)} is from an earlier run.")
            return code

    report = _report(job)
    if not quiet:
        print_result("".join(f"{line}\n" for line in _summary(job, report)))
    return Exit.DONE


def _check_reports(job: Job) -> None:
    """Last time's workbook is often still open in Excel, and it is better to learn that before a long search."""
    check_outputs(job.reports, [case.model for case in job.cases])
    for path in job.reports:
        refuse_a_model(path)
        refuse_if_held_open(path)


def _solve(case: Case, settings: Settings) -> list[Solution]:
    with step("Searching. Ctrl-C stops, and keeps the best plan so far"):
        solutions = solve_file(case.matrix, case.solution, settings, Log())
    for solution in solutions:
        title = case.title if len(solutions) == 1 else f"{case.title}, {solution.name}"
        if not solution.has_plan:
            tell(f"fleetplan: {title}: " + "\n  ".join(solution.why_no_plan))
        elif solution.status != "optimal":
            tell(f"fleetplan: {title}: the plan is {solution.verdict}.")
        if solution.status in ("feasible", "unknown") and solution.stopped_by == "time_limit":
            tell("  To search for longer, give a larger --time-limit, in seconds.")
    return solutions


def _report(job: Job) -> Report:
    solutions = [case.solution for case in job.cases]
    try:
        with step("Writing the page and the workbook"):
            return make_report(solutions, [str(path) for path in job.reports], None, is_full=False)
    except InputError as error:
        named = " ".join(f'"{path}"' for path in solutions)
        error.add_note(f"The search need not be run again. This writes its report: repgen {named} -o plan.xlsx")
        raise


def _summary(job: Job, report: Report) -> Iterator[str]:
    if len(report.plans) == 1:
        plan = report.plans[0]
        yield from _wrapped([*headline(plan), *(f"Warning. {warning}" for warning in plan.warnings)])
    else:
        yield from _comparison(report)
        own = report.plans[-1 if job.since else 0]
        yield from _wrapped(own.analysis.assumed if own.analysis else ())
        yield from _wrapped([f"Warning for {plan.name}. {each}" for plan in report.plans for each in plan.warnings])
    page, workbook = job.reports
    yield f"Open {page} in a browser, or {workbook} in Excel."


def _comparison(report: Report) -> list[str]:
    tables = {table.name: table for table in report.comparison}
    if report.revision:
        return [*_wrapped(report.revision), *(f"  {move}: {number:,}" for move, number in tables["moves"].rows)]
    return text.one_comparison(report, tables.get("budgets") or tables["plan_totals"])


def _wrapped(sentences: Sequence[str]) -> Iterator[str]:
    for sentence in sentences:
        yield from textwrap.wrap(sentence, text.WIDTH, subsequent_indent="  ")
