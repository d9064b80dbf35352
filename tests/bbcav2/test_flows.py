"""The search of positions: its bounds against enumeration, its first plans, and when it gives up."""

import math
import random
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

import bbcav2
import genlcp
from bbcav2.batch import Batch
from bbcav2.control.log import Log
from bbcav2.control.stopping import Stall, StoppingRules
from bbcav2.lp.session import Session
from bbcav2.methods.flows.bounds.core_search import CoreParameters
from bbcav2.methods.flows.bounds.knapsack import cut_off
from bbcav2.methods.flows.heuristics.beam_search import BeamParameters, Effort
from bbcav2.methods.techniques import without
from bbcav2.problem.original import Problem
from bbcav2.settings import Settings
from benchmarks.cities import city, with_departments, with_electric_successors
from benchmarks.operators import operator
from fleetplan import waiting
from genlcp.api import generated_from, load_given
from tests.judges.enumeration import enumerated_optimum
from tests.judges.scip_fleet import fleet_optimum
from tests.support import OWN_CASES, call, cases, save, seeds

NARROW_CORES = CoreParameters(first_size=1, widening=2)
TELLING_SEEDS = (77, 220)
"""In the first, a cut must not take like vehicles for one. The second's optimum is outside the LP of the cuts."""
TELLING_FUNDS = (6, 13)
"""In these, a cut that ignored the money from sales would shut out the optimum."""


def problem_of(model):
    return Problem.of(generated_from(load_given(model, None, None, ())).instance)


def solved(problem, *changed, disable=(), watch=None, **stopping):
    parameters = replace(without(disable), changed=changed)
    settings = Settings(stopping=StoppingRules(**stopping), is_gap_given=True, parameters=parameters)
    return Batch(problem, settings, Log(watch=watch)).solve_all()[0]


def tiny_fleet(seed):
    """Four or five vehicles, of which a year's money buys one or two. Some rows are alike, or stand for two."""
    rng = random.Random(seed)
    vehicles = {
        name: {
            "life": rng.randint(2, 4),
            "unit_cost": rng.randint(20, 60),
            "operating_cost": {"first": "5%", "at_life": f"{rng.randint(10, 40)}%"},
            "resale": {"first": "60%", "at_life": "20%"},
            "end_credit": "economic",
            "urgency": rng.choice([0.1, 0.5]),
            "min_age": 2,
            "replace_with": [name] if rng.random() < 0.7 else ["A", "B"],
        }
        for name in "AB"
    }
    roster = [
        {"id": f"v{at}", "type": rng.choice("AB"), "year": rng.randint(2021, 2026), "price": rng.randint(15, 80)}
        for at in range(4)
    ]
    roster[0] |= rng.choice([{}, {}, {"count": 2}, {"sell_by": 2028}, roster[1] | {"id": "twin"}])
    carries_over = rng.random() < 0.4
    budget = rng.randint(25, 60) if carries_over else rng.randint(45, 110)
    settings = {"years": [2027, 2031], "discount_rate": 0.04, "budget": budget, "budget_carryover": carries_over}
    return settings | {"vehicles": vehicles, "roster": roster}


def assert_no_false_bound(model, optimum):
    """A best plan that is found at once would hide a false bound, so most runs go without the beam."""
    problem = problem_of(model)
    for disable, gap in (((), 1e-7), ("heuristics", 1e-7), ("beam-search", 0.02), ("heuristics,cuts", 0.01)):
        bounds = []
        found = solved(problem, NARROW_CORES, disable=disable, gap=gap, watch=lambda _, b, to=bounds: to.append(b))
        assert found.status == ("optimal" if math.isfinite(optimum) else "infeasible")
        if found.has_plan:
            assert max(bounds) <= optimum + 2e-6 * abs(optimum), disable
            assert found.objective == pytest.approx(optimum, rel=1.1 * gap + 2e-6), disable


@pytest.mark.parametrize("seed", [*seeds(3), *TELLING_SEEDS])
def test_no_bound_passes_the_enumerated_optimum(seed):
    model = tiny_fleet(seed)
    assert_no_false_bound(model, enumerated_optimum(model))


@pytest.mark.parametrize("seed", [*seeds(1), *TELLING_FUNDS])
@pytest.mark.usefixtures("narrow_beams")
def test_no_bound_passes_the_optimum_of_a_fund_that_keeps_its_resale(seed):
    model = tiny_fleet(seed)
    model["funds"] = {"all": {"income": 0.7 * model.pop("budget"), "carryover": model.pop("budget_carryover")}}
    optimum = fleet_optimum(model)
    assert_no_false_bound(model, math.inf if optimum is None else optimum)


def test_a_knapsack_cut_shuts_out_no_set_that_fits():
    rng = np.random.default_rng(1)
    sets = np.array(list(product((0, 1), repeat=9)))
    violated = 0
    for _ in seeds(150):
        weights = rng.integers(5, 70, 9)
        point = np.where(rng.random(9) < 0.2, 1.0, rng.random(9) * (rng.random(9) < 0.5))
        point *= min(1, 100 / max(weights @ point, 1))
        if cut := cut_off(point, weights, 100, 4, Session()):
            assert (sets[sets @ weights <= 100] @ cut.coefficients).max() <= cut.most
            violated += cut.coefficients @ point > cut.most + 0.01
    assert violated > 30


@pytest.mark.parametrize(("path", "expected"), cases("small"))
def test_a_small_fleet_has_a_good_plan_before_any_branching(path, expected):
    found = solved(problem_of(path), gap=1e-3, nodes=2)
    assert expected["bound"] - 1 <= found.objective <= min(1.001 * expected["best"], expected["rule"])
    assert found.bound <= expected["best"] + 1


@pytest.mark.parametrize(("name", "technique"), [("town-80", "probing"), ("sample-20", "knapsack-cuts")])
@pytest.mark.usefixtures("narrow_beams")
def test_each_bound_closes_most_of_the_gap(name, technique):
    problem = problem_of(OWN_CASES / f"small/{name}.yaml")
    usual, bare = (solved(problem, NARROW_CORES, disable=each, gap=1e-3, nodes=2) for each in ((), (technique, "cuts")))
    assert usual.gap < bare.gap / 3


def test_one_narrow_beam_keeps_to_funds_lead_times_and_chargers():
    model = with_departments(with_electric_successors(city(3, 120, years=10, money=0.9)))
    del model["limits"]
    for fund in model["funds"].values():
        fund["carryover"] = True
    for vehicle in model["vehicles"].values():
        vehicle["lead_time"] = (
            int(vehicle["unit_cost"] > 100_000) if isinstance(vehicle["unit_cost"], int | float) else 0
        )
    one_search = BeamParameters(rounds=(Effort(1000, 10, (300,)),))
    found = solved(problem_of(model), one_search, gap=0.05, nodes=1, disable="simple-plans")
    assert (found.status, found.nodes) == ("optimal", 1)


def test_the_search_starts_from_the_rule_of_thumb_also_through_the_files(tmp_path):
    genlcp.generate(OWN_CASES / "small/town-40.yaml", tmp_path / "x.mps")
    (found,) = bbcav2.solve(tmp_path / "x.mps", gap=0.5, disable="beam-search")
    assert found.objective == pytest.approx(4_214_950.12)


def test_keeping_everything_is_found_without_a_search():
    problem = problem_of(OWN_CASES / "small/town-40.yaml")
    problem = replace(problem, matrix=replace(problem.matrix, start={}))
    found = solved(problem, nodes=1, disable="beam-search")
    assert (found.status, [name for name in found.columns if name.startswith("V")]) == ("feasible", [])


def test_a_stall_needs_a_close_plan_and_long_work_without_progress():
    stall = Stall(patience=10)
    assert not any(stall.note(6, 100, 90) for _ in range(5))
    assert [stall.note(6, 100, bound) for bound in (99, 99.01, 99.2, 99.21, 99.22)] == [False] * 4 + [True]


@pytest.mark.parametrize(
    "model", [OWN_CASES / "small/sample-20.yaml", operator("operator", 1)], ids=["positions", "learning curves"]
)
@pytest.mark.usefixtures("narrow_beams")
def test_a_stalled_search_ends_in_the_same_place_each_time(model):
    problem = problem_of(model)
    one, other = (solved(problem, NARROW_CORES, disable="knapsack-cuts", gap=1e-9, patience=2e3) for _ in range(2))
    assert (one.status, one.stopped_by) == ("feasible", "stall")
    assert (one.objective, one.bound, one.nodes) == (other.objective, other.bound, other.nodes)


def test_fleetplan_says_what_a_stall_leaves_in_money(tmp_path, monkeypatch):
    assert (waiting.rules_for(None).seconds, waiting.rules_for(500).patience) == (300, math.inf)
    monkeypatch.setattr("fleetplan.steps.rules_for", lambda _: StoppingRules(patience=1))
    save(tmp_path, operator("operator", 1) | {"gap": 1e-9, "unit": "$"})
    done = call("fleetplan", "x.yaml", cwd=tmp_path)
    assert (done.exit_code, "A better plan could save at most $" in done.output) == (0, True)
    assert "stopped by a lack of progress" in (tmp_path / "x-plan.html").read_text("utf-8")
