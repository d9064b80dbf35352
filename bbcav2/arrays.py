"""The solver in the manner of scipy.optimize.milp: arrays in, a result out, and no files."""

import math
import numbers
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, OptimizeResult
from scipy.sparse import csc_array, vstack

from bbcav2.api import checked_rules
from bbcav2.batch import Batch
from bbcav2.control.log import Log
from bbcav2.problem.costs import with_costs
from bbcav2.problem.original import Problem
from bbcav2.runs.run import Run
from bbcav2.settings import Settings
from lcp_common.base.arguments import wrong_kind
from lcp_common.base.errors import InputError, Refusal, bad_input, quote, suggest
from lcp_common.base.one_core import own_pool
from lcp_common.exchange.cost_file import costs_in
from lcp_common.exchange.matrix import Flags, Floats, Matrix
from lcp_common.exchange.mps.fields import INFINITY
from lcp_common.exchange.solution_file import Solution
from lcp_common.input.document import Document
from lcp_common.input.python_data import as_written

_OPTIONS = ("disp", "presolve", "node_limit", "time_limit", "mip_rel_gap")
_STATUSES = {"optimal": 0, "infeasible": 2, "unbounded": 3}
_AT_A_LIMIT = 1
_OTHER = 4


def minimize(
    c: Any,
    *,
    constraints: Any = None,
    bounds: Any = None,
    integrality: Any = None,
    terms: Mapping[int, Mapping[str, Any]] | None = None,
    gap: float | None = None,
    time_limit: float | None = None,
    options: Mapping[str, Any] | None = None,
) -> OptimizeResult:
    """Minimise c·x plus concave `terms`, and prove it. All but `terms`, `gap` and `time_limit` are as for milp.

    `terms` maps a column's index to the keys of a cost file, as in {0: {"fixed": 5, "scale": 8, "exponent": 0.9}}.
    The result has milp's attributes, and `bound`. Raises InputError, naming the argument, for one that is wrong.
    """
    options = _checked_options(options)
    stopping = checked_rules(
        _as_a_gap(options.get("mip_rel_gap")) if gap is None else gap,
        options.get("time_limit") if time_limit is None else time_limit,
        options.get("node_limit"),
    )
    problem = _with_terms(Problem(_matrix(c, constraints, bounds, integrality), {}), terms)
    matrix = problem.matrix
    if _are_crossed(matrix.lower, matrix.upper) or _are_crossed(matrix.row_lower, matrix.row_upper):
        return _result(problem, Solution("", "infeasible", "gap", None, None, None, 0, 0.0, {}))
    batch = Batch(problem, Settings(stopping=stopping), Log(quiet=not options.get("disp")))
    try:
        with own_pool():
            (solution,) = batch.solve_all([Run()])
    except Refusal as refusal:
        raise InputError(refusal.at("constraints")) from None
    return _result(problem, solution)


def _as_a_gap(given: object) -> object:
    """milp takes a gap of 1 or more, which asks for little more than any plan. The widest gap here is just under 1."""
    return math.nextafter(1, 0) if isinstance(given, numbers.Real) and float(given) >= 1 else given


def _checked_options(options: object) -> Mapping[str, Any]:
    if not isinstance(options, Mapping | None):
        raise wrong_kind("options", options, "a dict")
    for key in options or ():
        if key not in _OPTIONS:
            raise bad_input("options", f"unknown option {quote(key)}", suggest(str(key), _OPTIONS))
    return options or {}


@contextmanager
def _reading(argument: str, remedy: str) -> Iterator[None]:
    """numpy and scipy say what is wrong with an array, but not whose it is."""
    try:
        yield
    except (TypeError, ValueError, OverflowError, IndexError) as error:
        raise bad_input(argument, str(error).rstrip("."), remedy) from None


def _matrix(c: Any, constraints: Any, bounds: Any, integrality: Any) -> Matrix:
    with _reading("c", "Give a cost for each column."):
        cost = np.atleast_1d(c).astype(float)
        if cost.ndim != 1 or not len(cost) or not (np.abs(cost) < INFINITY).all():
            raise ValueError("it must have one dimension, and finite numbers")
    width = len(cost)
    entries, row_lower, row_upper = _rows(constraints, width)
    lower, upper = _column_bounds(bounds, width)
    return Matrix(
        name="",
        objective_name="c",
        row_names=[f"constraint {row}" for row in range(len(row_lower))],
        column_names=[str(column) for column in range(width)],
        entry_rows=entries.indices.astype(np.intp),
        entry_columns=np.repeat(np.arange(width), np.diff(entries.indptr)),
        entry_values=entries.data,
        row_lower=row_lower,
        row_upper=row_upper,
        cost=cost,
        lower=lower,
        upper=upper,
        integer=_integers(integrality, width),
    )


def _rows(constraints: Any, width: int) -> tuple[Any, Floats, Floats]:
    with _reading("constraints", "Give a LinearConstraint or an (A, lb, ub), or a list of them."):
        listed = _listed(constraints)
        if widths := {each.A.shape[1] for each in listed} - {width}:
            raise ValueError(f"A has {widths.pop()} columns, and c has {width}")
        entries = csc_array(vstack([csc_array((0, width)), *(csc_array(each.A) for each in listed)]), dtype=float)
        entries.sum_duplicates()
        entries.eliminate_zeros()
        if not (np.abs(entries.data) < INFINITY).all():
            raise ValueError("the entries of A must be finite")
        lower = _sides(np.concatenate([[], *(each.lb for each in listed)]))
        upper = _sides(np.concatenate([[], *(each.ub for each in listed)]))
    return entries, lower, upper


def _listed(constraints: Any) -> list[Any]:
    """As milp does, it takes three things for one (A, lb, ub) if they can be that."""
    if constraints is None or isinstance(constraints, LinearConstraint):
        return [] if constraints is None else [constraints]
    if len(constraints) == 3:
        with suppress(TypeError, ValueError):
            return [LinearConstraint(*constraints)]
    return [each if isinstance(each, LinearConstraint) else LinearConstraint(*each) for each in constraints]


def _column_bounds(bounds: Any, width: int) -> tuple[Floats, Floats]:
    with _reading("bounds", "Give a Bounds or an (lb, ub), each one number or one for each column."):
        given = Bounds(0, np.inf) if bounds is None else bounds
        given = given if isinstance(given, Bounds) else Bounds(*given)
        lower, upper = given.lb, given.ub
        return _sides(np.broadcast_to(lower, width)), _sides(np.broadcast_to(upper, width))


def _sides(given: Any) -> Floats:
    sides = np.array(given, float)
    if np.isnan(sides).any():
        raise ValueError("a limit is NaN or None, where infinity may be meant")
    return np.where(np.abs(sides) >= INFINITY, np.copysign(np.inf, sides), sides)


def _integers(integrality: Any, width: int) -> Flags:
    with _reading("integrality", "Give 0 for a continuous column, and 1 for a whole one."):
        kinds = np.broadcast_to(0 if integrality is None else integrality, width).astype(float)
        if not np.isin(kinds, (0, 1)).all():
            raise ValueError("it may hold only 0 and 1: semi-continuous columns are not supported")
    is_whole: Flags = kinds == 1
    return is_whole


def _with_terms(linear: Problem, terms: object) -> Problem:
    if not isinstance(terms, Mapping | None):
        raise wrong_kind("terms", terms, "a dict of terms by column")
    problem = with_costs(linear, costs_in(Document("terms", {"terms": as_written(terms or {}, "terms")})))
    if problem.is_modular:
        raise bad_input("terms", "exp terms are not concave", "Solve a modular design from its files.")
    return problem


def _are_crossed(lower: Floats, upper: Floats) -> bool:
    return bool(((lower > upper) | (lower == np.inf) | (upper == -np.inf)).any())


def _result(problem: Problem, solution: Solution) -> OptimizeResult:
    return OptimizeResult(
        status=_STATUSES.get(solution.status, _OTHER if solution.stopped_by == "gap" else _AT_A_LIMIT),
        success=solution.status == "optimal",
        message=solution.verdict,
        x=problem.vector(solution.columns) if solution.has_plan else None,
        fun=solution.objective,
        bound=solution.bound,
        mip_dual_bound=solution.bound,
        mip_gap=solution.gap,
        mip_node_count=solution.nodes,
    )
