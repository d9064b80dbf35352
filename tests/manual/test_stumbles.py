"""What a fleet manager who follows the manual is told, after the slips and the surprises that are most likely."""

import random
import re

import openpyxl
import pytest
import yaml

import genlcp
import repgen
from tests.manual.reader import DOCS
from tests.support import call, merged, plan, refusal, save, solve_model, warnings_of

TOWN = yaml.safe_load("""
years: [2027, 2032]
unit: $
budget: 50000
budget_carryover: false
vehicles:
  Van: {life: 3, unit_cost: 40000, operating_cost: 1000, urgency: 20%, replace_with: [Van]}
roster:
  - {id: "01", type: Van, year: 2020, group: SPD}
  - {id: "02", type: Van, year: 2021, group: SPD}
  - {id: "03", type: Van, year: 2022, group: SPD}
  - {id: "04", type: Van, year: 2023, group: SPU}
""")


def town(**changes):
    return merged(TOWN, changes)


def pinned(**pins):
    return [{**TOWN["roster"][0], **pins}, *TOWN["roster"][1:]]


def said(folder, model):
    return " ".join(call("fleetplan", str(save(folder, model)), cwd=folder).output.split())


def test_a_pin_that_no_years_money_can_pay_for_needs_no_search(tmp_path):
    """The LP has a plan, since it can buy a third of the successor in each of three years."""
    solution = solve_model(tmp_path, town(budget=15000, roster=pinned(sell_by=2028)))
    assert (solution.status, solution.nodes) == ("infeasible", 0)
    assert "25,000 short (raise it from 15,000 to 40,000)" in solution.reasons[-1]
    assert solve_model(tmp_path, town(budget=40000, roster=pinned(sell_by=2028))).status == "optimal"


def test_a_large_fleet_is_not_asked_for_money_that_it_can_do_without(tmp_path, monkeypatch):
    """The dear van must go by 2029. Its successor can be kept to the end, so only one year is short."""
    monkeypatch.setattr("bbcav2.methods.diagnosis._MANY_ARCS", 0)
    rng = random.Random(1)
    roster = [
        {"id": f"v{at}", "type": "Van", "year": rng.randint(2015, 2026), "price": 1000 * rng.randint(35, 55)}
        for at in range(70)
    ]
    roster.append({"id": "dear", "type": "Van", "year": 2015, "price": 3_400_000, "sell_by": 2029})
    van = {"life": 8, "operating_cost": "3% to 9%"}
    model = town(years=[2027, 2041], discount_rate="4%", budget=3_000_000, roster=roster, vehicles={"Van": van})
    instead = solve_model(tmp_path, model).reasons[-1]
    assert (instead.count("short"), "400,000 short" in instead) == (1, True)


def test_a_budget_in_thousands(tmp_path):
    (warning,) = warnings_of(tmp_path, town(budget=50))
    assert "budget: it is 50 a year, but a typical vehicle costs 40,000" in warning
    assert warnings_of(tmp_path, town(budget=0, funds={"F": {"for": ["SPD"], "income": 20000}})) == []


def test_a_funds_income_is_set_against_the_prices_of_its_own_vehicles(tmp_path):
    roster = [*TOWN["roster"], {"id": "mower", "type": "Van", "year": 2025, "group": "Parks", "price": 6000}]
    assert warnings_of(tmp_path, town(roster=roster, funds={"F": {"for": ["Parks"], "income": 2000}})) == []
    (warning,) = warnings_of(tmp_path, town(roster=roster, funds={"F": {"for": ["Parks"], "income": 2}}))
    assert "it is 2 a year, but a typical vehicle costs 6,000" in warning


def test_a_misspelt_department_is_not_mistaken_for_another(tmp_path):
    message = refusal(tmp_path, town(funds={"Police": {"for": ["SDP"], "income": 40000}}))
    assert message.endswith("no position has the group 'SDP'. The roster's groups are: 'SPD', 'SPU'.")


@pytest.mark.parametrize("typed", ["Dec 2030", "31/12/2030", "soon"])
def test_a_date_where_a_year_belongs(tmp_path, typed):
    assert "is not a year. Write just the year" in refusal(tmp_path, town(roster=pinned(sell_by=typed)))


def test_a_fund_whose_money_the_budget_strands(tmp_path):
    funds = {"Police": {"for": ["SPD"], "balance": 200000, "income": 50000}}
    (warning,) = plan(tmp_path, town(funds=funds))["warnings"]
    assert "holds enough to replace all of its overdue vehicles, but they wait (Police in " in warning
    assert plan(tmp_path, town(funds=funds, budget=200000))["warnings"] == []


@pytest.mark.parametrize(
    ("budget", "income", "vehicles"),
    [
        (1e8, 100000, {"Van": {"urgency": "1%", "life": 5}}),  # keeping it is cheaper
        (50000, 100000, {"Van": {"urgency": "300%", "life": 6, "lead_time": 2}}),  # it is on order
        (60000, 50000, {"Van": {"replace_with": ["EV"]}, "EV": {"life": 3, "unit_cost": 90000, "operating_cost": 1}}),
    ],
)
def test_the_budget_is_not_blamed_for_a_wait_that_has_another_cause(tmp_path, budget, income, vehicles):
    funds = {"Police": {"for": ["SPD"], "income": income, "carryover": False}}
    model = town(years=[2027, 2030], budget=budget, funds=funds, vehicles=vehicles, roster=TOWN["roster"][:1])
    assert plan(tmp_path, model)["tables"]["ages"][0]["overdue"] == 1
    assert not re.search("cannot be spent|unspent", said(tmp_path, model))


def test_a_later_discount_does_not_hide_a_year_that_passes_its_budget(tmp_path):
    van = {"life": 5, "unit_cost": 50000, "operating_cost": 2000, "replace_with": ["Van"], "order_cost": 10000}
    car = van | {"unit_cost": 25000, "replace_with": ["Car"], "order_cost": 0, "order_discounts": {1: "30%"}}
    roster = [
        {"id": "A", "type": "Van", "year": 2022, "count": 2},
        {"id": "B", "type": "Car", "year": 2023, "count": 4},
    ]
    model = town(years=[2027, 2029], budget=100000, roster=roster) | {"vehicles": {"Van": van, "Car": car}}
    output = said(tmp_path, model)
    assert "the real outlay in 2027 is 110,000" in output
    assert "keeps within" not in output


def test_the_pins_and_a_fund_for_everyone_are_named(tmp_path):
    output = said(tmp_path, town(funds={"Police": {"income": 45000}}, roster=pinned(keep_until=2029)))
    assert "The plan keeps to the pins of 1 vehicle: 01." in output
    assert "Police has nothing under 'for', so it pays for 2 departments: SPD, SPU." in output


def test_the_workbook_opens_with_a_list_that_marks_pins_and_guessed_prices(tmp_path):
    assumed = {"vehicles.Van.unit_cost": {"value": "40000"}}
    roster = [{**TOWN["roster"][0], "sell_by": 2026}, {**TOWN["roster"][1], "price": 41000}]
    output = said(tmp_path, town(assumed=assumed, roster=roster))
    assert "$40,000 is at prices that are guesses. Check these vehicles first: 01 ($40,000)." in output
    book = openpyxl.load_workbook(tmp_path / "x-plan.xlsx")
    assert (book.sheetnames[3], "mix" in book.sheetnames) == ("replacements", False)
    headings, *rows = book["replacements"].values
    shown = [[row[headings.index(each)] for each in ("Id", "Last year", "Replaced in", "Remark")] for row in rows]
    assert shown == [["01", 2026, 2027, "sell_by 2026; the price is a guess"], ["02", 2027, 2028, None]]


def test_an_export_that_excel_has_saved_keeps_the_pins_and_tells_what_was_not_done(tmp_path, caplog):
    """The Pickups' ids lose their zeros, and the rest keep theirs. No vehicle was replaced as planned."""
    export = (DOCS / "manager/export.csv").read_text()
    settings = ["years=[2027, 2030]", "roster.0103.keep_until=2029", "roster.0101.sell_by=2026", "gap=2%"]
    genlcp.draft(DOCS / "manager/export.csv", tmp_path / "old.yaml", overrides=settings)
    save(tmp_path, export.replace("\n01", "\n1") + "0501,Sedan,Library,02-Feb-27,30000,100,900\n", "new.csv")
    with caplog.at_level("INFO", "genlcp"):
        model = genlcp.update(
            tmp_path / "old.yaml", tmp_path / "new.csv", tmp_path / "new.yaml", overrides=["years=[2028, 2031]"]
        )
    assert {row["id"]: row.get("keep_until") for row in model["roster"]}["0103"] == 2029
    assert [row["id"] for row in model["roster"]] == list(model["last_export"])
    assert "101 as 0101" in caplog.text
    assert "these departments are new: Library" in caplog.text

    assert "new in the roster: 1" in call("fleetplan", "new.yaml", "--since", "old.yaml", cwd=tmp_path).output
    solutions = [tmp_path / f"new-files/changes/{name}.sol.json" for name in ("before", "now")]
    changed = {row["id"]: row["changed"] or "" for row in repgen.report(*solutions)["comparison"]["changes"]}
    assert changed["0101"].startswith("was to be replaced in 2027, but is still here")
    assert not any("price" in each for each in changed.values())


def test_a_drafts_account_ends_with_its_warnings_and_names_an_antique(tmp_path):
    export = (DOCS / "manager/export.csv").read_text() + "Z1,Pickup,Parks,04-Aug-1958,,,\n"
    save(
        tmp_path,
        export + "".join(f"S{each},Sedan,Parks,02-Feb-24,29000,1,9\n" * (1 + each % 2) for each in range(160)),
        "export.csv",
    )
    output = call("genlcp", "--draft", "export.csv", "--set", "years=[2027,2036]", "-o", "x.xlsx", cwd=tmp_path).output
    assert output.splitlines()[-2].startswith("warning: export.csv: in 1 row (Z1 on line 22), the vehicle is over 30")
    assert "... (the draft has the whole list)." in output
    book = openpyxl.load_workbook(tmp_path / "x.xlsx")
    assert any("line 262)" in str(row[2]) for row in book["guide"].values)
    assert book["roster"].auto_filter.ref
    as_tables = call("genlcp", "--draft", "export.csv", "--set", "years=[2027,2036]", "-o", "x/", cwd=tmp_path).output
    assert "line 262)" in as_tables


def test_a_draft_shows_its_classes_and_what_it_left_unused_and_the_report_its_age(tmp_path):
    export = "Unit,Description,Year,Purchase Price,Replacement Vehicle Price\n"
    export += "1,FORD TAURUS,2018,25000,41000\n2,FORD TAURUS,2019,26000,41000\n3,FORD F150,2020,30000,52000\n"
    save(tmp_path, export, "old.csv")
    output = call("genlcp", "--draft", "old.csv", "--set", "years=[2027,2030]", "-o", "m.yaml", cwd=tmp_path).output
    assert "  Sedan (2, worth 66,000), such as 'FORD TAURUS'" in output
    assert 'add --column "replacement_cost=Replacement Vehicle Price"' in output
    assert "The newest vehicle on record is from 2020." in said(tmp_path, tmp_path / "m.yaml")
    save(tmp_path, export.replace("Replacement Vehicle Price", "Replacement parts cost"), "old.csv")
    assert "replacement_cost=" not in call("genlcp", "--draft", "old.csv", "--check", cwd=tmp_path).output


def test_the_divisions_of_a_department_are_named_first(tmp_path):
    groups = [*(f"Bureau {each}" for each in range(30)), "Fire Department - Field"]
    roster = [{"id": group, "type": "Van", "year": 2025, "group": group} for group in groups]
    message = refusal(tmp_path, town(roster=roster, funds={"Fire": {"for": ["Fire Department"]}}))
    assert "The roster's groups are: 'Fire Department - Field', 'Bureau 0'" in message


def test_the_summary_says_what_is_spent_and_why_a_funds_money_waits(tmp_path):
    """The budget buys one van in each of two years, and three are overdue."""
    funds = {"Police": {"for": ["SPD"], "income": 90000}}
    output = said(tmp_path, town(years=[2027, 2028], funds=funds, vehicles={"Van": {"end_credit": "economic"}}))
    assert "The plan spends $80,000 on vehicles, and keeps within the budget and every fund." in output
    assert "In 2027, Police leaves $50,000 unspent while its vehicles are overdue" in output
    ordering = town(vehicles={"Van": {"order_cost": 20000, "end_credit": "economic", "urgency": "100%"}})
    assert "keeps within" not in said(tmp_path, ordering)  # the budget does not count what orders cost


def test_the_list_says_when_mileage_has_set_the_due_year(tmp_path):
    roster = [{"id": str(miles), "type": "Van", "year": 2026, "distance": miles} for miles in (10000, 30000)]
    found = plan(tmp_path, town(roster=roster, vehicles={"Van": {"life_distance": 60000}}))
    lines = {row["id"]: (row["due"], row["remark"]) for row in found["tables"]["replacements"]}
    assert lines == {"10000": (2028, None), "30000": (2027, "its mileage makes it due sooner")}


def test_the_guessed_prices_to_check_are_those_of_all_the_first_years_orders(tmp_path):
    """The rule splits the row between two successors, and both arrive a year after they are ordered."""
    van = {"lead_time": 1, "urgency": "300%", "replace_with": ["Van", "EV"]}
    vehicles = {"Van": van, "EV": {"life": 3, "unit_cost": 50000, "operating_cost": 1000, "lead_time": 1}}
    model = town(
        years=[2027, 2029],
        budget=1e6,
        vehicles=vehicles,
        roster=[{**TOWN["roster"][0], "count": 2}],
        rules={"one": {"count": "bought", "of": ["Van"], "at_most": 1}},
        assumed={"vehicles.Van.unit_cost": {"value": "40000"}, "vehicles.EV.unit_cost": {"value": "50000"}},
    )
    assert "orders in 2027, $90,000 is at prices that are guesses" in said(tmp_path, model)
