"""bbcav2's job, as a function."""

import math
import os
from os import PathLike
from pathlib import Path

from bbcav2.limits import Limits
from bbcav2.log import Log
from bbcav2.methods import METHODS, solve_problem
from bbcav2.problem import read_problem
from common.atomic import check_outputs, write_whole
from common.errors import bad_input, quote, suggest
from common.files import sidecar
from common.solution_file import Solution, SolutionFile, solution_file_text


def solve(
    matrix: str | PathLike[str],
    output: str | PathLike[str] | None = None,
    *,
    costs: str | PathLike[str] | None = None,
    method: str = "auto",
    gap: float = 1e-4,
    time_limit: float | None = None,
    node_limit: int | None = None,
) -> list[Solution]:
    """Solve an MPS file, with `costs` or else the cost file beside it, and return its solutions.

    They are written to `output` (by default x.sol.json, beside the matrix) if any has a plan. Raises InputError
    for bad input; an infeasible problem is no error, but a solution with that status.
    """
    limits = checked_limits(gap, time_limit, node_limit)
    output_path, costs_path = (None if path is None else Path(path) for path in (output, costs))
    return solve_file(Path(matrix), output_path, costs_path, method, limits, Log())


def checked_limits(gap: float, time_limit: float | None, node_limit: int | None) -> Limits:
    if not 0 <= gap < 1:
        raise bad_input("--gap", f"{gap:g} is out of range", "Give a fraction from 0 to below 1: 0.01 is 1%.")
    for option, limit in (("--time-limit", time_limit), ("--node-limit", node_limit)):
        if limit is not None and not limit >= 0:
            raise bad_input(option, f"{limit} is out of range", "Give 0 or more.")
    return Limits(gap, *(math.inf if limit is None else limit for limit in (time_limit, node_limit)))


def default_output(matrix: Path) -> Path:
    return sidecar(matrix, ".sol.json")


def solve_file(
    matrix: Path, output: Path | None, costs: Path | None, method: str, limits: Limits, log: Log
) -> list[Solution]:
    if method not in METHODS:
        raise bad_input("--method", f"unknown method {quote(method)}", suggest(method, METHODS))
    files, output = read_problem(matrix, costs), output or default_output(matrix)
    check_outputs([output], files.paths)
    problem = files.problem
    integers = int(problem.matrix.integer.sum())
    log.line(f"{matrix}: {problem.matrix.size}, {len(problem.terms):,} nonlinear, {integers:,} integer")
    solutions = [solve_problem(problem, "Least cost", method, limits, log)]
    if any(solution.has_plan for solution in solutions):
        where = Path(os.path.relpath(matrix.parent.resolve() / matrix.name, output.resolve().parent)).as_posix()
        file = SolutionFile(where, files.matrix_sha256, files.costs_sha256, tuple(solutions))
        write_whole({output: solution_file_text(file).encode()})
    return solutions
