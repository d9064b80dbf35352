"""The fleetplan command."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from lcp_common.base.command import command, print_result
from lcp_common.base.errors import Exit
from lcp_common.base.progress import show_progress

if TYPE_CHECKING:
    from fleetplan.job import Job

_PATH = click.Path(path_type=Path)


@command("fleetplan")
@click.argument("model", type=_PATH)
@click.option(
    "--savings",
    is_flag=True,
    help="Find what your records say could be saved, vehicle by vehicle, and write a model with those proposals.",
)
@click.option(
    "--budgets",
    metavar="80%,100%,...",
    help="Make a plan for each of these budgets, and compare them. A share also scales your funds' income, and an "
    "amount such as 150000 takes the place of your yearly budget.",
)
@click.option(
    "--scenario",
    "scenarios",
    metavar="NAME",
    multiple=True,
    help="Compare your plan with the plan for this scenario of the model. You may give several.",
)
@click.option(
    "--since", metavar="OLD_MODEL", type=_PATH, help="List the vehicles whose plan differs from this earlier model's."
)
@click.option(
    "--time-limit",
    metavar="SECONDS",
    type=float,
    help="Stop the search for each plan after this long, and take the best that it has found. By default "
    "it stops when the plan is close and has long stopped improving, or after 300 seconds.",
)
@click.option(
    "--watch",
    is_flag=True,
    help="Plan again whenever you save the model. The open page then refreshes itself. Ctrl-C ends it.",
)
@click.option(
    "--records",
    metavar="FILE",
    type=_PATH,
    multiple=True,
    help="With an export: learn each vehicle's use and upkeep from this file of work orders, fuel tickets or readings.",
)
@click.option(
    "--column",
    "columns",
    metavar="KEY=HEADING",
    multiple=True,
    help="With an export: say which of its columns holds a value, as in type=Class.",
)
@click.option("--electric", is_flag=True, help="With an export: let the plan choose electric successors.")
@click.option("--price-rise", metavar="RATE", help="With an export: the yearly rise in prices.  [default: 3%]")
@click.option(
    "--set",
    "settings",
    metavar="PATH=VALUE",
    multiple=True,
    help="With an export: put a value into the drafted workbook, as in budget=500000.",
)
@click.option("-q", "--quiet", is_flag=True, help="Say nothing unless something is wrong.")
def main(
    model: Path,
    savings: bool,
    budgets: str | None,
    scenarios: tuple[str, ...],
    since: Path | None,
    time_limit: float | None,
    watch: bool,
    records: tuple[Path, ...],
    columns: tuple[str, ...],
    electric: bool,
    price_rise: str | None,
    settings: tuple[str, ...],
    quiet: bool,
) -> Exit:
    """Find the cheapest plan for MODEL, and write it as a web page and as a workbook.

    For fleet.xlsx, the plan is written to fleet-plan.html and fleet-plan.xlsx, in the same folder. A comparison has a
    name of its own, such as fleet-budgets.html, so it does not replace your plan.

    MODEL may also be your fleet's export. For export.csv, the model is first drafted as export-model.xlsx, which you
    can correct in Excel. Once you have saved that workbook, it is never written over.

    \b
    Examples:
      fleetplan export.csv
      fleetplan export-model.xlsx --watch
      fleetplan export-model.xlsx --savings
      fleetplan export-model.xlsx --budgets "80%,100%,150000"
    """
    if sum((savings, budgets is not None, bool(scenarios), since is not None)) > 1:
        raise click.UsageError("Make one comparison at a time, with --savings, --budgets, --scenario or --since.")
    if watch and savings:
        raise click.UsageError("--watch cannot be used with --savings, which writes a new model each time.")
    show_progress(not quiet)

    from fleetplan.budgets import budgets_in
    from fleetplan.exports import Draft, is_an_export
    from fleetplan.job import Job
    from genlcp.drafting import Drafting
    from genlcp.sources import Source

    to_compare = () if budgets is None else budgets_in(budgets)
    drafting = Drafting(electric, None, price_rise, records)
    has_options = bool(columns or settings) or drafting != Drafting()
    next_steps = []
    if is_an_export(model):
        draft = Draft(Source(model, settings=settings, columns=columns, drafting=drafting), has_options)
        model, next_steps = draft.model, draft.make(quiet)
    elif has_options and model.exists():
        raise click.UsageError(
            "--records, --column, --electric, --price-rise and --set are for an export. To change a model, edit it."
        )
    return _plan(Job(model, to_compare, scenarios, since, savings), time_limit, watch, quiet, next_steps)


def _plan(job: "Job", time_limit: float | None, watch: bool, quiet: bool, next_steps: list[str]) -> Exit:
    from fleetplan.desk import Desk

    if watch:
        from fleetplan import watch as watching

        return watching.watch(job, time_limit, quiet, next_steps)
    if job.savings:
        from fleetplan.savings.command import run
    else:
        from fleetplan.steps import run

    code = run(Desk(job), time_limit, quiet)
    if not quiet:
        print_result("".join(f"{line}\n" for line in next_steps))
    return code
