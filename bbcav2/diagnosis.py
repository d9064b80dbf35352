"""Why there is no plan: what must give and by how much, or which columns run away."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal

import numpy as np

from bbcav2.limits import Limits
from bbcav2.log import Log
from bbcav2.outcome import Job, Outcome
from bbcav2.problem import Problem
from common.matrix import Floats, Indices, Matrix
from common.reference import LIMIT

_MOST_SHOWN = 12
_LIMITS = Limits(gap=1e-6, nodes=2000)


def why_unbounded(problem: Problem, ray: Floats) -> list[str]:
    moving = np.flatnonzero(np.abs(ray) > 1e-9 * np.abs(ray).max())
    lines = [
        f"{problem.describe_column(j)} can {'rise' if ray[j] > 0 else 'fall'} without end" for j in moving.tolist()
    ]
    return _shortened(lines)


def why_infeasible(job: Job, solve: Callable[[Job], Outcome]) -> list[str]:
    """Changes that together allow a plan. The planner's limits give first; only if that fails do other rows."""
    problem, matrix = job.problem, job.problem.matrix
    low = np.where(matrix.integer, np.ceil(matrix.lower - 1e-9), matrix.lower)
    if len(crossed := np.flatnonzero(low > matrix.upper)):
        bounds = ((problem.describe_column(j), matrix.lower[j], matrix.upper[j]) for j in crossed.tolist())
        return _shortened(
            [f"{name}: it must be at least {low:g}, but can be at most {high:g}" for name, low, high in bounds]
        )
    for rows in filter(None, (problem.rows_tagged(LIMIT), range(len(matrix.row_names)))):
        elastic, gives, signs = _elastic(problem, rows)
        outcome = solve(Job(Problem(elastic, {}), _LIMITS, job.clock, Log()))
        if outcome.x is not None:
            amounts = outcome.x[len(matrix.column_names) :]
            moved = np.flatnonzero(amounts)
            moved = moved[np.argsort(gives[moved], kind="stable")].tolist()
            return _shortened([_change(problem, int(gives[at]), float(signs[at] * amounts[at])) for at in moved])
    return []


def _elastic(problem: Problem, rows: Sequence[int]) -> tuple[Matrix, Indices, Floats]:
    """The matrix with a column that raises or lowers each of the rows' limits, and with no cost but theirs."""
    matrix, chosen = problem.matrix, np.array(rows, np.intp)
    rising, falling = chosen[np.isfinite(matrix.row_upper[chosen])], chosen[np.isfinite(matrix.row_lower[chosen])]
    gives, signs = np.append(rising, falling), np.repeat([1.0, -1.0], [len(rising), len(falling)])
    width, count = len(matrix.column_names), len(gives)
    # Of changes that are equally small, the latest is the one to name: money is short by the year it runs out.
    weights = (1 + 0.01 * (1 - gives / len(matrix.row_names))) / _sizes(problem)[gives]
    elastic = replace(
        matrix,
        column_names=[*matrix.column_names, *(f"give {at}" for at in range(count))],
        entry_rows=np.append(matrix.entry_rows, gives),
        entry_columns=np.append(matrix.entry_columns, width + np.arange(count)),
        entry_values=np.append(matrix.entry_values, -signs),
        cost=np.append(np.zeros(width), weights),
        lower=np.append(matrix.lower, np.zeros(count)),
        upper=np.append(matrix.upper, np.full(count, np.inf)),
        integer=np.append(matrix.integer, np.zeros(count, bool)),
        constant=0.0,
        maximize=False,
    )
    return elastic, gives, signs


def _sizes(problem: Problem) -> Floats:
    """What a change to each row is measured against: the mean limit of the rows whose labels differ only in years."""
    matrix = problem.matrix
    sides = np.abs(np.where(np.isfinite(matrix.row_upper), matrix.row_upper, np.nan_to_num(matrix.row_lower, neginf=0)))
    largest = np.zeros(len(sides))
    np.maximum.at(largest, matrix.entry_rows, np.abs(matrix.entry_values))
    families = defaultdict(list)
    for row in range(len(sides)):
        families[re.sub(r" (in|by) [\d-]+(,.*)?$", "", _label(problem, row))].append(row)
    sizes = np.ones(len(sides))
    for rows in families.values():
        sizes[rows] = sides[rows].mean() or largest[rows].max() or 1.0
    return sizes


def _change(problem: Problem, row: int, amount: float) -> str:
    matrix, label = problem.matrix, _label(problem, row)
    old = float((matrix.row_upper if amount > 0 else matrix.row_lower)[row])
    entry = problem.row_entries.get(matrix.row_names[row])
    if entry and LIMIT not in entry.tags and old == 1 and amount < 0:  # shares of a task
        return f"{label}: only {_figure(100 * (1 + amount), ROUND_FLOOR, 100)}% of it can be done"
    if entry and old < 0 and amount < 0:  # a limit on an input, which the matrix holds as a negative output
        old, amount = -old, -amount
    # The new value is rounded the safe way, so that typing it in is enough.
    new = _figure(old + amount, ROUND_CEILING if amount > 0 else ROUND_FLOOR, abs(old))
    size, verb = _figure(abs(amount), ROUND_CEILING), "short (raise" if amount > 0 else "too high (lower"
    return f"{label}: {size} {verb} it from {Decimal(f'{old + 0.0:.15g}'):,f} to {new})"


def _figure(value: float, rounding: str, beside: float = 0.0) -> str:
    """Six digits, with no exponent. Rounding error, measured `beside` a larger number, is taken off first."""
    value = 0.0 if abs(value) < 1e-11 * beside else float(f"{value:.11g}")
    return f"{Context(6, rounding).create_decimal(repr(value)).normalize():,f}"


def _label(problem: Problem, row: int) -> str:
    name = problem.matrix.row_names[row]
    return problem.row_entries[name].label if name in problem.row_entries else f"row {name}"


def _shortened(lines: list[str]) -> list[str]:
    return lines if len(lines) <= _MOST_SHOWN + 1 else [*lines[:_MOST_SHOWN], f"and {len(lines) - _MOST_SHOWN} more"]
