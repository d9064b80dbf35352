"""What a report says of orders, budgets and guesses is true of its plan. Each figure is worked out by hand."""

import json

import pytest

from tests.support import plan, run, save

VAN = {"life": 5, "unit_cost": 40000, "replace_with": ["Van"], "operating_cost": 1000}
WAITING = VAN | {"urgency": "50%", "end_credit": "economic"}
ENGINE = WAITING | {"life": 8, "unit_cost": 300000, "replace_with": ["Engine"], "lead_time": 2, "min_age": 8}


def vans(van, row, **keys):
    model = {"years": [2027, 2032], "vehicles": {"Van": van}, "roster": [{"id": "V", "type": "Van"} | row]}
    return model | ({"budget_carryover": False} if "budget" in keys else {}) | keys


def engine():
    roster = [{"id": "E", "type": "Engine", "year": 2021}]
    return {"years": [2027, 2032], "vehicles": {"Engine": ENGINE}, "roster": roster}


def said(folder):
    """The printed report of the plan that was last made there, as one line."""
    done = run("repgen", folder / "x.sol.json")
    return " ".join((done.stdout + done.stderr).split())


def under_budgets(folder, model, *options):
    run("genlcp", save(folder, model), "-o", folder / "x.mps")
    run("bbcav2", folder / "x.mps", "--budgets", *options)
    run("repgen", folder / "x.sol.json", "-o", folder / "x.json")
    return json.loads((folder / "x.json").read_text())["comparison"]


def test_the_first_purchases_go_by_the_year_of_their_order(tmp_path):
    plan(tmp_path, engine())
    assert "First purchases, in 2027: 1 Engine. The outlay then is 300,000." in said(tmp_path)


def test_a_hedged_plan_commits_to_the_orders_that_arrive_after_the_future_is_known(tmp_path):
    futures = {"futures": {"usual": "60%", "dear": "40%"}, "known_from": 2029}
    scenarios = {"scenarios": {"usual": {}, "dear": {"vehicles.Engine.operating_cost": 2000}}}
    found = plan(tmp_path, engine() | futures | scenarios, hedge=True)
    assert found["tables"]["commitments"][0]["buy 2027"] == 1
    assert "Buy nothing" not in said(tmp_path)


def test_a_backlog_is_cleared_only_when_it_does_not_come_back(tmp_path):
    model = vans(WAITING | {"min_age": 5}, {"year": 2023, "count": 8}, budget=40000)
    tables = under_budgets(tmp_path, model, "0%,400%,800%", "--sensitivity")
    assert [row["cleared"] for row in tables["budgets"]] == [None, 2029, 2027]


def test_part_of_a_vehicle_is_not_listed_as_bought_in_every_plan(tmp_path):
    model = vans(WAITING, {"year": 2020, "count": 3}, budget=64000, whole_vehicles=False)
    tables = under_budgets(tmp_path, model, "100%,110%", "--sensitivity")
    assert [(row["count"], row["cost"]) for row in tables["in_every_plan"]] == [(1, 40000)]


def test_a_grant_counts_in_what_a_budget_can_afford(tmp_path):
    van = VAN | {"life": 8, "unit_cost": 60000, "grant": "50%", "overdue_cost": 100}
    found = plan(tmp_path, vans(van, {"year": 2019}, budget=50000))
    assert found["tables"]["purchases"] == []
    text = said(tmp_path)
    assert "Never affordable" not in text
    assert "No budget, limit or rule holds the plan back." in text


def test_a_year_with_no_money_does_not_hide_what_is_never_affordable(tmp_path):
    plan(tmp_path, vans(WAITING, {"year": 2022}, budget={2027: 0, 2028: 30000}))
    assert "Never affordable: replacing V " in said(tmp_path)


def test_a_guessed_price_that_sizes_successors_of_another_type_is_reported(tmp_path):
    model = vans(VAN | {"replace_with": ["EV"]}, {"year": 2022, "price": 60000})
    model["vehicles"]["EV"] = {"life": 8, "unit_cost": 50000, "operating_cost": 500}
    model["assumed"] = {"vehicles.Van.unit_cost": {"value": 40000, "why": "a guess"}}
    found = plan(tmp_path, model)
    assert found["tables"]["assumed"][0]["share"] == pytest.approx(1)
    assert "These are assumed" in said(tmp_path)


def test_a_batch_that_goes_together_has_one_line_though_its_successors_part(tmp_path):
    budget = {2027: 80000, 2028: 0, 2032: 40000}
    found = plan(tmp_path, vans(WAITING, {"year": 2020, "count": 2}, budget=budget))
    assert [(row["year"], row["count"]) for row in found["tables"]["purchases"]] == [(2027, 2), (2032, 1)]
    assert [(row["count"], row["cost"]) for row in found["tables"]["replacements"]] == [(2, 80000)]


def test_a_rows_own_successors_say_what_it_can_afford(tmp_path):
    model = vans(WAITING, {"year": 2022, "replace_with": ["Truck"]}, budget=50000)
    model["vehicles"]["Truck"] = {"life": 8, "unit_cost": 90000, "operating_cost": 1000}
    plan(tmp_path, model)
    assert "Never affordable: replacing V " in said(tmp_path)
