"""The bbcav2 command."""

import math
from contextlib import ExitStack
from pathlib import Path
from typing import Any, TextIO

import click

from bbcav2.log import NORMAL, Log
from bbcav2.settings import METHOD_NAMES, Settings, checked_limits
from bbcav2.summary import describe, exit_code
from bbcav2.surrogate.options import APPROXIMATIONS, BRANCHING_RULES, TESTS, SurrogateOptions
from common.atomic import check_outputs
from common.command import command, print_result, tell
from common.errors import Exit, InputError, bad_input
from common.files import sidecar
from common.solution_file import Solution

_PATH = click.Path(path_type=Path)


@command("bbcav2")
@click.argument("matrices", metavar="MATRIX...", nargs=-1, required=True, type=_PATH)
@click.option("-o", "--output", metavar="SOLUTION", type=_PATH, help="Where to write.  [default: x.sol.json]")
@click.option("--costs", metavar="FILE", type=_PATH, help="The nonlinear terms.  [default: x.costs.yaml, if any]")
@click.option("--runs", metavar="FILE", type=_PATH, help="Several solutions: YAML, or a parameter deck.")
@click.option("--sensitivity", is_flag=True, help="Also the best plan without each chosen type, and with each other.")
@click.option(
    "--alternatives", metavar="K", type=click.IntRange(0), default=0, help="Also the K next best sets of types."
)
@click.option(
    "--within", metavar="FRACTION", default=math.inf, help="Only alternatives this near the best: 0.05 is 5%."
)
@click.option("--method", type=click.Choice(METHOD_NAMES), default="auto", show_default=True)
@click.option("--gap", default=1e-4, show_default=True, help="Stop when no plan can be better by this fraction.")
@click.option("--time-limit", metavar="SECONDS", type=float, help="Stop after this long.")
@click.option("--node-limit", metavar="N", type=int, help="Stop after this many nodes.")
@click.option("--require-optimal", is_flag=True, help="Exit 5 if a limit stops the proof.")
@click.option("-q", "--quiet", is_flag=True, help="Say nothing on success.")
@click.option("-v", "--verbose", count=True, help="A line for each node; with -vv, the LP's own log too.")
@click.option("--log", "log_path", metavar="FILE", type=_PATH, help="Add the log to this file too.")
@click.option("--test", type=click.Choice(TESTS), help="Surrogate method: how to look for prices.")
@click.option("--reflection", type=float, help="Surrogate method: the relaxation's step factor.  [default: 1.5]")
@click.option("--iterations", type=click.IntRange(1), help="Surrogate method: the relaxation's cap.  [default: 50]")
@click.option("--approximation", type=click.Choice(APPROXIMATIONS), help="Surrogate method: the LP's costs.")
@click.option("--branching", type=click.Choice(BRANCHING_RULES), help="Surrogate method: which process to decide next.")
@click.option("--duals", is_flag=True, help="Surrogate method: give the root's surrogate and Lagrangian duals.")
def main(
    matrices: tuple[Path, ...],
    output: Path | None,
    costs: Path | None,
    runs: Path | None,
    sensitivity: bool,
    alternatives: int,
    within: float,
    method: str,
    gap: float,
    time_limit: float | None,
    node_limit: int | None,
    require_optimal: bool,
    quiet: bool,
    verbose: int,
    log_path: Path | None,
    **surrogate: Any,
) -> Exit:
    """Find the cheapest plan for each MPS file, and prove it.

    \b
    Example:
      bbcav2 build/my.mps -o build/my.sol.json --time-limit 60

    \b
    Exit codes: 0 done, 1 internal fault, 2 bad input, 3 infeasible or unbounded,
    4 stopped before any plan, 5 not proven (with --require-optimal).
    """
    if output and len(matrices) > 1:
        raise click.UsageError("-o names one solution. Leave it out to write each beside its matrix.")

    from bbcav2 import api

    options = SurrogateOptions(**{name: value for name, value in surrogate.items() if value is not None})
    settings = Settings(
        method, checked_limits(gap, time_limit, node_limit), options, runs, sensitivity, alternatives, within
    )
    codes = []
    with ExitStack() as stack:
        inputs = [*matrices, *filter(None, [runs]), *(costs or sidecar(matrix, ".costs.yaml") for matrix in matrices)]
        file = stack.enter_context(_open_log(log_path, inputs)) if log_path else None
        log = Log(NORMAL + verbose, file, quiet)
        for matrix in matrices:
            try:
                solutions = api.solve_file(matrix, output, costs, settings, log)
            except InputError as error:  # the other matrices are still solved
                _complain(log, str(error))
                codes.append(Exit.BAD_INPUT)
                continue
            for solution in solutions:
                _announce(solution, matrix, log, any(each.has_plan for each in solutions))
            codes.append(exit_code(solutions, require_optimal))
    return min((code for code in codes if code), default=Exit.DONE)


def _open_log(path: Path, inputs: list[Path]) -> TextIO:
    check_outputs([path], inputs)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        return path.open("a", encoding="utf-8", errors="backslashreplace")
    except OSError as error:
        raise bad_input(path, f"cannot be written ({error.strerror})", "Choose another place.") from None


def _announce(solution: Solution, matrix: Path, log: Log, written: bool) -> None:
    """A run proven to have no plan, beside others that have one, is a result like them."""
    text = f"{matrix}: {describe(solution)}"
    if not written or solution.status in ("feasible", "unknown"):
        _complain(log, text)
        return
    log.record(text)
    if log.on_screen:
        print_result(text + "\n")


def _complain(log: Log, text: str) -> None:
    log.clear()
    log.record(text)
    tell(f"bbcav2: {text}")
