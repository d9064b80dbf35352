"""Surrogate cuts hold at every point that meets the covering rows, whatever their multipliers."""

import random
from itertools import product

import numpy as np
import pytest

import genlcp
from bbcav2.algebra.concave import JUST_ABOVE_ZERO, ConcaveTerms
from bbcav2.methods.envelope.cuts.surrogate import CoveringRows, Surrogates
from benchmarks.other_models import capacity
from lcp_common.exchange.terms import Term
from tests.judges.vertices import term_value
from tests.support import seeds, solve_with

SHAPES = [
    {"fixed": 4},
    {"fixed": 2, "scale": 1.5, "exponent": 0.8},
    {"scale": 3, "exponent": 0.4},
    {"quadratic": -0.3},
    {"points": ((0, 0), (2, 9), (5, 12), (6, 11))},
]


@pytest.mark.parametrize("first", seeds(100, 100))
def test_no_cut_removes_a_point_of_the_box_that_meets_the_rows(first):
    """Three concave columns and a linear one, on a grid that takes in each range's ends."""
    broken = 0
    for rng in map(random.Random, range(first, first + 100)):
        keys = rng.choices(SHAPES, k=3)
        concave = ConcaveTerms(np.arange(3), [Term(**each) for each in keys])
        lower = np.array([*rng.choices([0, 0, JUST_ABOVE_ZERO, 1.5], k=3), 0.0])
        upper = lower + np.array(rng.choices([0, 3, 9, 30], k=4))
        entries = np.array([[rng.randint(-2, 6) for _ in range(4)] for _ in range(3)], float)
        sides = np.array([rng.uniform(-5, 20) for _ in range(3)])
        covering = CoveringRows(entries, sides, np.arange(4), np.arange(3), np.arange(3), np.ones(3))
        x = lower + np.array([rng.choice([0, rng.random() / 3]) for _ in range(4)]) * (upper - lower)
        charged = concave.chords(lower[:3], upper[:3]).at(x[:3])
        surrogates = Surrogates(covering, concave, lower, upper, x, charged)
        multipliers = np.array([[rng.choice([0, rng.random()]) for _ in range(3)] for _ in range(6)])
        left_sides = surrogates.left_sides(multipliers)
        cuts = surrogates.cuts(multipliers[np.isfinite(left_sides)])
        at_x = cuts.on_columns @ x + cuts.on_costs @ charged - cuts.sides + 1
        assert at_x == pytest.approx(left_sides[np.isfinite(left_sides)], abs=1e-9)
        broken += (at_x < 1).sum()

        grid = lower + np.array(list(product([0, 0.02, 0.1, 0.3, 0.6, 1], repeat=4))) * (upper - lower)
        points = grid[(grid @ entries.T >= sides).all(axis=1)]
        costs = np.array([[term_value(point[at], **keys[at]) for at in range(3)] for point in points]).reshape(-1, 3)
        assert (points @ cuts.on_columns.T + costs @ cuts.on_costs.T >= cuts.sides - 1e-9).all()
    assert broken > 100


def test_they_shrink_the_tree_of_a_capacity_model(tmp_path):
    genlcp.generate(capacity(3, 10, 40), tmp_path / "x.mps")
    cut, plain = (solve_with(tmp_path / "x.mps", disable=names) for names in ((), "surrogate-cuts"))
    assert (cut.status, cut.objective) == ("optimal", pytest.approx(plain.objective, rel=1e-6))
    assert cut.nodes < plain.nodes / 3
