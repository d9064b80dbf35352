"""Lead times, loans and funds, the tables of a finance office, and what each budget buys."""

import openpyxl
import pandas as pd
import pytest
import yaml

import bbcav2
import genlcp
import repgen
from benchmarks.cities import city
from tests.judges.scip_fleet import fleet_optimum, hedged_optimum
from tests.random_positions import random_hedged, random_paying
from tests.support import (
    ROOT,
    TINY,
    assert_survives_a_form,
    blocks,
    call,
    cases,
    make,
    plan,
    refusal,
    run,
    save,
    seeds,
    solve_model,
    warnings_of,
)

pytestmark = pytest.mark.usefixtures("narrow_beams")


def van(**keys):
    """One van of 40,000, with a life of 8 and 8,000 back, in its fourth year."""
    vehicle = {"life": 8, "unit_cost": 40000, "operating_cost": 0, "resale": 8000, "replace_with": ["VAN"]}
    roster = [{"id": "01", "type": "VAN", "year": 2024, "group": "Parks"}]
    return {"years": [2027, 2034], "vehicles": {"VAN": vehicle | {"min_age": 8} | keys}, "roster": roster}


def column(found, table, key):
    return [row[key] for row in found["tables"][table]]


@pytest.mark.parametrize(("path", "expected"), cases("positions", ("paying-", "funds-", "futures-lead-time")))
def test_known_optima_in_one_form_or_another(tmp_path, path, expected):
    found = plan(tmp_path, path, gap=1e-6, hedge=path.name.startswith("futures"))
    assert found["objective"] == pytest.approx(expected, rel=1e-5)
    assert_survives_a_form(tmp_path, path)


@pytest.mark.parametrize("seed", seeds(10))
def test_random_ways_of_paying_agree_with_the_judge(tmp_path, seed):
    model = random_paying(seed)
    if (expected := fleet_optimum(model)) is None:
        assert solve_model(tmp_path, model).status == "infeasible"
    else:
        assert plan(tmp_path, model)["objective"] == pytest.approx(expected, rel=2e-6)


@pytest.mark.parametrize("seed", seeds(2))
def test_random_hedged_ways_of_paying_agree_too(tmp_path, seed):
    model, futures = random_hedged(seed, paying=True)
    if (expected := hedged_optimum(futures, model["known_from"])) is None:
        assert solve_model(tmp_path, model, hedge=True).status == "infeasible"
    else:
        assert plan(tmp_path, model, hedge=True)["objective"] == pytest.approx(expected, rel=2e-6)


def test_an_order_that_is_placed_before_the_future_is_known_is_the_same_in_all(tmp_path):
    model = van(lead_time=2, min_age=0, overdue_cost=100) | {"futures": {"calm": 0.5, "hard": 0.5}, "known_from": 2031}
    model["scenarios"] = {"calm": {}, "hard": {"vehicles.VAN.overdue_cost": 1e6}}
    assert plan(tmp_path, model, scenario="calm")["tables"]["purchases"] == []
    purchases = plan(tmp_path, model, hedge=True)["tables"]["purchases"]
    assert [(row["future"], row["ordered"], row["year"]) for row in purchases] == [
        ("calm", 2030, 2032),
        ("hard", 2030, 2032),
    ]
    model["scenarios"]["hard"]["vehicles.VAN.lead_time"] = 3
    with pytest.raises(genlcp.InputError, match="must agree on the lead_time of VAN"):
        plan(tmp_path, model, hedge=True)


def test_a_loan_by_hand(tmp_path):
    """40,000 in five instalments at 10%, of which the first is paid at once, is 9,592.64 a year."""
    found = plan(tmp_path, van(loan={"years": 5, "rate": "10%"}))
    assert column(found, "procurement", "outlay") == pytest.approx([0] * 5 + [9592.64] * 3, abs=0.01)
    assert found["tables"]["cost"][-2]["period"] == "Loans still owed"
    assert found["tables"]["cost"][-2]["total"] == pytest.approx(2 * 9592.64, abs=0.01)
    assert sum(column(found, "cost", "total")) == pytest.approx(found["objective"])


def test_a_lead_time_moves_the_payment_and_the_report_says_what_the_last_years_lack(tmp_path):
    assert column(plan(tmp_path, van(lead_time=2)), "procurement", "outlay") == [0, 0, 0, 40000, 0, 0, 0, 0]
    assert "The plan orders no VAN in its last 2 years" in call("repgen", "x.sol.json", cwd=tmp_path).output


def test_a_fund_that_starts_with_its_reserve_and_gets_its_charges_pays_for_the_replacement(tmp_path):
    charges = plan(tmp_path, van())["tables"]["charges"]
    assert charges[0] == {"group": "Parks", "year": 2027, "charge": 4000, "reserve_needed": 12000}
    fund = {"balance": charges[0]["reserve_needed"], "income": {row["year"]: row["charge"] for row in charges}}
    found = plan(tmp_path, van() | {"funds": {"Reserve": fund}})
    assert column(found, "funds", "balance") == [16000, 20000, 24000, 28000, 32000, 4000, 8000, 12000]
    assert column(found, "fund_income", "least_income") == [pytest.approx((40000 - 8000 - 12000) / 6)]


def test_an_overdue_vehicle_is_not_charged_and_its_overdue_cost_is_not_cash(tmp_path):
    model = van(overdue_cost=500)
    model["roster"][0]["keep_until"] = 2034
    found = plan(tmp_path, model)
    assert column(found, "charges", "charge") == [4000] * 5 + [0] * 3
    assert column(found, "charges", "reserve_needed")[-3:] == [32000] * 3
    assert (found["tables"]["cost"][-2]["overdue"], column(found, "group_costs", "total")) == (500, [0])


@pytest.mark.parametrize("fund", [{"interest": "5%", "reserve": 3000, "balance": 9000}, {"carryover": False}])
def test_the_least_level_income_is_enough_and_no_less_is(tmp_path, fund):
    model = van() | {"inflation": "2%", "funds": {"Reserve": fund | {"income": 50000}}}
    (least,) = column(plan(tmp_path, model), "fund_income", "least_income")
    assert solve_model(tmp_path, model, overrides=[f"funds.Reserve.income={least + 0.01}"]).status == "optimal"
    short = solve_model(tmp_path, model, overrides=[f"funds.Reserve.income={least - 5}"])
    assert short.status == "infeasible"
    assert all(
        reason.startswith("income of the fund Reserve in 20") and " short " in reason for reason in short.reasons
    )


def test_a_fund_that_cannot_be_met_is_named_with_its_year_and_its_shortfall(tmp_path):
    solution = solve_model(tmp_path, van() | {"funds": {"Parks": {"income": 30000, "carryover": False}}})
    assert list(solution.reasons) == ["income of the fund Parks in 2032: 2,000 short (raise it from 30,000 to 32,000)"]


def test_the_economic_life_by_hand(tmp_path):
    """Kept for n years, a van of 50 that costs k to run at age k costs 50 / n + (n + 1) / 2 a year."""
    model = van(unit_cost=50, resale=0, operating_cost=1, operating_growth=1, life=6, urgency="90%")
    model["roster"].append({"id": "02", "type": "VAN", "year": 2021})
    (row,) = plan(tmp_path, model)["tables"]["lives"]
    assert (row["life"], row["economic_life"], row["annual_cost"], row["past_life"]) == (6, 10, 10.5, 0.5)
    (row,) = plan(tmp_path, model, overrides=["vehicles.VAN.urgency=", "vehicles.VAN.overdue_cost=30"])["tables"][
        "lives"
    ]
    assert row["economic_life"] == 6


def test_the_capital_plan_the_funds_and_the_list_add_up_to_one_another(tmp_path):
    model = city(3, 60, years=8, money=None) | {"inflation": "2%"}
    model["funds"] = {"Safety": {"for": ["Police", "Fire"], "income": 900000}, "Works": {"for": "Parks", "income": 2e5}}
    model["programs"] = {"Depot": {"vehicles": ["Patrol"], "development_cost": 1000}}
    plan(tmp_path, model, gap=1e-2)
    call("repgen", "x.sol.json", "-o", "x.xlsx", cwd=tmp_path)
    sheets = pd.read_excel(tmp_path / "x.xlsx", sheet_name=None)
    capital = sheets["capital_plan"].drop(columns=["Plan", "Group"]).fillna({"Fund": ""}).groupby("Fund").sum()
    listed = sheets["purchases"].fillna({"Fund": ""}).pivot_table("Cost", "Fund", "Year", "sum", fill_value=0)
    paid = sheets["funds"].pivot_table("Payments", "Fund", "Year", "sum")
    assert capital.loc[paid.index].to_numpy() == pytest.approx(paid.to_numpy())
    assert listed.loc[paid.index].to_numpy() == pytest.approx(paid.to_numpy())
    assert capital.sum().to_numpy() == pytest.approx(sheets["procurement"]["Real outlay"].to_numpy())
    assert capital.sum().sum() - listed.sum().sum() == pytest.approx(1000)  # the depot is in no fund, and on no list
    call("repgen", "x.sol.json", "-o", "x.html", cwd=tmp_path)
    for title in (
        "Spending on vehicles, by department",
        "What each fund holds",
        "Charges to groups",
        "by the age at replacement",
    ):
        assert title in (tmp_path / "x.html").read_text()


def test_a_city_whose_departments_have_budgets_of_their_own_keeps_to_them_all(tmp_path):
    model = city(6, 420, years=8, money=None)
    groups = sorted({row["group"] for row in model["roster"]})
    model["funds"] = {name: {"for": name, "income": 650000, "carryover": False} for name in groups}
    found = plan(tmp_path, model, gap=2e-2)
    assert min(column(found, "funds", "balance")) >= -1e-6
    assert found["objective"] > 1.02 * plan(tmp_path, model | {"funds": {}})["objective"]


def test_a_budget_that_keeps_a_vehicle_waiting_is_said_to_bind(tmp_path):
    model = van(overdue_cost=90000) | {"budget": {2027: 25000, 2033: 50000}, "budget_carryover": False}
    plan(tmp_path, model)
    assert (
        "These limits hold the plan back: procurement budget (2032)."
        in call("repgen", "x.sol.json", cwd=tmp_path).output
    )


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_each_budget_has_the_optimum_of_the_model_with_that_budget_typed_in(tmp_path, jobs):
    def with_money(share):
        model = city(4, 12, years=6, money=None)
        model["roster"][0]["sell_by"] = 2027
        fund = {"for": ["Police", "Parks"], "income": {2027: 60000 * share, "growth": "2%"}, "balance": 20000}
        return model | {"budget": 150000 * share, "funds": {"Some": fund}}

    genlcp.generate(with_money(1), tmp_path / "b.mps")
    done = run("bbcav2", "b.mps", "--budgets", "130%,0%,70%", "--gap", "1e-7", "--jobs", jobs, cwd=tmp_path)
    assert done.returncode == 0
    report = repgen.report(tmp_path / "b.sol.json")
    rows = report["comparison"]["budgets"]
    assert [(row["plan"], row["status"]) for row in rows] == [
        ("Budget 130%", "optimal"),
        ("Budget 0%", "infeasible"),
        ("Budget 70%", "optimal"),
    ]
    typed_in = [plan(tmp_path, with_money(share)) for share in (1.3, 0.7)]
    assert [rows[0]["cost"], rows[2]["cost"]] == pytest.approx([each["objective"] for each in typed_in], rel=1e-6)
    assert rows[0]["cost"] < rows[2]["cost"]
    assert rows[2]["backlog"] == report["plans"][2]["tables"]["ages"][-1]["replacement_cost"]
    first = [{row["id"] for row in report["plans"][at]["tables"]["purchases"] if row["year"] == 2027} for at in (0, 2)]
    assert {row["id"] for row in report["comparison"]["in_every_plan"]} == first[0] & first[1]


def test_budgets_of_pools_by_period_resume_from_a_checkpoint(tmp_path):
    model = yaml.safe_load(TINY)
    for period in model["periods"]:
        period["budget"] = 30
    genlcp.generate(model, tmp_path / "x.mps")
    for _ in range(2):
        solutions = bbcav2.solve(tmp_path / "x.mps", budgets=[0.1, "200%"], checkpoint=tmp_path / "x.checkpoint")
        assert [(each.budget, each.status) for each in solutions] == [(0.1, "infeasible"), (2, "optimal")]
    assert [row["budget"] for row in repgen.report(tmp_path / "x.sol.json")["plans"][1]["tables"]["procurement"]] == [
        60
    ] * 3


@pytest.mark.parametrize(
    ("budgets", "said"),
    [
        ("70,100", "'70' is out of range"),
        ("70%,much", "is not a number"),
        ("1,100%", "given twice"),
        ("70%", "no budget"),
    ],
)
def test_wrong_budgets(tmp_path, budgets, said):
    genlcp.generate(van(), tmp_path / "x.mps")
    with pytest.raises(bbcav2.InputError, match=said):
        bbcav2.solve(tmp_path / "x.mps", budgets=budgets)


def test_make_budgets(tmp_path):
    printed = make(tmp_path, "budgets", f"MODEL={save(tmp_path, van(overdue_cost=9000) | {'budget': 6000})}")
    assert "What each budget buys" in printed
    assert "The backlog under each budget" in (tmp_path / "build/x.budgets.html").read_text()


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"funds": {"A": {"for": "Prks"}}}, "the group 'Prks'. The roster's groups are: 'Parks'."),
        ({"funds": {"A": {"for": "Parks"}, "B": {"for": "Parks"}}}, "'Parks' is in the fund A too"),
        ({"funds": {"A": {}, "B": {}}}, "neither this fund nor A says which groups"),
        ({"funds": {"A": {"income": {2029: 5}}}}, "it starts in 2029, so 2027 has none"),
        ({"funds": {"A": {}}, "roster": []}, "a fund pays for positions, and the model has none"),
        (van(loan={"years": 5}), "a loan needs its years and its rate"),
        (van(loan={"years": 5, "rate": 6}), "loan.rate: '6' is too large"),
        (van(lead_time=1, learning_rate="5%"), "it cannot go with learning_rate"),
        (van(lead_time=6), "(id '01'): it needs a vehicle by 2032"),
        (
            van(lead_time=1) | {"roster": [], "years": None, "periods": [{"first_year": 2027, "last_year": 2028}]},
            "for each year",
        ),
    ],
)
def test_what_is_refused(tmp_path, changes, said):
    assert said in refusal(tmp_path, van() | changes)


def test_one_key_of_a_loan_can_be_set(tmp_path):
    found = plan(tmp_path, van(loan={"years": 5, "rate": "10%"}), overrides=["vehicles.VAN.loan.rate=0"])
    assert column(found, "procurement", "outlay")[-1] == 8000


def test_a_stored_workbooks_own_sheet_of_funds_is_still_passed_over(tmp_path):
    book = openpyxl.load_workbook(ROOT / "fixtures/format-2/vans.xlsx")
    notes = book.create_sheet("Funds")
    notes.append(["Fund", "Balance", "Account number"])
    notes.append(["General", 5, "100-20"])
    book.save(tmp_path / "x.xlsx")
    assert "funds" not in plan(tmp_path, tmp_path / "x.xlsx")["tables"]


def test_the_recipe_for_cash_a_loan_or_a_lease(tmp_path):
    model = blocks(ROOT / "docs/analyst/recipes.md", "yaml")[-1]
    assert {row["type"] for row in plan(tmp_path, model)["tables"]["purchases"]} == {"Truck on loan", "Leased truck"}
    assert warnings_of(tmp_path, model) == []
