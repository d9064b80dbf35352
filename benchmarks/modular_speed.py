"""Modular design: the König method's solving time against Clarabel's."""

import math
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.measure import generated, heading, row, solved
from benchmarks.other_models import modular


def run(folder: Path, first_seed: int) -> None:
    heading("Modular design", "Size", "Gap", "Steps", "konig s", "Whole process s", "Clarabel s", "Ratio")
    for size in (100, 300):
        model = modular(first_seed, size, size)
        solution, whole = solved(generated(model, f"modular-{size}", folder)[0], "--gap", 1e-9)
        value, seconds = clarabel(model)
        if not math.isclose(value, solution["objective"], rel_tol=1e-5):
            raise AssertionError(f"Clarabel found {value}, and bbcav2 {solution['objective']}")
        times = (f"{each:.2f}" for each in (solution["seconds"], whole.seconds, seconds))
        row(
            [
                f"{size} x {size}",
                f"{solution['gap']:.0e}",
                solution["nodes"],
                *times,
                f"{seconds / solution['seconds']:.1f}",
            ]
        )


def clarabel(model: dict[str, Any]) -> tuple[float, float]:
    """The optimum and the solving time, at Clarabel's default tolerance of 1e-8."""
    import cvxpy

    applications = model["applications"].values()
    needs = np.log([[each["needs"][part] for each in applications] for part in model["parts"]])
    module = cvxpy.Variable((needs.shape[0], 1))
    multiples = cvxpy.Variable((1, needs.shape[1]))
    cost = cvxpy.log_sum_exp(module[:, 0] + np.log(list(model["parts"].values())))
    demand = cvxpy.log_sum_exp(multiples[0] + np.log([each["demand"] for each in applications]))
    problem = cvxpy.Problem(cvxpy.Minimize(cost + demand), [module + multiples >= needs])
    problem.solve(solver=cvxpy.CLARABEL)
    return math.exp(problem.value), problem.solver_stats.solve_time
