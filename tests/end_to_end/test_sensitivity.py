from copy import deepcopy
from itertools import count, product

import pytest

import bbcav2
import genlcp
import repgen
from genlcp.examples import example_path
from tests.judges.scip_fleet import fleet_optimum
from tests.random_fleets import random_fleet, random_limited_fleet
from tests.support import plan, save, seeds, solve_model

STEP = 1e-3


def slopes(folder, model, base, change):
    """The cost's slope on each side. At a corner they differ, and any value between them is right."""
    found = []
    for step in (-STEP, STEP):
        changed = deepcopy(model)
        change(changed, step)
        cost = solve_model(folder, changed, 1e-9).objective
        found.append(((1e9 if cost is None else cost) - base) / step)
    return min(found) - 5e-3, max(found) + 5e-3


def with_a_plan(folder, generator, first):
    """The first model from that seed on that has one."""
    return next(model for model in map(generator, count(first)) if solve_model(folder, model, 0.5).has_plan)


def fractional_fleet(seed):
    """Marginal costs allow fractions. A stated cap keeps the bound on purchases from moving with the demand."""
    model = random_limited_fleet(seed) | {"whole_vehicles": False}
    for vehicle in model["vehicles"].values():
        vehicle.setdefault("max_total", 500)
    return model


@pytest.mark.parametrize("first", seeds(40, 10))
def test_marginal_costs_match_small_changes_solved_again(tmp_path, first):
    model = with_a_plan(tmp_path, fractional_fleet, first)
    found = plan(tmp_path, model, 1e-9)
    for row in found["tables"]["marginal_costs"]:
        for index, (period, cost) in enumerate(zip(model["periods"], list(row.values())[1:], strict=True)):
            assert (cost is None) == (row["task"] not in period["tasks"])
            if cost is not None:

                def once_more(changed, step, index=index, task=row["task"]):
                    changed["periods"][index]["tasks"][task] += step / changed["periods"][index]["scale"]

                low, high = slopes(tmp_path, model, found["objective"], once_more)
                assert low <= cost <= high


def test_the_worth_of_a_limit_matches_a_small_change_solved_again(tmp_path):
    def loosen(changed, step):
        changed["periods"][-1]["limits"]["co2"] += step

    def last_limit(found):
        return [row for row in found["tables"]["limits"] if "co2" in row["limit"]][-1]

    worths = []
    for model in map(fractional_fleet, range(30)):
        model["periods"][-1]["limits"] = {"co2": 1e4}
        if not solve_model(tmp_path, model, 0.5).has_plan:
            continue
        model["periods"][-1]["limits"]["co2"] = 0.97 * last_limit(plan(tmp_path, model))["used"] + STEP
        if solve_model(tmp_path, model, 0.5).has_plan:
            found = plan(tmp_path, model, 1e-9)
            low, high = slopes(tmp_path, model, found["objective"], loosen)
            worths.append(last_limit(found)["worth"])
            assert low <= -worths[-1] <= high
            if sum(worth > 0 for worth in worths) == 2 * len(seeds(1)):
                break
    assert sum(worth > 0 for worth in worths) >= 2


def test_the_worth_of_a_budget_by_hand(tmp_path):
    """Each good van saves 3 - 1 - (2 - 1) = 1 over a poor one, and takes 1 more of the budget."""
    vehicles = {
        "good": {"life": 1, "unit_cost": 2, "operating_cost": 1},
        "poor": {"life": 1, "unit_cost": 1, "operating_cost": 3},
    }
    task = {"vehicles": ["good", "poor"], "alternatives": [[10, 0], [0, 10]]}
    tables = plan(
        tmp_path,
        {
            "vehicles": vehicles,
            "periods": [{"first_year": 2030, "budget": 15, "tasks": {"T": 1}}],
            "tasks": {"T": task},
        },
    )["tables"]
    assert tables["limits"][0]["worth"] == pytest.approx(1)
    assert tables["marginal_costs"] == [{"task": "T", "2030": pytest.approx(10 * (1 + 3) + 10 * 1)}]


@pytest.mark.parametrize("first", seeds(40, 10))
def test_alternatives_and_reversals_match_enumerating_every_set(tmp_path, first):
    model = with_a_plan(tmp_path, random_fleet, first)
    genlcp.generate(save(tmp_path, model), tmp_path / "x.mps")
    best, *others = bbcav2.solve(tmp_path / "x.mps", gap=1e-7, sensitivity=True, alternatives=20)
    subjects = [each.subject for each in others if each.subject]
    costs = {}
    for chosen in product([False, True], repeat=len(subjects)):
        if (cost := fleet_optimum(model, dict(zip(subjects, chosen, strict=True)), bound_by_need=True)) is not None:
            costs[chosen] = cost
    for at, reversal in enumerate(others[: len(subjects)]):
        expected = min(
            (cost for chosen, cost in costs.items() if chosen[at] == (reversal.purpose == "with")), default=None
        )
        assert reversal.objective == (None if expected is None else pytest.approx(expected, rel=1e-5))

    telling = [name for name in subjects if "development_cost" in model["vehicles"][name]] or subjects
    by_developed = {}
    for chosen, cost in sorted(costs.items(), key=lambda each: each[1]):
        developed = tuple(name for name, taken in zip(subjects, chosen, strict=True) if taken and name in telling)
        by_developed.setdefault(developed, cost)
    listed = [best.objective, *(each.objective for each in others[len(subjects) :])]
    assert listed == pytest.approx(list(by_developed.values()), rel=1e-5)
    near = bbcav2.solve(tmp_path / "x.mps", gap=1e-7, alternatives=20, within=0.05)
    assert [each.objective for each in near] == pytest.approx(
        [cost for cost in listed if cost <= listed[0] + 0.05 * abs(listed[0])], rel=1e-5
    )


def test_the_report_gives_what_each_decision_is_worth(tmp_path):
    genlcp.generate(example_path("capacity"), tmp_path / "x.mps")
    best, *others = bbcav2.solve(tmp_path / "x.mps", sensitivity=True)
    rows = repgen.report(tmp_path / "x.sol.json")["comparison"]["decisions"]
    assert [row["decision"] for row in rows[:2]] == ["Choose separator", "Reject cheese vats"]
    assert [row["worth"] for row in rows] == pytest.approx([each.objective - best.objective for each in others])


def test_alternatives_keep_a_process_that_is_smaller_than_one_unit(tmp_path):
    outputs = {"small": {"a": 10}, "cheap": {"b": 1}, "dear": {"b": 1}}
    processes = {
        name: {"fixed_cost": 1 + (name == "dear"), "scale": 20, "outputs": own} for name, own in outputs.items()
    }
    genlcp.generate(
        save(tmp_path, {"kind": "capacity", "requirements": {"a": 1, "b": 2}, "processes": processes}),
        tmp_path / "x.mps",
    )
    found = bbcav2.solve(tmp_path / "x.mps", alternatives=1)
    assert [(each.name, each.objective) for each in found] == [
        ("Least cost", pytest.approx(44)),
        ("Alternative 1: small, dear", pytest.approx(45)),
    ]
