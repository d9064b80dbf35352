"""The envelope method, from a problem to an outcome."""

from dataclasses import replace

import numpy as np

from bbcav2.curves import Curves
from bbcav2.envelope.search import Search
from bbcav2.limits import Stopped
from bbcav2.outcome import Job, Outcome, outcome_of
from bbcav2.program import Program, scaled
from bbcav2.rays import Runaway


def solve(job: Job) -> Outcome:
    search = Search(scaled(job.problem), job)
    try:
        return _finish(search)
    except Runaway as runaway:
        # A ray proves nothing by itself: there must also be a plan to start from.
        found = _finish(Search(_costless(search.program), job))
        if found.x is None:
            return found
        return Outcome("unbounded", "gap", nodes=found.nodes, ray=runaway.ray * search.program.column_scale)


def _finish(search: Search) -> Outcome:
    try:
        search.run()
    except Stopped as stop:
        return outcome_of(search.incumbent, search.bound, search.nodes, stop.reason)
    return outcome_of(search.incumbent, search.bound, search.nodes, "gap")


def _costless(program: Program) -> Program:
    return replace(program, cost=np.zeros(program.width), constant=0.0, curves=Curves(np.zeros(0, np.intp), []))
