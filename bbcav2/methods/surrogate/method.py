"""The surrogate method, from a problem to an outcome."""

import contextlib
import math
from dataclasses import replace

import numpy as np

from bbcav2.control.stopping import Stopped
from bbcav2.job.outcome import Job, Outcome, outcome_of
from bbcav2.methods.surrogate.fathoming import by_lp
from bbcav2.methods.surrogate.plant import check_assumptions
from bbcav2.methods.surrogate.tree import Tree
from bbcav2.problem.scaled import scale_problem
from lcp_common.exchange.solution_file import Stop

_HALVINGS = 45
"""Bisection then has about all the digits that floating point does."""


def solve(job: Job) -> Outcome:
    check_assumptions(job.problem)
    tree = Tree(scale_problem(job.problem), job)
    stopped_by: Stop = "gap"
    tested = {}
    try:
        if job.surrogate.test_budget is not None:
            tested = budget_test(tree, job.surrogate.test_budget)
        tree.run()
    except Stopped as stop:
        stopped_by = stop.reason
    details: dict[str, float] = {f"fathomed_by_{reason}": count for reason, count in tree.fathomed.items()}
    details |= tested
    if job.surrogate.duals and tree.incumbent.x is not None:
        with contextlib.suppress(Stopped):
            details |= root_duals(tree)
    return replace(outcome_of(tree.incumbent, tree.bound, tree.nodes, stopped_by), details=details)


def budget_test(tree: Tree, budget: float) -> dict[str, float]:
    """The paper's section 4: do prices show that no plan costs less than this? They are given only if so."""
    plant = tree.plant
    scaled = tree.scaled
    matrix = tree.job.problem.matrix
    capacities = plant.capacities(budget / scaled.money - scaled.constant - plant.fixed)
    share, prices = by_lp(tree.lp, capacities, plant.equation)
    found = {"tested_budget": budget, "proven_too_small": float(share >= 1)}
    sizes = zip(matrix.column_names, (capacities * scaled.column_scale).tolist(), strict=True)
    found |= {f"capacity of {name}": size for name, size in sizes if math.isfinite(size)}
    if share >= 1 and prices is not None:
        multipliers = prices * scaled.row_scale
        multipliers = multipliers / np.abs(multipliers).sum() + 0.0
        found |= {
            f"multiplier of {name}": float(each) for name, each in zip(matrix.row_names, multipliers, strict=True)
        }
    return found


def root_duals(tree: Tree) -> dict[str, float]:
    """The surrogate dual is the largest budget that passes the test.

    The Lagrangian dual is the value of the chord LP. It depends on the box, and ours is x_j ≤ f_j⁻¹(V), where V is
    the cost of the best plan.
    """
    plant = tree.plant
    scaled = tree.scaled

    def share_of(budget: float) -> float:
        return by_lp(tree.lp, plant.capacities(budget - plant.fixed), plant.equation)[0]

    best = tree.incumbent.value - scaled.constant
    passes = 0.0
    fails = best
    for _ in range(_HALVINGS):
        middle = (passes + fails) / 2
        passes, fails = (middle, fails) if share_of(middle) >= 1 else (passes, middle)
    duals = {"surrogate_dual": passes, "lagrangian_dual": best * min(max(share_of(best * (1 + 1e-12)), 0.0), 1.0)}
    return {name: (value + scaled.constant) * scaled.money for name, value in duals.items()}
