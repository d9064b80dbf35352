"""Badly scaled problems give the exact optimum, or else say that they have not proven it."""

import json
from collections import Counter

import pytest

import bbcav2
import genlcp
from bbcav2.job.incumbent import Incumbent
from bbcav2.lp.integer_search import IntegerSearch, MipState
from bbcav2.lp.session import Ending
from tests.judges.rationals import exact_optimum
from tests.random_problems import write_problem
from tests.random_scaled_problems import badly_scaled_problem
from tests.support import FAULTS, edited, save, seeds, solve_model, warnings_of

PROOFS = FAULTS / "proofs"
GAP = 1e-6


@pytest.mark.parametrize("method", ["auto", "envelope"])
@pytest.mark.parametrize(
    ("name", "optimum"), [("big-m-1e8", -87.8), ("big-m-1e9", -86), ("big-m-1e10", -86), ("cancelling-costs", -349 / 6)]
)
def test_huge_numbers_give_the_true_optimum(tmp_path, method, name, optimum):
    (found,) = bbcav2.solve(PROOFS / f"{name}.mps", tmp_path / "x.json", method=method)
    assert (found.status, found.objective) == ("optimal", pytest.approx(optimum, rel=1e-9))
    assert found.bound <= optimum + 1e-12


def outcome_of(seed, folder):
    """Fails on any false claim."""
    problem = badly_scaled_problem(seed)
    optimum = exact_optimum(problem)
    (found,) = bbcav2.solve(write_problem(problem, folder), gap=GAP, method=("auto", "envelope")[seed % 2])
    if optimum is None:
        assert found.status in ("infeasible", "unknown"), seed
        return found.status
    rounding = 1e-9 * max(abs(optimum), 1)
    assert found.status in ("optimal", "feasible", "unknown"), seed
    assert found.bound is None or found.bound <= optimum + rounding, seed
    assert not found.has_plan or found.objective >= optimum - 1000 * rounding, seed
    assert found.status != "optimal" or found.objective <= optimum + GAP * abs(optimum) + rounding, seed
    return found.status


@pytest.mark.parametrize("first", seeds(40, 40))
def test_big_ms_and_costs_that_cancel_agree_with_rational_enumeration(tmp_path, first):
    outcomes = Counter(outcome_of(seed, tmp_path) for seed in range(first, first + 40))
    assert outcomes["optimal"] > 25
    assert outcomes["feasible"] + outcomes["unknown"] <= 1


def test_a_bound_is_not_raised_to_the_plans_cost():
    """x = y, at costs of ±1e15. The rounding error in the bound is then larger than the cost of z."""
    found = bbcav2.minimize([1e15, -1e15, 1], constraints=([[1, -1, 0]], 0, 0), bounds=([1, 0, 0.1], 3))
    assert found.fun == pytest.approx(0.1)
    assert found.bound < 0.1
    assert not found.success


def test_a_budget_is_not_passed_by_one_in_a_hundred_million():
    prices = [45_054_291, 45_054_291, 30_000_001]
    found = bbcav2.minimize([-10, -10, -7], constraints=([prices], 0, 90_108_581), bounds=(0, 1), integrality=1)
    assert (found.success, found.fun) == (True, -17)


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("idle-program", []),
        ("idle-program", [(", max_total: 20", "")]),
        ("idle-max-total", []),
        ("idle-max-total", [("max_total", "max_buy")]),
    ],
)
def test_a_bound_on_purchases_that_may_cut_off_the_optimum_is_warned_of(tmp_path, name, changes):
    model = edited((PROOFS / f"{name}.yaml").read_text(), *changes)
    assert "plan is the cheapest only of those that buy at most 2 VAN" in str(warnings_of(tmp_path, model))
    assert not warnings_of(tmp_path, edited(model, ("resale: [30]", "resale: [0]")))


def test_an_lp_that_highs_cannot_decide_is_proven_infeasible(tmp_path):
    found = solve_model(tmp_path, PROOFS / "no-plan-on-outlay.yaml", gap=1e-4)
    assert found.status == "infeasible"
    assert "raise it from 10% to 11.8" in found.reasons[0]


def test_a_presolve_that_says_infeasible_is_not_believed(monkeypatch):
    honest = IntegerSearch.run

    def run(self, *arguments):
        is_presolving = self.session.highs.getOptionValue("presolve")[1] == "on"
        return MipState(Ending.INFEASIBLE) if is_presolving else honest(self, *arguments)

    monkeypatch.setattr(IntegerSearch, "run", run)
    found = bbcav2.minimize([-3, -2], constraints=([[2, 2]], 0, 5), integrality=1)
    assert (found.success, found.fun) == (True, -6)


@pytest.mark.parametrize("whole", ["true", "false"])
@pytest.mark.parametrize("curve", ["", ", learning_rate: 10%"])
def test_the_first_plan_is_in_the_checkpoint_at_once(tmp_path, monkeypatch, whole, curve):
    """The search dies as soon as it has a plan, so nothing that it would do on its way out can save it."""
    model = f"""years: [2027, 2028]
whole_vehicles: {whole}
vehicles: {{VAN: {{life: 5, operating_cost: 1, unit_cost: 10{curve}}}}}
tasks: {{HAUL: {{demand: 2.5, any_of: [VAN]}}}}"""
    genlcp.generate(save(tmp_path, model), tmp_path / "x.mps")
    offer = Incumbent.offer

    def fatal(self, x):
        value = offer(self, x)
        if self.x is not None and self.scaled.integer.any() == (whole == "true"):
            raise MemoryError
        return value

    monkeypatch.setattr(Incumbent, "offer", fatal)
    with pytest.raises(MemoryError):
        bbcav2.solve(tmp_path / "x.mps", checkpoint=tmp_path / "c")
    (record,) = json.loads((tmp_path / "c").read_text())["runs"].values()
    assert record["progress"]["plan"]
