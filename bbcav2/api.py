"""bbcav2's job, as a function."""

import math
import os
from os import PathLike
from pathlib import Path

from bbcav2.batch import solve_all
from bbcav2.log import Log
from bbcav2.problem import read_problem
from bbcav2.runs.reading import read_runs
from bbcav2.runs.run import Run
from bbcav2.settings import Settings, checked_limits
from common.atomic import check_outputs, write_whole
from common.errors import InputError, Refusal
from common.files import sidecar
from common.solution_file import Solution, SolutionFile, solution_file_text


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
) -> list[Solution]:
    """Solve an MPS file, with `costs` or else the cost file beside it, and return its solutions.

    They are written to `output` (by default x.sol.json, beside the matrix) if any has a plan. Raises InputError
    for bad input; an infeasible problem is no error, but a solution with that status.
    """
    output_path, costs_path, runs_path = (None if path is None else Path(path) for path in (output, costs, runs))
    limits, margin = checked_limits(gap, time_limit, node_limit), math.inf if within is None else within
    settings = Settings(
        method, limits, runs=runs_path, sensitivity=sensitivity, alternatives=alternatives, within=margin
    )
    return solve_file(Path(matrix), output_path, costs_path, settings, Log())


def default_output(matrix: Path) -> Path:
    return sidecar(matrix, ".sol.json")


def solve_file(matrix: Path, output: Path | None, costs: Path | None, settings: Settings, log: Log) -> list[Solution]:
    files, output = read_problem(matrix, costs), output or default_output(matrix)
    check_outputs([output], [*files.paths, *filter(None, [settings.runs])])
    problem = files.problem
    runs = read_runs(settings.runs, problem) if settings.runs else [Run()]
    integers = int(problem.matrix.integer.sum())
    log.line(f"{matrix}: {problem.matrix.size}, {len(problem.terms):,} nonlinear, {integers:,} integer")
    try:
        solutions = solve_all(problem, runs, settings, log)
    except Refusal as refusal:
        raise InputError(refusal.at(matrix)) from None
    if any(solution.has_plan for solution in solutions):
        where = Path(os.path.relpath(matrix.parent.resolve() / matrix.name, output.resolve().parent)).as_posix()
        file = SolutionFile(where, files.matrix_sha256, files.costs_sha256, tuple(solutions))
        write_whole({output: solution_file_text(file).encode()})
    return solutions
