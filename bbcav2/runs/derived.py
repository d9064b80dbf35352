"""Runs that follow from a best plan: each decision reversed, and the next best sets of decisions.

A decision is a column that says whether a type or a process is chosen at all. To choose one is to take at least
one unit of it (or as much as a listed plan does, if that is less), and to reject it is to take none.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from bbcav2.algebra.gub import find_gub_rows
from bbcav2.problem.original import Problem
from bbcav2.problem.scaled import scale_problem
from bbcav2.problem.structure import find_structure
from bbcav2.runs.run import Range, Run
from lcp_common.base.errors import Refusal
from lcp_common.exchange.solution_file import Purpose, Solution, Stop


class Decision(NamedTuple):
    """A column that says whether its subject is chosen."""

    column: int
    name: str
    subject: str
    has_charge: bool

    def is_taken(self, solution: Solution) -> bool:
        return solution.columns.get(self.name, 0.0) > 0


class _Region(NamedTuple):
    """The sets of decisions that agree with a run on those before `first_free`, and the best plan among them."""

    best: Solution
    run: Run
    first_free: int


def decisions_of(problem: Problem) -> list[Decision]:
    """The columns that the reference list marks; or without one, the concave columns that no other one totals."""
    matrix = problem.matrix
    subjects = {column: entry.subject for column, entry in problem.column_list.entries() if entry.subject}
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
            subject,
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
    least = best.objective or 0.0
    ceiling = math.inf if math.isinf(within) else least + within * abs(least)
    listed = _Region(best, replace(base, purpose="alternative", ceiling=ceiling), first_free=0)
    waiting: list[_Region] = []
    cut_short: Stop | None = None
    for rank in range(1, number + 1):
        runs = [replace(run, name=f"Search for alternative {rank}") for run in _partition(listed, decisions)]
        for first_free, (run, found) in enumerate(zip(runs, solve(runs), strict=True), listed.first_free + 1):
            if not _is_settled(found, ceiling):
                cut_short = found.stopped_by
            if found.objective is not None and found.objective <= ceiling:
                waiting.append(_Region(found, run, first_free))
        if not waiting:
            return
        waiting.sort(key=lambda region: region.best.objective or 0.0)
        listed = waiting.pop(0)
        chosen = ", ".join(each.subject for each in decisions if each.is_taken(listed.best)) or "none"
        solution = replace(listed.best, name=f"Alternative {rank}: {chosen}")
        if cut_short:  # some region was not searched to its end, so this plan's place in the order is not proven
            solution = replace(solution, status="feasible", stopped_by=cut_short, bound=None, gap=None)
        yield solution


def _partition(region: _Region, decisions: list[Decision]) -> Iterator[Run]:
    """A run for each free decision: it agrees with the region's best plan on those before, and reverses that one."""
    agreeing = region.run
    for decision in decisions[region.first_free :]:
        taken = decision.is_taken(region.best)
        yield _with(agreeing, {decision.column: _range(not taken)})
        as_it_is = (min(region.best.columns[decision.name], 1.0), None) if taken else _range(False)
        agreeing = _with(agreeing, {decision.column: as_it_is})


def _is_settled(found: Solution, ceiling: float) -> bool:
    return found.status in ("optimal", "infeasible") or (found.bound is not None and found.bound >= ceiling)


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
