"""What every method is given, and what it gives back."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from bbcav2.control.log import Log
from bbcav2.control.parameters import DEFAULTS, Parameters
from bbcav2.control.stopping import Clock, Stall, Stopped, StoppingRules
from bbcav2.job.incumbent import Incumbent
from bbcav2.job.memory import Memory
from bbcav2.job.news import News, RelayedNews, Standing
from bbcav2.job.surrogate_options import SurrogateOptions
from bbcav2.parallel.workers import Workers
from bbcav2.problem.original import Problem
from bbcav2.runs.checkpoint import Saver
from lcp_common.exchange.matrix import Floats
from lcp_common.exchange.reference import BUDGET, NODE, PIN, Reference
from lcp_common.exchange.solution_file import Status, Stop


@dataclass(frozen=True, eq=False)
class Job:
    """One problem to solve, with its stopping rules and the means at hand."""

    problem: Problem
    stopping: StoppingRules
    clock: Clock
    log: Log
    surrogate: SurrogateOptions = field(default_factory=SurrogateOptions)
    starts: Sequence[Floats] = ()
    """Plans of other runs, which may or may not be plans of this one."""
    basis: Sequence[int] = ()
    workers: Workers | None = None
    saver: Saver | None = None
    news: News = field(default_factory=News)
    parameters: Parameters = DEFAULTS
    memory: Memory = field(default_factory=Memory)
    stall: Stall = field(default_factory=Stall)

    def for_a_subproblem(self, problem: Problem, stopping: StoppingRules, starts: Sequence[Floats] = ()) -> "Job":
        """On the same clock and with the same parameters, but in silence and in this process."""
        return Job(problem, stopping, self.clock, Log(), starts=starts, parameters=self.parameters)

    def portable(self) -> "Job":
        """What a worker needs of it."""
        of_flows = self.problem.row_list.without_labels(NODE, PIN, BUDGET)
        problem = replace(self.problem, column_list=Reference(), row_list=of_flows)
        return replace(self, problem=problem, log=Log(), workers=None, saver=None, news=RelayedNews())

    def report(self, nodes: int, open_nodes: int | None, best: float, bound: float) -> None:
        """How far the whole search has come, in the user's units."""
        self.log.progress(nodes, open_nodes, best, bound)
        if math.isfinite(bound):
            self.news.of_a_bound(bound, nodes)

    def check_limits(self, nodes: int) -> None:
        """Raise Stopped if no further node may be started."""
        self.clock.remaining()
        if nodes >= self.stopping.nodes:
            raise Stopped("node_limit")
        if self.stall.has_come:
            raise Stopped("stall")


@dataclass(frozen=True)
class Outcome:
    """In the user's units. `status` is what is proven, and `stopped_by` why the method ended."""

    status: Status
    stopped_by: Stop
    x: Floats | None = None
    bound: float | None = None
    nodes: int = 0
    exact: bool = False
    """The bound meets the plan's cost, to within rounding error."""
    ray: Floats | None = None
    details: Mapping[str, float] = field(default_factory=dict)
    duals: dict[str, float] | None = None
    """By row, if the method has the LP's already."""


def cut_short(standing: Standing, stopped_by: Stop) -> Outcome:
    """Of a search that could not give its own outcome. Nothing is called proven."""
    status: Status = "unknown" if standing.x is None else "feasible"
    return Outcome(status, stopped_by, standing.x, standing.bound, standing.nodes)


def outcome_of(incumbent: Incumbent, bound: float, nodes: int, stopped_by: Stop) -> Outcome:
    """Say what a plan and a bound, both in the scaled problem's units, prove together."""
    scaled = incumbent.scaled
    if incumbent.x is None and bound == math.inf:
        return Outcome("infeasible", "gap", nodes=nodes)
    proven = incumbent.x is not None and bound >= incumbent.proof
    known = bound * scaled.money if math.isfinite(bound) else None
    if incumbent.x is None:
        return Outcome("unknown", stopped_by, None, known, nodes)
    x = incumbent.x * scaled.column_scale
    if not proven:
        return Outcome("feasible", stopped_by, x, known, nodes)
    return Outcome("optimal", "gap", x, known, nodes, exact=bound >= incumbent.value - incumbent.noise)
