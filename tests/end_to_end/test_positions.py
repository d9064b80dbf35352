"""Plans that are made vehicle by vehicle: their optima, and what their lists say."""

import json
from collections import Counter
from copy import deepcopy

import pandas as pd
import pytest
import yaml

import bbcav2
import genlcp
import repgen
from benchmarks.cities import FIRST_YEAR, city
from tests.judges.scip_fleet import fleet_optimum, hedged_optimum
from tests.random_positions import random_hedged, random_positions
from tests.support import assert_survives_a_form, cases, edited, matrix_files, plan, save, seeds, solve_model

pytestmark = pytest.mark.usefixtures("narrow_beams")
KNOWN = cases("positions", ("position-", "life-", "futures-positions"))
VANS = """\
years: [2027, 2032]
vehicles:
  VAN: {life: 4, unit_cost: 40, operating_cost: 2, resale: {first: 50%, at_life: 10%}, urgency: 10%,
        end_credit: economic, replace_with: [VAN]}
roster:
  - {id: "01", type: VAN, year: 2025, group: Parks}
  - {id: "02", type: VAN, year: 2020, group: Police, price: 60}
"""


@pytest.mark.parametrize(("path", "expected"), KNOWN)
def test_known_optima_in_one_form_or_another(tmp_path, path, expected):
    found = plan(tmp_path, path, gap=1e-6, hedge=path.name.startswith("futures"))
    assert found["objective"] == pytest.approx(expected, rel=1e-5)
    assert_survives_a_form(tmp_path, path)
    if tables := list(tmp_path.glob("tables/*")):
        frames = {file.stem: pd.read_csv(file, dtype=str) for file in tables}
        assert matrix_files(tmp_path, frames) == matrix_files(tmp_path, path)


@pytest.mark.parametrize("seed", seeds(10))
def test_random_positions_agree_with_the_enumeration_of_their_schedules(tmp_path, seed):
    model = random_positions(seed)
    if (expected := fleet_optimum(model)) is None:
        assert solve_model(tmp_path, model).status == "infeasible"
    else:
        assert plan(tmp_path, model)["objective"] == pytest.approx(expected, rel=2e-6)


@pytest.mark.parametrize("seed", seeds(2))
def test_random_hedged_positions_agree_too(tmp_path, seed):
    model, futures = random_hedged(seed)
    if (expected := hedged_optimum(futures, model["known_from"])) is None:
        assert solve_model(tmp_path, model, hedge=True).status == "infeasible"
    else:
        assert plan(tmp_path, model, hedge=True)["objective"] == pytest.approx(expected, rel=2e-6)


@pytest.mark.parametrize("seed", seeds(1))
def test_with_money_enough_every_vehicle_is_replaced_when_it_is_due(tmp_path, seed):
    model = city(seed, 150, money=None)
    tables = plan(tmp_path, model)["tables"]
    last = model["years"][1]
    expected = Counter()
    for row in model["roster"]:
        life = model["vehicles"][row["type"]]["life"]
        expected.update((row["id"], year) for year in range(max(row["year"] + life, FIRST_YEAR), last + 1, life))
    assert Counter((row["id"], row["year"]) for row in tables["purchases"]) == expected
    assert {row["reason"] for row in tables["replacements"]} - {"kept"} == {"due"}


@pytest.mark.parametrize("seed", seeds(1))
def test_a_short_plan_buys_what_the_start_of_a_long_one_does(tmp_path, seed):
    short, long = (plan(tmp_path, city(seed, 150, years, money=None))["tables"]["purchases"] for years in (8, 15))
    assert len(short) > 100
    assert short == [row for row in long if row["year"] < FIRST_YEAR + 8]


def test_a_city_keeps_to_its_budget_and_its_departments_add_up(tmp_path):
    model = city(2, 200) | {"inflation": "2%"}
    found = plan(tmp_path, model, gap=1e-2)
    tables = {name: pd.DataFrame(rows) for name, rows in found["tables"].items()}
    purchases = tables["purchases"]
    assert purchases.groupby("year").cost.sum().between(0.3 * model["budget"], model["budget"] + 1e-3).all()
    groups = tables["group_costs"].set_index("group")
    assert groups.purchases.to_dict() == pytest.approx(purchases.groupby("group").cost.sum().to_dict())
    cost = tables["cost"][:15]
    running = (cost.operating + cost.resources) * 1.04**cost.index
    assert groups.running.sum() == pytest.approx(running.sum())


def test_a_large_fleet_is_told_both_ways_out_of_a_pin_that_its_fund_cannot_pay_for(tmp_path):
    """It has over 20,000 arcs, from which the diagnosis breaks ties and stops at its first cores."""
    model = city(2, 400)
    row = max(model["roster"], key=lambda row: row["price"])
    row |= {"group": "Alone", "sell_by": FIRST_YEAR + 1}
    model["funds"] = {"Own": {"for": ["Alone"], "income": row["price"] // 2, "carryover": False, "keeps_resale": False}}
    of_the_pin, instead = solve_model(tmp_path, model).reasons
    assert (tmp_path / "x.ref").read_text().count("\n") > 21_000
    assert of_the_pin.startswith(f"sell_by {FIRST_YEAR + 1} of {row['id']}: this pin cannot be kept")
    assert f"raise it from {row['price'] // 2:,.0f} to {row['price']:,.0f}" in instead


def test_the_decomposition_agrees_with_a_search_of_the_whole_matrix(tmp_path):
    model = city(5, 14, years=8, money=1.6)
    by_flows = solve_model(tmp_path, model)
    for ending in (".rows", ".model.json"):  # without the rows' tags, nothing shows the flows
        (tmp_path / f"x{ending}").unlink()
    (whole,) = bbcav2.solve(tmp_path / "x.mps", gap=1e-7)
    assert (by_flows.status, by_flows.objective) == ("optimal", pytest.approx(whole.objective, rel=1e-7))
    assert by_flows.bound <= whole.objective * (1 + 1e-9)
    assert by_flows.objective > solve_model(tmp_path, city(5, 14, years=8, money=None)).objective


def test_the_list_by_hand(tmp_path):
    """With no discounting, a van of 40 costs (40 + 4 × 2 − 4) / 4 = 11 a year, and one of 60 costs 15.5."""
    tables = plan(tmp_path, VANS)["tables"]
    assert [(row["replaced_in"], row["remark"]) for row in tables["replacements"]] == [(2027, None), (2029, None)]
    assert [tuple(row.values())[:-2] for row in tables["replacements"]] == [
        ("02", "VAN", "Police", 2020, "sell", 2026, 2023, 1, "VAN", 60, "due", pytest.approx(4 * 10 / 100 * 15.5)),
        ("01", "VAN", "Parks", 2025, "sell", 2028, 2028, 1, "VAN", 40, "due", pytest.approx(1.1)),
    ]
    assert [(row["id"], row["year"], row["cost"]) for row in tables["purchases"]] == [
        ("02", 2027, 60),
        ("01", 2029, 40),
        ("02", 2031, 60),
    ]


@pytest.mark.parametrize(
    ("setting", "year", "reason"),
    [
        ("roster.01.keep_until=2030", 2030, "pinned"),
        ("roster.01.sell_by=2027", 2027, "pinned"),
        ("roster.01.sell_by=2031", 2028, "due"),
        ("roster.01.ordered=2027", 2026, "pinned"),
        ("roster.01.retire=2029", 2029, "retired"),
        ("roster.01.retire=2040", 2032, "kept"),
        ("roster.01.life=5", 2029, "due"),
        ("roster.01.operating_cost=30", 2026, "early"),
        ("budget={2027: 60, 2028: 0, 2030: 100}", 2029, "deferred"),
    ],
)
def test_one_change_moves_one_vehicle(tmp_path, setting, year, reason):
    rows = plan(tmp_path, VANS, overrides=[setting])["tables"]["replacements"]
    assert [(row["year"], row["reason"]) for row in rows if row["id"] == "01"] == [(year, reason)]


def test_miles_bring_a_vehicle_forward(tmp_path):
    model = edited(
        VANS,
        ("life: 4,", "life: 10, life_distance: 100000, distance: 20000,"),
        ("year: 2025, group: Parks", "year: 2025, odometer: 9000"),
        ("year: 2020, group: Police, price: 60", "year: 2025, odometer: 90000"),
    )
    rows = plan(tmp_path, model)["tables"]["replacements"]
    assert [(row["id"], row["due"], row["year"]) for row in rows] == [("02", 2027, 2027), ("01", 2031, 2031)]


def test_the_vehicles_of_one_row_need_not_go_together(tmp_path):
    model = yaml.safe_load(VANS) | {"budget": 80, "budget_carryover": False}
    model["roster"] = [{"id": "BATCH", "type": "VAN", "year": 2020, "count": 3}]
    rows = plan(tmp_path, model)["tables"]["replacements"]
    assert [(row["year"], row["count"], row["cost"]) for row in rows] == [(2026, 2, 80), (2027, 1, 40)]


def test_a_pooled_row_takes_a_count_too(tmp_path):
    model = {
        "years": [2027, 2028],
        "vehicles": {"BUS": {"life": 9, "unit_cost": 50, "operating_cost": 5, "mothball_saving": 0}},
        "tasks": {"ROUTES": {"demand": {2027: 4, 2028: 1}, "any_of": ["BUS"]}},
        "roster": [{"id": "A", "type": "BUS", "year": 2024, "count": 3, "odometer": 9}],
    }
    model["roster"].append({"id": "B", "type": "BUS", "year": 2024, "count": 2, "odometer": 1})
    rows = plan(tmp_path, model)["tables"]["replacements"]
    assert [(row["id"], row["year"], row["count"]) for row in rows] == [
        ("A", 2026, 1),
        ("A", 2027, 2),
        ("B", 2027, 1),
        ("B", 2028, 1),
    ]


def test_pins_that_clash_with_a_budget_are_named_and_so_is_the_budget(tmp_path):
    model = yaml.safe_load(VANS) | {"budget": 70, "budget_carryover": False}
    model["roster"][0]["ordered"] = 2028
    model["roster"][1] |= {"keep_until": 2027, "sell_by": 2027}
    solution = solve_model(tmp_path, model)
    assert solution.status == "infeasible"
    pin, instead = solution.reasons
    assert ": this pin cannot be kept (without it, a plan could have " in pin
    assert (
        instead
        == "or, to keep every pin, change this instead: procurement budget in 2028: 30 short (raise it from 70 to 100)"
    )
    key, _, _, unit = pin.partition(":")[0].split()
    assert solve_model(tmp_path, model, overrides=[f"roster.{unit}.{key}="]).status == "optimal"


def test_a_plan_that_breaks_a_pin_or_leaves_a_position_empty_is_refused(tmp_path):
    plan(tmp_path, VANS, overrides=["roster.01.keep_until=2028"])
    stored = json.loads((tmp_path / "x.sol.json").read_text())
    for old, new, said in [("U0102", "U0101", "01 does not leave when it must"), ("V01010306", "V01010305", "in 2032")]:
        changed = deepcopy(stored)
        columns = changed["solutions"][0]["columns"]
        columns[new] = columns.pop(old)
        save(tmp_path, json.dumps(changed), "x.sol.json")
        with pytest.raises(repgen.InputError, match=said):
            repgen.report(tmp_path / "x.sol.json")


def test_a_future_is_held_to_each_positions_commitments(tmp_path):
    model = yaml.safe_load(VANS) | {"futures": {"usual": 0.5, "dear": 0.5}, "known_from": 2029}
    model["scenarios"] = {"usual": {}, "dear": {"vehicles.VAN.unit_cost": {2028: 40, 2029: 400}}}
    alone = plan(tmp_path, model, scenario="dear")["tables"]["purchases"]
    genlcp.generate(tmp_path / "x.yaml", tmp_path / "usual.mps")
    bbcav2.solve(tmp_path / "usual.mps")
    held = plan(tmp_path, model, scenario="dear", commit=tmp_path / "usual.sol.json")["tables"]["purchases"]
    assert ("01", 2028) in [(row["id"], row["year"]) for row in alone]
    assert [(row["id"], row["year"]) for row in held if row["year"] < 2029] == [("02", 2027)]
