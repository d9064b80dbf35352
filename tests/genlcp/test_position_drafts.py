"""A draft of positions: what it holds, what it says is assumed, and how a planner corrects that."""

import logging

import openpyxl
import pandas as pd
import pytest

import fleetplan
import genlcp
from genlcp.drafting.classes import shipped_classes
from tests.support import CASES, FAULTS, assert_round_trips, edited, plan, refusal, run, save, warnings_of

EXPORTS = FAULTS / "exports"
YEARS = ["years=[2027, 2041]"]
EXPORT = """\
Unit,Description,Dept,In Service,Cost,Odometer
1,CARGO VAN,Parks,2019,30000,60000
2,CARGO VAN,Parks,2024,34000,21000
3,CARGO VAN,Parks,2022,,35000
4,PASSENGER VAN,Library,2023,50000,12000
5,PATROL UTILITY,Police,2024,55000,70000
6,TRAILER - BOAT,Parks,2015,,
7,WIDGET,Parks,2020,8000,
"""


def drafted(folder, export=EXPORT, output=None, **options):
    return genlcp.draft(save(folder, export, "export.csv"), output and folder / output, overrides=YEARS, **options)


def years_of(found):
    return {row["id"]: row["year"] for row in found["tables"]["replacements"]}


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("TRUCK - 12 YD DUMP - CLASS 8", "Heavy truck"),
        ("TRUCK DUMP CLASS 5", "Medium truck"),
        ("TRUCK MOUNTED SWEEPER", "Sweeper"),
        ("MEDIC AID VAN", "Ambulance"),
        ("Boat trailer", "Trailer"),
        ("2014 FORD F-150", "Pickup"),
        ("CHEVROLET 3/4 TON PU", "Pickup"),
        ("Ford Transit bus", "Bus"),
        ("Benne à ordures", "Refuse truck"),
        ("Löschfahrzeug", "Fire engine"),
        ("F250 W/ TRAILER HITCH", "Pickup"),
        ("TACOMA REFUSE SUPV", "Pickup"),
        ("RAM PROMASTER 2500", "Van"),
        ("KENWORTH T880 TRACTOR", "Heavy truck"),
        ("Vantage point", None),
    ],
)
def test_classes_by_words(text, name):
    assert shipped_classes().of_text(text) == name


def test_each_price_comes_from_the_nearest_source(tmp_path):
    model = drafted(tmp_path)
    raised = [30000 * 1.03**8, 34000 * 1.03**3]
    prices = [row.get("price") for row in model["roster"]]
    assert prices[:3] == pytest.approx([*raised, sum(raised) / 2], rel=1e-3)
    assert prices[5] is None
    assert model["vehicles"]["Trailer"]["unit_cost"] == pytest.approx(14100 * 1.03**14, rel=1e-2)
    assert prices[6] == pytest.approx(8000 * 1.03**7, rel=1e-3)
    assert [row["type"] for row in model["roster"]] == [*["Van"] * 4, "Police patrol", "Trailer", "Other"]
    of_prices = {path for path in model["assumed"] if path.endswith(("price", "unit_cost"))}
    assert of_prices == {"roster.3.price", "vehicles.Trailer.unit_cost", "roster.*.price", "resources.petrol.price"}


def test_a_replacement_cost_and_a_replacement_year_are_taken_as_they_are(tmp_path):
    rows = [
        "1,Van,2020,9000,41000,2028",
        "2,Van,2021,9000,42000,2029",
        "3,Van,2001,9000,43000,2030",
        "4,Van,2021,9000,,2031",
    ]
    model = drafted(tmp_path, "\n".join(["id,class,year,original_cost,est_replace_cost,est_replace_yr", *rows]))
    assert [row["price"] for row in model["roster"]] == [41000, 42000, 43000, pytest.approx(9000 * 1.03**6, rel=1e-3)]
    purchases = plan(tmp_path, model, scenario="replace at end of life")["tables"]["purchases"]
    assert [(row["id"], row["year"]) for row in purchases if row["id"] in "13"] == [
        ("1", 2028),
        ("3", 2030),
        ("1", 2036),
        ("3", 2038),
    ]


def test_a_class_with_no_price_never_gets_the_fleets_median():
    types = genlcp.draft(EXPORTS / "unpriced-class-gets-median.csv", overrides=YEARS)["vehicles"]
    assert types["Bicycle"]["unit_cost"] < 3000 < 1e6 < types["Fireboat"]["unit_cost"]


def test_the_van_that_is_driven_hard_goes_first(tmp_path):
    model = genlcp.draft(EXPORTS / "odometer-ignored.csv", overrides=[*YEARS, "budget=60000"])
    assert years_of(plan(tmp_path, model)) == {"A1": 2026, "A2": 2027}


def test_one_old_vehicle_does_not_lengthen_the_lives_of_the_rest(tmp_path):
    found = plan(tmp_path, genlcp.draft(EXPORTS / "oldest-sets-max-life.csv", overrides=YEARS))
    assert years_of(found) == {"A1": 2026, "A2": 2029, "A3": 2030}


def test_editing_a_life_is_the_only_edit_needed(tmp_path):
    model = genlcp.draft(EXPORTS / "life-edit-ignored.csv", overrides=YEARS)
    for life in (3, 5, 12):
        assert years_of(plan(tmp_path, model, overrides=[f"vehicles.Refuse.life={life}"])) == {"A1": 2024 + life}


@pytest.mark.parametrize("name", ["next-year-1.csv", "next-year-2.csv"])
def test_a_vehicle_that_is_gone_from_the_export_is_not_bought_back(tmp_path, name):
    model = genlcp.draft(EXPORTS / name, overrides=YEARS)
    assert {row["owned"] for row in plan(tmp_path, model)["tables"]["ages"]} == {len(model["roster"])}


def test_with_money_enough_every_class_is_replaced_on_time(tmp_path):
    rows = [f"{at},{name},2024" for at, name in enumerate(shipped_classes().classes)]
    found = plan(tmp_path, drafted(tmp_path, "\n".join(["id,class,year", *rows])), overrides=["budget="])
    assert {row["reason"] for row in found["tables"]["replacements"]} == {"due", "kept"}


def test_what_is_assumed_travels_in_every_form_and_opens_every_report(tmp_path):
    drafted(tmp_path, output="x.yaml")
    assert_round_trips(tmp_path, tmp_path / "x.yaml")
    assert "life: 10  # assumed: " in (tmp_path / "again.yaml").read_text()
    found = plan(tmp_path, tmp_path / "again.yaml", gap=None)
    spent = pd.DataFrame(found["tables"]["purchases"]).groupby("id").cost.sum()
    prices = f"the prices of 2 of 7 vehicles ({spent[['3', '6']].sum() / spent.sum():.0%} of the spending)"
    assert (
        f"not from your records: {prices}, all lives, all running costs, all resale values, the budget"
        in found["assumed"][0]
    )
    for form in ("x.txt", "x.html", "r.xlsx"):
        run("repgen", "x.sol.json", "-o", form, cwd=tmp_path)
    assert "These are assumed" in "".join((tmp_path / "x.txt").read_text().splitlines()[:5])
    assert prices in (tmp_path / "x.html").read_text()
    assert prices in openpyxl.load_workbook(tmp_path / "r.xlsx").worksheets[0]["B3"].value


def cell_beside(sheet, text, heading):
    """The cell under a heading, in the row that has this text."""
    (row,) = (row for row in sheet.iter_rows(min_row=2) if text in [cell.value for cell in row])
    return row[[cell.value for cell in sheet[1]].index(heading)]


@pytest.mark.parametrize(
    "place", [("vehicles", "Trailer", "life"), ("assumed", "vehicles.Trailer.life", "your value")], ids=lambda at: at[0]
)
def test_a_life_that_is_corrected_in_the_workbook_moves_its_vehicles_and_is_no_longer_assumed(tmp_path, place):
    drafted(tmp_path, output="x.xlsx")
    book = openpyxl.load_workbook(tmp_path / "x.xlsx")
    assert [cell.value for cell in book.worksheets[0]["D"][:2]] == ["path", "budget"]
    cell_beside(book[place[0]], *place[1:]).value = 19
    book.save(tmp_path / "y.xlsx")
    before, after = (plan(tmp_path, tmp_path / name, overrides=["budget="]) for name in ("x.xlsx", "y.xlsx"))
    assert (years_of(before)["6"], years_of(after)["6"]) == (2029, 2033)
    paths = [{row["path"] for row in each["tables"]["assumed"]} for each in (before, after)]
    assert paths[0] - paths[1] == {"vehicles.Trailer.life"}
    assert "the lives of 6 of 7 vehicles" in after["assumed"][0]


def test_a_guess_that_is_confirmed_is_no_longer_assumed(tmp_path):
    model = drafted(tmp_path)
    model["assumed"]["vehicles.Van.life"]["your_value"] = 10
    assert "vehicles.Van.life" not in [row["path"] for row in plan(tmp_path, model, gap=None)["tables"]["assumed"]]


@pytest.mark.parametrize(
    ("edits", "said"),
    [
        ([("assumed", "vehicles.Van.life", "value", 7)], "Type the right value under 'your value'"),
        ([("assumed", "vehicles.Van.life", "your value", "seven")], "sheet assumed, cell B"),
        ([("assumed", "vehicles.Van.life", "your value", 7), ("vehicles", "Van", "life", 8)], "is also changed at"),
        ([("assumed", "roster.*.price", "your value", 0.05)], "Draft again with --price-rise"),
    ],
)
def test_no_correction_is_lost_in_silence(tmp_path, edits, said):
    drafted(tmp_path, output="x.xlsx")
    book = openpyxl.load_workbook(tmp_path / "x.xlsx")
    for sheet, text, heading, value in edits:
        cell_beside(book[sheet], text, heading).value = value
    book.save(tmp_path / "x.xlsx")
    assert said in refusal(tmp_path, tmp_path / "x.xlsx")


def test_a_users_own_sheet_named_assumed_is_still_passed_over(tmp_path):
    book = openpyxl.load_workbook(FAULTS.parent / "format-2/vans.xlsx")
    book.create_sheet("assumed").append(["What we assume", "Who said so"])
    book.save(tmp_path / "x.xlsx")
    assert "assumed" not in plan(tmp_path, tmp_path / "x.xlsx")


def test_electric_successors_with_fuel_and_chargers(tmp_path):
    model = drafted(tmp_path, EXPORT + "8,SEDAN ELECTRIC,Library,2023,35000,20000\n", electric=True)
    tables = plan(tmp_path, model, gap=None, scenario="all electric")["tables"]
    successors = {row["id"]: row["successor"] for row in tables["replacements"]}
    assert [successors[each] for each in "1568"] == ["Van EV", "Police patrol EV", "Trailer", "Sedan EV"]
    levels = {row["resource"]: row for row in tables["resources"]}
    assert levels["petrol"]["2041"] == 0 < levels["co2"]["2041"] < levels["co2"]["2027"]
    assert [row["2041"] for row in tables["on_hand"] if row["vehicle"] == "Charger"] == [3]


@pytest.mark.parametrize(
    ("key", "value", "said"),
    [
        ("unit_cost", 90000, "3 of the 4 Van have a price of their own"),
        ("life", 7, "Van EV.life: it was drafted as the same as"),
    ],
)
def test_a_correction_that_does_less_than_it_seems_to_is_pointed_out(tmp_path, key, value, said):
    model = drafted(tmp_path, electric=True)
    assert warnings_of(tmp_path, model) == []
    model["vehicles"]["Van"][key] = value
    (warning,) = warnings_of(tmp_path, model)
    assert said in warning


def test_a_vehicle_that_no_years_budget_can_replace_is_named(tmp_path):
    (warning,) = plan(tmp_path, drafted(tmp_path), gap=None, overrides=["budget=58000"])["warnings"]
    assert warning.startswith("Never affordable: replacing 5 costs more")


def test_from_a_dataframe_with_its_doubts_logged(tmp_path, caplog):
    frame = pd.read_csv(save(tmp_path, EXPORT, "export.csv")).rename(columns={"Dept": "Who"})
    frame["In Service"] = pd.to_datetime(frame["In Service"].astype(str), format="%Y")
    model = genlcp.draft(frame, columns={"group": "Who"}, overrides=YEARS)
    assert model == drafted(tmp_path) | {"name": "FLEET", "export_columns": {"group": "Who"}}
    with caplog.at_level(logging.WARNING):
        genlcp.draft(frame.drop(columns="Cost"), overrides=YEARS)
    assert "NO PRICES" in caplog.text
    with pytest.raises(genlcp.InputError, match="a path, or a DataFrame"):
        genlcp.draft([1, 2])


def test_a_planners_own_classes(tmp_path):
    printed = run("genlcp", "--print-classes").stdout
    own = edited(printed, ("classes:\n", "classes:\n  Gadget: {words: [widg*], life: 4, price: 9000, resale: 5%}\n"))
    model = drafted(tmp_path, classes=save(tmp_path, own, "classes.yaml"))
    assert (model["roster"][6]["type"], model["vehicles"]["Gadget"]["life"]) == ("Gadget", 4)
    with pytest.raises(genlcp.InputError, match=r"classes.yaml, line \d+: classes.Gadget.life: this key is required"):
        drafted(tmp_path, classes=save(tmp_path, edited(own, ("life: 4, ", "")), "classes.yaml"))


@pytest.mark.skipif(not CASES.exists(), reason="the shared cases are not here")
def test_seattle_as_its_manager_would_read_it():
    model = genlcp.draft(CASES / "exports/seattle.csv", overrides=["years=[2016, 2030]"])
    roster = pd.DataFrame(model["roster"])
    value = roster.price.fillna(roster.type.map(lambda name: model["vehicles"][name]["unit_cost"]))
    assert (len(roster), len(model["vehicles"]) <= 60) == (4004, True)
    assert 250e6 < value.sum() < 450e6
    assert value[roster.type == "Other"].sum() < 0.1 * value.sum()
    assert value[roster.type == "Trailer"].max() < value[roster.type == "Fire engine"].median()
    assert model["vehicles"]["Police patrol"]["life"] == 5
    tables = fleetplan.plan(model).tables
    spending = tables["procurement"].outlay / model["budget"]
    assert spending.between(0.45, 1 + 1e-9).all()
    assert spending[-3:].mean() == pytest.approx(spending[6:9].mean(), abs=0.15)
    assert tables["ages"].overdue.iloc[-1] < 0.02 * tables["ages"].overdue.iloc[0]
