"""The fleetplan command."""

from pathlib import Path

import click

from lcp_common.base.command import command
from lcp_common.base.errors import Exit
from lcp_common.base.progress import show_progress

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
    help="Make a plan for each of these shares of your budget and your funds' income, and compare them.",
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
@click.option("-q", "--quiet", is_flag=True, help="Say nothing unless something is wrong.")
def main(
    model: Path,
    savings: bool,
    budgets: str | None,
    scenarios: tuple[str, ...],
    since: Path | None,
    time_limit: float | None,
    quiet: bool,
) -> Exit:
    """Find the cheapest plan for MODEL, and write it as a web page and as a workbook.

    MODEL is usually a workbook that genlcp has drafted from your fleet's export. For fleet.xlsx, the plan is written
    to fleet-plan.html and fleet-plan.xlsx, in the same folder. A comparison has a name of its own, such as
    fleet-budgets.html, so it does not replace your plan.

    This command runs genlcp, bbcav2 and repgen for you. It keeps their files in the folder fleet-files.

    \b
    Examples:
      genlcp --draft export.csv -o fleet.xlsx
      fleetplan fleet.xlsx
      fleetplan fleet.xlsx --savings
      fleetplan fleet.xlsx --budgets "80%,100%,120%"
    """
    if sum((savings, budgets is not None, bool(scenarios), since is not None)) > 1:
        raise click.UsageError("Make one comparison at a time, with --savings, --budgets, --scenario or --since.")
    show_progress(not quiet)

    from fleetplan.job import Job

    if savings:
        from fleetplan.savings.command import run
    else:
        from fleetplan.steps import run

    return run(Job(model, budgets, scenarios, since, savings), time_limit, quiet)
