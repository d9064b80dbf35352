"""What must give when there is no plan, and the warnings about where the model can mislead."""

import re

import pytest
import yaml

import bbcav2
from genlcp.api import cautions_of
from genlcp.examples import NAMES, example_path
from genlcp.sources import Source, load
from tests.random_fleets import random_limited_fleet
from tests.support import TINY, edited, plan, refusal, save, seeds, solve_model

SOUND = edited(TINY, ("life: 4", "life: 5, last_available: 2026"))
EVERY_PERIOD = "tasks: {HAUL: 1}"
SHORT_OF_MONEY = (26, 30, 43, 72, 73, 78, 94, 108, 114)
"""The seeds of random fleets that have no plan, for want of a budget alone."""


@pytest.mark.parametrize(
    ("changes", "reasons"),
    [
        # Twelve NEW at 6 are needed by 2030, against three budgets of 10.
        (
            [(EVERY_PERIOD, f"budget: 10, {EVERY_PERIOD}")],
            ["procurement budget by 2030: 42 short (raise it from 10 to 52)"],
        ),
        # Three a year is six in 2028-2029 and three in 2030.
        (
            [("life: 10", "life: 10, max_buy: 3")],
            ["delivery limit (max_buy) of NEW in 2030: 3 short (raise it from 3 to 6)"],
        ),
        (
            [("life: 10", "life: 10, max_total: 11")],
            ["purchase limit (max_total) of NEW: 1 short (raise it from 11 to 12)"],
        ),
        (
            [("life: 10", "life: 10, uses: {co2: 5}"), ("scale: 1.5", "scale: 1.5, limits: {co2: 50}")],
            ["limit on co2 in 2030: 10 short (raise it from 50 to 60)"],
        ),
        (
            [("2027, tasks", "2027, operating_budget: 25, tasks")],
            ["operating budget in 2027: 5 short (raise it from 25 to 30)"],
        ),
        # Rounded to the nearest, 53.28143720 would still be short.
        (
            [("unit_cost: 6", "unit_cost: 6.1234531"), (EVERY_PERIOD, f"budget: 10.1, {EVERY_PERIOD}")],
            ["procurement budget by 2030: 43.1815 short (raise it from 10.1 to 53.2815)"],
        ),
        (
            [("unit_cost: 6", "unit_cost: 6e6"), (EVERY_PERIOD, f"budget: 1e7, {EVERY_PERIOD}")],
            ["procurement budget by 2030: 42,000,000 short (raise it from 10,000,000 to 52,000,000)"],
        ),
        ([("2027, tasks: {HAUL: 1}", "2027, tasks: {HAUL: 4}")], ["task HAUL in 2027: only 25% of it can be done"]),
        # 11.2 vehicles would fit the limit, but twelve whole ones do not.
        (
            [("unit: $M", "whole_vehicles: true"), ("1.5", "1.4"), ("life: 10", "life: 10, max_total: 11.5")],
            ["purchase limit (max_total) of NEW: 0.5 short (raise it from 11.5 to 12)"],
        ),
    ],
)
def test_what_must_give(tmp_path, changes, reasons):
    solution = solve_model(tmp_path, edited(SOUND, *changes))
    assert (solution.status, solution.reasons) == ("infeasible", reasons)


def test_what_must_give_in_a_capacity_model(tmp_path):
    processes = {"mill": {"fixed_cost": 1, "outputs": {"flour": 1, "wheat": -2}}}
    model = {"kind": "capacity", "requirements": {"flour": 10, "wheat": -15}, "processes": processes}
    assert solve_model(tmp_path, model).reasons == ["requirement for flour: 2.5 too high (lower it from 10 to 7.5)"]


def test_the_changes_named_do_allow_a_plan(tmp_path):
    keys = {"procurement budget": "budget", "operating budget": "operating_budget"}
    tried = 0
    for model in map(random_limited_fleet, {*SHORT_OF_MONEY, *seeds(5)}):
        changes = [
            re.match(r"(.*) (?:by|in) (\d+).* to ([\d.]+)\)", line)
            for line in solve_model(tmp_path, model, 0.5).reasons
        ]
        if changes and all(change and change[1] in keys for change in changes):
            for title, year, value in (change.groups() for change in changes):
                period = next(each for each in model["periods"] if each["first_year"] <= int(year) <= each["last_year"])
                period[keys[title]] = float(value)
            assert solve_model(tmp_path, model, 0.5).has_plan
            tried += 1
    assert tried >= 5


def test_a_bare_matrix_is_explained_in_its_own_names(tmp_path):
    text = "ROWS\n N c\n G big\n L cap\nCOLUMNS\n x big 1 cap 1\n y c -1\nRHS\n r big 9 cap 4\nENDATA\n"
    assert bbcav2.solve(save(tmp_path, text, "m.mps"))[0].reasons == ["row big: 5 too high (lower it from 9 to 4)"]
    assert bbcav2.solve(save(tmp_path, text.replace("9", "3"), "m.mps"))[0].reasons == ["y can rise without end"]


def test_every_limit_stands_beside_its_use(tmp_path):
    changes = (
        ("life: 10", "life: 10, max_buy: 5, uses: {bays: 2}"),
        ("scale: 1.5", "scale: 1.5, limits: {bays: 30}, operating_budget: 20"),
    )
    rows = plan(tmp_path, edited(SOUND, (EVERY_PERIOD, f"budget: 40, {EVERY_PERIOD}"), *changes))["tables"]["limits"]
    expected = [(40, 0), (80, 48), (72, 24), (20, 12), (30, 24), (10, 8), (5, 4)]
    assert [(row["allowed"], row["used"]) for row in rows] == [pytest.approx(each) for each in expected]


def warnings_of(folder, model, gap=1e-4):
    """From genlcp, and from repgen."""
    return cautions_of(load(Source(save(folder, model)))), plan(folder, model, gap=gap)["warnings"]


def test_a_sound_model_gets_no_warning(tmp_path):
    assert warnings_of(tmp_path, edited(SOUND, (EVERY_PERIOD, f"budget: 90, {EVERY_PERIOD}"))) == ([], [])


@pytest.mark.parametrize(
    ("raising", "quiet", "of_data", "of_plan"),
    [
        (
            ("salvage_value: 2", "salvage_value: 8"),
            ("salvage_value: 2", "salvage_value: 5"),
            "never work",
            "Buying for the credit",
        ),
        (("scale: 1.5", "scale: 0.5"), ("scale: 1.5", "scale: 1"), None, "Hoarding: 4 NEW"),
        (
            (EVERY_PERIOD, f"budget: 25, {EVERY_PERIOD}"),
            (EVERY_PERIOD, f"budget: 30, {EVERY_PERIOD}"),
            None,
            "real outlay by 2029",
        ),
        (
            ("available: 2028", "available: 2029"),
            ("available: 2028", "available: 2030"),
            "falls inside the period",
            None,
        ),
        (
            ("last_year: 2030", "last_year: 2045"),
            ("last_year: 2030", "last_year: 2037"),
            "past its life of 10",
            "past their life",
        ),
    ],
)
def test_each_warning_and_the_case_beside_it(tmp_path, raising, quiet, of_data, of_plan):
    for messages, expected in zip(warnings_of(tmp_path, edited(SOUND, raising)), (of_data, of_plan), strict=True):
        assert [expected in message for message in messages] == ([True] if expected else [])
    assert warnings_of(tmp_path, edited(SOUND, quiet)) == ([], [])


@pytest.mark.parametrize(
    ("hoarded", "remedy"),
    [
        ("salvage_value: 2", "Give a resale that falls with age, in place of salvage_value"),
        ("resale: [2, 1.5, 1, 0.5], end_credit: economic", "Remove end_credit"),
        ("resale: [2, 1.5, 1, 0.5], end_credit: 2", "Remove end_credit"),
        ("resale: [0.5, 1, 1.5, 2]", "Give a resale that falls with age, by more"),
    ],
)
def test_the_remedy_for_hoarding_ends_it(tmp_path, hoarded, remedy):
    shrinking = edited(SOUND, ("scale: 1.5", "scale: 0.5"))
    (warning,) = plan(tmp_path, edited(shrinking, ("salvage_value: 2", hoarded)))["warnings"]
    assert warning.startswith("Hoarding: 4 NEW")
    assert remedy in warning
    assert plan(tmp_path, edited(shrinking, ("salvage_value: 2", "resale: [2, 1.5, 1, 0.5]")))["warnings"] == []


def test_a_task_that_no_period_lists(tmp_path):
    (warning,), _ = warnings_of(tmp_path, SOUND + "  SPARE: {vehicles: [OLD], alternatives: [[1]]}\n")
    assert "tasks.SPARE: no period lists this task" in warning


def test_a_resource_that_would_escape_its_limit(tmp_path):
    model = edited(
        SOUND,
        ("life: 5", "life: 5, uses: {co2: 9}"),
        ("life: 10", "life: 10, uses: {c02: 1}"),
        ("1.5", "1.5, limits: {co2: 99}"),
    )
    assert "vehicles.NEW.uses.c02: no period limits it. Did you mean 'co2'?" in warnings_of(tmp_path, model)[0][0]
    assert "the limits are on 'co2'" in refusal(tmp_path, model.replace("c02", "CO2"))
    assert warnings_of(tmp_path, model.replace("c02", "bays")) == ([], [])


def test_a_period_that_lists_no_tasks(tmp_path):
    assert "2027 has no tasks" in warnings_of(tmp_path, edited(SOUND, ("2027, tasks: {HAUL: 1}", "2027")))[0][0]
    assert not warnings_of(tmp_path, edited(SOUND, ("2027, tasks: {HAUL: 1}", "2027, tasks: {HAUL: 0}")))[0]


def test_an_old_type_left_on_sale(tmp_path):
    cheap = edited(TINY, ("unit_cost: 10, salvage_value: 8", "unit_cost: 0.5"))
    of_data, of_plan = warnings_of(tmp_path, cheap)
    assert "stays on sale until 2030" in of_data[0]
    assert any("Old type on sale" in each for each in of_plan)
    of_data, of_plan = warnings_of(tmp_path, edited(cheap, ("life: 4", "life: 4, last_available: 2030")))
    assert not any("on sale" in each for each in (*of_data, *of_plan))


@pytest.mark.parametrize("name", [name for name in NAMES if name != "transit"])
def test_the_warnings_that_the_examples_raise(tmp_path, name):
    signs = {"report": ["past its life", "past their life"]}.get(name, [])
    gap = 1e-2 if name == "city" else 1e-4
    raised = [each for own in warnings_of(tmp_path, example_path(name), gap) for each in own]
    assert len(raised) == len(signs)
    assert all(sign in warning for sign, warning in zip(signs, raised, strict=True))


def test_each_transit_scenario_has_a_plan_and_less_money_costs_more(tmp_path):
    """With fractions, which are quicker."""
    path = example_path("transit")
    names = yaml.safe_load(path.read_text())["scenarios"]
    costs = {
        name: solve_model(tmp_path, path, 3e-3, scenario=name, overrides=["whole_vehicles=no"]).objective
        for name in names
    }
    assert all(costs.values())
    assert costs["budget-10"] > costs["budget-20"] * 1.005 > costs["budget-30"]
