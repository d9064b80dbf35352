"""The König method, from a problem to an outcome."""

import math

import numpy as np

from bbcav2.control.stopping import Stopped, relative_gap
from bbcav2.job.outcome import Job, Outcome
from bbcav2.methods.konig.forest import Forest, balancing_step
from bbcav2.methods.konig.pairs import Pairs, find_pairs
from lcp_common.exchange.matrix import Floats
from lcp_common.exchange.solution_file import Stop

_CLOSEST = 1e-10
"""The gap that the nudged needs and rounding allow."""


def solve(job: Job) -> Outcome:
    """Runs to the exact optimum whatever the gap, since the last steps are few. A step counts as a node."""
    pairs = find_pairs(job.problem)
    forest = Forest(pairs)
    steps = 0
    stopped_by: Stop = "gap"
    try:
        while forest.unsettled:
            job.check_limits(steps)
            forest.step()
            steps += 1
            if steps.bit_count() == 1:  # any sizes are a design, and ever fewer are worth telling of
                job.news.of_a_plan(_design(pairs, forest))
    except Stopped as stop:
        stopped_by = stop.reason
    x = _design(pairs, forest)
    objective = job.problem.objective(x)
    bound = min(_dual_bound(pairs, forest), objective)
    if relative_gap(objective, bound) <= max(job.stopping.gap, _CLOSEST):
        return Outcome("optimal", "gap", x, bound, steps)
    return Outcome("feasible", stopped_by, x, bound, steps)


def _design(pairs: Pairs, forest: Forest) -> Floats:
    x = np.empty(len(pairs.columns))
    x[pairs.columns] = _balanced(pairs, forest)
    return x


def _balanced(pairs: Pairs, forest: Forest) -> Floats:
    """Each connected group can shift freely between its two sides. The cost is least when they weigh the same."""
    sizes = forest.sizes.copy()
    masses = forest.masses()
    for group in np.unique(pairs.groups):
        own = pairs.groups == group
        step = balancing_step(masses[own & (forest.sign > 0)].sum(), masses[own & (forest.sign < 0)].sum())
        sizes[own] -= forest.sign[own] * step
    return sizes


def _dual_bound(pairs: Pairs, forest: Forest) -> float:
    """For any flows ξ that sum to 1, with sums ζ at the nodes: ln(cost) ≥ Σ ξ·ln(need) + Σ ζ·ln(weight / ζ).

    This is the weighted mean inequality, so it holds whatever the descent did.
    """
    if not (carried := forest.flows()):
        return 0.0
    parts, applications, flows = (np.array(column) for column in zip(*carried, strict=True))
    flows /= flows.sum()
    sums = np.bincount(np.append(parts, forest.parts + applications), np.tile(flows, 2), len(pairs.weights))
    used = sums > 0
    return math.exp(flows @ pairs.needs[parts, applications] + sums[used] @ np.log(pairs.weights[used] / sums[used]))
