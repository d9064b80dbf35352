"""The questions of a budget meeting, and the sheets that are handed over."""

import openpyxl
import pytest

import fleetplan
import genlcp
from tests.manual.reader import DOCS
from tests.repgen.test_page import awkward_city
from tests.support import call, save

EXPORT = DOCS / "manager/export.csv"
YEARS = "years=[2027,2034]"
TRUCKS = {
    "years": [2027, 2029],
    "unit": "$",
    "budget": 2100,
    "budget_carryover": False,
    "vehicles": {
        "Truck": {
            **{"life": 4, "unit_cost": 1000, "operating_cost": 100, "resale": [500, 400, 300, 200, 150, 120]},
            **{"overdue_cost": 50, "replace_with": ["Truck"], "end_credit": "economic"},
        }
    },
    "roster": [
        {"id": "worn", "type": "Truck", "year": 2022, "operating_cost": 900},
        {"id": "tired", "type": "Truck", "year": 2022, "operating_cost": 600},
        {"id": "fair", "type": "Truck", "year": 2022, "operating_cost": 400},
        {"id": "sound", "type": "Truck", "year": 2022, "operating_cost": 100},
        {"id": "huge", "type": "Truck", "year": 2022, "operating_cost": 9000, "price": 3000},
        {"id": "young", "type": "Truck", "year": 2026},
    ],
}


def shown_sheets(book):
    return [sheet.title for sheet in book if sheet.sheet_state == "visible"]


def test_the_ranking_says_why_this_truck_and_not_that_one():
    """A new truck costs (1,000 - 200 + 4 * 100) / 4 = 300 a year, and an old one loses 150 - 120 of its resale."""
    ranking = fleetplan.plan(TRUCKS).tables["ranking"].set_index("id")
    parts = ["repairs", "lost_resale", "penalty", "new_vehicle", "delay_cost", "share", "cut_off"]
    assert list(ranking.loc["worn", parts]) == pytest.approx([900, 30, 50, -300, 680, 0.68, 0.38])
    assert ranking.verdict.to_dict() == {
        "huge": "waits, since it did not fit the money",
        "worn": "bought",
        "tired": "bought",
        "fair": "waits, since it is below the cut-off",
        "sound": "waits, since keeping it costs less",
    }


def test_a_vehicles_story_has_true_words(tmp_path):
    fleetplan.plan(TRUCKS).write(tmp_path / "x.html")
    page = (tmp_path / "x.html").read_text("utf-8")
    assert "The life of young ends in 2029." in page
    assert "The life of worn ended in 2025. It is overdue already" in page
    assert ("At unit cost" in page, "<td class=text>due<" in page) == (False, False)


def test_a_cut_is_measured_from_the_models_own_budget_with_cash_and_penalty_apart(tmp_path):
    save(tmp_path, TRUCKS)
    own, cut = (fleetplan.plan(TRUCKS | {"budget": each}).tables["against_the_rule"].iloc[0] for each in (2100, 1050))
    changes = f"needs ${cut.cash - own.cash:,.0f} more cash and has ${cut.penalty - own.penalty:,.0f} more penalty"
    for budgets, name in (("50%,100%", "50%"), ("50%", "50%"), ("1050,100%", "$1,050")):
        said = " ".join(call("fleetplan", "x.yaml", "--budgets", budgets, cwd=tmp_path).output.split())
        page = (tmp_path / "x-budgets.html").read_text("utf-8")
        assert all(f"Against Budget 100%, Budget {name} {changes}" in each for each in (said, page))
        assert "year sooner" not in page


def test_an_amount_leaves_the_funds_as_they_are(tmp_path):
    save(tmp_path, TRUCKS | {"funds": {"all": {"income": 1500, "keeps_resale": False}}})
    assert call("fleetplan", "x.yaml", "--budgets", "4200,200%", cwd=tmp_path).exit_code == 0
    _, *rows = openpyxl.load_workbook(tmp_path / "x-budgets.xlsx")["funds"].values
    assert {row[0]: row[4] for row in rows} == {"Budget $4,200": 1500, "Budget 200%": 3000}


@pytest.mark.parametrize(("budgets", "said"), [("150,000", "commas"), ("15,100%", "under 1%"), ("900,900", "twice")])
def test_a_budget_that_is_mistyped_is_refused(tmp_path, budgets, said):
    save(tmp_path, TRUCKS)
    done = call("fleetplan", "x.yaml", "--budgets", budgets, cwd=tmp_path)
    assert (done.exit_code, said in done.output) == (2, True)


def test_what_pins_cost_is_on_the_terminal_and_the_page(tmp_path):
    genlcp.draft(EXPORT, tmp_path / "free.xlsx", overrides=[YEARS, "gap=1%"])
    genlcp.generate(tmp_path / "free.xlsx", tmp_path / "x.xlsx", overrides=["roster.0301.keep_until=2033"])
    for option, value, page, words in (
        ("--scenario", "without pins", "x-scenarios.html", "less penalty"),
        ("--since", "free.xlsx", "x-changes.html", "more penalty"),
    ):
        said = " ".join(call("fleetplan", "x.xlsx", option, value, cwd=tmp_path).output.split())
        assert words in said and words in (tmp_path / page).read_text("utf-8")


def test_one_cell_sets_an_electric_target(tmp_path):
    genlcp.draft(EXPORT, tmp_path / "x.xlsx", electric=True, overrides=[YEARS, "gap=1%"])
    book = openpyxl.load_workbook(tmp_path / "x.xlsx")
    assert book["assumed"]["A3"].value.startswith("The electric target")
    book["assumed"]["B3"] = "75% by 2033"
    book.save(tmp_path / "x.xlsx")
    shares = []
    for scenario in (None, "like for like"):
        owned = fleetplan.plan(tmp_path / "x.xlsx", scenario=scenario).tables["on_hand"].set_index("vehicle")["2033"]
        shares.append(owned[owned.index.str.endswith(" EV")].sum() / 18)  # the two dump trucks have no such version
    assert shares[0] >= 0.75 and shares[1] == 0


def test_an_ambulance_goes_before_a_cart_that_is_twice_as_overdue(tmp_path):
    lines = ["Unit,Class,Year,Price", "cart,Utility cart,2015,$50000", "ambulance,Ambulance,2018,$50000"]
    model = genlcp.draft(save(tmp_path, "\n".join(lines), "x.csv"), price_rise=0, overrides=[YEARS, "budget=50000"])
    assert list(fleetplan.plan(model).tables["purchases"].id[:2]) == ["ambulance", "cart"]


def test_a_vehicle_that_was_replaced_already_is_flagged(tmp_path):
    statuses = ["Active", "Active", "Unit not returned P/U new unit", "To be replaced", "Replacement Program"]
    lines = [
        "Unit,Class,Year,Status,Plate,Model,Make",
        *(f"V{at},Van,2012,{each},P{at},Transit,Ford" for at, each in enumerate(statuses)),
    ]
    result = fleetplan.plan(genlcp.draft(save(tmp_path, "\n".join(lines), "x.csv"), overrides=[YEARS]))
    listed = result.tables["replacements"].set_index("id")
    assert list(listed.index[listed.remark.str.contains("replaced already")]) == ["V2"]
    assert listed.details["V2"] == "P2 Ford"
    result.write(tmp_path / "x.txt")
    assert "Replaced already: the status of 1 vehicle" in (tmp_path / "x.txt").read_text("utf-8")


def test_the_sheets_to_print_add_up(tmp_path):
    result = fleetplan.plan(awkward_city())
    result.write(tmp_path / "x.xlsx")
    book = openpyxl.load_workbook(tmp_path / "x.xlsx")
    outlays = [round(each) for each in result.tables["procurement"].outlay]
    _, *rows = book["Print capital plan"].values
    *departments, total = rows[: [row[0] for row in rows].index("Total") + 1]
    assert [sum(column) for column in list(zip(*departments, strict=True))[1:]] == [*outlays, sum(outlays)]
    assert list(total[1:]) == [*outlays, sum(outlays)]
    assert all(sum(row[1:-1]) == row[-1] for row in departments)

    headings, *lines, total = book["Print next year"].values
    cost = headings.index("Cost")
    for are_totals in (False, True):
        assert sum(line[cost] or 0 for line in lines if line[0].startswith("Total") == are_totals) == total[cost]
    assert total[cost] == outlays[0]
    assert len(shown_sheets(book)) <= 12
    assert (book["stored"].sheet_state, book["purchases"].column_dimensions["A"].hidden) == ("hidden", True)
    assert all(sheet.sheet_properties.pageSetUpPr.fitToPage for sheet in book)


def test_a_draft_shows_ten_sheets_with_lists_to_choose_from_and_an_update_keeps_them(tmp_path):
    genlcp.draft(EXPORT, tmp_path / "x.xlsx", electric=True, overrides=[YEARS])
    genlcp.update(tmp_path / "x.xlsx", EXPORT, tmp_path / "next.xlsx", overrides=[YEARS])
    for name in ("x.xlsx", "next.xlsx"):
        book = openpyxl.load_workbook(tmp_path / name)
        assert (len(shown_sheets(book)), book["per_distance"].sheet_state) == (10, "hidden")
        offered = {}
        for each in book["roster"].data_validations.dataValidation:
            sheet, cells = each.formula1.split("!")
            heading = book["roster"].cell(1, next(iter(each.sqref)).min_col).value
            offered[heading] = {cell.value for (cell,) in book[sheet][cells.replace("$", "")]}
        assert offered["group"] == {"Health", "Parks", "Police", "Streets"}
        assert {"Pickup", "Sedan EV"} < offered["type"]
        assert "out of sight" not in call("genlcp", name, "--check", cwd=tmp_path).output
    assert "power" in set(fleetplan.plan(tmp_path / "x.xlsx", gap=0.05).tables["resources"].resource)


def test_next_years_list_names_what_must_be_ordered_for_later(tmp_path):
    model = TRUCKS | {"vehicles": {"Truck": TRUCKS["vehicles"]["Truck"] | {"lead_time": 1}}}
    fleetplan.plan(model).write(tmp_path / "x.xlsx")
    headings, *rows = openpyxl.load_workbook(tmp_path / "x.xlsx")["Print next year"].values
    shown = [[row[headings.index(each)] for each in ("Id", "Arrives", "Cost")] for row in rows]
    assert shown == [["worn", 2028, 1000], ["tired", 2028, 1000], [None, None, 2000]]


def test_the_ranking_counts_the_price_less_its_grant():
    model = TRUCKS | {"vehicles": {"Truck": TRUCKS["vehicles"]["Truck"] | {"grant": 200}}}
    assert list(fleetplan.plan(model).tables["ranking"].set_index("id").loc["worn", ["price", "share"]]) == [800, 0.85]
