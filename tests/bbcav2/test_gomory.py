"""Gomory cuts hold at every whole point, whatever weights they are made from."""

import random
from itertools import product

import numpy as np
import pytest

from bbcav2.algebra.sparse import Rows
from bbcav2.lp.gomory import gomory_cuts
from bbcav2.lp.session import LinearProgram
from bbcav2.methods.envelope.relaxation.node_lp import NodeLp
from tests.random_problems import random_whole_problem, whole_plans, write_problem
from tests.support import seeds, solve_with


def random_lp(rng, offset):
    """Three whole columns, the first of them `offset` from 0, and one continuous. Returns the LP and its dense rows."""
    lower = np.array([offset + rng.randint(-2, 1), rng.randint(-2, 0), 0, rng.choice([0, -1.5])], float)
    upper = np.add(lower, [rng.randint(0, 4), rng.randint(1, 4), 3, rng.choice([2.5, 6])])
    dense = np.array([[rng.choice([0, rng.randint(-7, 9), rng.uniform(-3, 3)]) for _ in lower] for _ in range(3)])
    middle = dense @ (lower + upper) / 2
    sides = [rng.choice([(-np.inf, 1.3), (-2, np.inf), (-3, 2.5), (0, 0)]) for _ in dense]
    entries = [{column: value for column, value in enumerate(row) if value} for row in dense]
    rows = Rows.of([(own, at + low, at + high) for own, at, (low, high) in zip(entries, middle, sides, strict=True)])
    return LinearProgram(rows, np.zeros(4), lower, upper), dense


def extreme_points(lp, dense):
    """For each whole point, the least and the most that the continuous column can be."""
    for whole in product(*map(np.arange, lp.lower[:3], lp.upper[:3] + 1)):
        low, high = lp.lower[3], lp.upper[3]
        for row, floor, ceiling in zip(dense, lp.rows.lower, lp.rows.upper, strict=True):
            rest = row[:3] @ whole
            if row[3]:
                ends = sorted([(floor - rest) / row[3], (ceiling - rest) / row[3]])
                low, high = max(low, ends[0]), min(high, ends[1])
            elif not floor <= rest <= ceiling:
                low = np.inf
        yield from (np.array([*whole, end]) for end in (low, high) if low <= high)


@pytest.mark.parametrize("offset", [0, 1e13])
@pytest.mark.parametrize("first", seeds(300, 300))
def test_no_cut_removes_a_whole_point(first, offset):
    """Far from 0, the fraction of a sum is mostly rounding error, and must give no cut."""
    checked = 0
    for rng in map(random.Random, range(first, first + 300)):
        lp, dense = random_lp(rng, offset)
        x = np.array(
            [rng.choice([low, high, rng.uniform(low, high)]) for low, high in zip(lp.lower, lp.upper, strict=True)]
        )
        weights = np.array([[rng.choice([0, rng.uniform(-1, 1)]) for _ in range(8)] for _ in dense])
        cuts = gomory_cuts(lp, np.arange(4) < 3, x, weights, lp.upper)
        assert (x[cuts.columns] @ cuts.values < cuts.sides).all()
        for point in extreme_points(lp, dense):
            assert (point[cuts.columns] @ cuts.values >= cuts.sides - 1e-9).all()
            checked += len(cuts.sides)
    assert offset or checked > 1000


@pytest.mark.parametrize("first", seeds(40, 40))
def test_the_cuts_that_a_node_inherits_hold_for_every_whole_plan_in_its_box(tmp_path, monkeypatch, first):
    starts = []
    next_start = NodeLp.next_start

    def noted(self):
        starts.append((self, self.solver.lp.lower.copy(), self.solver.lp.upper.copy(), start := next_start(self)))
        return start

    monkeypatch.setattr(NodeLp, "next_start", noted)
    checked = 0
    for problem in map(random_whole_problem, range(first, first + 40)):
        starts.clear()
        problem["terms"] = dict(list(problem["terms"].items())[:2])
        found = solve_with(write_problem(problem, tmp_path), method="envelope")
        plans = whole_plans(problem)
        assert found.objective == pytest.approx(min((cost for _, cost in plans), default=None))
        for lp, lower, upper, start in starts:
            for cut, (x, _) in product(start.local_cuts, plans):
                own = x[lp.concave.columns]
                if (lower[:4] <= x).all() and (x <= upper[:4]).all():
                    height = cut.values @ x[cut.columns] + cut.on_columns @ own + cut.on_costs @ lp.concave.value(own)
                    assert height >= cut.side - 1e-7
                    checked += 1
    assert checked > 100
