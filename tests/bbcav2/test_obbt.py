"""Optimisation-based bound tightening, and the inequalities that it keeps."""

import math
import random
from itertools import product

import numpy as np
import pytest

import genlcp
from bbcav2.algebra.concave import ConcaveTerms
from bbcav2.methods.envelope.propagators.obbt import Obbt, ObbtParameters, Thresholds
from bbcav2.methods.envelope.tree.inequalities import Inequalities
from benchmarks.operators import SHAPES, Shape, operator
from lcp_common.exchange.terms import Term
from tests.judges.scip_matrix import solve_files
from tests.judges.vertices import optimum, term_value
from tests.random_problems import (
    random_choice_problem,
    random_problem,
    random_whole_problem,
    whole_plans,
    write_problem,
)
from tests.support import CUTS_AT_ONCE, seeds, solve_with

ANY_PROMISE = Thresholds(widest_gap=math.inf, spread=0, leaves=0.8, worth=0)
ALWAYS = ObbtParameters(least_error=0, usual=ANY_PROMISE, with_gomory_cuts=ANY_PROMISE, with_surrogate_cuts=ANY_PROMISE)
"""Small problems are split, unless they are made to tighten."""


@pytest.fixture
def rounds(monkeypatch):
    """Each round that is run: its context, the node that it was given, and what it made of it."""
    found = []
    propagate = Obbt.propagate

    def noted(self, node):
        found.append((self.context, node, reduction := propagate(self, node)))
        return reduction

    monkeypatch.setattr(Obbt, "propagate", noted)
    return found


@pytest.mark.parametrize(
    ("generator", "tightened"),
    [(random_problem, (2005, 2006, 2021, 2025)), (random_choice_problem, (2007, 2028, 2029, 2036, 2039, 2047, 2048))],
)
def test_it_never_removes_the_optimum(tmp_path, rounds, generator, tightened):
    """Without heuristics, so that the best plan is seldom in hand when a box is cut. Few seeds lead to a round."""
    for problem in map(generator, {*tightened, *(2000 + seed for seed in seeds(10))}):
        expected = optimum(problem)
        found = solve_with(
            write_problem(problem, tmp_path), ALWAYS, CUTS_AT_ONCE, disable="heuristics", method="envelope"
        )
        if isinstance(expected, str):
            assert found.status == expected
        else:
            assert (found.status, found.objective) == ("optimal", pytest.approx(expected, rel=2e-6, abs=2e-6))
    assert len(rounds) > 3


@pytest.mark.parametrize("seed", seeds(2))
def test_small_operators_agree_with_scip(tmp_path, monkeypatch, rounds, seed):
    monkeypatch.setitem(SHAPES, "small", Shape(buses=22, new_types=2, routes=2, years=4))
    model = operator("small", seed) | {"whole_vehicles": seed % 3 > 0, "budget": 12}
    for name in ("ZERO1", "ZERO2"):
        model["vehicles"][name] |= {"max_buy": 12, "available": 2027}
    genlcp.generate(model, tmp_path / "x.mps")
    found = solve_with(tmp_path / "x.mps", ALWAYS, CUTS_AT_ONCE, gap=1e-6)
    expected = solve_files(tmp_path / "x.mps", seconds=60).getObjVal()
    assert (found.status, found.objective) == ("optimal", pytest.approx(expected, rel=1e-5))
    assert rounds


@pytest.mark.parametrize("first", seeds(35, 35))
def test_its_inequalities_and_its_box_keep_every_whole_plan_under_the_cutoff(tmp_path, rounds, first):
    checked = 0
    for problem in map(random_whole_problem, range(first, first + 35)):
        rounds.clear()
        solve_with(write_problem(problem, tmp_path), ALWAYS, disable="heuristics,reduced-costs", method="envelope")
        plans = whole_plans(problem) if rounds else []
        for (context, node, (smaller, cutoff)), (x, cost) in product(rounds, plans):
            scaled = context.scaled
            point = x[context.boxes.columns]
            is_in_the_node = (node.box.lower <= point).all() and (point <= node.box.upper).all()
            if not is_in_the_node or cost >= cutoff * scaled.money - 1e-6:
                continue
            assert smaller is not None
            assert (smaller.box.lower <= point).all() and (point <= smaller.box.upper).all()
            if kept := smaller.inequalities:
                own = x[scaled.concave.columns]
                assert (kept.weights @ scaled.concave.value(own) + kept.slopes @ own <= kept.limits + 1e-7).all()
                checked += len(kept.limits)
    assert checked > 20


@pytest.mark.parametrize("first", seeds(200, 200))
def test_narrowing_keeps_every_whole_point_that_meets_the_inequalities(first):
    narrowed = 0
    for rng in map(random.Random, range(first, first + 200)):
        keys = [{"fixed": rng.choice([0, 4]), "scale": rng.randint(1, 5), "exponent": 0.6} for _ in range(3)]
        lower = np.array([rng.choice([0.0, 0.0, 2.0]) for _ in keys])
        upper = lower + [rng.randint(0, 5) for _ in keys]
        weights = np.array([[rng.choice([0, 0.5, 1]) for _ in keys] for _ in range(2)])
        slopes = np.array([[rng.uniform(-2, 2) for _ in keys] for _ in range(2)])
        limits = np.array([rng.uniform(-2, 14) for _ in range(2)])
        concave = ConcaveTerms(np.arange(3), [Term(**each) for each in keys])
        box = Inequalities(weights, slopes, limits).narrowed(lower, upper, concave)
        for point in map(np.array, product(*map(np.arange, lower, upper + 1))):
            costs = [term_value(x, **each) for x, each in zip(point, keys, strict=True)]
            if (weights @ costs + slopes @ point <= limits).all():
                assert box is not None
                assert (box[0] <= point).all() and (point <= box[1]).all()
        narrowed += box is None or (box[0] > lower).any() or (box[1] < upper).any()
    assert narrowed > 50
