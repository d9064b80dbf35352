"""Huge numbers that do not bear on the answer must not change it."""

import math
import random
from copy import deepcopy

import pytest

import bbcav2
from tests.judges.vertices import optimum
from tests.random_problems import random_problem, write_problem
from tests.support import seeds


def add_column(problem, cost, upper):
    for key, value in (("cost", cost), ("lower", 0.0), ("upper", upper)):
        problem[key].append(value)
    for row in problem["rows"]:
        row.append(0)
    return len(problem["cost"]) - 1


def add_ceiling(problem, row, side):
    for key, value in (("rows", row), ("row_lower", -math.inf), ("row_upper", side)):
        problem[key].append(value)


def loose_rows(problem, rng):
    for _ in range(2):
        add_ceiling(problem, [rng.randint(1, 3) for _ in problem["cost"]], rng.choice([1e9, 1e15]))


def loose_bounds(problem, rng):
    problem["upper"] = [min(upper, rng.choice([1e9, 1e15])) for upper in problem["upper"]]


def big_m(problem, rng):
    for column in range(len(problem["cost"])):
        problem["integers"].append(switch := add_column(problem, 0, 1.0))
        add_ceiling(problem, [(at == column) - rng.choice([1e6, 1e9]) * (at == switch) for at in range(switch + 1)], 0)


def penalties(problem, rng):
    for row in problem["rows"]:
        for sign in (1, -1):
            row[add_column(problem, 1e9, 1e3)] = sign


@pytest.mark.parametrize("change", [loose_rows, loose_bounds, big_m, penalties])
@pytest.mark.parametrize("first", seeds(25, 25))
def test_the_optimum_stays(tmp_path, change, first):
    for seed in range(first, first + 25):
        problem = deepcopy(random_problem(seed))
        if not isinstance(expected := optimum(problem), str):
            change(problem, random.Random(seed))
            (solution,) = bbcav2.solve(write_problem(problem, tmp_path), gap=1e-6, node_limit=2000)
            assert (seed, solution.status, solution.objective) == (
                seed,
                "optimal",
                pytest.approx(expected, rel=1e-4, abs=1e-4),
            )
