"""One plan for several futures."""

import json

import pytest

import bbcav2
import genlcp
import repgen
from tests.judges.scip_fleet import hedged_optimum
from tests.random_real_fleets import fleet_with_futures, real_fleet
from tests.support import assert_round_trips, call, cases, edited, make, plan, refusal, save, seeds, solve_model

WAIT_OR_BUY = """\
years: [2027, 2028]
vehicles:
  VAN: {life: 5, operating_cost: 0, unit_cost: {2027: 10, 2028: 16}}
tasks:
  HAUL: {demand: {2027: 1, 2028: 1}, any_of: [VAN]}
scenarios:
  quiet: {}
  boom: {tasks.HAUL.demand.2028: 3}
futures: {quiet: 75%, boom: 25%}
known_from: 2028
"""
"""A second van costs 10 now, or 16 if the boom comes. Waiting costs 10 + 25% × 32 = 18, and foresight 15."""


@pytest.mark.parametrize(("path", "expected"), cases("planning", "futures-"))
def test_known_optima(tmp_path, path, expected):
    found = plan(tmp_path, path, gap=1e-6, hedge=True)
    assert found["objective"] == pytest.approx(expected, rel=1e-5)
    chances = {row["future"]: row["chance"] for row in found["tables"]["futures"]}
    assert sum(chances[row["future"]] * row["total"] for row in found["tables"]["cost"]) == pytest.approx(
        expected, 1e-5
    )


@pytest.mark.parametrize("seed", seeds(3))
def test_random_futures_agree_with_scip_and_cost_no_less_than_foresight(tmp_path, seed):
    model, futures = fleet_with_futures(seed)
    expected = hedged_optimum(futures, model["known_from"])
    if expected is None:
        assert solve_model(tmp_path, model, hedge=True).status == "infeasible"
        return
    assert plan(tmp_path, model, gap=1e-6, hedge=True)["objective"] == pytest.approx(expected, rel=1e-5)
    foresight = sum(chance * solve_model(tmp_path, own, gap=1e-6).objective for chance, own in futures)
    assert expected >= foresight - 1e-5 * abs(foresight)


@pytest.mark.parametrize("seed", seeds(2))
def test_futures_that_are_alike_cost_the_plain_optimum(tmp_path, seed):
    model = real_fleet(seed) | {
        "scenarios": {"a": {}, "b": {}},
        "futures": {"a": "40%", "b": "60%"},
        "known_from": 2032,
    }
    hedged, plain = (solve_model(tmp_path, model, 1e-6, hedge=hedge) for hedge in (True, False))
    assert (hedged.status, hedged.objective) == (plain.status, pytest.approx(plain.objective, rel=1e-5))


def test_a_future_takes_vehicles_that_only_another_needs(tmp_path):
    model = edited(WAIT_OR_BUY, ("2028: 3}", "2028: 30}"), ("2028: 16}", "2028: 100}"))
    assert plan(tmp_path, model, hedge=True)["objective"] == pytest.approx(300)


@pytest.mark.parametrize(
    ("other", "known_from", "cost"),
    [
        (
            "{tasks.NOW.demand: {2027: 1, 2028: 0}, rules.none: {count: owned, of: OLD, at_most: 0, from: 2028}}",
            2028,
            116,
        ),
        ("{tasks.LATER.demand: {2027: 0, 2028: 10}}", 2029, 231),
    ],
)
def test_the_bounds_leave_room_for_what_one_future_rebuilds_and_another_keeps(tmp_path, other, known_from, cost):
    """Ten OLD that the second must be rid of, for 3 each; or ten for each future, of which both rebuild ten."""
    model = f"""years: [2027, 2028]
vehicles:
  OLD: {{life: 5, min_age: 5, last_available: 2027, unit_cost: 10, order_cost: 1, operating_cost: 0}}
  NEW: {{life: 5, made_from: OLD, available: 2028, unit_cost: 3, operating_cost: 0}}
tasks: {{NOW: {{demand: 0, any_of: [OLD]}}, LATER: {{demand: 0, any_of: [NEW]}}}}
scenarios: {{one: {{tasks.NOW.demand: {{2027: 0, 2028: 10}}}}, other: {other}}}
futures: {{one: 50%, other: 50%}}
known_from: {known_from}"""
    assert plan(tmp_path, model, hedge=True)["objective"] == pytest.approx(cost)
    assert solve_model(tmp_path, model, scenario="other", commit=tmp_path / "x.sol.json").status == "optimal"


def test_make_hedge_by_hand(tmp_path):
    printed = make(tmp_path, "-j2", "hedge", f"MODEL={save(tmp_path, WAIT_OR_BUY)}")
    assert "Expected cost 18.0000: proven optimal.\nCommit now to what follows, up to 2027." in printed
    assert "Perfect foresight would be worth 3.\nThe plan for quiet alone would cost 0 more" in printed
    assert "If boom comes (25%): 42.0000" in printed
    assert "side by side" not in printed
    solutions = sorted((tmp_path / "build").glob("*.sol.json"), reverse=True)
    rows = repgen.report(*solutions)["plans"][0]["tables"]["futures"]
    assert [(row["cost"], row["own_best"], row["regret"], row["unhedged"]) for row in rows] == [
        (10, 10, 0, 10),
        (42, 30, 12, 42),
    ]
    assert "If quiet comes (75%)" in (tmp_path / "build/x.hedged.html").read_text()


def test_a_plan_for_one_future_can_fail_in_another(tmp_path):
    path = save(tmp_path, edited(WAIT_OR_BUY, ("life: 5", "life: 5, last_available: 2027")))
    assert plan(tmp_path, path, hedge=True)["objective"] == 30
    genlcp.generate(path, tmp_path / "quiet.mps", scenario="quiet")
    bbcav2.solve(tmp_path / "quiet.mps")
    genlcp.generate(path, tmp_path / "boom.mps", scenario="boom", commit=tmp_path / "quiet.sol.json")
    assert call("bbcav2", "boom.mps", "--always-write", cwd=tmp_path).exit_code == 3
    printed = call("repgen", "x.sol.json", "boom.sol.json", cwd=tmp_path).output
    assert "The plan for quiet alone would fail if boom came." in printed
    with pytest.raises(genlcp.InputError, match="no plan to commit to"):
        genlcp.generate(path, tmp_path / "y.mps", commit=tmp_path / "boom.sol.json")


def test_with_no_hedged_plan_the_future_is_named(tmp_path):
    model = WAIT_OR_BUY + "budget: 12\nbudget_carryover: false\n"
    assert (
        solve_model(tmp_path, model, hedge=True).reasons[0].startswith("future boom: procurement budget in 2028: 16.8")
    )


def test_to_reject_a_type_is_to_buy_it_in_no_future(tmp_path):
    model = edited(
        WAIT_OR_BUY, ("[VAN]", "[VAN, CAR]"), ("tasks:", "  CAR: {life: 5, operating_cost: 0, unit_cost: 20}\ntasks:")
    )
    genlcp.generate(save(tmp_path, model), tmp_path / "x.mps", hedge=True)
    found = {each.name: each.objective for each in bbcav2.solve(tmp_path / "x.mps", sensitivity=True)}
    assert (found["Least cost"], found["Without VAN"]) == pytest.approx((18, 30))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("boom: 25%", "boom: 20%", "the chances add up to 95%"),
        ("boom: 25%", "bom: 25%", "there is no scenario 'bom'"),
        ("quiet: 75%, boom: 25%", "quiet: 75, boom: 25", "is too large"),
        ("known_from: 2028", "", "Add known_from"),
        ("known_from: 2028", "known_from: 28", "has no century"),
        ("futures: {quiet: 75%, boom: 25%}", "", "this key has no effect without futures"),
    ],
)
def test_the_keys_are_checked_without_hedge_too(tmp_path, old, new, message):
    assert message in refusal(tmp_path, edited(WAIT_OR_BUY, (old, new)))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("years: [2027, 2029]", "must agree on the periods"),
        ("vehicles.VAN.inherited: {2026: 1}", "must agree on the VAN inherited"),
        ("vehicles.CAR: {life: 1, unit_cost: 1, operating_cost: 1}", "must agree on the vehicle types"),
        ("known_from: 2027", "must agree on known_from"),
        ("vehicles.VAN.life: 0", "in the future quiet: vehicles.VAN.life"),
    ],
)
def test_futures_that_disagree(tmp_path, change, message):
    path = save(tmp_path, edited(WAIT_OR_BUY, ("quiet: {}", f"quiet: {{{change}}}")))
    with pytest.raises(genlcp.InputError, match=message):
        genlcp.generate(path, tmp_path / "x.mps", hedge=True)


def test_futures_survive_every_form(tmp_path):
    assert_round_trips(tmp_path, save(tmp_path, WAIT_OR_BUY))


def test_a_solution_whose_futures_differ_too_soon_is_refused(tmp_path):
    solve_model(tmp_path, WAIT_OR_BUY, hedge=True)
    data = json.loads((tmp_path / "x.sol.json").read_text())
    data["solutions"][0]["columns"] |= {"F2_X010102": 2, "F2_X010202": 1, "F2_S0101": 1}
    (tmp_path / "x.sol.json").write_text(json.dumps(data))
    with pytest.raises(repgen.InputError, match="own different VAN before they are known"):
        repgen.report(tmp_path / "x.sol.json")
