"""All the solutions asked of one matrix: the runs, and then what follows from the first of them."""

from collections.abc import Sequence
from contextlib import nullcontext, suppress
from dataclasses import dataclass, field, replace

from bbcav2.control.log import Log
from bbcav2.control.stopping import Clock, Stall, StoppingRules
from bbcav2.job.memory import Memory
from bbcav2.job.news import News, SavedNews
from bbcav2.job.outcome import Job, cut_short
from bbcav2.methods.dispatch import solution_of, solve_job
from bbcav2.parallel.workers import Workers, each
from bbcav2.problem.original import Problem
from bbcav2.runs import derived
from bbcav2.runs.budgets import for_each_budget
from bbcav2.runs.checkpoint import Checkpoint, Saver
from bbcav2.runs.run import Run
from bbcav2.settings import Settings
from lcp_common.base.one_core import own_pool
from lcp_common.exchange.solution_file import Solution

_MOST_STARTS = 20
"""Each earlier plan must be checked against a new run, and the latest are the likeliest to fit."""


@dataclass
class Batch:
    """Solves the runs of one matrix, sharing their plans, workers and checkpoint."""

    problem: Problem
    settings: Settings
    log: Log
    workers: Workers | None = None
    checkpoint: Checkpoint | None = None
    found: list[Solution] = field(default_factory=list)
    """Each run starts from the plans of those that finished before it."""
    unfinished: list[tuple[Job, Run]] = field(default_factory=list)
    solutions: list[Solution] = field(default_factory=list)
    """Those of the last call, once all of them are finished."""
    memory: Memory = field(default_factory=Memory)
    """What each run passes on to the next, besides its plan."""

    def __post_init__(self) -> None:
        if (gap := self.problem.matrix.gap) is not None and not self.settings.is_gap_given:
            self.settings = replace(self.settings, stopping=replace(self.settings.stopping, gap=gap))

    def forget(self) -> None:
        """Free what was kept for solving again. A large fleet's report needs the room."""
        self.problem = Problem.of(self.problem)
        self.memory = Memory()

    def plans_so_far(self) -> list[Solution]:
        """After a fault: the finished runs, and the best plan of each that was under way."""
        if self.solutions:
            return self.solutions
        plans = [solution for solution in self.found if solution.purpose != "alternative"]
        for job, run in self.unfinished:
            if run.purpose == "run":
                with suppress(ArithmeticError):
                    plans.append(solution_of(job, cut_short(job.news.latest, "interrupt"), run))
        return [solution for solution in plans if solution.has_plan]

    def solve_all(self, runs: Sequence[Run] = (Run(),)) -> list[Solution]:
        """It may be called again with other runs, which then start from what these have found."""
        if self.settings.budgets:
            runs = for_each_budget(runs, self.settings.budgets, self.problem)
        self.solutions = []
        with own_pool():
            self.solutions = self._with_what_follows(runs)
        return self.solutions

    def _with_what_follows(self, runs: Sequence[Run]) -> list[Solution]:
        problem = self.problem
        settings = self.settings
        if settings.sensitivity or settings.alternatives:
            derived.decisions_of(problem)  # refuses now, and not after the long part
        solutions = self._solve_each(runs)
        base = runs[0]
        best = solutions[0]
        if not best.has_plan and len(runs) > 1 and (settings.sensitivity or settings.alternatives):
            self.log.line(f"warning: the first run, {base.name}, has no plan, so nothing follows from it.")
        if best.has_plan and settings.sensitivity:
            solutions += self._solve_each(derived.reversals(problem, base, best))
        if best.has_plan and settings.alternatives:
            solutions += derived.alternatives(
                problem, base, best, settings.alternatives, settings.within, self._solve_each
            )
        return solutions

    def _solve_each(self, runs: Sequence[Run]) -> list[Solution]:
        return each(self._solve, runs, self.workers)

    def _solve(self, run: Run) -> Solution:
        limits = replace(self.settings.stopping, **run.limits, ceiling=run.ceiling)
        saver = self.checkpoint.saver(run) if self.checkpoint else None
        if saver and saver.finished and (saver.finished.gap or 0.0) <= max(limits.gap, 1e-9):
            solution = replace(saver.finished, name=run.name, purpose=run.purpose, subject=run.subject)
        else:
            with self.workers.turn() if self.workers else nullcontext():
                job = self._job(run, limits, saver)
                self.unfinished.append(under_way := (job, run))
                solution = solve_job(job, self.settings.method, run)
                self.unfinished.remove(under_way)
            if saver:
                saver.conclude(solution, limits.gap)
        self.found.append(solution)
        return solution

    def _job(self, run: Run, limits: StoppingRules, saver: Saver | None) -> Job:
        problem = run.applied_to(self.problem)
        is_plain = run == Run()
        log = self.log.for_run(run.verbosity, "" if is_plain or not self.workers else run.name)
        for line in () if is_plain else (f"Run: {run.name}", *run.notes):
            log.line(line)
        plans = [other.columns for other in self.found[-_MOST_STARTS:] if other.has_plan]
        if saver and saver.plan is not None:
            plans.append(saver.plan)
        if saver and saver.progress:
            log.line(f"Resuming from {saver.checkpoint.path}, after {saver.progress.nodes:,} nodes.")
        starts = [problem.vector(plan) for plan in plans]
        # A trace is of one search, in order, so that search stays in this process.
        workers = None if log.traces else self.workers
        return Job(
            problem=problem,
            stopping=limits,
            clock=Clock(limits.seconds),
            stall=Stall(limits.patience),
            log=log,
            surrogate=self.settings.surrogate,
            starts=starts,
            basis=run.basis,
            workers=workers,
            saver=saver,
            news=SavedNews(saver, problem, limits.gap) if saver else News(),
            parameters=self.settings.parameters,
            memory=Memory() if self.workers else self.memory,  # runs that go on at the same time cannot share it
        )
