"""The genlcp command."""

from pathlib import Path

import click

from common.command import command, print_result, tell
from common.errors import Exit
from genlcp import examples


@command("genlcp")
@click.argument("model", required=False, type=click.Path(path_type=Path))
@click.option("-o", "--output", metavar="OUT", help="The matrix to write (.mps), or an example's copy (.yaml).")
@click.option("--check", is_flag=True, help="Validate the model and summarise it; needs no -o.")
@click.option("--example", type=click.Choice(examples.NAMES), help="Take a shipped model instead of MODEL.")
@click.option("--keep-all", is_flag=True, help="Keep dominated alternatives in the matrix.")
@click.option("-q", "--quiet", is_flag=True, help="Say nothing on success.")
def main(model: Path | None, output: str | None, check: bool, example: str | None, keep_all: bool, quiet: bool) -> Exit:
    """Turn the model in MODEL into a matrix for bbcav2.

    With -o build/x.mps it writes x.mps, x.ref, x.rows, x.costs.yaml and x.model.json.

    \b
    Example:
      genlcp --example transit -o my.yaml
      genlcp my.yaml -o build/my.mps
    """
    source = examples.example_path(example) if example else model
    if source is None or (model and example):
        raise click.UsageError("Give either a MODEL or --example.")
    if not (output or check):
        raise click.UsageError("Name the matrix with -o, as in -o build/x.mps, or use --check.")

    from genlcp import api

    if check:
        summary = api.check(source)
        if not quiet:
            print_result(summary)
    if output:
        if example and output.lower().endswith((".yaml", ".yml")):
            done = api.copy_example(source, Path(output))
        else:
            done = api.write_matrix(source, output, keep_all)
        if not quiet:
            tell(done)
    return Exit.DONE
