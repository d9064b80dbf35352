"""The genlcp command."""

from pathlib import Path

import click

from genlcp import examples
from genlcp.drafting import CLASSES, Drafting
from lcp_common.base.command import command, print_result, tell
from lcp_common.base.errors import Exit
from lcp_common.base.progress import show_progress, step

_PATH = click.Path(path_type=Path)


@command("genlcp")
@click.argument("model", required=False, type=_PATH)
@click.option(
    "-o", "--output", metavar="OUT", help="The file to write. Its ending decides what is written, as described above."
)
@click.option("--check", is_flag=True, help="Check the model and print a summary of it. This needs no -o.")
@click.option(
    "--example", type=click.Choice(examples.NAMES), help="Use one of the built-in examples in place of MODEL."
)
@click.option(
    "--draft",
    metavar="EXPORT",
    type=_PATH,
    help="Draft a model from your fleet's export: a CSV file or a workbook with a row for each vehicle.",
)
@click.option(
    "--update",
    metavar="EXPORT",
    type=_PATH,
    help="Bring MODEL up to date from a new export, and keep your corrections.",
)
@click.option(
    "--records",
    metavar="FILE",
    type=_PATH,
    multiple=True,
    help="Learn each vehicle's use and upkeep from this file of work orders, fuel tickets, meter readings or yearly "
    "totals. It goes with --draft or --update, and you may give several.",
)
@click.option(
    "--electric", is_flag=True, help="Let the draft choose electric successors, and add fuel, CO2 and chargers to it."
)
@click.option(
    "--price-rise",
    metavar="RATE",
    help="The yearly rate by which a draft raises the prices that were paid.  [default: 3%]",
)
@click.option(
    "--classes",
    metavar="FILE",
    type=_PATH,
    help="Draft with the usual lives and prices in this file, in place of the built-in ones.",
)
@click.option(
    "--print-classes", is_flag=True, help="Print the built-in classes of vehicle, as a start for your own file."
)
@click.option(
    "--roster",
    metavar="EXPORT",
    type=_PATH,
    help="Draft as --draft does, but treat the vehicles of each type as a pool of identical ones.",
)
@click.option(
    "--column",
    "columns",
    metavar="KEY=HEADING",
    multiple=True,
    help="Say which column of the export holds a value, as in type=Class. You may give several.",
)
@click.option(
    "--set",
    "settings",
    metavar="PATH=VALUE",
    multiple=True,
    help="Change one value for this run, as in budget=500000. You may give several.",
)
@click.option("--scenario", metavar="NAME", help="Apply the changes of one of the model's scenarios.")
@click.option("--list-scenarios", is_flag=True, help="Print the names of the model's scenarios. This needs no -o.")
@click.option("--hedge", is_flag=True, help="Make the matrix for one plan that covers all of the model's futures.")
@click.option(
    "--commit",
    metavar="SOLUTION",
    type=_PATH,
    help="Hold the fleet to what this earlier plan owns, until the year in which the future is known.",
)
@click.option(
    "--list-futures",
    is_flag=True,
    help="Print the names of the model's futures, with the likeliest first. This needs no -o.",
)
@click.option(
    "--curves", metavar="FILE", type=_PATH, help="Read a card deck's learning curves from this YAML or CSV file."
)
@click.option(
    "--keep-all", is_flag=True, help="Keep every alternative of a task in the matrix, even those that others dominate."
)
@click.option("--fixed", is_flag=True, help="Write the matrix in fixed-column MPS, and round its numbers to fit.")
@click.option("--listing", metavar="FILE", type=_PATH, help="Also write the listing that the 1972 program printed.")
@click.option("-q", "--quiet", is_flag=True, help="Say nothing unless something is wrong.")
def main(
    model: Path | None,
    output: str | None,
    check: bool,
    example: str | None,
    draft: Path | None,
    update: Path | None,
    records: tuple[Path, ...],
    electric: bool,
    price_rise: str | None,
    classes: Path | None,
    print_classes: bool,
    roster: Path | None,
    columns: tuple[str, ...],
    settings: tuple[str, ...],
    scenario: str | None,
    list_scenarios: bool,
    hedge: bool,
    commit: Path | None,
    list_futures: bool,
    curves: Path | None,
    keep_all: bool,
    fixed: bool,
    listing: Path | None,
    quiet: bool,
) -> Exit:
    """Draft a model from your fleet's export, or turn MODEL into a matrix for bbcav2.

    MODEL is an .xlsx workbook, a YAML file, a folder of CSV tables or a card deck.

    If the output's name ends in .mps or .tape9, genlcp writes the matrix and four files that go with it. If it ends
    in .xlsx, .yaml, .deck, or in / for CSV tables, genlcp writes the model in that form.

    To go from a model to its plan in one step, use the command fleetplan.

    \b
    Examples:
      genlcp --draft export.csv -o fleet.xlsx
      genlcp --draft export.csv --records work-orders.csv -o fleet.xlsx
      genlcp fleet.xlsx --update new-export.csv -o next.xlsx
      genlcp --example transit -o my.yaml
      genlcp my.yaml --set discount_rate=5% -o build/my.mps
    """
    if print_classes:
        print_result(CLASSES.read_text("utf-8"))
        return Exit.DONE
    given = [path for path in (model, example and examples.example_path(example), draft, roster) if path]
    if len(given) != 1:
        raise click.UsageError("Give exactly one of these: a MODEL, --draft, --roster or --example.")
    if update and (not model or scenario or electric):
        raise click.UsageError("--update needs a MODEL to update. It cannot be used with --scenario or --electric.")
    if columns and not (draft or roster or update):
        raise click.UsageError("--column can be used only with --draft, --roster or --update.")
    drafting = Drafting(electric, classes, price_rise, records)
    if drafting != Drafting() and not (draft or update):
        raise click.UsageError(
            "--electric, --records, --price-rise and --classes can be used only with --draft. The last three also "
            "work with --update."
        )
    if not (output or check or listing or list_scenarios or list_futures):
        raise click.UsageError("Name the output with -o, as in -o build/x.mps, or use --check.")

    from genlcp import api
    from genlcp.outputs import Options, keeps_notes
    from genlcp.sources import Source, load, load_updated

    of_an_export = columns if draft or roster else None
    source = Source(given[0], curves, scenario, settings, bool(example), of_an_export, drafting if draft else None)
    show_progress(not quiet)
    with step("Reading the export" if draft or roster or update else "Reading the model"):
        loaded = load_updated(source, update, columns, drafting) if update else load(source)
        if check:
            api.check(loaded)
    if list_futures:
        print_result("".join(f"{name}\n" for name in api.likeliest_first(loaded)))
    if list_scenarios:
        print_result("".join(f"{name}\n" for name in loaded.model.scenarios))
    with step("Building and writing"):
        said = api.write(loaded, output, listing, Options(keep_all, hedge, commit, fixed))
    if not quiet:
        notes = api.for_the_screen(loaded.document.notes, is_kept_whole=bool(draft or update) and keeps_notes(output))
        for line in (*notes, *api.cautions_of(loaded), *said):
            tell(line)
        if check:
            print_result(api.summary_of(loaded))
    return Exit.DONE
