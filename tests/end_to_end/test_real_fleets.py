"""Prices by year, costs by age, fuel, grants, a backlog and a roster: their optima, by hand and by the judge."""

import pytest
import yaml

import genlcp
from tests.judges.scip_fleet import fleet_optimum
from tests.random_real_fleets import real_fleet
from tests.support import CASES, cases, plan, save, seeds, solve_model

PLANNING = ("costs-", "roster-")
"""Those that start with rules- are in test_rules.py."""
KNOWN = [
    *(case for prefix in PLANNING for case in cases("planning", prefix)),
    *(case for prefix in ("car", "shuttle", "lot-sizing") for case in cases("outside", prefix)),
]


def van(**keys):
    """One van is needed from 2030 to 2032. Unless `keys` say otherwise, it costs 100 to buy and 10 a year to run."""
    vehicle = {"life": 5, "unit_cost": 100, "operating_cost": 10} | keys
    return {"years": [2030, 2032], "vehicles": {"VAN": vehicle}, "tasks": {"T": {"demand": 1, "any_of": ["VAN"]}}}


def needing(model, **task):
    model["tasks"]["T"] |= task
    return model


OLD_VAN = [{"id": "007", "type": "VAN", "year": 2020}]
FUEL = {"fuel": {"price": {2030: 1, 2032: 3}, "emits": {"co2": 2}, "unit": "l"}, "co2": {"price": 0.5}}


@pytest.mark.parametrize(
    ("model", "costs"),
    [
        (van(life=1, unit_cost={2029: 80, 2031: 100, "growth": "10%"}), {"procurement": 90 + 100 + 110}),
        (van(operating_cost=[10, "25%"]), {"operating": 10 + 25 + 25}),
        (van(life=2, resale=["60%", 45]), {"procurement": 200, "total": 200 + 30 - 105}),
        (van(resale=-4), {"total": 134}),
        (van(resale="50%", end_credit=[0, 0, 70]), {"total": 130 - 70}),
        (van(salvage_value="50%"), {"total": 130 - 50 * (1 - 3 / 5)}),
        (van(grant="20%", resale=50), {"grants": -20, "total": 130 - 20 - 50 * 0.8}),
        (van(retention=[1, 0.5], mothball_saving=0), {"procurement": 150, "operating": 35}),
        (van() | {"inflation": "10%"}, {"operating": 10 + 11 + 12.1}),
        (van() | {"inflation": "10%", "discount_rate": "10%"}, {"total": 130}),
        (van(life=1, order_cost={2030: 7, 2032: 9}), {"orders": 7 + 8 + 9}),
        (needing(van(order_discounts={2: "10%", 3: "30%"}), demand=5), {"procurement": 200 + 90 + 2 * 70}),
        (needing(van(price_points=[[2, 220], [4, 400]]), demand=5), {"procurement": 400 + 90}),
        (van(overdue_cost="3%") | {"roster": OLD_VAN}, {"procurement": 0, "overdue": 9}),
        (van(max_life=12) | {"roster": OLD_VAN}, {"procurement": 100, "operating": 30}),
        (van() | {"roster": [OLD_VAN[0] | {"due": 2032}]}, {"procurement": 0}),
        (van(overdue_cost=3) | {"roster": [OLD_VAN[0] | {"due": 2031}]}, {"overdue": 3}),
        (
            needing(van(min_age=3, mothball_saving={2031: 0.5, 2032: 0.1}), demand={2030: 1, 2031: 0}),
            {"mothballing": -6},
        ),
        (
            needing(van(per_distance={"fuel": 0.01}, uses={"fuel": 1}), distance=300) | {"resources": FUEL},
            {"resources": 4 * (1 + 2 + 3) + 3 * 8 * 0.5},
        ),
    ],
)
def test_each_key_by_hand(tmp_path, model, costs):
    rows = plan(tmp_path, model)["tables"]["cost"]
    assert {key: sum(row[key] or 0 for row in rows) for key in costs} == pytest.approx(costs)


def test_hiring_is_a_row_with_no_vehicle(tmp_path):
    task = {"demand": {2030: 1, 2031: 1, 2032: 4}, "vehicles": ["VAN"], "resources": ["hire"]}
    model = van() | {"tasks": {"T": task | {"alternatives": [[1, 0], [0, 1]]}}, "resources": {"hire": {"price": 50}}}
    assert plan(tmp_path, model)["objective"] == pytest.approx(130 + 3 * 50)


def test_budgets_and_limits_by_year_over_long_periods(tmp_path):
    periods = [{"first_year": 2030, "last_year": 2031}, {"first_year": 2032, "last_year": 2033, "limits": {"bays": 7}}]
    model = van(grant=30, uses={"bays": 1}, max_buy={2032: 4}) | {
        "years": None,
        "periods": periods,
        "inflation": "10%",
        "budget": {2030: 40, 2031: 50, "growth": "100%"},
        "operating_budget": {2031: 20},
        "limits": {"bays": {2030: 2, 2031: 9}},
    }
    rows = plan(tmp_path, model)["tables"]["limits"]
    expected = [(90, 70), (20 + 100 + 200, 0), (40, 12.1 + 13.31), (2, 1), (7, 1), (8, 0)]
    assert [(row["allowed"], row["used"]) for row in rows] == [pytest.approx(each) for each in expected]


def test_the_tables_of_ages_and_resources(tmp_path):
    model = needing(van(overdue_cost=1, unit_cost={2030: 100, 2032: 120}, per_distance={"fuel": 0.01}), distance=300)
    tables = plan(tmp_path, needing(model, demand=2) | {"roster": OLD_VAN, "resources": FUEL})["tables"]
    assert [list(row.values()) for row in tables["ages"]] == [
        ["2030", 2, (11 + 1) / 2, 1, 100],
        ["2031", 2, (12 + 2) / 2, 1, 110],
        ["2032", 2, (13 + 3) / 2, 1, 120],
    ]
    assert [list(row.values()) for row in tables["resources"]] == [
        ["fuel", "l", 6, 6, 6, 6, 12, 18],
        ["co2", None, 12, 12, 12, 6, 6, 6],
    ]


def test_a_roster_means_whole_vehicles_unless_it_says_otherwise(tmp_path):
    model = needing(van(mothball_saving=0), demand=0.5) | {"roster": OLD_VAN}
    assert plan(tmp_path, model)["objective"] == pytest.approx(130)
    assert plan(tmp_path, model | {"whole_vehicles": False})["objective"] == pytest.approx(65)


@pytest.mark.parametrize(("path", "expected"), KNOWN)
def test_known_optima(tmp_path, path, expected):
    assert plan(tmp_path, path, gap=1e-6)["objective"] == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(("path", "expected"), cases("planning", "costs-long") + cases("planning", "roster-due"))
def test_the_judge_gives_known_optima_too(path, expected):
    model = yaml.safe_load(path.read_text())
    rates = {key: float(model[key][:-1]) / 100 for key in ("inflation",) if key in model}
    assert fleet_optimum(model | rates) == pytest.approx(expected, rel=1e-5)


@pytest.mark.skipif(not CASES.exists(), reason="the shared cases are not here")
def test_a_county_of_1458_vehicles(tmp_path):
    found = plan(tmp_path, CASES / "outside/county.yaml", gap=1e-6, overrides=["whole_vehicles=false"])
    assert round(found["objective"]) == 83_134_226
    assert found["warnings"] == []


@pytest.mark.parametrize("seed", seeds(12))
def test_random_fleets_agree_with_scip(tmp_path, seed):
    model = real_fleet(seed)
    if (expected := fleet_optimum(model)) is None:
        assert solve_model(tmp_path, model).status == "infeasible"
    else:
        genlcp.generate(save(tmp_path, model), form := f"{tmp_path}/{('again.yaml', 'tables/')[seed % 2]}")
        found = plan(tmp_path, tmp_path / form, keep_all=seed % 3 == 0)
        assert found["objective"] == pytest.approx(expected, rel=2e-6, abs=1e-5)
