"""Runs that follow from a best plan: each decision reversed, and the next best sets of decisions.

A decision is a column that says whether a type or a process is chosen at all. To choose one is to take at least
one unit of it (or as much as a listed plan does, if that is less), and to reject it is to take none.
"""

import heapq
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import count
from typing import NamedTuple

from bbcav2.algebra.gub import find_gub_rows
from bbcav2.problem.original import Problem
from bbcav2.problem.scaled import scale_problem
from bbcav2.problem.structure import find_structure
from bbcav2.runs.run import Range, Run
from lcp_common.base.errors import Refusal
from lcp_common.exchange.solution_file import Purpose, Solution, Stop


class Decision(NamedTuple):
    column: int
    name: str
    subject: str
    has_charge: bool

    def is_taken(self, solution: Solution) -> bool:
        return solution.columns.get(self.name, 0.0) > 0


def decisions_of(problem: Problem) -> list[Decision]:
    """The columns that the reference list marks; or without one, the concave columns that no other one totals."""
    matrix = problem.matrix
    entries = problem.column_entries
    subjects = {at: entries[name].subject for at, name in enumerate(matrix.column_names) if name in entries}
    subjects = {column: subject for column, subject in subjects.items() if subject}
    if not subjects and not problem.is_modular:
        scaled = scale_problem(problem)
        _, links = find_structure(scaled, find_gub_rows(scaled.rows, scaled.lower, scaled.column_scale))
        parts = {int(scaled.concave.columns[link.smaller]) for link in links}
        subjects = {at: matrix.column_names[at] for at in problem.terms if at not in parts and matrix.lower[at] == 0}
    if not subjects:
        raise Refusal(
            "there is no type or process here to choose or reject", "Leave out --sensitivity and --alternatives."
        )
    return [
        Decision(
            column,
            matrix.column_names[column],
            str(subject),
            column in problem.terms and problem.terms[column].jump > 0,
        )
        for column, subject in subjects.items()
    ]


def reversals(problem: Problem, base: Run, best: Solution) -> list[Run]:
    runs = []
    for decision in _open_decisions(problem, base):
        taken = decision.is_taken(best)
        run = _with(base, {decision.column: _range(not taken)})
        purpose: Purpose = "without" if taken else "with"
        runs.append(
            replace(run, name=f"{purpose.capitalize()} {decision.subject}", purpose=purpose, subject=decision.subject)
        )
    return runs


def alternatives(
    problem: Problem,
    base: Run,
    best: Solution,
    number: int,
    within: float,
    solve: Callable[[list[Run]], Sequence[Solution]],
) -> Iterator[Solution]:
    """Lawler's method. Once a set is listed, the sets left in its region split by where they first differ from it."""
    decisions = _open_decisions(problem, base)
    decisions = [each for each in decisions if each.has_charge] or decisions
    ceiling = math.inf if math.isinf(within) else (best.objective or 0.0) + within * abs(best.objective or 0.0)
    regions: list[tuple[float, int, Solution, Run, int]] = []
    order = count()
    listed = best
    run = replace(base, purpose="alternative", ceiling=ceiling)
    first_free = 0
    cut_short: Stop | None = None
    for rank in range(1, number + 1):
        parts = []
        for decision in decisions[first_free:]:
            taken = decision.is_taken(listed)
            parts.append(
                replace(_with(run, {decision.column: _range(not taken)}), name=f"Search for alternative {rank}")
            )
            kept = (min(listed.columns[decision.name], 1.0), None) if taken else _range(False)
            run = _with(run, {decision.column: kept})
        for at, (part, found) in enumerate(zip(parts, solve(parts), strict=True), first_free + 1):
            beyond = found.status == "infeasible" or (found.bound is not None and found.bound >= ceiling)
            cut_short = cut_short if beyond or found.status == "optimal" else found.stopped_by
            if found.objective is not None and found.objective <= ceiling:
                heapq.heappush(regions, (found.objective, next(order), found, part, at))
        if not regions:
            return
        _, _, listed, run, first_free = heapq.heappop(regions)
        chosen = ", ".join(each.subject for each in decisions if each.is_taken(listed)) or "none"
        listed = replace(listed, name=f"Alternative {rank}: {chosen}")
        # If a limit cut some region short, this plan's place in the order is not proven.
        yield replace(listed, status="feasible", stopped_by=cut_short, bound=None, gap=None) if cut_short else listed


def _open_decisions(problem: Problem, base: Run) -> list[Decision]:
    """Those that could go either way within the run's bounds."""
    matrix = base.applied_to(problem).matrix
    return [each for each in decisions_of(problem) if matrix.lower[each.column] <= 0 and matrix.upper[each.column] >= 1]


def _range(taken: bool) -> Range:
    return (1.0, None) if taken else (None, 0.0)


def _with(run: Run, bounds: dict[int, Range]) -> Run:
    merged = dict(run.bounds)
    for column, new in bounds.items():
        old = merged.get(column, (None, None))
        merged[column] = old[0] if new[0] is None else new[0], old[1] if new[1] is None else new[1]
    return replace(run, bounds=merged, notes=(), basis=())
