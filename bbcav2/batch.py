"""All the solutions asked of one matrix: the runs, and then what follows from the first of them."""

from bbcav2.log import Log
from bbcav2.methods import solve_problem
from bbcav2.problem import Problem
from bbcav2.runs import derived
from bbcav2.runs.run import Run
from bbcav2.settings import Settings
from common.solution_file import Solution


def solve_all(problem: Problem, runs: list[Run], settings: Settings, log: Log) -> list[Solution]:
    found: list[Solution] = []

    def solve(batch: list[Run]) -> list[Solution]:
        for run in batch:
            for line in (f"Run: {run.name}", *run.notes) if run != Run() else ():
                log.line(line)
            found.append(solve_problem(problem, run, settings, log, found))
        return found[len(found) - len(batch) :]

    if settings.sensitivity or settings.alternatives:
        derived.decisions_of(problem)  # refuses now, and not after the long part
    solutions = solve(runs)
    base, best = runs[0], solutions[0]
    if best.has_plan and settings.sensitivity:
        solutions += solve(derived.reversals(problem, base, best))
    if best.has_plan and settings.alternatives:
        solutions += derived.alternatives(problem, base, best, settings.alternatives, settings.within, solve)
    return solutions
