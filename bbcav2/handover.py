"""Integer programs with no concave term go to HiGHS's own search, whose cuts and presolve suit them far better."""

import math

import numpy as np

from bbcav2.envelope import method as envelope
from bbcav2.incumbent import Incumbent
from bbcav2.limits import Stopped
from bbcav2.lp import Ending, LinearProgram, Session
from bbcav2.outcome import Job, Outcome, outcome_of
from bbcav2.problem import Problem
from bbcav2.program import scaled
from common.solution_file import Stop

_STOPS: dict[Ending, Stop] = {Ending.OPTIMAL: "gap", Ending.STOPPED: "time_limit", Ending.NODE_LIMIT: "node_limit"}


def suits(problem: Problem) -> bool:
    return not problem.terms and bool(problem.matrix.integer.any())


def solve(job: Job) -> Outcome:
    program = scaled(job.problem)
    session = Session(job.log.lp_echo)
    lp = LinearProgram(program.rows, program.cost, program.lower, program.upper, program.constant)
    session.load(lp, np.ones(program.width, bool), None, program.integer)

    def watch(nodes: int, best: float, bound: float) -> None:
        job.log.progress(nodes, None, best * program.money, bound * program.money)

    try:
        # Half the gap, so that rounding the integers cannot undo the proof.
        end = session.run_mip(job.clock.remaining(), job.limits.nodes, job.limits.gap / 2, watch)
    except Stopped as stop:
        return Outcome("unknown", stop.reason)
    incumbent = Incumbent(program, job.limits.gap)
    if end.ending is Ending.INFEASIBLE:
        return outcome_of(incumbent, math.inf, end.nodes, "gap")
    if end.x is not None:
        incumbent.offer(end.x)
    if end.ending in _STOPS and (end.ending is not Ending.OPTIMAL or end.bound >= incumbent.cutoff):
        return outcome_of(incumbent, end.bound, end.nodes, _STOPS[end.ending])
    return envelope.solve(job)  # unbounded, or an answer that does not bear checking
