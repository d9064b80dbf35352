from copy import deepcopy
from itertools import pairwise

import pytest
import yaml

from genlcp.examples import example_path
from tests.judges.scip_fleet import fleet_optimum
from tests.random_fleets import random_fleet, random_limited_fleet
from tests.support import CUTS_AT_ONCE, TINY, TINY_OPTIMUM, cases, plan, refusal, seeds, solve_model, solve_with


def test_the_worked_example(tmp_path):
    assert plan(tmp_path, TINY)["objective"] == pytest.approx(TINY_OPTIMUM)


@pytest.mark.parametrize(("path", "expected"), [*cases("fleet"), *cases("untidy")])
def test_known_outcomes(tmp_path, path, expected):
    if expected == "refused":
        assert f"{path.name}, line " in refusal(tmp_path, path)
    elif expected == "infeasible":
        assert solve_model(tmp_path, path).status == "infeasible"
    else:
        assert plan(tmp_path, path, gap=1e-6)["objective"] == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(
    ("path", "expected"), [each for name in ("report-1", "discounted-1") for each in cases("bench", name)]
)
def test_full_size_models(tmp_path, path, expected):
    solution = solve_model(tmp_path, path, gap=1e-4)
    assert (solution.status, solution.objective) == ("optimal", pytest.approx(expected, rel=1e-4))
    assert solution.bound <= expected * (1 + 1e-6)


@pytest.mark.parametrize("seed", seeds(20))
def test_random_fleets_agree_with_scip(tmp_path, seed):
    model = random_fleet(seed) if seed % 5 < 2 else random_limited_fleet(seed)
    if (expected := fleet_optimum(model, bound_by_need=True)) is None:
        assert solve_model(tmp_path, model).status == "infeasible"
    else:
        assert plan(tmp_path, model, keep_all=seed % 3 == 0)["objective"] == pytest.approx(expected, rel=2e-6, abs=1e-5)
        assert solve_with(tmp_path / "x.mps", CUTS_AT_ONCE).objective == pytest.approx(expected, rel=2e-6, abs=1e-5)


def test_the_report_example_agrees_with_scip(tmp_path):
    model = yaml.safe_load(example_path("report").read_text())
    for period in model["periods"]:
        period.setdefault("last_year", period["first_year"])
    assert plan(tmp_path, example_path("report"))["objective"] == pytest.approx(fleet_optimum(model), rel=1e-6)


def cost(folder, model):
    solution = solve_model(folder, model)
    return float("inf") if solution.status == "infeasible" else solution.objective


def test_more_salvage_never_costs_more_and_mostly_costs_less(tmp_path):
    savings = []
    for model in map(random_fleet, range(100, 106)):
        richer = deepcopy(model)
        for vehicle in richer["vehicles"].values():
            vehicle["salvage_value"] = vehicle.get("salvage_value", 0) + 0.3
        if (plain := cost(tmp_path, model)) < float("inf"):
            savings.append(plain - cost(tmp_path, richer))
    assert min(savings) > -1e-4
    assert sum(saving > 0.01 for saving in savings) > len(savings) / 2


def test_a_tighter_budget_never_costs_less_and_mostly_costs_more(tmp_path):
    dearer = 0
    for model in map(random_fleet, range(200, 206)):
        costs = []
        for budget in (1000, 120, 60, 30):
            for period in model["periods"]:
                period["budget"] = budget
            costs.append(cost(tmp_path, model))
        assert all(tighter >= looser - 1e-4 for looser, tighter in pairwise(costs))
        dearer += costs[-1] > costs[0] + 0.01
    assert dearer > 2


@pytest.mark.parametrize("factor", [1e-6, 1e6, 1e9])
@pytest.mark.parametrize("seed", [300 + seed for seed in seeds(2)])
def test_the_unit_of_money_does_not_matter(tmp_path, seed, factor):
    model = random_fleet(seed)
    plain = cost(tmp_path, model)
    for record in (*model["vehicles"].values(), *model["periods"]):
        record |= {key: value * factor for key, value in record.items() if key.endswith(("_cost", "_value", "budget"))}
    assert cost(tmp_path, model) == pytest.approx(plain * factor, rel=1e-6)


def test_the_transit_plan_is_one_an_operator_would_believe(tmp_path):
    found = plan(tmp_path, example_path("transit"), gap=None)

    def by_year(name):
        buses = [row for row in found["tables"][name] if row["vehicle"] != "CHARGER"]
        return [sum(row[str(year)] for row in buses) for year in range(2027, 2041)]

    assert found["warnings"] == []
    assert all(125 <= buses <= 165 for buses in by_year("used"))
    assert max(by_year("stored")) < 3
    assert all(buses % 1 == 0 and buses < 40 for buses in by_year("purchased"))
    diesel = next(row for row in found["tables"]["used"] if row["vehicle"] == "D40")
    assert diesel["2027"] > 100 > diesel["2031"] > diesel["2040"]
