"""The bbcav2 command."""

import math
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import fields
from pathlib import Path
from typing import Any, TextIO

import click

from bbcav2.control.log import LP, NODES, NORMAL, Log
from bbcav2.control.stopping import stop_on_signals
from bbcav2.job.surrogate_options import APPROXIMATIONS, BRANCHING_RULES, TESTS, SurrogateOptions
from bbcav2.settings import METHOD_NAMES, Settings, stopping_rules
from bbcav2.summary import announce, complain, exit_code
from lcp_common.base.atomic import check_outputs
from lcp_common.base.command import command, with_notes
from lcp_common.base.errors import Exit, InputError, bad_input
from lcp_common.base.files import sidecar
from lcp_common.base.progress import show_progress
from lcp_common.formats.overwriting import refuse_a_model

_PATH = click.Path(path_type=Path)


@command("bbcav2")
@click.argument("matrices", metavar="MATRIX...", nargs=-1, required=True, type=_PATH)
@click.option(
    "-o", "--output", metavar="SOLUTION", type=_PATH, help="The file to write the solution to.  [default: x.sol.json]"
)
@click.option(
    "--costs", metavar="FILE", type=_PATH, help="The file of nonlinear costs.  [default: x.costs.yaml, if any]"
)
@click.option("--no-costs", is_flag=True, help="Solve with the matrix's linear costs alone.")
@click.option(
    "--gap",
    type=float,
    help="Stop when no plan can be cheaper by this fraction of the cost.  [default: the model's, or 0.0001]",
)
@click.option(
    "--time-limit", metavar="SECONDS", type=float, help="Stop each search after this long, and keep its best plan."
)
@click.option(
    "--node-limit", metavar="N", type=int, help="Stop each search after this many nodes, and keep its best plan."
)
@click.option("--require-optimal", is_flag=True, help="Exit with code 5 if a plan is found but not proven.")
@click.option("--always-write", is_flag=True, help="Write the solution file even if there is no plan.")
@click.option(
    "--runs", metavar="FILE", type=_PATH, help="Solve once for each run in this YAML file or 1972 parameter deck."
)
@click.option(
    "--budgets",
    metavar="70%,100%,...",
    help="Solve once for each of these shares of the purchase budgets and the funds' income.",
)
@click.option(
    "--sensitivity",
    is_flag=True,
    help="Also find the best plan without each type that was chosen, and with each that was not.",
)
@click.option(
    "--alternatives",
    metavar="K",
    type=click.IntRange(0),
    default=0,
    help="Also find the K next best plans that use another set of types.",
)
@click.option(
    "--within",
    metavar="FRACTION",
    default=math.inf,
    help="Look only for alternatives that cost at most this fraction more. 0.05 means 5%.",
)
@click.option("--jobs", metavar="N", type=click.IntRange(1, 1024), default=1, help="Use N cores of this machine.")
@click.option("--scheduler", metavar="ADDRESS", help="Use the workers of this Dask scheduler.")
@click.option("--checkpoint", metavar="FILE", type=_PATH, help="Save the search here as it goes, and resume from it.")
@click.option(
    "--method",
    type=click.Choice(METHOD_NAMES),
    default="auto",
    show_default=True,
    help="The method of the search. With auto, it is chosen to suit the problem.",
)
@click.option(
    "--disable",
    metavar="NAME,...",
    multiple=True,
    help="Turn techniques of the search off, such as cuts, obbt, heuristics or decomposition.",
)
@click.option("--test", type=click.Choice(TESTS), help="Choose how the surrogate method looks for its multipliers.")
@click.option(
    "--reflection", type=float, help="Set the step factor of the surrogate method's relaxation.  [default: 1.5]"
)
@click.option(
    "--iterations",
    type=click.IntRange(1),
    help="Limit the surrogate method's relaxation to this many steps.  [default: 50]",
)
@click.option(
    "--approximation", type=click.Choice(APPROXIMATIONS), help="Choose the linear costs of the surrogate method's LP."
)
@click.option(
    "--branching",
    type=click.Choice(BRANCHING_RULES),
    help="Choose how the surrogate method picks a process to branch on.",
)
@click.option(
    "--lp-level", type=click.IntRange(0), help="Set the depth from which the surrogate method solves LPs.  [default: 3]"
)
@click.option(
    "--test-budget", type=float, help="Have the surrogate method test this cost at the root, and print the multipliers."
)
@click.option(
    "--duals", is_flag=True, help="Have the surrogate method print the root's surrogate and Lagrangian duals."
)
@click.option("-q", "--quiet", is_flag=True, help="Say nothing unless something is wrong.")
@click.option(
    "-v", "--verbose", count=True, help="Print each node of the search. With -vv, also print the LP solver's own log."
)
@click.option("--log", "log_path", metavar="FILE", type=_PATH, help="Also append the log to this file.")
def main(
    matrices: tuple[Path, ...],
    output: Path | None,
    require_optimal: bool,
    jobs: int,
    scheduler: str | None,
    quiet: bool,
    verbose: int,
    log_path: Path | None,
    **options: Any,
) -> Exit:
    """Find the cheapest plan for each MPS file, and prove that it is the cheapest.

    For a matrix x.mps, the solution is written to x.sol.json, which repgen turns into a report. Ctrl-C stops the
    search, and keeps the best plan so far.

    \b
    Example:
      bbcav2 build/my.mps -o build/my.sol.json --time-limit 60

    \b
    Exit codes:
      0  A plan was written.
      1  The program has an internal fault.
      2  The input is wrong, or the output cannot be written.
      3  No plan exists, or the cost can fall without end.
      4  The search was stopped before it found a plan.
      5  The plan is not proven, and --require-optimal was given.
    """
    settings = _settings(options)
    if len(matrices) > 1 and (output or settings.checkpoint):
        raise click.UsageError(
            "-o and --checkpoint can be used with only one matrix. With several, each solution is written beside "
            "its matrix."
        )
    if jobs > 1 and scheduler:
        raise click.UsageError("Give either --jobs or --scheduler.")
    stop_on_signals()
    show_progress(not quiet)

    from bbcav2 import api
    from bbcav2.parallel.workers import each

    others = [*filter(None, [output, settings.costs, settings.runs, settings.checkpoint]), *matrices]
    others += (sidecar(matrix, ending) for matrix in matrices for ending in (".costs.yaml", ".sol.json"))
    with _log_file(log_path, others) as file, api.workers_for(jobs, scheduler) as workers:
        whole_log = Log((NORMAL, NODES, LP)[min(verbose, 2)], file, quiet, warns=True)

        def solve(matrix: Path) -> Exit:
            log = whole_log.for_run(label=str(matrix) if workers and len(matrices) > 1 else "")
            try:
                solutions = api.solve_file(matrix, output, settings, log, workers)
            except InputError as error:  # the other matrices are still solved
                complain(log, with_notes(str(error), error))
                return Exit.BAD_INPUT
            announce(solutions, matrix, log)
            return exit_code(solutions, require_optimal)

        return min(filter(None, each(solve, matrices, workers)), default=Exit.DONE)


def _settings(options: dict[str, Any]) -> Settings:
    is_gap_given = options["gap"] is not None
    limits = stopping_rules(*map(options.pop, ("gap", "time_limit", "node_limit")))
    surrogate = {field.name: options.pop(field.name) for field in fields(SurrogateOptions)}
    given = SurrogateOptions(**{name: value for name, value in surrogate.items() if value is not None})
    if options["budgets"] is None:
        options["budgets"] = ()
    else:
        from bbcav2.runs.budgets import budget_factors

        options["budgets"] = budget_factors(options["budgets"])
    if names := options.pop("disable"):
        from bbcav2.methods.techniques import without

        options["parameters"] = without(names)
    return Settings(stopping=limits, is_gap_given=is_gap_given, surrogate=given, **options)


@contextmanager
def _log_file(path: Path | None, others: list[Path]) -> Iterator[TextIO | None]:
    if path is None:
        yield None
        return
    check_outputs([path], others)
    refuse_a_model(path, "log")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        file = path.open("a", encoding="utf-8", errors="backslashreplace")
    except OSError as error:
        raise bad_input(path, f"cannot be written ({error.strerror})", "Choose another place.") from None
    try:
        yield file
    finally:
        with suppress(OSError):
            file.close()
