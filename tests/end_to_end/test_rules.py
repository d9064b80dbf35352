"""The planner's own rules, minimum orders, rebuilds and equipment."""

import random
import re

import openpyxl
import pytest
import yaml

import bbcav2
import genlcp
import repgen
from genlcp.examples import example_path
from tests.judges.scip_fleet import fleet_optimum
from tests.random_real_fleets import random_rule, ruled_fleet
from tests.support import (
    ROOT,
    assert_round_trips,
    blocks,
    cases,
    edited,
    merged,
    plan,
    refusal,
    save,
    seeds,
    solve_model,
    warnings_of,
)

VANS = """\
years: [2030, 2032]
vehicles:
  VAN: {life: 5, unit_cost: 100, operating_cost: 10, mothball_saving: 50%, inherited: {2027: 4}}
  EV: {life: 5, unit_cost: 150, operating_cost: 5, mothball_saving: 0}
tasks:
  T: {demand: 4, any_of: [VAN, EV]}
"""
PLAIN = 4 * (30 + 100)
"""The vans are run for two years, and replaced for the last."""


def with_rule(rule, text=VANS):
    return f"{text}rules:\n  mine: {rule}\n"


@pytest.mark.parametrize(("path", "expected"), [*cases("planning", "rules-"), *cases("outside", "trucks")])
def test_known_optima(tmp_path, path, expected):
    assert plan(tmp_path, path, gap=1e-6)["objective"] == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(
    ("rule", "extra", "row"),
    [
        # Two EVs from the start, in place of two vans: each is 50 dearer, and saves 5 a year.
        (
            "{count: used, of: EV, share_of: used, at_least: 50%, from: 2032}",
            70,
            [2, 2, 0, 35, "at least 50%; is 50%"],
        ),
        # Far more than the task needs. Four of them work, and spare four vans' price and last year.
        ("{count: bought, of: EV, at_least: {2032: 500}}", 500 * 155 - 440, [500, 500, 0, 155, "at least"]),
        ("{count: stored, at_least: 25%, share_of: used, from: 2032}", 105, [1, 1, 0, 105, "at least 25%; is 25%"]),
        ("{count: owned, at_most: {2032: 9}}", 0, [9, 4, 5, 0, "at most"]),
        ("{count: age, at_most: 6, until: 2030}", 0, [6, 4, 2, 0, "at most, on average"]),
    ],
)
def test_a_rule_by_hand(tmp_path, rule, extra, row):
    found = plan(tmp_path, with_rule(rule, VANS + "discount_rate: 1e-7\n"))
    assert found["objective"] == pytest.approx(PLAIN + extra)
    (limit,) = found["tables"]["limits"]
    assert limit["limit"] == "mine"
    assert list(limit.values())[2:] == [
        each if isinstance(each, str) else pytest.approx(each, rel=1e-5) for each in row
    ]


def test_an_average_age_can_call_for_any_number_of_idle_vehicles(tmp_path):
    """The four vans are 4 years old and may not be sold: (4·4 + x) / (4 + x) ≤ 1.001 needs x = 11,996."""
    model = with_rule("{count: age, at_most: 1.001, until: 2030}", edited(VANS, ("inherited", "min_age: 5, inherited")))
    purchased = plan(tmp_path, model)["tables"]["purchased"]
    assert sum(row["2030"] for row in purchased) == pytest.approx(11_996)


def test_a_rule_can_make_a_wasteful_alternative_the_best(tmp_path):
    wasteful = edited(VANS, ("any_of: [VAN, EV]", "vehicles: [VAN, EV], alternatives: [[1, 0], [1, 1], [2, 1]]"))
    found = plan(tmp_path, with_rule("{count: used, of: EV, at_least: 1}", wasteful))
    assert found["objective"] == pytest.approx(PLAIN + 150 + 15)
    assert "P010301" not in (tmp_path / "x.ref").read_text()


def test_a_minimum_order_above_any_need(tmp_path):
    found = plan(tmp_path, edited(VANS, ("inherited", "min_order: 5, inherited")))
    assert found["objective"] == pytest.approx(PLAIN + 105)
    assert found["warnings"] == []


def test_rebuilds_stand_apart_from_sales_and_purchases(tmp_path):
    rebuilt = "  RE: {life: 3, unit_cost: 30, operating_cost: 12, made_from: VAN, made_from_ages: [5, 5], max_buy: 3}\n"
    model = edited(VANS, ("tasks:", rebuilt + "tasks:"), ("EV]", "EV, RE]"), ("inherited", "resale: 2, inherited"))
    tables = plan(tmp_path, model + "discount_rate: 1e-7\n")["tables"]
    assert tables["rebuilt"] == [{"vehicle": "RE", "made_from": "VAN", "2030": 0, "2031": 0, "2032": 3}]
    assert [row["2032"] for row in tables["purchased"]] == [1, 0, 0]
    assert tables["disposed"][0]["2031"] == 1
    costs = tables["cost"][2]
    assert (costs["rebuilds"], costs["procurement"], tables["cost"][1]["salvage"]) == pytest.approx((90, 100, -2))
    repgen.report(tmp_path / "x.sol.json", output=tmp_path / "x.html")
    assert "First rebuilds, in 2032: 3 RE." in (tmp_path / "x.html").read_text()


def test_repgen_checks_the_rules_on_the_plan_itself(tmp_path):
    solve_model(tmp_path, with_rule("{count: owned, at_most: 9}"))
    stored = tmp_path / "x.model.json"
    stored.write_text(edited(stored.read_text(), ('"at_most": 9', '"at_most": 3')))
    with pytest.raises(repgen.InputError, match="the plan breaks the rule mine in 2030"):
        repgen.report(tmp_path / "x.sol.json")


@pytest.mark.parametrize("seed", seeds(8))
def test_random_rules_agree_with_scip(tmp_path, seed):
    model = ruled_fleet(seed)
    keep_all = seed % 3 == 0
    if (expected := fleet_optimum(model)) is None:
        assert solve_model(tmp_path, model, keep_all=keep_all).status == "infeasible"
    else:
        assert plan(tmp_path, model, keep_all=keep_all)["objective"] == pytest.approx(expected, rel=2e-6, abs=1e-5)


@pytest.mark.parametrize("seed", [100 + seed for seed in seeds(6)])
def test_adding_a_rule_never_lowers_the_cost(tmp_path, seed):
    model = ruled_fleet(seed) | {"whole_vehicles": False}
    before = solve_model(tmp_path, model).objective
    model["rules"]["one more"] = random_rule(random.Random(seed), list(model["vehicles"]))
    after = solve_model(tmp_path, model).objective
    assert after is None or after >= before - 1e-6 * abs(before)


@pytest.mark.parametrize("seed", seeds(3))
def test_rules_convert_without_loss(tmp_path, seed):
    assert_round_trips(tmp_path, save(tmp_path, ruled_fleet(seed)))


def test_in_a_workbook_a_rule_reads_like_its_sentence(tmp_path):
    rule = "{count: owned, of: EV, at_least: 50%, share_of: owned, among: [VAN, EV], from: 2031}"
    genlcp.generate(save(tmp_path, with_rule(rule)), tmp_path / "x.xlsx")
    assert list(openpyxl.load_workbook(tmp_path / "x.xlsx")["rules"].values) == [
        ("rule", "count", "of", "at_least", "at_most", "share_of", "among", "from", "until", "for"),
        ("mine", "owned", "EV", 0.5, None, "owned", "VAN, EV", 2031, None, None),
    ]


@pytest.mark.parametrize(
    ("rule", "change", "reason"),
    [
        ("{count: owned, at_most: {2032: 3}}", (), "rule mine in 2032: 1 short (raise it from 3 to 4)"),
        (
            "{count: bought, of: EV, at_least: 2, until: 2030}",
            ("saving: 0}", "saving: 0, available: 2031}"),
            "rule mine in 2030: 2 too high (lower it from 2 to 0)",
        ),
        (
            "{count: used, of: EV, at_least: 75%, share_of: used, until: 2030}",
            ("any_of: [VAN, EV]", "vehicles: [VAN, EV], alternatives: [[1, 1]]"),
            "rule mine in 2030: 25% too high (lower it from 75% to 50%)",
        ),
        (
            "{count: age, of: VAN, at_most: 2.5, until: 2030}",
            ("inherited", "min_age: 5, last_available: 2029, inherited"),
            "rule mine in 2030: 1.5 short (raise it from 2.5 to 4)",
        ),
        (
            "{count: used, at_most: 50%, share_of: owned, among: EV, until: 2030}",
            ("saving: 0}", "saving: 0, available: 2031}"),
            "rule mine in 2030: 4 too many, because the count of which it is a share is 0 (remove the rule for "
            "that period)",
        ),
    ],
)
def test_the_diagnosis_names_the_rule(tmp_path, rule, change, reason):
    solution = solve_model(tmp_path, with_rule(rule, edited(VANS, *[change] if change else [])))
    assert (solution.status, solution.reasons) == ("infeasible", [reason])


def test_the_diagnosis_names_a_minimum_order(tmp_path):
    model = edited(VANS, ("inherited", "min_order: 5, max_total: 4, inherited"), ("[VAN, EV]", "[VAN]"))
    (reason,) = solve_model(tmp_path, model).reasons
    assert re.fullmatch(r"minimum order \(min_order\) of VAN in 203\d: 1 too high \(lower it from 5 to 4\)", reason)


def test_the_diagnosis_speaks_only_of_what_the_planner_set(tmp_path):
    genlcp.generate(example_path("report"), tmp_path / "x.mps")
    runs = save(tmp_path, 'runs: [{name: a, forbid: ["*bought in*"]}, {name: b, forbid: ["*owned since*"]}]', "r.yaml")
    nothing_bought, nothing_owned = bbcav2.solve(tmp_path / "x.mps", runs=runs)
    assert nothing_bought.reasons
    assert all(re.match(r"task .* can be done|and \d+ more", reason) for reason in nothing_bought.reasons)
    assert [reason[:18] for reason in nothing_owned.reasons] == ["change what this r"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (with_rule("{count: owned, of: VNA, at_most: 3}"), "line 8: rules.mine.of.1: unknown type or group 'VNA'"),
        (with_rule("{count: owned, at_most: 3, share_of: used, among: [EV, X]}"), "rules.mine.among.2: unknown type"),
        (with_rule("{count: buyed, at_most: 3}"), "'buyed' is not a choice here"),
        (with_rule("{count: owned}"), "the rule sets no limit"),
        (with_rule("{count: owned, at_mots: 3}"), "Did you mean 'at_most'?"),
        (with_rule("{count: owned, at_most: {2030: 20%}}"), "20% is a percentage, but the rule does not say of what"),
        (with_rule("{count: age, at_most: 3, share_of: owned}"), "an average age cannot be a share"),
        (with_rule("{count: owned, at_most: 3, among: EV}"), "Add share_of"),
        (with_rule("{count: owned, at_most: 3, from: 31}"), "rules.mine.from: the year 31 has no century"),
        (VANS + "groups: {ALL: [VAN, EVV]}", "groups.ALL.2: unknown vehicle 'EVV'"),
        (VANS + "groups: {VAN: [EV]}", "is the name of a type too"),
        (VANS + "groups: {NONE: []}", "the group is empty"),
        (edited(VANS, ("saving: 0}", "saving: 0, made_from: VNA}")), "vehicles.EV.made_from: unknown vehicle 'VNA'"),
        (edited(VANS, ("saving: 0}", "saving: 0, made_from: EV}")), "in a circle: EV from EV"),
        (
            edited(VANS, ("saving: 0}", "saving: 0, made_from: VAN}"), ("inh", "made_from: EV, inh")),
            "in a circle: VAN from EV from VAN",
        ),
        (
            edited(VANS, ("saving: 0}", "saving: 0, made_from_ages: [1, 2]}")),
            "this key has no effect without made_from",
        ),
    ],
)
def test_one_mistake_is_one_fault(tmp_path, text, message):
    said = refusal(tmp_path, text)
    assert message in said
    assert "\n" not in said


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (with_rule("{count: owned, at_most: 9, from: 2040}"), "this rule applies in no period"),
        (with_rule("{count: owned, at_most: {2040: 9}}"), "this rule applies in no period"),
        (with_rule("{count: sold, at_most: 9, from: 2032}"), "The last period has no sales"),
        (with_rule("{count: sold, at_most: 20, share_of: owned}"), "If 20% is meant"),
        (
            edited(VANS, ("tasks:", "  C: {life: 1, unit_cost: 1, operating_cost: 1, equipment: true}\ntasks:")),
            "saves 90%",
        ),
    ],
)
def test_each_warning(tmp_path, text, message):
    (warning,) = warnings_of(tmp_path, text)
    assert message in warning


def of_type(tables, table, name):
    (row,) = (row for row in tables[table] if row["vehicle"] == name)
    return [value for key, value in row.items() if key.isdigit()]


def of_all(tables, table):
    return [sum(each) for each in zip(*(of_type(tables, table, name) for name in ("DIESEL", "ELECTRIC")), strict=True)]


def is_share(parts, shares, wholes):
    return all(part >= share * whole - 1e-6 for part, share, whole in zip(parts, shares, wholes, strict=False))


KEPT_TO = [
    lambda t: is_share(of_type(t, "purchased", "ELECTRIC"), [0.25] * 2 + [0.5] * 4 + [1] * 4, of_all(t, "purchased")),
    lambda t: (
        is_share(of_all(t, "on_hand"), [5] * 9, of_all(t, "disposed"))
        and t["disposed"][0]["at_once"] <= of_all(t, "on_hand")[0] / 5 + 1e-6
    ),
    lambda t: of_type(t, "purchased", "ELECTRIC")[1] >= 10,
    lambda t: min(of_all(t, "stored")) >= 6 - 1e-6,
    lambda t: max(row["average_age"] for row in t["ages"]) <= 7 + 1e-6,
    lambda t: len(t["on_hand"]) > 2 and of_type(t, "on_hand", "CHARGER")[1] == pytest.approx(5),
    lambda t: len(t["used"]) > 2 and any(of_type(t, "used", "LEASED")),
    lambda t: "rebuilt" in t and any(of_type(t, "rebuilt", "OVERHAULED")),
    lambda t: all(1000 - 1e-6 <= row["outlay"] <= 4000 + 1e-6 for row in t["procurement"]),
    lambda t: all(count == 0 or count >= 20 - 1e-6 for count in of_type(t, "purchased", "DIESEL")),
]


@pytest.fixture(scope="module")
def cookbook(tmp_path_factory):
    """The model that the recipes add to, its plan's tables, and the recipes."""
    base, *recipes, _ = map(yaml.safe_load, blocks(ROOT / "docs/analyst/recipes.md", "yaml"))
    return base, plan(tmp_path_factory.mktemp("base"), base)["tables"], recipes


@pytest.mark.parametrize("number", range(len(KEPT_TO)))
def test_each_recipe_does_what_its_heading_says(tmp_path, cookbook, number):
    base, tables, recipes = cookbook
    assert len(recipes) == len(KEPT_TO)
    assert not KEPT_TO[number](tables)
    found = plan(tmp_path, model := merged(base, recipes[number]))
    assert KEPT_TO[number](found["tables"])
    assert (warnings_of(tmp_path, model), found["warnings"]) == ([], [])


@pytest.mark.parametrize(
    ("extra", "rule", "least"),
    [
        ("learning_rate: 10%, resale: 45%", "{count: age, at_most: 2}", 80),
        ("learning_exponent: 0.5, end_credit: 0.6", "{count: owned, of: NEW, share_of: owned, at_least: 99%}", 990),
    ],
)
def test_the_bound_leaves_room_for_a_rule_even_where_idle_vehicles_pay(tmp_path, extra, rule, least):
    model = f"""years: [2027, 2027]
vehicles:
  OLD: {{life: 20, unit_cost: 10, operating_cost: 1, inherited: {{2018: 10}}, min_age: 15, last_available: 2020}}
  NEW: {{life: 10, unit_cost: 10, operating_cost: 1, {extra}}}
tasks: {{T: {{demand: 10, any_of: [OLD, NEW]}}}}
rules: {{R: {rule}}}"""
    assert solve_model(tmp_path, model).columns["X02"] >= least - 1e-6
    assert "vehicles that never work" in "".join(warnings_of(tmp_path, model))
