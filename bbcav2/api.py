"""bbcav2's job, as a function."""

import math
import os
from collections.abc import Iterator
from contextlib import closing, contextmanager
from os import PathLike
from pathlib import Path

from bbcav2.batch import Batch
from bbcav2.control.log import Log
from bbcav2.parallel.workers import Workers
from bbcav2.problem.original import read_problem
from bbcav2.runs.checkpoint import Checkpoint
from bbcav2.runs.reading import read_runs
from bbcav2.runs.run import Run
from bbcav2.settings import Settings, stopping_rules
from lcp_common.base.atomic import check_outputs, write_whole
from lcp_common.base.errors import InputError, Refusal, bad_input
from lcp_common.base.files import sidecar
from lcp_common.exchange.solution_file import Solution, SolutionFile, solution_file_text

_NOT_SOLUTIONS = (".yaml", ".yml", ".xlsx", ".csv", ".deck", ".mps", ".tape9", ".ref", ".rows", ".model.json")


def solve(
    matrix: str | PathLike[str],
    output: str | PathLike[str] | None = None,
    *,
    costs: str | PathLike[str] | None = None,
    runs: str | PathLike[str] | None = None,
    method: str = "auto",
    gap: float = 1e-4,
    time_limit: float | None = None,
    node_limit: int | None = None,
    sensitivity: bool = False,
    alternatives: int = 0,
    within: float | None = None,
    checkpoint: str | PathLike[str] | None = None,
) -> list[Solution]:
    """Solve an MPS file, with `costs` or else the cost file beside it, and return its solutions.

    They are written to `output` (by default x.sol.json, beside the matrix) if any has a plan. Raises InputError
    for bad input; an infeasible problem is no error, but a solution with that status.
    """
    settings = Settings(
        method=method,
        stopping=stopping_rules(gap, time_limit, node_limit),
        costs=_path(costs),
        runs=_path(runs),
        sensitivity=sensitivity,
        alternatives=alternatives,
        within=math.inf if within is None else within,
        checkpoint=_path(checkpoint),
    )
    return solve_file(Path(matrix), _path(output), settings, Log())


def _path(given: str | PathLike[str] | None) -> Path | None:
    return None if given is None else Path(given)


def default_output(matrix: Path) -> Path:
    return sidecar(matrix, ".sol.json")


def solve_file(
    matrix: Path, output: Path | None, settings: Settings, log: Log, workers: Workers | None = None
) -> list[Solution]:
    files = read_problem(matrix, settings.costs)
    output = output or default_output(matrix)
    problem = files.problem
    inputs = [*files.paths, *filter(None, [settings.runs])]
    check_outputs([output], [*inputs, *filter(None, [settings.checkpoint])])
    check_outputs(filter(None, [settings.checkpoint]), inputs)
    if output.name.lower().endswith(_NOT_SOLUTIONS):
        raise bad_input(output, "this is the name of a model or a matrix file", "End a solution's name in .sol.json.")
    if files.costs_sha256 is None and sidecar(matrix, ".model.json").exists():
        log.line(f"warning: {sidecar(matrix, '.costs.yaml')} is missing, so only linear costs count. Run genlcp again.")
    runs = read_runs(settings.runs, problem) if settings.runs else [Run()]
    checkpoint = Checkpoint(settings.checkpoint, files) if settings.checkpoint else None
    log.line(
        f"{matrix}: {problem.matrix.size}, {len(problem.terms):,} nonlinear, {problem.matrix.integer.sum():,} integer"
    )
    try:
        solutions = Batch(problem, settings, log, workers, checkpoint).solve_all(runs)
    except Refusal as refusal:
        raise InputError(refusal.at(matrix)) from None
    if any(solution.has_plan for solution in solutions):
        where = Path(os.path.relpath(matrix.parent.resolve() / matrix.name, output.resolve().parent)).as_posix()
        file = SolutionFile(where, files.matrix_sha256, files.costs_sha256, tuple(solutions))
        write_whole({output: solution_file_text(file).encode(errors="backslashreplace")})
    return solutions


@contextmanager
def workers_for(jobs: int, scheduler: str | None) -> Iterator[Workers | None]:
    if scheduler is not None:
        from bbcav2.parallel.cluster import ClusterWorkers

        with closing(ClusterWorkers(scheduler)) as cluster:
            yield cluster
    elif jobs > 1:
        from bbcav2.parallel.local import LocalWorkers

        with closing(LocalWorkers(jobs)) as pool:
            yield pool
    else:
        yield None
