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
@click.option("-o", "--output", metavar="OUT", help="What to write; its ending picks the job.")
@click.option("--check", is_flag=True, help="Validate the model and summarise it; needs no -o.")
@click.option("--example", type=click.Choice(examples.NAMES), help="Take a shipped model instead of MODEL.")
@click.option("--draft", metavar="EXPORT", type=_PATH, help="Draft a model from a table with a row for each vehicle.")
@click.option(
    "--update", metavar="EXPORT", type=_PATH, help="Move MODEL on to a new export, and keep your corrections."
)
@click.option("--electric", is_flag=True, help="Give the draft electric successors, fuel, CO2 and chargers.")
@click.option("--price-rise", metavar="RATE", help="How fast prices have risen since the purchases.  [default: 3%]")
@click.option("--classes", metavar="FILE", type=_PATH, help="Draft with your own classes of vehicle.")
@click.option("--print-classes", is_flag=True, help="Print the shipped classes, to start your own from.")
@click.option("--roster", metavar="EXPORT", type=_PATH, help="Like --draft, but pool the vehicles of each type.")
@click.option(
    "--column", "columns", metavar="KEY=HEADING", multiple=True, help="Say which column of EXPORT holds what."
)
@click.option("--set", "settings", metavar="PATH=VALUE", multiple=True, help="Change one value; repeatable.")
@click.option("--scenario", metavar="NAME", help="Apply the changes of one of the model's scenarios.")
@click.option("--list-scenarios", is_flag=True, help="Print the names of the model's scenarios; needs no -o.")
@click.option("--hedge", is_flag=True, help="Make one matrix for all of the model's futures.")
@click.option("--commit", metavar="SOLUTION", type=_PATH, help="Own what that plan does, until the future is known.")
@click.option("--list-futures", is_flag=True, help="Print the names of its futures, the likeliest first; needs no -o.")
@click.option("--curves", metavar="FILE", type=_PATH, help="Learning curves for a card deck: YAML or CSV.")
@click.option("--keep-all", is_flag=True, help="Keep dominated alternatives in the matrix.")
@click.option("--fixed", is_flag=True, help="Write fixed MPS360, with numbers rounded to fit.")
@click.option("--listing", metavar="FILE", type=_PATH, help="Write the 1972 program's printed output too.")
@click.option("-q", "--quiet", is_flag=True, help="Say nothing on success.")
def main(
    model: Path | None,
    output: str | None,
    check: bool,
    example: str | None,
    draft: Path | None,
    update: Path | None,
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
    """Turn MODEL into a matrix for bbcav2, or into another form.

    MODEL is a YAML file, an .xlsx workbook, a folder of CSV tables or a card deck. With -o x.mps (or x.tape9)
    genlcp writes the matrix, x.ref, x.rows, x.costs.yaml and x.model.json. With -o x.yaml, x.xlsx, x/ (for CSV
    tables) or x.deck it converts the model.

    \b
    Example:
      genlcp --draft export.csv -o fleet.xlsx
      genlcp fleet.xlsx --update next-export.csv -o next.xlsx
      genlcp --example transit -o my.yaml
      genlcp my.yaml --set discount_rate=5% -o build/my.mps
    """
    if print_classes:
        print_result(CLASSES.read_text("utf-8"))
        return Exit.DONE
    given = [path for path in (model, example and examples.example_path(example), draft, roster) if path]
    if len(given) != 1:
        raise click.UsageError("Give either a MODEL, --draft, --roster or --example.")
    if update and (not model or scenario or electric):
        raise click.UsageError("--update goes with a MODEL, and with neither --scenario nor --electric.")
    if columns and not (draft or roster or update):
        raise click.UsageError("--column goes with --draft or --roster, or with --update.")
    drafting = Drafting(electric, classes, price_rise)
    if drafting != Drafting() and not (draft or update):
        raise click.UsageError("--electric, --price-rise and --classes go with --draft.")
    if not (output or check or listing or list_scenarios or list_futures):
        raise click.UsageError("Name the output with -o, as in -o build/x.mps, or use --check.")

    from genlcp import api
    from genlcp.outputs import Options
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
        for line in (*loaded.document.notes, *api.cautions_of(loaded), *said):
            tell(line)
        if check:
            print_result(api.summary_of(loaded))
    return Exit.DONE
