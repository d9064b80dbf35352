"""Why there is no plan: what must give and by how much, or which columns run away."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from typing import NamedTuple

import numpy as np

from bbcav2.control.stopping import Clock, StoppingRules
from bbcav2.job.outcome import Job, Outcome
from bbcav2.problem.original import Problem
from lcp_common.exchange.matrix import Floats, Matrix
from lcp_common.exchange.reference import DEMAND, LIMIT, NODE, PER, PERCENT, PIN, SIZE

_MOST_SHOWN = 12
_LIMITS = StoppingRules(gap=1e-6, nodes=2000)
_ROUGH_LIMITS = StoppingRules(gap=0.05, nodes=50)
_MANY_WHOLE = 200
"""With more whole columns the very least change is slow to prove, and any that allows a plan will do."""
_MANY_ARCS = 20_000
"""With fewer, a search of them all takes only seconds."""
_FIRST_CORES = StoppingRules(gap=0.05, nodes=3)
"""In a large network the first cores find a change that will do. The wider ones would only try to prove it least."""
_FIRST_PLAN = StoppingRules(gap=10.0, nodes=3)
"""So wide a gap ends the search at its first plan."""
_SECONDS_FOR_A_SECOND_WAY = 15.0
"""Once the pins that must give are known, the planner has an answer, and should not wait long for another."""
_SECONDS_TO_IMPROVE = 10.0
"""A change that will do is known by then, so a smaller one is worth only a short wait."""
_TRACE = 1e-4
"""About what a whole plan costs in tie-breaks. Doubling one limit costs 1, so no saving is worth a larger change."""
_NONE = 1e-9
"""A smaller value is the LP's noise."""


class _Give(NamedTuple):
    """A way in which a row may be relaxed."""

    row: int
    sign: int
    """1 if its upper side rises, and −1 if its lower side falls."""


class _Change(NamedTuple):
    """What came of letting some rows give."""

    lines: list[str] | None
    """The changes in words, if a plan was found."""
    is_hopeless: bool
    """Whether it is proven that no change to those rows is enough."""


def why_unbounded(problem: Problem, ray: Floats) -> list[str]:
    moving = np.flatnonzero(np.abs(ray) > 1e-9 * np.abs(ray).max())
    lines = [
        f"{problem.describe_column(j)} can {'rise' if ray[j] > 0 else 'fall'} without end" for j in moving.tolist()
    ]
    return _shortened(lines)


def why_infeasible(job: Job, solve: Callable[[Job], Outcome]) -> list[str]:
    """Changes that together allow a plan. Where pins clash with other limits, the change to either side is told."""
    problem = job.problem
    if crossed := _crossed_bounds(problem):
        return _shortened(crossed)
    if (pins := problem.rows_tagged(PIN)) and (of_pins := _least_change(job, solve, pins, ()).lines):
        others = sorted(set(problem.rows_tagged(LIMIT)) - set(pins))
        hurried = replace(job, clock=Clock(min(job.clock.left, _SECONDS_FOR_A_SECOND_WAY)))
        instead = _least_change(hurried if _is_a_large_network(problem) else job, solve, others, ()).lines
        return [*of_pins, *([f"or, to keep every pin, change this instead: {'; '.join(instead)}"] if instead else [])]
    is_hopeless = False
    for limits, tasks in _what_may_give(problem):
        lines, is_hopeless = _least_change(job, solve, limits, tasks)
        if lines is not None:
            return lines
    if is_hopeless and (problem.rows_tagged(DEMAND) or problem.network):
        return ["change what this run forbids or requires, since no change to a budget, limit, rule or task is enough"]
    return []


def _least_change(job: Job, solve: Callable[[Job], Outcome], limits: Sequence[int], tasks: Sequence[int]) -> _Change:
    """With these limits free to move either way, and these tasks free to be done in part."""
    problem = job.problem
    gives = [*_either_way(problem.matrix, limits), *(_Give(row, -1) for row in tasks)]
    gives.sort(key=lambda give: give.row)
    if not gives:
        return _Change(None, is_hopeless=False)
    stopping = _ROUGH_LIMITS if problem.matrix.integer.sum() > _MANY_WHOLE else _LIMITS
    nodes_only = problem.row_list.without_labels(NODE)  # a pin that may give no longer holds its columns at 0
    elastic = replace(problem, matrix=_elastic(problem, gives), terms={}, row_list=nodes_only)
    outcome = solve(job.for_a_subproblem(elastic, _FIRST_CORES if _is_a_large_network(problem) else stopping))
    if outcome.x is None and outcome.stopped_by == "node_limit" and _is_a_large_network(problem):
        outcome = solve(job.for_a_subproblem(elastic, stopping))
    if outcome.x is None:
        return _Change(None, is_hopeless=outcome.status == "infeasible")
    x = _without_needless_changes(job, solve, elastic, outcome.x) if _is_a_large_network(problem) else outcome.x
    amounts = x[len(problem.matrix.column_names) :].tolist()
    moved = [(give, amount) for give, amount in zip(gives, amounts, strict=True) if amount]
    return _Change(_shortened([_change(problem, give, amount, x) for give, amount in moved]), is_hopeless=False)


def _without_needless_changes(job: Job, solve: Callable[[Job], Outcome], elastic: Problem, x: Floats) -> Floats:
    """A deletion filter: each change is left out in turn, and the others may not grow.

    The first cores may lack the arcs that would avoid a change. Once that change is ruled out, pricing brings them in.
    """
    matrix = elastic.matrix
    is_a_give = np.arange(len(x)) >= len(job.problem.matrix.column_names)
    job = replace(job, clock=Clock(min(job.clock.left, _SECONDS_TO_IMPROVE)))
    for column in np.flatnonzero(is_a_give & (x > 0))[::-1].tolist():
        if not x[column] or np.count_nonzero(x[is_a_give]) == 1 or job.clock.left <= 0:
            continue
        upper = np.where(is_a_give, x, matrix.upper)
        upper[column] = 0.0
        fewer = replace(elastic, matrix=replace(matrix, upper=upper))
        found = solve(job.for_a_subproblem(fewer, _FIRST_PLAN)).x
        if found is not None:
            x = found
    return x


def _crossed_bounds(problem: Problem) -> list[str]:
    matrix = problem.matrix
    least = np.where(matrix.integer, np.ceil(matrix.lower - 1e-9), matrix.lower)
    return [
        f"{problem.describe_column(j)}: it must be at least {matrix.lower[j]:g}, but can be at most {matrix.upper[j]:g}"
        for j in np.flatnonzero(least > matrix.upper).tolist()
    ]


def _what_may_give(problem: Problem) -> Iterator[tuple[Sequence[int], Sequence[int]]]:
    """The planner's limits give first, and then the tasks too. Bookkeeping gives only if there is no work to do."""
    limits = problem.rows_tagged(LIMIT)
    yield limits, ()
    if tasks := problem.rows_tagged(DEMAND):
        yield limits, tasks
    elif not problem.network:
        yield range(len(problem.matrix.row_names)), ()


def _either_way(matrix: Matrix, rows: Sequence[int]) -> list[_Give]:
    sides = ((1, matrix.row_upper), (-1, matrix.row_lower))
    return [_Give(row, sign) for row in rows for sign, side in sides if np.isfinite(side[row])]


def _elastic(problem: Problem, gives: Sequence[_Give]) -> Matrix:
    """The matrix with a column for each way to give, and with next to no cost but theirs."""
    matrix = problem.matrix
    rows, signs = np.array(gives).T
    width = len(matrix.column_names)
    count = len(gives)
    # Of changes that are equally small, the latest is the one to name: money is short by the year it runs out.
    weights = (1 + 0.01 * (1 - rows / len(matrix.row_names))) / _sizes(problem)[rows]
    return replace(
        matrix,
        column_names=[*matrix.column_names, *(f"give {at}" for at in range(count))],
        entry_rows=np.append(matrix.entry_rows, rows),
        entry_columns=np.append(matrix.entry_columns, width + np.arange(count)),
        entry_values=np.append(matrix.entry_values, -signs),
        cost=np.append(_tie_breaks(problem), weights),
        lower=np.append(matrix.lower, np.zeros(count)),
        upper=np.append(matrix.upper, np.full(count, np.inf)),
        integer=np.append(matrix.integer, np.zeros(count, bool)),
        constant=0.0,
        maximize=False,
    )


def _is_a_large_network(problem: Problem) -> bool:
    return problem.network is not None and len(problem.network.columns) > _MANY_ARCS


def _tie_breaks(problem: Problem) -> Floats:
    """A trace of each arc's own cost. With none, all of a large fleet's paths tie, and every core holds them all."""
    costs = np.zeros(len(problem.matrix.cost))
    if (network := problem.network) is not None and _is_a_large_network(problem):
        own = problem.matrix.cost[network.columns]
        costs[network.columns] = _TRACE * own / (np.abs(own).mean() * network.supply.sum() or 1.0)
    return costs


def _sizes(problem: Problem) -> Floats:
    """What a change to each row is measured against: its tag; or else its side; or else its largest entry."""
    matrix = problem.matrix
    sides = np.abs(np.where(np.isfinite(matrix.row_upper), matrix.row_upper, np.nan_to_num(matrix.row_lower, neginf=0)))
    largest = np.zeros(len(sides))
    np.maximum.at(largest, matrix.entry_rows, np.abs(matrix.entry_values))
    sizes = np.where(sides > 0, sides, np.where(largest > 0, largest, 1.0))
    for row in problem.rows_tagged(SIZE):
        with suppress(ValueError):
            if 0 < (size := float(_tags(problem, row)[SIZE])) < np.inf:
                sizes[row] = size
    return sizes


def _change(problem: Problem, give: _Give, amount: float, x: Floats) -> str:
    """One change, in the terms in which the planner set that row."""
    matrix = problem.matrix
    entry = problem.row_list.get(give.row)
    label = entry.label if entry else f"row {matrix.row_names[give.row]}"
    tags = _tags(problem, give.row)
    change = give.sign * amount
    if DEMAND in tags:
        return f"{label}: only {_figure(100 * (1 + change), ROUND_FLOOR, beside=100)}% of it can be done"
    if PIN in tags:
        instead = matrix.entry_columns[(matrix.entry_rows == give.row) & (x[matrix.entry_columns] > _NONE)]
        return (
            f"{label}: this pin cannot be kept (without it, a plan could have "
            f"{' and '.join(map(problem.label_of, instead))})"
        )
    if PER in tags and tags[PER] in matrix.column_names:
        base = matrix.column_names.index(tags[PER])
        if x[base] < _NONE:
            return (
                f"{label}: {_figure(amount, ROUND_CEILING)} too many, because the count of which it is a share is 0 "
                "(remove the rule for that period)"
            )
        old = -float(matrix.entry_values[(matrix.entry_rows == give.row) & (matrix.entry_columns == base)].sum())
        if PERCENT in tags:
            return f"{label}: {_move(100 * old, 100 * change / x[base], '%')}"
        return f"{label}: {_move(old, change / x[base])}"
    old = float((matrix.row_upper if change > 0 else matrix.row_lower)[give.row])
    if LIMIT in tags and old < 0 and change < 0:  # a limit on an input, which the matrix holds as a negative output
        return f"{label}: {_move(-old, -change)}"
    return f"{label}: {_move(old, change)}"


def _move(old: float, change: float, unit: str = "") -> str:
    """The new value is rounded the safe way, so that typing it in is enough."""
    size = _figure(abs(change), ROUND_CEILING)
    new = _figure(old + change, ROUND_CEILING if change > 0 else ROUND_FLOOR, beside=abs(old))
    verb = "short (raise" if change > 0 else "too high (lower"
    return f"{size}{unit} {verb} it from {Decimal(f'{old + 0.0:.15g}'):,f}{unit} to {new}{unit})"


def _figure(value: float, rounding: str, beside: float = 0.0) -> str:
    """At least six digits, with no exponent. Rounding error, measured `beside` a larger number, is taken off first."""
    value = 0.0 if abs(value) < 1e-11 * beside else float(f"{value:.11g}")
    digits = max(6, len(f"{abs(value):.0f}"))
    return f"{Context(digits, rounding).create_decimal(repr(value)).normalize():,f}"


def _tags(problem: Problem, row: int) -> Mapping[str, str]:
    entry = problem.row_list.get(row)
    return entry.tags if entry else {}


def _shortened(lines: list[str]) -> list[str]:
    return lines if len(lines) <= _MOST_SHOWN + 1 else [*lines[:_MOST_SHOWN], f"and {len(lines) - _MOST_SHOWN} more"]
