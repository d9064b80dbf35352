"""Updates that once went wrong in silence. The workbooks of these faults were drafted by commit 6ce15ae."""

import logging
import shutil

import openpyxl
import pytest
from openpyxl.cell.rich_text import CellRichText
from openpyxl.formatting.rule import CellIsRule
from openpyxl.styles import PatternFill

import genlcp
from tests.support import FAULTS, call, save

NOW, NEXT = "years=[2027,2031]", "years=[2028,2032]"


@pytest.fixture
def update(tmp_path, caplog):
    def update(model, export=None, output=None, **options):
        """Gives the roster by id, the model, and the account."""
        caplog.set_level(logging.INFO, "genlcp")
        caplog.clear()
        if export is None:
            model, export = (FAULTS / f"updating/update-{model}{ending}" for ending in (".xlsx", ".csv"))
        made = genlcp.update(model, save(tmp_path, export, "next.csv"), output, overrides=[NEXT], **options)
        return {row["id"]: row for row in made["roster"]}, made, caplog.text

    return update


@pytest.fixture
def drafted(tmp_path):
    return lambda export, *changes, **options: genlcp.draft(
        save(tmp_path, export, "x.csv"), overrides=[NOW, *changes], **options
    )


def test_kilometres_are_converted_for_a_model_in_miles(update):
    rows, _, account = update("distance-unit")
    assert (rows["11"]["odometer"], rows["11"]["distance"], "converted to miles" in account) == (57788, 7788, True)


def test_other_money_is_refused(update):
    with pytest.raises(genlcp.InputError, match="its sums are in EUR, and the model's are in BGN"):
        update("currency")


def test_prices_that_have_all_leapt_are_told(update, drafted):
    export = "Unit,Class,Year,Price\n1,Van,2020,40000\n2,Van,2024,44000\n"
    assert (
        "most prices are now about 2.1 times"
        in update(drafted(export), export.replace("40000", "80000").replace("44000", "88000"))[2]
    )


def test_an_impossible_reading_is_told_and_not_taken(update, drafted):
    rows, _, account = update("odometer-slip")
    assert (rows["11"]["odometer"], rows["11"]["distance"], "(11 on line 2), the odometer reads less" in account) == (
        90000,
        15000,
        True,
    )
    export = "Unit,Class,Year,Odometer\n1,Van,2020,70000\n"
    rows, _, account = update(drafted(export), export.replace("70000", "178000"))
    assert (rows["1"]["odometer"], rows["1"]["distance"], "more than is believable" in account) == (70000, 10000, True)


def test_capitals_do_not_matter(update, drafted):
    assert {name: each["life"] for name, each in update("capitals")[1]["vehicles"].items()} == {"Pickup": 14}
    export = "Unit,Class,Year,Dept\na1,Van,2020,Parks\n"
    rows, *_ = update(drafted(export, "roster.a1.keep_until=2030"), export.upper())
    assert (rows["a1"]["keep_until"], rows["a1"]["group"]) == (2030, "Parks")


def test_a_fund_follows_its_department_and_never_becomes_everyones(update, drafted):
    _, model, account = update("fund-department")
    assert (model["funds"]["Police fund"]["for"], "no vehicle is in 'Police'" in account) == (["Police Dept"], True)
    export = "Unit,Class,Year,Dept\n1,Van,2020,Parks\n2,Van,2020,Zoo\n"
    _, model, account = update(drafted(export, "funds.Z={for: [Zoo], income: 9000}"), export.replace("Zoo", "Parks"))
    assert (model.get("funds"), "the fund Z is left out" in account) == (None, True)


def test_a_notes_formula_becomes_its_value(update, tmp_path):
    update("note-formula", output=tmp_path / "next.xlsx")
    headings, *rows = openpyxl.load_workbook(tmp_path / "next.xlsx")["roster"].values
    assert {row[0]: row[headings.index("remarks")] for row in rows} == {"12": "6 years old", "13": "2 years old"}


def test_all_that_the_planner_made_is_kept_or_told(update, tmp_path):
    book = openpyxl.load_workbook(shutil.copy(FAULTS / "updating/update-own-work.xlsx", tmp_path), rich_text=True)
    book["roster"]["A3"].fill = PatternFill("solid", fgColor="FF0000")
    book["roster"].conditional_formatting.add("C2:C9", CellIsRule("lessThan", ["2020"]))
    book.save(tmp_path / "x.xlsx")
    *_, account = update(tmp_path / "x.xlsx", FAULTS / "updating/update-own-work.csv", tmp_path / "next.xlsx")
    book = openpyxl.load_workbook(tmp_path / "next.xlsx", rich_text=True)
    assert [cell.hyperlink.target for cell in book["roster"][2] if cell.hyperlink] == ["quotes/11.pdf"]
    assert (isinstance(book["memo"]["A1"].value, CellRichText), book["roster"]["A3"].fill.fgColor.rgb) == (
        True,
        "00FF0000",
    )
    assert "only in your earlier workbook: the conditional formats on the sheet roster" in account


def test_rows_that_have_not_changed_keep_their_lives(update, drafted):
    """The newcomers make 8 the commonest life."""
    export = "Unit,Class,Year,Life\n1,Van,2020,10\n2,Van,2021,10\n3,Van,2022,8\n"
    rows, model, _ = update(drafted(export), export + "4,Van,2027,8\n5,Van,2027,8\n")
    assert ([row.get("life") for row in rows.values()], model["vehicles"]["Van"]["life"]) == ([None, None, 8, 8, 8], 10)


def test_a_date_of_sale_that_was_missed_is_told(update, drafted):
    export = "Unit,Class,Year\n1,Van,2020\n"
    assert "warning: 1 has sell_by 2027, and is still" in update(drafted(export, "roster.1.sell_by=2027"), export)[2]


def portal(units):
    return "_id,UNIT_NO,Class,Year\n" + "".join(f"{at},U{unit},Van,{2010 + unit}\n" for at, unit in enumerate(units, 1))


def test_row_numbers_that_have_slid_are_noticed_and_can_be_left_behind(update, drafted):
    model = drafted(portal(range(9)), "roster.5.keep_until=2030", columns={"id": "_id"})
    del model["export_columns"]
    *_, account = update(model, portal(range(1, 9)))
    assert "8 of 8 ids now belong to a vehicle of another year" in account
    assert "The pins of 5 may" in account and "--column 'id=UNIT_NO'" in account
    with pytest.raises(genlcp.InputError, match="the export that it was last made from"):
        update(model, portal(range(1, 9)), columns={"id": "UNIT_NO"})

    _, moved, _ = update(model, portal(range(9)), columns={"id": "UNIT_NO"})
    rows, _, account = update(moved, portal(range(1, 9)))
    assert ({unit for unit, row in rows.items() if "keep_until" in row}, "row numbers" in account) == ({"U4"}, False)


def test_a_new_guess_from_the_same_words_keeps_the_corrected_type(update, drafted):
    export = "Unit,Description,Year\n1,FLOOR SCRUBBER,2022\n2,SEDAN,2025\n3,SEDAN,2025\n"
    model = drafted(export)
    model["vehicles"]["Other"] = model["vehicles"].pop("Small equipment") | {"replace_with": ["Other"]}
    model["roster"][0]["type"] = "Other"
    model["last_export"]["1"] = model["last_export"]["1"].replace("Small equipment", "Other")
    assert update(model, export)[0]["1"]["type"] == "Other"


def test_a_fund_follows_a_department_whose_old_name_a_typed_row_still_has(update, drafted):
    export = "Unit,Class,Year,Dept\n1,Van,2020,Parks\n"
    model = drafted(export, "funds.P={for: [Parks], income: 90000}")
    model["roster"].append({"id": "New 1", "type": "Van", "year": 2030, "group": "Parks"})
    assert update(model, export.replace("Parks", "Leisure"))[1]["funds"]["P"]["for"] == ["Parks", "Leisure"]


def test_a_vehicle_that_stood_still_for_a_year_is_updated_and_gets_its_cost_back_later(update, drafted):
    export = "Unit,Class,Year,Annual Miles,Annual Repairs\n1,Van,2020,9000,900\n2,Van,2021,8000,700\n"
    rows, model, account = update(drafted(export), export.replace("8000", "0"))
    assert ("operating_cost" in rows["2"], "have not moved" in account) == (False, True)
    assert "operating_cost" in update(model, export)[0]["2"]


def test_a_small_refit_is_not_named_as_the_cause_of_a_move(update, drafted, tmp_path):
    lines = "".join(f"{at},Van,{2014 + at},$40000,9000,{2000 - 200 * at}\n" for at in range(4))
    export = f"Unit,Class,Year,Price,Annual Miles,Annual Repairs\n{lines}"
    genlcp.generate(old := drafted(export, "budget=65000"), tmp_path / "old.yaml")
    _, new, _ = update(old, export, tmp_path / "new.yaml")
    assert new["vehicles"]["Van"]["distance_cost"] != old["vehicles"]["Van"]["distance_cost"]
    call("fleetplan", "new.yaml", "--since", "old.yaml", cwd=tmp_path)
    page = (tmp_path / "new-changes.html").read_text("utf-8")
    assert ("one year later" in page, "distance_cost changed" in page) == (True, False)
