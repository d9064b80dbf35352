"""How long fleetplan searches, and what it says meanwhile and afterwards."""

import math
from contextlib import AbstractContextManager
from functools import partial

from bbcav2.control.stopping import StoppingRules, relative_gap
from bbcav2.settings import stopping_rules
from fleetplan.job import Job
from lcp_common.base.atomic import turn_at
from lcp_common.base.command import tell
from lcp_common.base.progress import show_standing
from lcp_common.exchange.solution_file import Solution
from repgen.wording import left_to_save, money

_CEILING = 300.0
"""Seconds. Someone is waiting for the plan."""
_PATIENCE = 3e6
"""In nodes times entries, which is about fifteen seconds' work for a small fleet or a bus operator."""


def rules_for(time_limit: float | None) -> StoppingRules:
    """A time limit of the user's own is always waited for."""
    if time_limit is None:
        return StoppingRules(seconds=_CEILING, patience=_PATIENCE)
    return stopping_rules(None, time_limit, None)


def in_turn(job: Job) -> AbstractContextManager[bool]:
    """The later of two runs reads the model when its turn comes, so its plan is the one that stays."""
    return turn_at(job.lock, partial(tell, f"Waiting for another run of fleetplan on {job.model} to end."))


def show_search(unit: str | None, best: float, bound: float) -> None:
    if math.isfinite(best):
        within = f", within {relative_gap(best, bound):.2%}" if math.isfinite(bound) else ""
        show_standing(f"Best plan {money(best, unit)}{within}. Ctrl-C stops, and keeps it")


def tell_of_doubts(title: str, solution: Solution, unit: str | None) -> None:
    if not solution.has_plan:
        tell(f"fleetplan: {title}: " + "\n  ".join(solution.why_no_plan))
    elif solution.status != "optimal":
        tell(f"fleetplan: {title}: the plan is {solution.verdict}.{left_to_save(solution, unit)}")
    if solution.status in ("feasible", "unknown") and solution.stopped_by in ("time_limit", "stall"):
        larger = "a larger" if solution.stopped_by == "time_limit" else "a"
        tell(f"  To search for longer, give {larger} --time-limit, in seconds.")
