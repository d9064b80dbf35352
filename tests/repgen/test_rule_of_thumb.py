"""The rule of thumb, and what a plan is said to save over it."""

import pytest

from bbcav2.settings import Settings
from fleetplan.pipeline import Pipeline
from genlcp.sources import Source, load
from lcp_common.fleet.plan import plan_of_purchases
from lcp_common.fleet.rule_of_thumb import rule_of_thumb
from repgen.fleet.pricing.priced import Priced
from tests.random_positions import random_paying, random_positions
from tests.random_savings import random_savings
from tests.support import cases, plan, save, seeds


def ruled(folder, model):
    return Priced(rule_of_thumb(plan_of_purchases(load(Source(save(folder, model))).model, {})))


@pytest.mark.parametrize(("path", "expected"), cases("small"))
def test_the_rule_costs_what_another_program_found(tmp_path, path, expected):
    rule = ruled(tmp_path, path)
    assert rule.total_cost == pytest.approx(expected["rule"], abs=0.01)
    assert (rule.flaws, rule.broken) == ([], [])


def vans(*rows, van=(), **settings):
    """A van of 2020 is due at the end of 2024, two years before the plan starts."""
    roster = [{"id": name, "type": "Van", "year": 2020} | own for name, own in zip("ABCD", rows, strict=False)]
    vehicle = {"life": 5, "unit_cost": 100, "operating_cost": 10, "replace_with": ["Van"], "urgency": "10%"}
    return {
        "years": [2027, 2030],
        "budget_carryover": False,
        "vehicles": {"Van": vehicle | dict(van)},
        "roster": roster,
    } | settings


def arrivals(priced):
    holdings = priced.source.holdings
    fleet = priced.source.fleet
    bought = zip(holdings.position, holdings.year, holdings.arrival, priced.source.numbers, strict=True)
    return " ".join(
        f"{fleet.roster[position - 1].id * int(number)}{year}"
        for position, year, arrival, number in bought
        if arrival > 0
    )


POLICE = {"group": "Police"}
BY_HAND = {
    "the most overdue goes first": (vans({}, {"year": 2018}, budget=100), "A2028 B2027"),
    "a tie goes by the roster": (vans({}, {}, budget=100), "A2027 B2028"),
    "one that is not due waits": (vans({"year": 2024}, budget=100), "A2029"),
    "one that does not fit is passed over": (vans({"year": 2018, "price": 150}, {}, budget=100), "B2027"),
    "money that lapses buys nothing": (vans({}, budget=60), ""),
    "money that carries over is spent": (vans({}, {}, budget=60, budget_carryover=True), "A2028 B2030"),
    "a pin comes first": (vans({"year": 2018}, {"sell_by": 2026}, budget=100), "A2028 B2027"),
    "a pin holds one back": (vans({"keep_until": 2028}, budget=100), "A2029"),
    "an order for a new position": (vans({"year": 2029, "ordered": 2029}, budget=100), "A2029"),
    "one that must go does so while its type is on sale": (
        vans({"year": 2025}, van={"max_life": 5, "last_available": 2028}, budget=100),
        "A2028",
    ),
    "a row is replaced in parts": (vans({"count": 3}, budget=200), "AA2027 A2028"),
    "an order is placed ahead": (vans({}, {"year": 2024}, van={"lead_time": 1}, budget=100), "A2028 B2029"),
    "a loan takes from later years": (
        vans({}, {}, {}, van={"loan": {"years": 2, "rate": 0}}, budget=100),
        "A2027 B2027 C2029",
    ),
    "a fund pays only for its own": (
        vans(POLICE, {}, funds={"P": {"for": "Police", "balance": 0, "income": 40}}),
        "A2029 B2027",
    ),
    "a fund keeps what a sale fetches": (
        vans(POLICE, POLICE, van={"resale": 20}, funds={"P": {"for": "Police", "balance": 140, "income": 20}}),
        "A2027 B2028",
    ),
}


@pytest.mark.parametrize("case", BY_HAND)
def test_the_rule_by_hand(tmp_path, case):
    model, expected = BY_HAND[case]
    rule = ruled(tmp_path, model)
    assert arrivals(rule) == expected
    assert (rule.flaws, rule.broken) == ([], [])


def test_pins_may_break_the_budget(tmp_path):
    rule = ruled(tmp_path, vans({"sell_by": 2026}, {"sell_by": 2026}, budget=100))
    assert arrivals(rule) == "A2027 B2027"
    assert [(each.when, each.margin) for each in rule.broken] == [("2027", -100)]


def test_the_report_says_what_the_rule_breaks(tmp_path):
    found = plan(tmp_path, vans({}, {}, rules={"few": {"count": "bought", "at_most": 1}}))
    mine, rule = found["tables"]["against_the_rule"]
    assert (mine["way"], mine["breaks"], rule["way"]) == ("plan", None, "rule")
    assert "few" in rule["breaks"]


def test_cash_and_penalty_by_hand(tmp_path):
    """B waits for a year. A van costs 100 / 5 + 10 a year, so B's 10 is topped up by 20, and by 3 × 10% of the 30."""
    model = vans({}, {}, budget=100, discount_rate=0)
    _, rule = plan(tmp_path, model)["tables"]["against_the_rule"]
    assert (rule["spending"], rule["paid_out"], rule["bought"], rule["overdue_years"]) == (200, 280, 2, 1)
    assert [rule[key] for key in ("total_cost", "cash", "penalty", "end_worth")] == pytest.approx([309, 280, 29, 0])


@pytest.mark.parametrize("draw", [random_positions, random_paying, random_savings])
def test_the_rule_is_a_plan_and_never_beats_the_optimum(tmp_path, draw):
    compared = 0
    for seed in seeds(12):
        pipeline = Pipeline(load(Source(save(tmp_path, draw(seed) | {"gap": 0.01}))), Settings())
        (solution,) = pipeline.batch.solve_all()
        if solution.has_plan:
            rule = Priced(rule_of_thumb(pipeline.priced(solution).source))
            assert rule.flaws == [], seed
            if not rule.broken:
                assert rule.total_cost >= solution.bound - 1e-6 * rule.turnover, seed
                compared += 1
    assert compared >= 3
