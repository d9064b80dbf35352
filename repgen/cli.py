"""The repgen command."""

import shutil
import sys
from pathlib import Path

import click

from lcp_common.base.command import command, print_result, tell
from lcp_common.base.errors import Exit, counted
from lcp_common.base.progress import show_progress, step


@command("repgen")
@click.argument("solutions", metavar="SOLUTION...", nargs=-1, required=True, type=click.Path(path_type=Path))
@click.option(
    "-o",
    "--output",
    metavar="OUT",
    help=(
        "Write the report to this .txt, .html, .xlsx or .json file. A name that ends in / gives a folder of CSV tables."
    ),
)
@click.option(
    "--deck",
    metavar="FILE",
    type=click.Path(path_type=Path),
    help="Read the vehicles and periods from this 1972 REPGEN deck, in place of x.model.json.",
)
@click.option("--full", is_flag=True, help="Do not shorten any table in a text report or a page.")
@click.option(
    "-q", "--quiet", is_flag=True, help="Say nothing unless something is wrong. A report with no -o is still printed."
)
def main(solutions: tuple[Path, ...], output: str | None, deck: Path | None, full: bool, quiet: bool) -> Exit:
    """Report on the plans that bbcav2 found: costs, purchases and the fleet, period by period.

    The report is printed, unless -o names a file. If you give it several plans, it also compares them side by side.

    \b
    Examples:
      repgen build/my.sol.json
      repgen build/my.sol.json -o build/my.html
    """
    from repgen import api
    from repgen.forms import text

    show_progress(not quiet)
    with step("Making the report"):
        report = api.make_report(solutions, [] if output is None else [output], deck, full)
    if output is None:
        width = max(shutil.get_terminal_size().columns, 40) if sys.stdout.isatty() else text.WIDTH
        print_result(text.render(report, width))
    elif not quiet:
        tell(f"{output}: {counted(len(report.plans), 'plan')}")
    return Exit.DONE
