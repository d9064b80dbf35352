"""The run of `fleetplan --savings`, from the model to its three files."""

from functools import partial

from bbcav2.control.stopping import stop_on_signals
from bbcav2.settings import Settings
from bbcav2.summary import exit_code
from fleetplan.desk import Desk
from fleetplan.models import load_cases, notes_on
from fleetplan.pipeline import Pipeline
from fleetplan.savings.series import Series
from fleetplan.steps import wrapped
from fleetplan.waiting import in_turn, rules_for, tell_of_doubts
from genlcp.api import write
from genlcp.outputs import Options
from lcp_common.base.atomic import check_outputs, refuse_if_held_open
from lcp_common.base.background import Background
from lcp_common.base.command import print_result, tell
from lcp_common.base.errors import Exit, bad_input
from lcp_common.base.progress import step
from lcp_common.fleet.schema.model import Fleet
from repgen.forms import html, xlsx
from repgen.savings.report import savings_of


def run(desk: Desk, time_limit: float | None, quiet: bool) -> Exit:
    job = desk.job
    settings = Settings(stopping=rules_for(time_limit))
    desk.check()
    if not job.proposed.is_dir():
        check_outputs([job.proposed], [job.model])
        refuse_if_held_open(job.proposed)
    with in_turn(job):
        return _find_and_write(desk, settings, quiet)


def _find_and_write(desk: Desk, settings: Settings, quiet: bool) -> Exit:
    job = desk.job
    with step(f"Reading {job.model}"):
        (loaded,) = load_cases(job).values()
        if not (isinstance(loaded.model, Fleet) and loaded.model.position_rows):
            problem = "--savings names each vehicle, and this model plans none by itself"
            raise bad_input(job.model, problem, "Draft a model from your fleet's export, with genlcp --draft.")
        pipeline = Pipeline(loaded, settings)
    for note in () if quiet else notes_on(loaded):
        tell(note)

    stop_on_signals()
    with step("Planning the model as it is"):
        (solution,) = pipeline.batch.solve_all()
    tell_of_doubts(str(job.model), solution, pipeline.unit)
    if not solution.has_plan:
        return exit_code([solution], require_optimal=False)
    series = Series(loaded, pipeline, solution, settings)
    del pipeline
    series.run()

    page, workbook = job.reports
    output = f"{job.proposed}/" if job.model.is_dir() else str(job.proposed)
    with (
        step("Writing the page, the workbook and the proposed model"),
        Background(partial(write, series.proposed, output, None, Options())) as writing,
    ):
        savings = savings_of(series.steps, job.proposed.name)
        reports = html.render_savings(savings).encode(), xlsx.savings_workbook(savings)
        _, *of_the_old_one = writing.result()
        desk.write(*reports)
    if not quiet:
        lines = [*savings.sentences, *savings.assumed, f"Open {page} in a browser, or {workbook} in Excel."]
        if series.has_proposals:
            lines.append(f"The proposals are typed into {job.proposed}. Delete any that you reject, and plan it.")
        lines += of_the_old_one
        print_result("".join(f"{line}\n" for line in wrapped(lines)))
    return Exit.DONE
